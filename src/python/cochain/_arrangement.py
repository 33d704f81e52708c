"""The result of arranging, and the solids that are selected from it."""

import json
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Floats, Indices, chosen, degree, floats, frozen, matrix, shaped, sizes, text, whole
from ._domain import Domain, SpaceHomology
from ._frames import Tables
from ._hyperplanes import Hyperplanes
from ._native import Error
from ._output import Meshable
from ._remarks import Doubts, Note, tell, tell_doubts
from ._report import Report
from ._shape import Feature, Shape
from ._shapely import Geometries
from ._topology import Ring


class Arrangement(Domain, Meshable):
    """The partition of space that some facets induce: its bounded cells of every dimension. It comes from `arrange`.

    Vertices are in lexicographic order, and a top cell is oriented by positive volume. A cell is connected, but may be
    concave and have holes. An operand is known by its number, its letters or its name.
    """

    def __init__(self, native: _native.Space, shapes: list[_native.Shape], tables: Tables | None = None) -> None:
        self._space = native
        self._shapes = shapes
        self._tables = tables or {}

    # Only calculus and homology need these two, which take as much memory again.
    @cached_property
    def _domain(self) -> _native.Domain:  # type: ignore[override]
        return self._space.domain()

    @cached_property
    def _complex(self) -> _native.Complex:  # type: ignore[override]
        return self._domain.complex()

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """The numbers of vertices, edges, faces and so on, up to the bounded top cells."""
        return tuple(self._space.counts())

    @cached_property
    def vertices(self) -> Floats:
        """A row of coordinates for each vertex, each the float nearest to the exact value."""
        return frozen(self._rows(self._space.vertices()))

    @cached_property
    def measures(self) -> Floats:
        """The area, volume or hypervolume of each top cell."""
        return frozen(self._space.measures())

    def boundary(self, p: int) -> "scipy.sparse.csc_array":
        """The boundary operator on `p`-chains: a row for each `(p - 1)`-cell, and a column for each `p`-cell.

        An edge runs from its lower vertex (-1) to its higher (+1). With `outer_cell`, each row of the top one holds
        one +1 and one -1, unless its facet is dangling.
        """
        return matrix(self._space.boundary(degree(p)))

    def outer_cell(self) -> Floats:
        """The boundary of the unbounded cell: the column that the top boundary operator leaves out."""
        return self._space.outer_cell()

    def exact_vertex(self, vertex: int) -> tuple[Fraction, ...]:
        """The exact coordinates of a vertex."""
        return tuple(map(Fraction, self._space.exact_vertex(whole(vertex, "the vertex"))))

    def loops(self, face: int) -> list[Indices]:
        """The outline of a face, as a loop of vertices for the outside and one for each hole, in no set order."""
        return self._space.loops(whole(face, "the face"))

    def triangles(self, face: int) -> Indices:
        """Triangles on the vertices of a face that cover it, oriented as it is."""
        return self._space.triangles(whole(face, "the face")).reshape(-1, 3)

    @cached_property
    def report(self) -> Report:
        """What was unusual about the input, and what was left out."""
        return Report(**self._space.report())

    def suggested_tolerance(self) -> float | None:
        """A larger tolerance that closes a room, removes slivers, or closes gaps that saving the input has left."""
        return self._space.suggested_tolerance(None)

    def suggests_merging_faces(self) -> bool:
        """Whether `merge_faces=True` would have saved much time, as where flat faces of many triangles overlap."""
        return self._space.suggests_merging_faces(None)

    def check(self) -> None:
        """Verifies that this is a valid complex, whose cells do not cross. An `Error` here is a bug in cochain."""
        self._space.check()

    def select(self, expression: str) -> "Solid":
        """The top cells that an expression selects. Nothing is arranged again.

        From the tightest to the loosest, the operators are `!`, `-`, `&`, `^` and `|`. The words `union`,
        `intersection`, `difference`, `xor` and `atleast(K)` range over all the operands, or over a list of them.
        """
        cells = self._space.select(text(expression, "the expression"))
        self._tell_of_selection(cells, self._doubts)
        return Solid(self, cells)

    def solid(self, cells: ArrayLike) -> "Solid":
        """The closed union of some top cells."""
        return Solid(self, np.unique(chosen(cells, self.dimension, self.counts[-1])))

    def locate(self, points: ArrayLike) -> Indices:
        """The top cell that each point is in, exactly. It is -1 outside them all, and also on a wall: see `locate_all`."""
        degrees, cells = self.locate_all(points)
        return np.where(degrees == self.dimension, cells, -1)

    def locate_all(self, points: ArrayLike) -> tuple[Indices, Indices]:
        """The degree and the number of the lowest cell that holds each point. Both are -1 outside."""
        given = floats(points, "the points")
        places = shaped(given, "the points", *[None] * (given.ndim - 1 if given.size else 1), self.dimension)
        found = self._space.locate(places).reshape(*places.shape[:-1], 2)
        return found[..., 0], found[..., 1]

    @cached_property
    def operands(self) -> tuple[str, ...]:
        """The name of each operand, or else its letters."""
        return tuple(name or letters for letters, name in self._space.operands())

    def fill(self, operand: int | str) -> str:
        """The rule by which an operand is filled."""
        return self._space.fill(self._operand(operand)[1])

    def flaws(self) -> list[tuple[int, str]]:
        """The operands whose inside may not be what was meant, each with the name of its flaw."""
        return list(self._doubts[0])

    def features(self, operand: int | str) -> tuple[Feature, ...]:
        """The objects or map features of an operand."""
        number = self._operand(operand)[1]
        features = Shape._of(self._shapes[number]).features
        if number not in self._tables:
            return features
        table, rows = self._tables[number]
        return tuple(replace(it, properties=json.loads(row)) for it, row in zip(features, table.rows[rows]))

    def operands_at(self, cells: ArrayLike | None = None) -> "scipy.sparse.csr_array":
        """A row for each top cell, or for some, with the winding number of each operand that contains it."""
        return matrix(self._space.operands_at(self._cells(self.dimension, cells))).T

    def features_at(self, cells: ArrayLike | None = None) -> NDArray[np.void]:
        """A record of `cell`, `operand` and `feature` for each map polygon that covers a top cell, or one of some."""
        found = self._space.features_at(self._cells(self.dimension, cells))
        return records(found, cell=np.intp, operand=np.intp, feature=np.intp)

    def sources(self, facets: ArrayLike | None = None) -> NDArray[np.void]:
        """A record for each input facet that covers a facet, or one of some.

        It has the `facet`; the `operand`, and the number of the `source` within that; whether it `is_reversed`; and
        whether it `is_seal`, that is, a cap on a hole.
        """
        found = self._space.sources(self._cells(self.dimension - 1, facets))
        return records(found, facet=np.intp, operand=np.intp, source=np.intp, is_reversed=bool, is_seal=bool)

    def region(self, operand: int | str, feature: int) -> Floats:
        """The chain of the top cells that the map polygons of a feature cover."""
        return self._feature("region", operand, feature)

    def trace(self, operand: int | str, feature: int) -> Floats:
        """The chain of the facets that a feature's own became, oriented as those were: a road from its start to its end."""
        return self._feature("trace", operand, feature)

    def footprint(self, operand: int | str, feature: int) -> Floats:
        """The facets of `trace`, each with the coefficient 1."""
        return self._feature("footprint", operand, feature)

    def sign_vectors(self, p: int | None = None) -> NDArray[np.int8]:
        """A row for each top cell, or each `p`-cell, with the sign of `a @ x - b` on it for each whole hyperplane."""
        p = self.dimension if p is None else whole(p, "the degree", self.dimension + 1)
        signs = self._space.sign_vectors(p)
        return signs.reshape(self.counts[p], -1 if len(signs) else 0)

    def unbounded(self, p: int | None = None) -> NDArray[np.bool_]:
        """For each top cell, or each `p`-cell, whether it reaches the box round the whole hyperplanes, and so has no end."""
        return self._space.unbounded(self.dimension if p is None else whole(p, "the degree", self.dimension + 1))

    def clip(self, hyperplanes: Hyperplanes, cell: int) -> Shape:
        """The parts of some hyperplanes that are in a convex top cell, exactly, with a facet for each row."""
        if not isinstance(hyperplanes, Hyperplanes):
            raise Error(f"expected Hyperplanes, found {type(hyperplanes).__name__}")
        return Shape._of(hyperplanes._native.clip(self._space, whole(cell, "the cell")))

    def to_shape(self) -> Shape:
        """Its facets as a shape, each with the number and the orientation that it has here. Nothing is lost to rounding."""
        return Shape._of(self._space.to_shape())

    def to_shapely(self, *, float32: bool = False, grid: float | None = None) -> Geometries:
        """An array with a polygon for each cell, which together are a valid coverage. See `mesh` for the options."""
        return self._regions(self.counts[-1], float32, grid)

    @property
    def _width(self) -> int:
        return self.dimension

    @cached_property
    def _doubts(self) -> Doubts:
        return self._space.doubts()

    def _tell_of_selection(self, cells: Indices, doubts: Doubts) -> None:
        if any(doubts):
            tell_doubts(doubts, self.operands)
        if not len(cells):
            tell(["the expression selects nothing"], Note)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        """Letters win a clash, and so does the first of two names."""
        listed = list(enumerate(self._space.operands()))
        return {name: i for i, (_, name) in reversed(listed) if name} | {letters: i for i, (letters, _) in listed}

    def _properties(self) -> list[tuple[int, list[str]]]:
        return [(operand, table.rows[rows]) for operand, (table, rows) in self._tables.items()]

    def _crs(self) -> str | None:
        return next(filter(None, (shape.crs for shape in self._shapes)), None)

    def _operand(self, operand: int | str) -> tuple[_native.Space, int]:
        if not isinstance(operand, str):
            return self._space, whole(operand, "the operand", len(self._shapes))
        if operand not in self._numbers:
            raise Error(f"no operand is named {operand!r}")
        return self._space, self._numbers[operand]

    def _feature(self, kind: str, operand: int | str, feature: int) -> Floats:
        return self._space.feature(kind, self._operand(operand)[1], whole(feature, "the feature"))

    def _subject(self) -> tuple[_native.Solid, Domain]:
        return _native.Solid(self._space, None), self


class Solid(Meshable):
    """The closed union of some top cells. It comes from `Arrangement.select` or `Arrangement.solid`, or from `boolean`.

    Attributes:
        arrangement: Whose cells they are. That of a `boolean` has only the parts and the cavities for top cells.
        cells: Their numbers, ascending.
        route: How it was computed: `"whole"`, or for a `boolean` also `"boundary"` or `"tree"`.
    """

    def __init__(self, arrangement: Arrangement, cells: Indices, route: str = "whole") -> None:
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


def records(flat: Indices, **fields: Any) -> NDArray[np.void]:
    return np.rec.fromarrays(flat.reshape(-1, len(fields)).T, dtype=list(fields.items()))
