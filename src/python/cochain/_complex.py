"""Chain complexes: cells and their operators, without geometry."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _native
from ._arrays import (
    Floats,
    Sizes,
    by_parts,
    chosen,
    coefficients,
    degree,
    floats,
    integers,
    is_complex,
    listed,
    lists,
    matrix,
    shaped,
    sizes,
    spread,
    whole,
)
from ._native import Error
from ._shape import Facets
from ._topology import REALS, Cohomology, Gluing, Homology, Persistence, Ring, ring_code

# For each of some degrees, some cells of it.
Part: TypeAlias = Mapping[int, ArrayLike]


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

    def homology(self, ring: Ring = "Z", *, relative_to: Part | None = None) -> Homology:
        """The homology of its cells, which is that of the space only if no cell has a hole.

        A square in a square has two components here, and a warning says so. For the space itself, there is
        `Domain.homology_of_space`.

        Args:
            ring: "Z"; a modulus, as 5 or "Z5"; "Signed", which is 3; or "Q", "R" or "C". A residue is given as the
                integer of its class that is nearest to 0.
            relative_to: Some cells by their degree, as `{2: domain.border()}`. It is then the homology of the pair, with
                those and all that bounds them.
        """
        return Homology(self._complex.homology(*self._question(ring, relative_to)))

    def cohomology(self, ring: Ring = "Z", *, relative_to: Part | None = None) -> Cohomology:
        """The cohomology of its cells, or of a pair. See `homology`."""
        return Cohomology(self._complex.cohomology(*self._question(ring, relative_to)))

    def cup(self, p: int, a: ArrayLike, q: int, b: ArrayLike, ring: Ring = "R") -> Floats:
        """The cup product of a `p`-cochain and a `q`-cochain, on cells that are balls. They may be complex.

        It obeys the rule of Leibniz, and on simplices it is Alexander and Whitney's.
        """
        code = ring_code(ring)
        if code != REALS and (is_complex(a) or is_complex(b)):
            raise Error(f"the ring {ring!r} has no complex numbers")

        def product(x: ArrayLike, y: ArrayLike) -> Floats:
            return self._complex.cup(code, (degree(p), self._column(p, x)), (degree(q), self._column(q, y)))

        return by_parts(lambda x: by_parts(lambda y: product(x, y), b), a)

    def persistence(self, values: ArrayLike | Iterable[ArrayLike], ring: Ring = "Z2") -> Persistence:
        """The persistent homology of the sublevel sets of some values, over a field.

        The values are at the vertices, and each cell comes with the last of its own. Or they are a list with the values
        of the cells of each dimension, none of which may come before its walls.

        >>> ChainComplex.from_simplices([[0, 1], [1, 2]]).persistence([0, 2, 1]).diagram(0).tolist()
        [[0.0, inf], [1.0, 2.0]]
        """
        is_nested = isinstance(values, list | tuple) and any(isinstance(own, Iterable) for own in values[:1])
        levels: list[Any] = listed(values, "the values") if is_nested else [values]
        arrays = [self._values(p, level) for p, level in enumerate(levels)]
        return Persistence(self._complex.persistence(self._question(ring, None)[0], arrays), self.counts)

    def quotient(self, *gluings: Gluing) -> "Quotient":
        """The complex in which each cell is one with those that some gluings take it to.

        >>> path = ChainComplex.from_simplices([[0, 1], [1, 2]])
        >>> path.quotient(Gluing(pairs=[(2, 0)])).homology().betti
        (1, 1)
        """
        given = [own for it in gluings for own in (it if isinstance(it, list | tuple) else [it])]
        native, maps = self._complex.quotient(list(map(self._gluing, given)))
        self._tell_of_holes()
        return Quotient(native, list(map(matrix, maps)))

    def dual(self) -> "ChainComplex":
        """The dual complex, of a manifold of dimension `n`. Its `p`-cell `i` is the dual of the `(n - p)`-cell `i` here.

        After those, if there is a border, come the duals within the border of its `(n - 1 - p)`-cells.
        """
        return ChainComplex(self._complex.dual())

    def _question(self, ring: Ring, part: Part | None) -> tuple[int, list[_native.Chain]]:
        if not isinstance(part, Mapping | None):
            raise Error("relative_to takes some cells by their degree, as {2: domain.border()}")
        question = ring_code(ring), [self._chain(p, cells) for p, cells in (part or {}).items()]
        self._tell_of_holes()
        return question

    def _tell_of_holes(self) -> None:
        """Without coordinates, the cells are all that there is."""

    def _gluing(self, gluing: Gluing) -> _native.Gluing:
        if not isinstance(gluing, Gluing):
            raise Error(f"expected a Gluing, found {type(gluing).__name__}")
        if (gluing.by is None) == (gluing.pairs is None):
            raise Error("a gluing needs either `by` or `pairs`")
        p = self.dimension - 1 if gluing.degree is None else gluing.degree
        cells = None if gluing.facets is None else self._chain(p, gluing.facets)
        if gluing.pairs is None:
            return self._gluing_by(cells, gluing.by)
        pairs = list(gluing.pairs.items()) if isinstance(gluing.pairs, Mapping) else gluing.pairs
        vertices = integers(shaped(pairs, "the pairs", None, 2), "the pairs").ravel()
        return _native.Gluing(self._cells(0, vertices), cells)

    def _gluing_by(self, cells: _native.Chain | None, by: Any) -> _native.Gluing:
        raise Error("only cells with coordinates can be glued by a map; give `pairs` of vertices")

    def _derivative(self, p: int, values: ArrayLike) -> Floats:
        return by_parts(lambda part: np.asarray(self.boundary(p + 1).T @ self._values(p, part)), values)

    def _column(self, p: int, values: ArrayLike) -> Floats:
        """It may be a column of a matrix."""
        array = floats(values, f"a {p}-cochain")
        return self._values(p, array.ravel() if array.shape == (self.count(p), 1) else array)

    def _values(self, p: int, values: ArrayLike) -> Floats:
        return spread(values, f"a {p}-cochain", self.count(p))

    def _cells(self, p: int, cells: ArrayLike | None) -> Sizes:
        return sizes(chosen(cells, p, self.count(p)))

    def _cochain(self, p: int, values: ArrayLike) -> _native.Cochain:
        return self._complex.cochain(degree(p), self._values(p, values))

    def _linear(self, linear: Callable[[_native.Cochain], Floats], p: int, values: ArrayLike) -> Floats:
        return by_parts(lambda part: linear(self._cochain(p, part)), values)

    def _chain(self, p: int, cells: ArrayLike) -> _native.Chain:
        return self._complex.chain(degree(p), coefficients(cells, p, self.count(p)))


def expect_complex(given: Any) -> ChainComplex:
    if not isinstance(given, ChainComplex):
        raise Error(f"expected a complex, a domain or an arrangement, found {type(given).__name__}")
    return given


class Quotient(ChainComplex):
    """A complex with some of its cells made one. Each class has the place and the orientation of its first."""

    def __init__(self, native: _native.Complex, maps: list["scipy.sparse.csc_array"]) -> None:
        super().__init__(native)
        self._maps = maps

    def chain_map(self, p: int) -> "scipy.sparse.csc_array":
        """A column for each `p`-cell that there was, with ±1 in the row of the one that it has become.

        Its transpose takes a cochain of this to a periodic one of the complex that was glued.
        """
        return self._maps[whole(p, "the degree", len(self._maps))].copy()
