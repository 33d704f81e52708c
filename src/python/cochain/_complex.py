"""Chain complexes: cells and their operators, without geometry."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, Literal

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _native
from ._arrays import (
    Floats,
    Sizes,
    chosen,
    coefficients,
    floats,
    listed,
    lists,
    matrix,
    shaped,
    sizes,
    spread,
    text,
    whole,
)
from ._native import Error
from ._shape import Facets

# No complex has cells of so high a degree.
DEGREES = 64


def degree(p: Any) -> int:
    return whole(p, "the degree", DEGREES)


class ChainComplex:
    """Cells of each dimension, and the boundary operators between them. A `Domain` and an `Arrangement` are ones.

    Operators are SciPy arrays in compressed columns. Their entries are whole numbers, held as float64.
    """

    def __init__(self, native: _native.Complex) -> None:
        self._complex = native

    def __repr__(self) -> str:
        return f"<{type(self).__name__} with counts {self.counts}>"

    @staticmethod
    def from_boundaries(boundaries: Iterable[Any]) -> "ChainComplex":
        """The complex with these boundary operators, sparse or dense, from that of the edges upwards."""

        def columns(given: Any) -> Any:
            is_sparse = hasattr(given, "tocsc") and given.ndim == 2
            operator = scipy.sparse.csc_array(
                given if is_sparse else shaped(given, "a boundary", None, None), copy=True
            )
            operator.sum_duplicates()
            places = operator.indices.astype(np.uint32), operator.indptr.astype(np.uint32)
            return floats(operator.data, "a boundary"), *places, whole(operator.shape[0], "the number of rows")

        return ChainComplex(_native.Complex.from_boundaries(list(map(columns, listed(boundaries, "the boundaries")))))

    @staticmethod
    def from_simplices(simplices: Facets) -> "ChainComplex":
        """The complex of some simplices, each a list of vertices, and all their faces.

        >>> ChainComplex.from_simplices([[0, 1], [1, 2], [0, 2]]).homology().betti
        (1, 1)
        """
        return ChainComplex(_native.Complex.from_simplices(lists(simplices, "cell")))

    @staticmethod
    def from_lar(vertices: int, cells: Iterable[Facets]) -> "ChainComplex":
        """The complex over so many vertices with `[EV, FV, CV]`: each edge, face and so on, as a list of its vertices."""
        levels = [lists(level, "cell") for level in listed(cells, "the cells")]
        return ChainComplex(_native.Complex.from_lar(whole(vertices, "the number of vertices"), levels))

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """The numbers of vertices, edges, faces and so on, up to the top cells."""
        return tuple(self._complex.counts())

    @property
    def dimension(self) -> int:
        """The dimension of the top cells."""
        return len(self.counts) - 1

    def count(self, p: int) -> int:
        """The number of `p`-cells."""
        return self.counts[p] if degree(p) <= self.dimension else 0

    def boundary(self, p: int) -> "scipy.sparse.csc_array":
        """The boundary operator on `p`-chains: a row for each `(p - 1)`-cell, and a column for each `p`-cell.

        An edge runs from its lower vertex (-1) to its higher (+1).
        """
        return matrix(self._complex.boundary(degree(p)))

    def coboundary(self, p: int) -> "scipy.sparse.csc_array":
        """The coboundary operator on `p`-cochains, which is the transpose of `boundary(p + 1)`."""
        return self.boundary(degree(p) + 1).T.tocsc()

    def grad(self, values: ArrayLike) -> Floats:
        """The difference along each edge of values at the vertices."""
        return self._derivative(0, values)

    def curl(self, circulations: ArrayLike) -> Floats:
        """The sum round each face of circulations along the edges."""
        return self._derivative(1, circulations)

    def div(self, fluxes: ArrayLike) -> Floats:
        """The sum out of each top cell of fluxes through the facets."""
        return self._derivative(self.dimension - 1, fluxes)

    def incidence(self, p: int, q: int, cells: ArrayLike | None = None) -> "scipy.sparse.csc_array":
        """A column for each `p`-cell, or for some, with a 1 for each `q`-cell that it lies on or that lies on it."""
        return matrix(self._complex.incident(degree(p), self._cells(p, cells), degree(q)))

    def adjacency(self, p: int, via: int, cells: ArrayLike | None = None) -> "scipy.sparse.csc_array":
        """A column for each `p`-cell, or for some, with how many `via`-cells it shares with each other one."""
        return matrix(self._complex.adjacent(degree(p), self._cells(p, cells), degree(via)))

    def skeleton(self, p: int) -> "ChainComplex":
        """The cells of dimension `p` and less."""
        return ChainComplex(self._complex.skeleton(degree(p)))

    def homology(self, ring: Literal["Z", "Z2", "Signed"] = "Z") -> "Homology":
        """Its homology over the integers, or over those modulo 2 or 3.

        That is the homology of the space only if no cell has a hole: see `Domain.subdivided`, and `Solid.betti`.
        """
        return Homology(self._complex.homology(text(ring, "the ring")))

    def _derivative(self, p: int, values: ArrayLike) -> Floats:
        return np.asarray(self.boundary(p + 1).T @ self._values(p, values))

    def _values(self, p: int, values: ArrayLike) -> Floats:
        return spread(values, f"a {p}-cochain", self.count(p))

    def _cells(self, p: int, cells: ArrayLike | None) -> Sizes:
        return sizes(chosen(cells, p, self.count(p)))

    def _cochain(self, p: int, values: ArrayLike) -> _native.Cochain:
        return self._complex.cochain(degree(p), self._values(p, values))

    def _chain(self, p: int, cells: ArrayLike) -> _native.Chain:
        return self._complex.chain(degree(p), coefficients(cells, p, self.count(p)))


def expect_complex(given: Any) -> ChainComplex:
    if not isinstance(given, ChainComplex):
        raise Error(f"expected a complex, a domain or an arrangement, found {type(given).__name__}")
    return given


class Homology:
    """In each degree, the cycles of a complex less its boundaries."""

    def __init__(self, native: _native.Homology) -> None:
        self._native = native

    def __repr__(self) -> str:
        return f"<Homology with Betti numbers {self.betti}>"

    @property
    def betti(self) -> tuple[int, ...]:
        """The rank in each degree, from 0 to the dimension of the complex."""
        return tuple(self._native.betti)

    def torsion(self, p: int) -> tuple[int, ...]:
        """The orders of the torsion in a degree, each dividing the next."""
        return tuple(int(order) for orders in self._native.torsion[degree(p) : p + 1] for order in orders)

    def cycles(self, p: int) -> "scipy.sparse.csc_array":
        """As columns, as many `p`-cycles as the Betti number, of which no combination bounds."""
        return matrix(self._native.cycles(degree(p), False))

    def torsion_cycles(self, p: int) -> "scipy.sparse.csc_array":
        """For each order of `torsion`, a column with a `p`-cycle that bounds only when taken so many times."""
        return matrix(self._native.cycles(degree(p), True))
