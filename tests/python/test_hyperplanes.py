from fractions import Fraction
from math import comb

import cochain
import numpy as np
import pytest
from cochain import Hyperplanes, Shape


@pytest.mark.parametrize("top", [2, 3, 4])
def test_random_hyperplanes_have_their_chambers_and_signs(top):
    rows = np.random.default_rng(top).normal(size=(7, top + 1))
    assert cochain.arrange(Hyperplanes(rows)).counts[-1] == comb(6, top)

    space = cochain.arrange(Hyperplanes(rows).framed())
    space.check()
    assert space.counts[-1] == sum(comb(7, k) for k in range(top + 1))
    assert (~space.unbounded()).sum() == comb(6, top)
    points = space.vertices[~space.unbounded(0)].mean(axis=0) + np.random.default_rng(0).normal(size=(9, top)) / 99
    assert (space.sign_vectors()[space.locate(points)] == np.sign(points @ rows[:, :-1].T - rows[:, -1])).all()
    for p in range(top + 1):
        assert set((space.sign_vectors(p)[~space.unbounded(p)] == 0).sum(axis=1)) == {top - p}


def test_coefficients_are_literal_unless_a_tolerance_is_given():
    def lines(tenths):
        return Hyperplanes([[1, 0, tenths[0]], [0, 1, tenths[1]], [1, 1, tenths[2]]]).framed()

    assert cochain.arrange(lines([Fraction(i, 10) for i in (1, 2, 3)])).counts[2] == 6
    assert cochain.arrange(lines([0.1, 0.2, 0.3])).counts[2] == 7
    assert cochain.arrange(lines(np.float32([0.1, 0.2, 0.3])), 1e-6).counts[2] == 6


@pytest.mark.parametrize("row", [[0, 0, 1], [1, np.nan, 0], [1, np.inf, 0], [1, 2], [1, "x", 0], 5])
def test_a_bad_row_is_named(row):
    with pytest.raises(cochain.Error, match="hyperplane 1"):
        Hyperplanes([[1, 0, 0], row])


def test_too_many_cells_are_refused():
    with pytest.raises(cochain.Error, match="too"):
        cochain.arrange(Hyperplanes(np.random.default_rng(0).normal(size=(2000, 5))))


def test_hyperplanes_are_clipped_to_a_convex_cell(space, cubes):
    thirds = Hyperplanes([[3, 0, 0, 4], [0, 3, 0, 4], [1, 0, 0, 9]])
    assert cochain.arrange([*cubes, space.clip(thirds, 1)], 0).counts[3] == 6
    assert cochain.arrange([cubes[0], thirds.within(cubes[0])], 0).counts[3] == 4
    with pytest.raises(cochain.Error, match="convex"):
        space.clip(thirds, 0)


def test_cells_that_the_default_tolerance_merges_are_warned_of():
    rows = np.random.default_rng(0).normal(size=(12, 4))
    planes = [Shape.hyperplane(row[1:], row[0], [-1e12] * 3, [1e12] * 3) for row in rows]
    assert cochain.arrange(planes, 0, advise=False).counts[3] == comb(11, 3)
    with pytest.warns(cochain.Warning) as told:
        assert cochain.arrange(planes, advise=False).report.lost_cells > 0
    assert any("truly there" in str(warning.message) for warning in told)


def test_a_turned_tesseract_and_a_result_are_exact():
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))[0]
    box = Shape.cuboid([-1] * 4, [1] * 4)
    assert cochain.arrange(box.transformed(turn), 0).counts == (16, 32, 24, 8, 1)
    both = cochain.boolean("a | b", [box, box.transformed(turn)], 0)
    assert cochain.arrange(both.to_shape(), 0).counts == both.counts
