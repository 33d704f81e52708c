"""Domains: cells with coordinates."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from math import comb
from typing import Any, overload

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import (
    Field,
    Floats,
    Indices,
    Path,
    by_parts,
    degree,
    floats,
    frozen,
    listed,
    lists,
    matrix,
    number,
    sampled,
    shaped,
    text,
)
from ._complex import ChainComplex, Part, expect_complex
from ._embedded import Embedded
from ._metric import Metric
from ._native import Error
from ._output import Writable
from ._remarks import Warning, tell
from ._shape import Facets, rows
from ._topology import Cohomology, Homology, Ring, ring_code


@dataclass(frozen=True, eq=False)
class Inertia:
    """How the mass of a body is spread. The moments and the tensor are about its centre."""

    mass: float
    centre: Floats
    second_moments: Floats
    tensor: Floats


class Domain(Embedded, Writable):
    """Cells with coordinates, to do calculus on: a solid, a surface or a curve. An `Arrangement` is one.

    Its *facets* are the walls of its top cells. A *field* is a function of an array with a point in each row, which
    returns a value or a row for each; or it is the one value that it has everywhere. Fields and cochains may be complex
    wherever they are only integrated, evaluated or carried between domains.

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
        return by_parts(lambda part: sampled(part, self.vertices, "the field").copy(), field)

    def integrate(self, p: int, density: Field) -> Floats:
        """The integral of a density over each `p`-cell. All integrals are exact for cubics."""
        return by_parts(lambda part: self._domain.integrate(degree(p), self._asked(part)), density)

    def circulation(self, field: Field) -> Floats:
        """The 1-cochain of a vector field's integrals along the edges."""
        return by_parts(lambda part: self._domain.circulation(self._asked(part, self._width)), field)

    def flux(self, field: Field) -> Floats:
        """The cochain of a vector field's integrals through the cells that have `normals`."""
        return by_parts(lambda part: self._domain.flux(self._asked(part, self._width)), field)

    def integrate_form(self, p: int, form: Field) -> Floats:
        """The integrals of a `p`-form over the `p`-cells. It has a column for each set of axes, as `blades` has."""
        sets = self._axis_sets(degree(p))

        def of(part: Field) -> Floats:
            return self._domain.integrate_form(p, lambda at: sampled(part, self._rows(at)[:: sets or 1], "the form", sets))

        return by_parts(of, form)

    def vectors_from_circulation(self, circulations: ArrayLike) -> Floats:
        """For each top cell, the mean vector of a field with these circulations."""
        return self._rows(self._linear(self._domain.vectors_from_circulation, 1, circulations))

    def vectors_from_flux(self, fluxes: ArrayLike) -> Floats:
        """For each top cell, the mean vector of a field with these fluxes."""
        return self._rows(self._linear(self._domain.vectors_from_flux, self._width - 1, fluxes))

    def evaluate(self, p: int, cochain: ArrayLike, points: ArrayLike) -> Floats:
        """The form that a `p`-cochain stands for, at some points, with columns as in `blades`. It is NaN outside."""
        places = shaped(points, "the points", None, self._width)
        sets = self._axis_sets(degree(p))
        return self._linear(lambda part: self._domain.evaluate(part, places, sets), p, cochain).reshape(len(places), sets)

    def wedge(self, p: int, a: ArrayLike, q: int, b: ArrayLike) -> Floats:
        """The wedge product of a `p`-cochain and a `q`-cochain."""
        return self._domain.wedge(self._cochain(p, a), self._cochain(q, b))

    def homology_of_space(self, ring: Ring = "Z") -> "SpaceHomology":
        """The homology of the space that its cells fill, whether or not they have holes. See `homology` for the rings."""
        groups, cells = self._domain.homology_of_space(ring_code(ring))
        return SpaceHomology(groups, Domain(cells, self))

    def cell_with_a_hole(self) -> tuple[int, int] | None:
        """The degree and the number of the first cell that has a hole or touches itself, and so is no ball."""
        return self._hole

    @overload  # type: ignore[override]
    def cohomology(self, p: int) -> tuple["scipy.sparse.csc_array", Floats]: ...

    @overload
    def cohomology(self, p: str, /, *, relative_to: Part | None = None) -> Cohomology: ...

    @overload
    def cohomology(self, *, ring: Ring = "Z", relative_to: Part | None = None) -> Cohomology: ...

    def cohomology(
        self, p: int | str | None = None, *, ring: Ring | None = None, relative_to: Part | None = None
    ) -> tuple["scipy.sparse.csc_array", Floats] | Cohomology:
        """With a ring or with nothing, `ChainComplex.cohomology`. A modulus must be given as `ring=5` or `"Z5"`.

        With a degree: as columns, a `p`-cycle for each hole of the space, and a real cocycle that is 1 on it and 0 on the
        others.
        """
        if p is None or (isinstance(p, str) and ring is None):
            return super().cohomology(next(it for it in (p, ring, "Z") if it is not None), relative_to=relative_to)
        if ring is not None or relative_to is not None:
            raise Error("with a ring or a pair, leave out the degree, and ask the result for `cocycles(p)`")
        columns, cocycles = self._domain.cohomology(degree(p))
        cycles = matrix(columns)
        return cycles, cocycles.reshape(cycles.shape[::-1]).T

    def metric(self) -> Metric:
        """The inner products, with a coefficient of 1 in every top cell. Problems are posed on those."""
        return Metric(self, self._domain.metric())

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
        return by_parts(lambda part: self._domain.inherit(expect_complex(ancestor)._chain(p, part)), cells)

    def restrict(self, p: int, cochain: ArrayLike, ancestor: ChainComplex) -> Floats:
        """A `p`-cochain of a domain that this came from, as one of this. It is interpolated where cells were cut."""
        return expect_complex(ancestor)._linear(self._domain.restrict, p, cochain)

    def extend(self, p: int, cochain: ArrayLike, ancestor: ChainComplex) -> Floats:
        """A `p`-cochain of this, as one of a domain that it came from. That is zero outside this."""
        return self._linear(lambda part: self._domain.extend(part, expect_complex(ancestor)._complex), p, cochain)

    def _axis_sets(self, p: int) -> int:
        return comb(self._width, p)

    @cached_property
    def _hole(self) -> tuple[int, int] | None:
        p, cell = self._domain.cell_with_a_hole()
        return None if p < 0 else (p, cell)

    def _tell_of_holes(self) -> None:
        if self._hole:
            remedy = "see `homology_of_space`, or take `subdivided()` first"
            tell([f"{self._hole[0]}-cell {self._hole[1]} has a hole, so this is not the topology of the space; {remedy}"], Warning)

    def _gluing_by(self, cells: _native.Chain | None, by: Any) -> _native.Gluing:
        if cells is None:
            raise Error("a gluing by a map needs the facets that are moved")
        return self._domain.gluing(cells, self._asked(by if callable(by) else affine(by, self._width), self._width))

    def _crs(self) -> str | None:
        return None if self.parent is None else self.parent._crs()

    def _operand(self, operand: int | str) -> tuple[_native.Space, int]:
        if self.parent is None:
            raise Error("only a domain that came from an arrangement has operands")
        return self.parent._operand(operand)

    def _subject(self) -> tuple[_native.Domain | _native.Solid, "Domain"]:
        return self._domain, self


def affine(given: ArrayLike, width: int) -> Callable[[Floats], Floats]:
    """From a translation, or a matrix that is linear, affine or homogeneous."""
    array, full = floats(given, "a map"), np.eye(width + 1)
    if array.shape == (width,):
        full[:width, width] = array
    elif array.shape in [(width, width), (width, width + 1), (width + 1, width + 1)]:
        full[: len(array), : array.shape[1]] = array
    else:
        raise Error(f"a map must be a vector or a matrix for {width} dimensions, but has the shape {array.shape}")
    if (full[width] != np.eye(width + 1)[width]).any():
        raise Error("the last row of a homogeneous matrix must be that of the identity")
    return lambda points: points @ full[:width, :width].T + full[:width, width]


class SpaceHomology(Homology):
    """The homology of a space as a point set.

    Attributes:
        cells: The space in cells that are balls, on which the cycles lie.
    """

    def __init__(self, native: _native.Groups, cells: Domain) -> None:
        super().__init__(native)
        self.cells = cells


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
        return expect_complex(ancestor)._linear(self._cut.restrict, p, cochain)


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
