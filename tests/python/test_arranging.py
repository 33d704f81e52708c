from fractions import Fraction

import cochain
import numpy as np
import pytest
import scipy.sparse
import shapely
import trimesh
from cochain import ChainComplex, Shape
from scipy.spatial.transform import Rotation


@pytest.mark.parametrize("counts", [(10, 12, 3), (22, 36, 18, 3), (46, 96, 72, 24, 3)])
def test_two_boxes_make_a_complex_in_each_dimension(counts):
    top = len(counts) - 1
    space = cochain.arrange([Shape.cuboid([0] * top, [2] * top), Shape.cuboid([1] * top, [3] * top)])
    space.check()
    assert space.counts == counts and space.vertices.shape == (counts[0], top)
    assert list(space.measures) == [2**top - 1, 1, 2**top - 1]
    for p in range(top + 1):
        assert isinstance(space.boundary(p), scipy.sparse.csc_array) and space.boundary(p).has_canonical_format
        assert not (space.boundary(p) @ space.boundary(p + 1)).count_nonzero()
        assert not (space.coboundary(p) - space.boundary(p + 1).T).count_nonzero()
    assert not (space.boundary(top).sum(axis=1) + space.outer_cell()).any()
    assert list(space.locate([[0.5] * top, [1.5] * top, [9] * top, [0] * top])) == [0, 1, -1, -1]


def test_what_is_returned_cannot_change_the_result(space):
    space.boundary(1).data[:] = 0
    assert space.boundary(1).count_nonzero() == 72
    for array in space.vertices, space.measures, space.select("a").cells:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_points_are_found_in_cells_of_any_degree(space):
    degrees, cells = space.locate_all([[[0, 0, 0], [1, 0, 0]], [[0.5, 0.5, 0], [-1, 0, 0]]])
    assert degrees.tolist() == [[0, 1], [2, -1]] and cells[0, 0] == 0
    assert space.locate([2.5] * 3) == 2 and space.locate([]).shape == (0,)
    with pytest.raises(cochain.Error, match="shape"):
        space.locate([[0, 0]])


def test_vertices_are_exact():
    plan = cochain.arrange(np.array([[[0, 0], [1, 1]], [[0, 1], [0.5, 0]], [[0, 0], [0, 1]]]))
    assert plan.exact_vertex(2) == (Fraction(1, 3), Fraction(1, 3))
    assert sorted(plan.loops(0)[0]) == sorted(plan.triangles(0)[0]) == [0, 1, 2]
    assert plan.edges.tolist() == [[0, 1], [0, 2], [1, 2]]


@pytest.mark.parametrize("expression", ["a - b", "union", "a & b", "xor"])
def test_the_fast_boolean_is_the_selection(expression):
    inputs = [trimesh.creation.icosphere(2), trimesh.creation.cylinder(0.4, 3)]
    whole, fast = cochain.arrange(inputs).select(expression), cochain.boolean(expression, inputs)
    assert fast.betti == whole.betti and fast.measure == pytest.approx(whole.measure)
    assert fast.to_trimesh().volume == pytest.approx(whole.measure)
    with pytest.raises(cochain.Error, match="only the boundary"):
        fast.arrangement.select("a")


def test_cells_are_chosen_by_indices_a_mask_or_a_chain(space):
    solid = space.select("a ^ b")
    for cells in [2, 0, 2], space.measures > 1, solid.chain:
        assert space.solid(cells).cells.tolist() == [0, 2]
    assert (solid.counts, solid.betti, solid.euler_characteristic) == ((22, 36, 18, 2), (1, 0, 1), 2)
    assert space.solid([]).measure == 0 and space.solid(1).measure == 1
    for cells in [3], [-1], [True], [np.nan] * 3:
        with pytest.raises(cochain.Error):
            space.solid(cells)


def test_a_mistake_in_an_expression_is_pointed_at(space):
    with pytest.raises(cochain.Error, match=r"a - z\n +\^"):
        space.select("a - z")
    with pytest.warns(cochain.Note, match="selects nothing"):
        assert space.select("a - a").to_trimesh().is_empty


def test_cells_and_facets_know_where_they_came_from(space, cubes):
    assert space.operands_at().toarray().tolist() == [[1, 0], [1, 1], [0, 1]]
    assert space.fill("a") == "non-zero"
    sources = space.sources()
    assert sources["facet"].tolist() == list(range(18))
    own = sources[sources["operand"] == 0]
    skin = space.boundary(3) @ space.select("a").chain
    assert np.array_equal(skin[own["facet"]], np.where(own["is_reversed"], -1, 1))
    for facet, _, source, _, _ in own:
        corners = cubes[0].vertices[cubes[0].facet(source)[0]]
        assert (corners.min(0) <= space.centroids(2)[facet]).all() and (
            space.centroids(2)[facet] <= corners.max(0)
        ).all()


def test_a_turned_model_in_float32_gets_advice_and_is_healed():
    turn = Rotation.from_rotvec([0.3, 0.5, 0.7])
    boxes = [trimesh.creation.box(bounds=bounds) for bounds in ([[0] * 3, [2] * 3], [[2, 0.5, 0.5], [3, 1.5, 1.5]])]
    turned = [(turn.apply(np.array(box.vertices)).astype(np.float32), box.faces) for box in boxes]
    with pytest.warns(cochain.Note, match="try tolerance="):
        cochain.arrange(turned)
    assert cochain.arrange(turned, advise=False).suggested_tolerance() > 0
    with pytest.warns(cochain.Note, match="round-off of f32"):
        healed = cochain.arrange(turned, "auto", merge_faces=True)
    assert healed.counts == cochain.arrange(boxes, merge_faces=True).counts == (16, 24, 12, 2)


