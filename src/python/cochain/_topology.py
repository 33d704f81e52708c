"""What the topology of a complex is asked with, and its answers."""

import os
import re
import tempfile
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Floats, Indices, Path, degree, integers, matrix, sizes, whole
from ._native import Error

# "Z"; a modulus, as 5 or "Z5"; "Signed", which is 3; or "Q", "R" or "C".
Ring: TypeAlias = str | int

REALS = 1
NAMES = {"Z": 0, "Q": REALS, "R": REALS, "C": REALS, "Signed": 3}


def ring_code(ring: Ring) -> int:
    """0 for the integers, 1 for a field that holds them, or else the modulus."""
    if isinstance(ring, str) and ring in NAMES:
        return NAMES[ring]
    if isinstance(ring, str):
        if not (match := re.fullmatch(r"Z/?([0-9]{1,20})", ring)):
            raise Error(f"no ring is named {ring!r}; there are {', '.join(NAMES)}, and Z2, Z3 and so on")
        ring = int(match[1])
    if (modulus := whole(ring, "a modulus")) < 2:
        raise Error(f"a modulus must be 2 or more, but is {modulus}")
    return modulus


class Groups:
    def __init__(self, native: _native.Groups) -> None:
        self._native = native

    def __repr__(self) -> str:
        return f"<{type(self).__name__} with Betti numbers {self.betti}>"

    @property
    def betti(self) -> tuple[int, ...]:
        """The rank in each degree, from 0 to the dimension of the complex."""
        return tuple(self._native.betti)

    def torsion(self, p: int) -> tuple[int, ...]:
        """The orders of the torsion in a degree, each dividing the next."""
        return tuple(int(order) for orders in self._native.torsion[degree(p) : p + 1] for order in orders)


class Homology(Groups):
    """In each degree, the cycles of a complex less its boundaries."""

    def cycles(self, p: int) -> "scipy.sparse.csc_array":
        """As columns, as many `p`-cycles as the Betti number, of which no combination bounds."""
        return matrix(self._native.generators(degree(p), False))

    def torsion_cycles(self, p: int) -> "scipy.sparse.csc_array":
        """For each order of `torsion`, a column with a `p`-cycle that bounds only when taken so many times."""
        return matrix(self._native.generators(degree(p), True))


class Cohomology(Groups):
    """In each degree, the cocycles of a complex less its coboundaries."""

    def cocycles(self, p: int) -> "scipy.sparse.csc_array":
        """As columns, as many `p`-cocycles as the rank, of which no combination is a coboundary."""
        return matrix(self._native.generators(degree(p), False))

    def torsion_cocycles(self, p: int) -> "scipy.sparse.csc_array":
        """For each order of `torsion`, a column with a `p`-cocycle that is a coboundary only when taken so many times."""
        return matrix(self._native.generators(degree(p), True))


class Persistence:
    """The bars of a filtration. Those of each degree are numbered from the longest down, and all have some length."""

    def __init__(self, native: _native.Persistence, counts: tuple[int, ...]) -> None:
        self._native = native
        self._counts = counts

    def __repr__(self) -> str:
        return f"<Persistence with {tuple(len(self.diagram(p)) for p in range(len(self._counts)))} bars>"

    def diagram(self, p: int) -> Floats:
        """A row of a birth and a death for each bar of a degree. The death is `inf` if it never dies."""
        return self._native.diagram(degree(p)).reshape(-1, 2)

    def cells(self, p: int) -> Indices:
        """A row for each bar, with the `p`-cell that starts it, and the `(p + 1)`-cell that ends it or else -1."""
        return self._native.cells(degree(p)).reshape(-1, 2)

    def cycles(self, p: int, bars: ArrayLike | None = None) -> "scipy.sparse.csc_array":
        """A column for each bar, or for some: a cycle that is there from its birth, and bounds from its death on.

        In degree 0 that is the difference of two vertices, unless the bar never ends.
        """
        every = np.arange(len(self.diagram(p)))
        is_mask = np.asarray(bars).dtype == bool
        try:
            some = every if bars is None else every[np.asarray(bars) if is_mask else integers(bars, "the bars")]
        except IndexError:
            raise Error(f"there are {len(every)} bars of degree {p}, and {bars!r} does not choose among them") from None
        return matrix(self._native.cycles(p, sizes(np.ravel(some)), sum(self._counts[p : p + 1])))

    def to_svg(self) -> str:
        """The diagram as a picture. A notebook shows it by itself."""
        return self._native.to_svg()

    def write(self, path: Path) -> None:
        """Writes that picture, to a file whose name ends in `.svg`."""
        name = _arrays.path(path)
        if not name.lower().endswith(".svg"):
            raise Error(f"{name}: the name of a diagram must end in .svg")
        try:
            with tempfile.TemporaryDirectory(dir=os.path.dirname(name) or ".") as folder:
                with open(pending := os.path.join(folder, "diagram"), "w", encoding="utf-8") as file:
                    file.write(self.to_svg())
                os.replace(pending, name)
        except OSError as error:
            raise Error(f"{name}: {error.strerror}") from None

    def _repr_svg_(self) -> str:
        return self.to_svg()


@dataclass(frozen=True, eq=False)
class Gluing:
    """A map from some cells to others, for `ChainComplex.quotient`. It needs either `by` or `pairs`.

    Attributes:
        facets: The cells that are moved. With `pairs` they may be left out, for all whose vertices are all moved.
        by: Where a domain's are moved to. It is a translation, a matrix that is linear, affine or homogeneous, or a
            function of rows of points. A vertex may be off by a thousandth of the edges there.
        pairs: Rows of a vertex and the one that it is moved to.
        degree: That of `facets`, if they are cells of another.
    """

    facets: ArrayLike | None = None
    by: Callable[[Floats], ArrayLike] | ArrayLike | None = None
    _: KW_ONLY
    pairs: Any = None
    degree: int | None = None
