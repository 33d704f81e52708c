"""Domains: cells with coordinates."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from math import comb

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Field, Floats, Indices, Path, floats, frozen, listed, lists, matrix, number, sampled, shaped, text
from ._complex import ChainComplex, degree, expect_complex
from ._metric import Metric
from ._native import Error
from ._output import Writable
from ._remarks import Warning, tell
from ._shape import Facets, rows


@dataclass(frozen=True, eq=False)
class Inertia:
    """How the mass of a body is spread. The moments and the tensor are about its centre."""

    mass: float
    centre: Floats
    second_moments: Floats
    tensor: Floats


class Domain(ChainComplex, Writable):
    """Cells with coordinates, to do calculus on: a solid, a surface or a curve. An `Arrangement` is one.

    Its *facets* are the walls of its top cells. A *field* is a function of an array with a point in each row, which
    returns a value or a row for each; or it is the one value that it has everywhere.

    Attributes:
        parent: The domain that it is a part, a subdivision or a merger of, if any.
    """

    parent: "Domain | None" = None

    def __init__(self, native: _native.Domain, parent: "Domain | None" = None) -> None:
        super().__init__(native.complex())
        self._domain = native
        self.parent = parent

    @staticmethod
    def from_simplices(vertices: ArrayLike, simplices: Facets) -> "Domain":  # type: ignore[override]
        """From segments, triangles or tetrahedra as they are, with no arranging."""
        return Domain(_native.Domain.from_simplices(rows(vertices), lists(simplices, "cell")))

    @staticmethod
    def from_polygons(vertices: ArrayLike, polygons: Facets) -> "Domain":
        """From polygons, in the plane or as a surface. Each is a loop of vertices, and may be concave."""
        return Domain(_native.Domain.from_polygons(rows(vertices), lists(polygons, "cell")))

    @staticmethod
    def from_cells(vertices: ArrayLike, cells: Facets) -> "Domain":
        """From cells of full dimension, each the convex hull of the vertices that it lists."""
        return Domain(_native.Domain.from_cells(rows(vertices), lists(cells, "cell")))

    @staticmethod
    def from_lar(vertices: ArrayLike, cells: Iterable[Facets]) -> "Domain":
        """From `[EV, FV, CV]`: the edges, faces and so on, each as a list of its vertices in any order."""
        return Domain(
            _native.Domain.from_lar(rows(vertices), [lists(level, "cell") for level in listed(cells, "the cells")])
        )

    @staticmethod
    def from_complex(vertices: ArrayLike, complex: ChainComplex) -> "Domain":
        """From a complex, and a place for each of its vertices."""
        return Domain(_native.Domain.from_complex(rows(vertices), expect_complex(complex)._complex))

    @staticmethod
    def read(path: Path) -> "Domain":
        """The cells of a file as they are: the elements of a Gmsh mesh, LAR lists, or the polygons of a surface."""
        return read(path, as_stored=False)

    @staticmethod
    def open(path: Path) -> "Domain":
        """A complex that was written as JSON, with the numbers, signs, measures and labels that it had."""
        return read(path, as_stored=True)

    @cached_property
    def vertices(self) -> Floats:
        """A row of coordinates for each vertex."""
        return frozen(self._rows(self._domain.vertices()))

    @cached_property
    def edges(self) -> Indices:
        """A row for each edge, with the vertex that it runs from and the one that it runs to."""
        ends = self.boundary(1)
        pairs = ends.indices.astype(np.intp).reshape(-1, 2)
        return frozen(np.where(ends.data[::2, None] < 0, pairs, pairs[:, ::-1]))

    @cached_property
    def measures(self) -> Floats:
        """The length, area or volume of each top cell."""
        return frozen(self.measure(self.dimension))

    def measure(self, p: int) -> Floats:
        """The length, area or volume of each `p`-cell, and 1 for a vertex."""
        return self._domain.measure(degree(p))

    def centroids(self, p: int) -> Floats:
        """The centroid of each `p`-cell. That of a concave cell may lie outside it."""
        return self._rows(self._domain.centroids(degree(p)))

    def normals(self) -> Floats:
        """The unit normal of each cell of one dimension less than the space, out of the cell in which its sign is +1."""
        return self._rows(self._domain.normals())

    def blades(self, p: int) -> Floats:
        """For each `p`-cell, the signed measure of its shadow on each set of `p` axes, in lexicographic order."""
        return self._domain.blades(degree(p)).reshape(self.count(p), self._axis_sets(p))

    def inertia(self, body: ArrayLike) -> Inertia:
        """The inertia of some top cells. The coefficients of a chain are densities."""
        mass, centre, moments, tensor = self._domain.inertia(self._chain(self.dimension, body))
        return Inertia(mass, centre, self._rows(moments), self._rows(tensor))

    def sample(self, field: Field) -> Floats:
        """The 0-cochain of a field's values at the vertices."""
        return sampled(field, self.vertices, "the field").copy()

    def integrate(self, p: int, density: Field) -> Floats:
        """The integral of a density over each `p`-cell. All integrals are exact for cubics."""
        return self._domain.integrate(degree(p), self._asked(density))

    def circulation(self, field: Field) -> Floats:
        """The 1-cochain of a vector field's integrals along the edges."""
        return self._domain.circulation(self._asked(field, self._width))

    def flux(self, field: Field) -> Floats:
        """The cochain of a vector field's integrals through the cells that have `normals`."""
        return self._domain.flux(self._asked(field, self._width))

    def integrate_form(self, p: int, form: Field) -> Floats:
        """The integrals of a `p`-form over the `p`-cells. It has a column for each set of axes, as `blades` has."""
        sets = self._axis_sets(degree(p))
        return self._domain.integrate_form(p, lambda at: sampled(form, self._rows(at)[:: sets or 1], "the form", sets))

    def vectors_from_circulation(self, circulations: ArrayLike) -> Floats:
        """For each top cell, the mean vector of a field with these circulations."""
        return self._rows(self._domain.vectors_from_circulation(self._cochain(1, circulations)))

    def vectors_from_flux(self, fluxes: ArrayLike) -> Floats:
        """For each top cell, the mean vector of a field with these fluxes."""
        return self._rows(self._domain.vectors_from_flux(self._cochain(self._width - 1, fluxes)))

    def evaluate(self, p: int, cochain: ArrayLike, points: ArrayLike) -> Floats:
        """The form that a `p`-cochain stands for, at some points, with columns as in `blades`. It is NaN outside."""
        places = shaped(points, "the points", None, self._width)
        sets = self._axis_sets(degree(p))
        return self._domain.evaluate(self._cochain(p, cochain), places, sets).reshape(len(places), sets)

    def wedge(self, p: int, a: ArrayLike, q: int, b: ArrayLike) -> Floats:
        """The wedge product of a `p`-cochain and a `q`-cochain."""
        return self._domain.wedge(self._cochain(p, a), self._cochain(q, b))

    def cohomology(self, p: int) -> tuple["scipy.sparse.csc_array", Floats]:
        """As columns, a `p`-cycle for each hole of the space, and a cocycle that is 1 on it and 0 on the others."""
        columns, cocycles = self._domain.cohomology(degree(p))
        cycles = matrix(columns)
        return cycles, cocycles.reshape(cycles.shape[::-1]).T

    def metric(self) -> Metric:
        """The inner products, with a coefficient of 1 in every top cell. Problems are posed on those."""
        return Metric(self, self._domain.metric())

    def border(self) -> Floats:
        """The chain of the facets that only one top cell has, facing out of it."""
        return self._domain.border()

    def facets_where(self, test: Field) -> Floats:
        """The chain of the facets of the border whose vertices all pass a test."""
        facets = np.flatnonzero(chain := abs(self.border()))
        corners = self.incidence(self.dimension - 1, 0, facets)
        asked = np.unique(corners.indices)
        fails = np.zeros(self.counts[0])
        fails[asked] = sampled(test, self.vertices[asked], "the test") == 0
        chain[facets] = corners.T @ fails == 0
        return chain

    def facets_from(self, operand: int | str) -> Floats:
        """The chain of the facets that lie on those of an operand of the arrangement that it came from."""
        return self._domain.facets_from(*self._operand(operand))

    def facets_named(self, name: str) -> Floats:
        """The chain of the facets that lie on the operands, labels, features or physical groups with a name."""
        return self._domain.facets_named(text(name, "a name"))

    def cells_named(self, name: str) -> Floats:
        """The chain of the top cells in the operands, labels, features or physical groups with a name."""
        return self._domain.cells_named(text(name, "a name"))

    def subdomain(self, p: int, cells: ArrayLike) -> "Domain":
        """Some `p`-cells, with all that bounds them. Those of a surface whose coefficient is -1 are turned over."""
        return Domain(self._domain.subdomain(self._chain(p, cells)), self)

    def subdivided(
        self, size: Field = np.inf, *, near: Iterable[tuple[ArrayLike, float]] = (), growth: float = 0.5
    ) -> "Domain":
        """The same space in cells that have no holes, few vertices, and no side of their boxes longer than `size`.

        The dangling facets that an arrangement has kept within it become walls between cells.

        Args:
            size: A number, or a field that is asked at the vertices and the middle of each cell.
            near: Pairs of some of its facets and the size at those.
            growth: By how much such a size grows in each unit of distance.
        """
        function = self._asked(size) if callable(size) else None
        largest = np.inf if function else number(size, "the size")
        pairs = [listed(pair, "an entry of near") for pair in listed(near, "near")]
        if any(len(pair) != 2 for pair in pairs):
            raise Error("near takes pairs of some facets and a size")
        sizes = [(self._chain(self.dimension - 1, facets), number(own, "a size")) for facets, own in pairs]
        return Domain(self._domain.subdivided(largest, function, sizes, number(growth, "the growth")), self)

    def merged(self, *across: int | str) -> "Merged":
        """With each top cell that is under a twentieth of one that it touches joined to a larger neighbour.

        No input facet is crossed but those of the operands in `across`, such as a background grid. In a given mesh, no
        named facet is crossed, and cells in different groups stay apart.
        """
        return Merged(self, *self._domain.merged([self._operand(operand) for operand in across]))

    def locate(self, points: ArrayLike) -> Indices:
        """For each point, a top cell that holds it or has it on its boundary. It is -1 outside."""
        return self._domain.locate(shaped(points, "the points", None, self._width))

    def section(self, normal: ArrayLike, offset: float) -> "Section":
        """The cells that the hyperplane `normal @ x == offset` cuts from it, exactly."""
        return Section(*self._domain.section(shaped(normal, "the normal", self._width), number(offset, "the offset")))

    def transfer(self, p: int, to: "Domain") -> "scipy.sparse.csc_array":
        """The matrix that takes its `p`-cochains to those of an unrelated domain, through their exact overlay.

        It conserves the top degree, and from simplices that cover the other it commutes with the coboundary. Below the
        top degree, what sticks out a little takes the field of the nearest cell. Anything else outside gets 0.
        """
        if not isinstance(to, Domain):
            raise Error(f"expected a domain or an arrangement, found {type(to).__name__}")
        return matrix(self._domain.transfer(degree(p), to._domain))

    def chain_map(self, p: int) -> "scipy.sparse.csc_array | None":
        """A row for each of its `p`-cells and a column for each of its parent's, with ±1 where the one is in the other."""
        columns = self._domain.chain_map(degree(p))
        return None if columns is None else matrix(columns)

    def inherit(self, p: int, cells: ArrayLike, ancestor: ChainComplex) -> Floats:
        """What lies here of a `p`-chain of a domain that this came from."""
        return self._domain.inherit(expect_complex(ancestor)._chain(p, cells))

    def restrict(self, p: int, cochain: ArrayLike, ancestor: ChainComplex) -> Floats:
        """A `p`-cochain of a domain that this came from, as one of this. It is interpolated where cells were cut."""
        return self._domain.restrict(expect_complex(ancestor)._cochain(p, cochain))

    def extend(self, p: int, cochain: ArrayLike, ancestor: ChainComplex) -> Floats:
        """A `p`-cochain of this, as one of a domain that it came from. That is zero outside this."""
        return self._domain.extend(self._cochain(p, cochain), expect_complex(ancestor)._complex)

    @property
    def _width(self) -> int:
        return self._domain.width

    def _rows(self, flat: Floats) -> Floats:
        return flat.reshape(-1, self._width)

    def _axis_sets(self, p: int) -> int:
        return comb(self._width, p)

    def _asked(self, field: Field, *shape: int) -> Callable[[Floats], Floats] | Floats:
        if not callable(field) and (constant := floats(field, "the field")).shape == shape:
            return constant.ravel()
        return lambda points: sampled(field, self._rows(points), "the field", *shape)

    def _operand(self, operand: int | str) -> tuple[_native.Space, int]:
        if self.parent is None:
            raise Error("only a domain that came from an arrangement has operands")
        return self.parent._operand(operand)

    def _subject(self) -> tuple[_native.Domain | _native.Solid, "Domain"]:
        return self._domain, self