def test_flaws_name_their_remedies():
    box = trimesh.creation.box()
    cup = box.vertices, box.faces[1:]
    with pytest.warns(cochain.Note) as caught:
        assert cochain.arrange([cup]).flaws() == [(0, "Open")]
    assert "keep_dangling=True" in str(caught[0].message) and "close_holes=True" in str(caught[1].message)
    closed = cochain.arrange([cup], close_holes=True)
    assert closed.report.closed_holes == closed.sources()["is_seal"].sum() == 1
    with pytest.warns(cochain.Warning, match="operand 'b' encloses nothing"):
        cochain.boolean("union", [shapely.box(0, 0, 1, 1), shapely.LineString([[5, 5], [6, 6]])])
    with pytest.raises(cochain.Error, match=r"operand 1 \(cup\): the non-zero rule"):
        cochain.arrange({"box": box, "cup": cup}, fill="non-zero").select("cup")


@pytest.mark.parametrize(
    ("shape", "measure"),
    [
        (lambda: Shape.grid([2, 3]), 6),
        (lambda: Shape.simplex(np.eye(5)[:, 1:]), 1 / 24),
        (lambda: Shape.cross_polytope([0] * 3, 1), 4 / 3),
        (lambda: Shape.convex_hull([[0, 0], [2, 0], [0, 2], [0.5, 0.5]]), 2),
        (lambda: Shape.from_half_spaces([[-1, 0], [0, -1], [1, 1]], [0, 0, 2]), 2),
        (lambda: Shape.from_cells(np.eye(4)[:, 1:], [[0, 1, 2, 3]]), 1 / 6),
        (lambda: Shape.ball([0, 0], 1, 4).extruded(0, 3), 6),
        (lambda: Shape.cylinder([0] * 3, 1, 3, 4), 6),
        (lambda: Shape.torus([0] * 3, 3, 1, (4, 4)), 24),
        (lambda: Shape.ball([0, 0], 1, 4).product(Shape.cuboid([0, 0], [1, 3])), 6),
        (lambda: Shape.grid([1, 1, 1]).swept([0, 1, 3], lambda time, points: points + time), 3),
        (lambda: Shape.grid([1, 1]).transformed([[2, 1], [0, 3]]), 6),
        (lambda: Shape.grid([1, 1]).transformed([[2, 0, 5], [0, 3, 5], [0, 0, 2]]), 1.5),
    ],
)
def test_shapes_have_their_measures(shape, measure):
    assert cochain.arrange(shape()).measures.sum() == pytest.approx(measure)


def test_a_polygon_in_space_may_have_a_hole():
    square = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]])
    frame = Shape.from_loops([*square * 2, *square], [[[0, 1, 2, 3], [4, 5, 6, 7]]])
    with pytest.warns(cochain.Note, match="nothing"):
        assert list(cochain.arrange(frame, keep_dangling=True).measure(2)) == [12]


def test_sections_go_down_a_dimension_at_a_time():
    wall = Shape.hyperplane([1, 0, 0, 0], 0.25, [-1] * 4, [2] * 4)
    domain = cochain.arrange([Shape.cuboid([0] * 4, [1] * 4), wall])
    for top in 3, 2, 1:
        domain = domain.section(np.eye(top + 1)[-1], 0.5)
        assert domain.dimension == top and domain.measures == pytest.approx([0.25, 0.75])
        assert domain.origin(top).tolist() == [[top + 1, 0], [top + 1, 1]]


def test_homology_has_ranks_torsion_and_cycles():
    ring = cochain.arrange(Shape.torus([0] * 3, 3, 1, (4, 4)))
    skin = ring.skeleton(2)
    cycles = skin.homology().cycles(1)
    assert skin.homology().betti == (1, 2, 1) and cycles.shape == (ring.counts[1], 2)
    assert not (ring.boundary(1) @ cycles).count_nonzero()
    assert ring.skeleton(0).homology().betti == (16,)
    projective = ChainComplex.from_boundaries([[[0]], scipy.sparse.coo_array([[2]])])
    assert (projective.homology().torsion(1), projective.homology("Z2").betti) == ((2,), (1, 1, 1))
    assert abs(projective.homology().torsion_cycles(1).toarray()).tolist() == [[1]]
    assert ChainComplex.from_lar(3, [[[0, 1], [1, 2], [0, 2]], [[0, 1, 2]]]).homology("Signed").betti == (1, 0, 0)
    with pytest.raises(cochain.Error, match="integers"):
        ChainComplex.from_boundaries([[[0.5]]]).homology()


def test_incidence_and_adjacency_are_matrices(space):
    assert space.incidence(3, 0).sum(axis=0).tolist() == [14, 8, 14]
    assert space.adjacency(3, 2, [1]).toarray().ravel().tolist() == [3, 0, 3]


def test_a_boolean_says_its_route_and_a_note_names_merging():
    turn = np.eye(4)
    turn[:3, :3] = Rotation.from_rotvec([0.3, -0.7, 1.1]).as_matrix()
    cutters = [trimesh.creation.cylinder(1, 1, 8).apply_translation([0.03 * i, 0.001 * i * i, 0]) for i in range(12)]
    upright = cochain.boolean("union", cutters, merge_faces=True, advise=False)
    turned = cochain.boolean("union", [it.apply_transform(turn) for it in cutters], merge_faces=True, advise=False)
    assert (upright.route, turned.route, turned.counts) == ("boundary", "tree", upright.counts)
    discs = [trimesh.creation.cylinder(3, 1, 600).apply_translation([x, 0.1 * x, 0]) for x in (0, 2)]
    with pytest.warns(cochain.Note, match="merge_faces=True"):
        assert cochain.arrange(discs).select("a").route == "whole"
