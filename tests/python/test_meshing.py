import json

import cochain
import gmsh
import meshio
import numpy as np
import pytest
from cochain import Shape


def test_sizes_may_be_a_field_or_near_facets():
    square = cochain.arrange(Shape.cuboid([0, 0], [1, 1]))
    fine = square.subdivided(lambda p: 0.02 + p[:, 0])
    assert fine.measures[fine.locate([[0.001, 0.5]])[0]] <= 0.02**2 < 0.01 < fine.measures.max()
    left = square.facets_where(lambda p: p[:, 0] == 0)
    fine = square.subdivided(0.5, near=[(left, 0.05)])
    assert fine.measure(1)[fine.inherit(1, left, square) != 0].max() <= 0.05 < fine.measure(1).max()
    with pytest.raises(ZeroDivisionError):
        square.subdivided(lambda p: 1 / 0)
    with pytest.raises(cochain.Error, match="size must be positive"):
        square.subdivided(lambda p: p[:, 0])


def test_small_cells_are_merged_across_a_grid():
    shapes = {"plate": Shape.cuboid([0, 0], [2.001, 1]), "grid": Shape.grid([3, 1])}
    plate = cochain.arrange(shapes, advise=False).select("plate")
    merged = plate.domain().merged("grid")
    assert (merged.counts[2], merged.merged_cells, merged.small_cells) == (2, 1, 0)
    assert list(merged.locate([[2.0005, 0.5], [0, 0], [3, 0]])) == [1, 0, -1]
    assert plate.domain().merged().small_cells == 1


@pytest.mark.parametrize("top", [2, 3, 4])
def test_a_section_takes_a_field(top):
    box = cochain.arrange(Shape.cuboid([0] * top, [1] * top))
    body = box.subdivided(0.5)
    cut = body.section(np.eye(top)[-1], 0.3)
    for domain in (box, body):
        assert np.allclose(cut.restrict(0, domain.vertices[:, 0] + domain.vertices[:, -1], domain), cut.vertices[:, 0] + 0.3)


def test_a_subdivision_is_written_with_its_labels():
    space = cochain.arrange({"air": Shape.cuboid([-1] * 3, [1] * 3), "iron": Shape.ball([0, 0, 0], 0.5, 8)})
    fine = space.subdivided(0.5)
    fine.write("x.vtu")
    assert set(np.concatenate(meshio.read("x.vtu").cell_data["material"])) == {0, 1}
    fine.write("x.json")
    with open("x.json") as file:
        sources = json.load(file)["facet_sources"]
    assert [any(source[0] == 1 for source in own) for own in sources] == list(fine.facets_named("iron") != 0)
    assert (cochain.Domain.open("x.json").cells_named("iron") == fine.cells_named("iron")).all()


@pytest.mark.parametrize("top", [2, 3])
def test_gmsh_fills_the_cells_and_keeps_their_names(top):
    name = 'é"); Exit; //'
    crack = Shape(0.7 + 0.1 * np.eye(top), [range(top)])
    shapes = {"air": Shape.cuboid([-1] * top, [1] * top), name: Shape.ball([0] * top, 0.5, 8), "crack": crack}
    space = cochain.arrange(shapes, keep_dangling=True, advise=False)
    space.write("x.geo")
    gmsh.initialize(["gmsh", "-v", "1"], interruptible=False)  # Or it takes Ctrl-C from Python for good.
    try:
        gmsh.open("x.geo")
        gmsh.model.mesh.generate(top)
        gmsh.write("x.msh")
    finally:
        gmsh.finalize()
    back = cochain.Domain.read("x.msh")
    assert np.isclose(back.measures.sum(), 2**top)
    assert np.isclose(back.cells_named(name.replace('"', "'")) @ back.measures, space.cells_named(name) @ space.measures)
    assert np.isclose(*[domain.facets_named("crack") @ domain.measure(top - 1) for domain in (space, back)])


@pytest.fixture
def soups(root):
    found = json.loads((root / "tests/python/healed-4d.json").read_text())
    return {name: [Shape(*shape) for shape in shapes] for name, shapes in found.items()}


def test_a_solid_whose_walls_are_bent_by_round_off_has_betti_numbers(soups):
    assert cochain.arrange(soups["notched"], advise=False).select("difference").betti == (1, 0, 0, 0)


def test_random_simplices_in_four_dimensions_are_cut_into_few_balls():
    space = cochain.arrange([Shape.simplex(it) for it in np.random.default_rng(1).random((8, 5, 4))], advise=False)
    solid = space.select("union")
    fine = solid.domain().subdivided(np.inf)
    assert space.cell_with_a_hole() is not None and fine.cell_with_a_hole() is None
    assert fine.homology().betti[:4] == solid.betti and np.isclose(fine.measures.sum(), solid.measure)
    assert fine.counts[4] < 10 * space.counts[4]


def test_parts_are_not_joined_into_a_cell_too_large_to_compute_on(soups):
    with pytest.warns(cochain.Warning, match="encloses nothing"):
        solid = cochain.arrange(soups["crowded"], 0.02, keep_dangling=True, advise=False).select("union")
    fine = solid.domain().subdivided(np.inf)
    assert max(np.diff(fine.incidence(4, p).indptr).max() for p in range(4)) <= 2048
    assert np.isclose(fine.metric().star(0).sum(), fine.measures.sum())
