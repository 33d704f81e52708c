"""Some top cells as one body."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._arrays import Floats, Indices, frozen, sizes
from ._domain import Domain, SpaceHomology
from ._output import Meshable
from ._shape import Shape
from ._topology import Ring

if TYPE_CHECKING:
    from ._arrangement import Arrangement


class Solid(Meshable):
    """The closed union of some top cells. It comes from `Arrangement.select` or `Arrangement.solid`, or from `boolean`.

    Attributes:
        arrangement: Whose cells they are. That of a `boolean` has only the parts and the cavities for top cells.
        cells: Their numbers, ascending.
        route: How it was computed: `"whole"`, or for a `boolean` also `"boundary"` or `"tree"`.
    """

    def __init__(self, arrangement: "Arrangement", cells: Indices, route: str = "whole") -> None:
        self.route = route
        self.arrangement = arrangement
        self.cells = frozen(cells)
        self._native = _native.Solid(arrangement._space, sizes(cells))

    def __repr__(self) -> str:
        return f"<Solid of {len(self.cells)} cell{'' if len(self.cells) == 1 else 's'} with measure {self.measure:.9g}>"

    @cached_property
    def chain(self) -> Floats:
        """A 1 for each of its cells, and a 0 for the others. The top boundary operator makes its outward skin of that."""
        return frozen(np.bincount(self.cells, minlength=self.arrangement.counts[-1]).astype(np.float64))

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """The numbers of its vertices, edges and so on, inner ones included."""
        return tuple(self._native.counts())

    @property
    def measure(self) -> float:
        """Its area, volume or hypervolume."""
        return float(self.arrangement.measures[self.cells].sum())

    @cached_property
    def betti(self) -> tuple[int, ...]:
        """Its Betti numbers as a point set: in space, its components, tunnels and cavities."""
        return tuple(self._native.betti())

    @property
    def euler_characteristic(self) -> int:
        """Its Euler characteristic as a point set."""
        return sum(self.betti[::2]) - sum(self.betti[1::2])

    def homology_of_space(self, ring: Ring = "Z") -> SpaceHomology:
        """Its homology as a point set, with cycles. `betti` is quicker, for the ranks alone."""
        return self.domain().homology_of_space(ring)

    def domain(self) -> Domain:
        """Its cells with all that bounds them, to do calculus on."""
        return self.arrangement.subdomain(self.arrangement.dimension, self.cells)

    def to_shape(self) -> Shape:
        """Its skin, facing outwards, to be an operand of another arrangement. Nothing is lost to rounding."""
        return Shape._of(self._native.to_shape())

    def to_shapely(self, *, float32: bool = False, grid: float | None = None) -> Any:
        """A valid Polygon, or a MultiPolygon if it has several parts. See `mesh` for the options."""
        return self._regions(1, float32, grid)[0]

    def _subject(self) -> tuple[_native.Solid, Domain]:
        return self._native, self.arrangement
