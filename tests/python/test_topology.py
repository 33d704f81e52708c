import xml.etree.ElementTree as ET

import cochain
import gudhi
import numpy as np
import pytest
from cochain import ChainComplex, Gluing, Shape
from numpy.testing import assert_allclose, assert_array_equal

PROJECTIVE_PLANE = [t for i in range(5) for t in ([5, i, (i + 1) % 5], [i, (i + 1) % 5, (i + 3) % 5])]


def assert_same_diagrams(ours, tree, modulus, top):
    tree.compute_persistence(modulus, **({"persistence_dim_max": True} if isinstance(tree, gudhi.SimplexTree) else {}))
    for p in range(top + 1):
        theirs = tree.persistence_intervals_in_dimension(p).reshape(-1, 2)
        assert sorted(ours.diagram(p).tolist()) == sorted(theirs.tolist())


@pytest.mark.parametrize("seed", range(30))
def test_diagrams_agree_with_gudhis_on_simplices(seed):
    random, modulus = np.random.default_rng(seed), [2, 3, 11][seed % 3]
    count = int(random.integers(12, 40))
    simplices = [random.choice(count, random.integers(2, 6), replace=False).tolist() for _ in range(5 * count)]
    simplices = [[count - 1], *[[count - 1 - i for i in t] for t in PROJECTIVE_PLANE], *simplices[: seed % 5 * count]]
    cells = ChainComplex.from_simplices(simplices)
    corners = [cells.incidence(p, 0).indices.reshape(-1, p + 1) for p in range(cells.dimension + 1)]
    heights = random.random(count).round(1 + seed % 4)
    later = [heights]
    for p in range(1, cells.dimension + 1):
        walls = cells.boundary(p).indices.reshape(-1, p + 1)
        later.append(later[-1][walls].max(axis=1) + random.random(len(walls)).round(1))
    for given, values in (heights, [heights[own].max(axis=1) for own in corners]), (later, later):
        tree = gudhi.SimplexTree()
        for own, value in zip(corners, values):
            tree.insert_batch(own.T, value)
        assert_same_diagrams(cells.persistence(given, modulus), tree, modulus, cells.dimension)


@pytest.mark.parametrize("ring", ["Z2", "Z", "Q"])
def test_diagrams_agree_with_gudhis_on_cubes_and_their_cycles_close(ring):
    values = np.random.default_rng(1).random((9, 8, 7))
    grid = cochain.arrange(Shape.grid([8, 7, 6]))
    bars = grid.persistence(heights := values[tuple(grid.vertices.astype(int).T)], ring)
    assert_same_diagrams(bars, gudhi.CubicalComplex(vertices=values), 2, 2)
    assert_array_equal(heights[bars.cells(0)[:, 0]], bars.diagram(0)[:, 0])
    for p in 1, 2:
        cycles = bars.cycles(p)
        assert cycles.shape == (grid.counts[p], len(bars.diagram(p)))
        assert not ((grid.boundary(p) @ cycles).data % (2 if ring == "Z2" else np.inf)).any()
        assert (bars.cycles(p, [-1]) != cycles[:, [-1]]).nnz == 0
    bars.write("diagram.svg")
    assert len(ET.parse("diagram.svg").findall(".//{*}circle")) > 100


def test_a_ring_is_named_or_given_by_its_modulus():
    plane = ChainComplex.from_simplices(PROJECTIVE_PLANE)
    assert [plane.homology(ring).betti[2] for ring in ["Z", 2, "Z2", "Z/3", "Signed", "Q", "R", "C"]] == [0, 1, 1] + [0] * 5
    assert plane.cohomology().torsion(2) == plane.homology(4).torsion(2) == (2,)
    assert plane.cohomology().torsion_cocycles(2).shape == (10, 1)
    a = plane.cohomology(2).cocycles(1)
    assert plane.cup(1, a, 1, a, ring=2).sum() % 2 == 1
    for ring in 1, -2, 2.5, "Z0", "GF4", None:
        with pytest.raises(cochain.Error):
            plane.homology(ring)
    with pytest.raises(cochain.Error, match="0-cell 3 is NaN"):
        plane.persistence([0, 1, 2, np.nan, 4, 5])
    with pytest.raises(cochain.Error, match="integers"):
        plane.cup(0, 0.5, 0, 1, "Z")


def test_a_hole_in_a_cell_is_warned_of_and_the_space_sees_through_it():
    plan = cochain.arrange([Shape.cuboid([-2, -2], [2, 2]), Shape.cuboid([-1, -1], [1, 1])])
    with pytest.warns(cochain.Warning, match="2-cell 0 has a hole"):
        assert plan.homology().betti == (2, 0, 0)
    assert plan.homology_of_space(7).betti == (1, 0, 0)
    frame = plan.select("a - b").homology_of_space()
    assert frame.betti == (1, 1, 0) and not (frame.cells.boundary(1) @ frame.cycles(1)).count_nonzero()
    assert frame.cells.cohomology("Z2", relative_to={1: frame.cells.border()}).betti == (0, 1, 1)
    assert frame.cells.cohomology(ring=5).betti == (1, 1, 0) and len(frame.cells.cohomology(1)) == 2


def test_a_sheet_is_glued_by_vectors_matrices_functions_and_pairs():
    sheet = cochain.arrange(Shape.grid([3, 3]))
    left, bottom = (sheet.facets_where(lambda p, axis=axis: p[:, axis] == 0) for axis in range(2))
    up = Gluing(bottom, [0, 3])
    twists = [[1, 0, 3], [0, -1, 3]], [[1, 0, 3], [0, -1, 3], [0, 0, 1]], lambda p: p * [1, -1] + 3
    for twist in [*(Gluing(left, by) for by in twists), Gluing(pairs=[(i, 15 - i) for i in range(4)])]:
        bottle = sheet.quotient(up, twist)
        assert bottle.homology().torsion(1) == bottle.dual().homology().torsion(1) == (2,)
    assert (bottle.chain_map(1) @ sheet.boundary(2) != bottle.boundary(2) @ bottle.chain_map(2)).nnz == 0
    with pytest.raises(cochain.Error, match="in gluing 1, 1-cells .* have no match"):
        sheet.quotient(up, Gluing(left, [3, 0.5]))


def test_complex_fields_are_integrated_carried_and_evaluated():
    plan = cochain.arrange(Shape.grid([2, 2]))
    fine = plan.subdivided(0.5)
    z = plan.sample(lambda p: p @ [1, 1j])
    assert_allclose(plan.grad(z), plan.circulation([1, 1j]))
    assert_allclose(fine.evaluate(0, fine.restrict(0, z, plan), [[0.3, 1.2]]), [[0.3 + 1.2j]])
    assert_allclose(fine.extend(2, fine.integrate(2, lambda p: p @ [1, 1j]), plan), plan.centroids(2) @ [1, 1j])
    assert_allclose(plan.cup(1, plan.grad(z.conj()), 1, plan.grad(z)), 2j)
    assert_allclose(fine.inherit(2, np.full(4, 1j), plan), 1j)
    with pytest.raises(cochain.Error, match="real numbers"):
        plan.metric().inner(0, z, z)