def read(path: Path, as_stored: bool) -> Domain:
    native, warnings = _native.Domain.read(_arrays.path(path), as_stored)
    tell(warnings, Warning)
    return Domain(native)


class Section(Domain):
    """The cells that a hyperplane cuts from a domain, in a space of one dimension less.

    Its axes are those of the whole space, less the one that is nearest to the normal, made square to the normal and to
    each other in turn. A section of the plane keeps a second coordinate, which is 0.
    """

    def __init__(self, native: _native.Domain, cut: _native.Cut) -> None:
        super().__init__(native)
        self._cut = cut

    def origin(self, p: int) -> Indices:
        """For each `p`-cell, a row with the degree and the number of the cell that it was cut from."""
        return self._cut.origins(degree(p)).reshape(-1, 2)

    def restrict(self, p: int, cochain: ArrayLike, ancestor: ChainComplex) -> Floats:
        """A `p`-cochain of what it was cut from, or of a domain that that came from, as one of this."""
        if ancestor is self:
            return super().restrict(p, cochain, ancestor)
        return self._cut.restrict(expect_complex(ancestor)._cochain(p, cochain))


class Merged(Domain):
    """A domain whose small cells have been merged. Its `chain_map` says which became which.

    Attributes:
        merged_cells: How many top cells have joined another.
        small_cells: How many are still small, as they have no neighbour that they may join.
    """

    def __init__(self, parent: Domain, native: _native.Domain, merged_cells: int, small_cells: int) -> None:
        super().__init__(native, parent)
        self.merged_cells = merged_cells
        self.small_cells = small_cells
