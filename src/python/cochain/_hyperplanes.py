"""Whole hyperplanes, known exactly."""

import numbers
from collections.abc import Iterable
from typing import Any

from . import _native
from ._arrays import listed
from ._native import Error
from ._shape import Shape, native


class Hyperplanes:
    """Some hyperplanes `a @ x == b`, as rows `[*a, b]` of floats, integers or fractions, which are taken literally.

    As an input of `arrange` they are `whole`.

    >>> from cochain import arrange
    >>> lines = Hyperplanes([[1, 0, 0], [0, 1, 0], [1, 3, 1]])
    >>> arrange(lines).sign_vectors()
    array([[ 1,  1, -1]], dtype=int8)
    >>> int(arrange(lines.framed()).unbounded().sum())
    6
    """

    def __init__(self, rows: Iterable[Iterable[Any]]) -> None:
        table = [[entry(x) for x in listed(row, f"hyperplane {i}")] for i, row in enumerate(listed(rows, "the rows"))]
        width = len(table[0]) if table else getattr(rows, "shape", [0])[-1]
        if not width and not table:
            raise Error("there are no hyperplanes, and so no dimension")
        self._shape = len(table), max(width - 1, 0)
        self._native = _native.Hyperplanes(self.dimension, table)

    def __len__(self) -> int:
        return self._shape[0]

    def __repr__(self) -> str:
        return f"<{len(self)} hyperplanes in {self.dimension} dimensions>"

    @property
    def dimension(self) -> int:
        """That of the space that they are in."""
        return self._shape[1]

    def whole(self) -> Shape:
        """All of each, as a shape with a facet for each row and no vertices. They make their bounded cells.

        Inputs that have whole hyperplanes among them are taken literally, unless a tolerance is given.
        """
        return Shape._of(self._native.shape(False))

    def framed(self) -> Shape:
        """The same within a box that meets every cell, so that there is a top cell for each chamber.

        The facets of the box come last. It also holds the other inputs.
        """
        return Shape._of(self._native.shape(True))

    def within(self, polytope: Shape) -> Shape:
        """Their parts in the convex polytope that a shape bounds, exactly, with a facet for each row."""
        return Shape._of(self._native.within(native(polytope)))


def entry(value: Any) -> str:
    """A fraction in hexadecimal, which has no limit on its digits; or nothing, if it is no finite number."""
    try:
        is_rational = isinstance(value, numbers.Rational)
        above, below = (value.numerator, value.denominator) if is_rational else value.as_integer_ratio()
    except (AttributeError, ValueError, OverflowError):
        return ""
    return f"{int(above):x}/{int(below):x}"
