"""Shapes: what is arranged."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, Indices, floats, frozen, integers, listed, lists, number, shaped, starts, text, whole
from ._native import Error

Fill: TypeAlias = Literal["polygons", "non-zero", "even-odd", "enclosed", "robust"]
Facets: TypeAlias = ArrayLike | Iterable[Sequence[int]]


@dataclass(frozen=True)
class Feature:
    """A run of a shape's facets that belong together: an object of a mesh, or a feature of a map."""

    name: str | None
    properties: dict[str, Any] | None
    id: str | float | None
    facets: range


class Shape:
    """A soup of facets, which is one operand. They may cross, overlap, repeat or leave gaps.

    `vertices` has a row of 2, 3 or 4 coordinates for each, and `facets` are lists of their numbers. In the plane a facet
    is a segment; in space, a loop that may be concave or bent; in four dimensions, the convex hull of its vertices.

    >>> Shape([[0, 0], [1, 0], [0, 1]], [[0, 1], [1, 2], [2, 0]]).extruded(0, 2)
    <Shape of 5 facets in 3 dimensions>
    """

    def __init__(self, vertices: ArrayLike, facets: Facets) -> None:
        self._native = _native.Shape(rows(vertices), lists(facets, "facet"))

    @classmethod
    def _of(cls, native: _native.Shape) -> "Shape":
        shape = cls.__new__(cls)
        shape._native = native
        return shape

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        return f"<Shape{name} of {self.facet_count} facets in {self.dimension} dimensions>"

    @classmethod
    def from_loops(cls, vertices: ArrayLike, polygons: Iterable[Sequence[Sequence[int]]]) -> "Shape":
        """Polygons with holes, in space. Each is a list of loops, wound either way."""
        loops = [listed(polygon, "a polygon") for polygon in listed(polygons, "the polygons")]
        flat = lists([loop for polygon in loops for loop in polygon], "loop")
        return cls._of(_native.Shape.from_loops(rows(vertices), flat, starts(list(map(len, loops)))))

    @classmethod
    def from_cells(cls, vertices: ArrayLike, cells: Facets) -> "Shape":
        """All the facets of some convex cells, such as tetrahedra. Each lists its vertices in any order."""
        return cls._of(_native.Shape.from_cells(rows(vertices), lists(cells, "cell")))

    @classmethod
    def from_labels(cls, labels: ArrayLike, background: int | None = 0) -> "Shape":
        """The boundary of each label of an image of unit cubes, as a feature that is named by its number.

        The first axis of the array is x. With `split`, each label is an operand.
        """
        image = integers(labels, "the labels")
        unused = None if background is None else int(integers(number(background, "the background"), "the background"))
        return cls._of(_native.Shape.from_labels(image, list(image.shape), unused))

    @classmethod
    def from_features(cls, parts: Iterable["Shape"]) -> "Shape":
        """One shape in which each of some shapes is a feature. It is the reverse of `split`."""
        return cls._of(_native.Shape.from_features([native(part) for part in listed(parts, "the parts")]))

    @classmethod
    def cuboid(cls, low: ArrayLike, high: ArrayLike) -> "Shape":
        """The boundary of the box with these opposite corners."""
        return cls._of(_native.Shape.cuboid(point(low), point(high)))

    @classmethod
    def grid(cls, counts: Iterable[int]) -> "Shape":
        """All the facets of a block of unit cubes, with so many along each axis from the origin."""
        return cls._of(_native.Shape.grid([whole(count, "a count") for count in listed(counts, "the counts")]))

    @classmethod
    def simplex(cls, corners: ArrayLike) -> "Shape":
        """The boundary of a triangle, a tetrahedron or a pentachoron."""
        return cls._of(_native.Shape.simplex(rows(corners)))

    @classmethod
    def cross_polytope(cls, centre: ArrayLike, radius: float) -> "Shape":
        """The boundary of what has a corner at `radius` from its centre, each way along each axis."""
        return cls._of(_native.Shape.cross_polytope(point(centre), number(radius, "the radius")))

    @classmethod
    def convex_hull(cls, points: ArrayLike) -> "Shape":
        """The boundary of the convex hull of some points."""
        return cls._of(_native.Shape.convex_hull(rows(points)))

    @classmethod
    def from_half_spaces(cls, normals: ArrayLike, offsets: ArrayLike) -> "Shape":
        """The boundary of the polytope in which `normals @ x <= offsets`."""
        left = shaped(normals, "the normals", None, None)
        return cls._of(_native.Shape.from_half_spaces(left, shaped(offsets, "the offsets", len(left))))

    @classmethod
    def hyperplane(cls, normal: ArrayLike, offset: float, low: ArrayLike, high: ArrayLike) -> "Shape":
        """The part of the hyperplane `normal @ x == offset` that is in a box."""
        return cls._of(_native.Shape.hyperplane(point(normal), number(offset, "the offset"), point(low), point(high)))

    @classmethod
    def ball(cls, centre: ArrayLike, radius: float, segments: int = 32) -> "Shape":
        """The boundary of a ball, with so many segments round it."""
        return cls._of(_native.Shape.ball(point(centre), number(radius, "the radius"), whole(segments, "segments")))

    @classmethod
    def cylinder(cls, base: ArrayLike, radius: float, height: float, segments: int = 32) -> "Shape":
        """The boundary of a cylinder that rises along the last axis from the centre of its base."""
        lengths = number(radius, "the radius"), number(height, "the height")
        return cls._of(_native.Shape.cylinder(point(base), *lengths, whole(segments, "segments")))

    @classmethod
    def torus(cls, centre: ArrayLike, radius: float, thickness: float, segments: tuple[int, int] = (32, 16)) -> "Shape":
        """The boundary of what is within `thickness` of a circle in the plane of the first two axes.

        The segments are those along the circle, and those round the tube.
        """
        lengths = number(radius, "the radius"), number(thickness, "the thickness")
        counts = [whole(count, "segments") for count in integers(shaped(segments, "segments", 2), "segments")]
        return cls._of(_native.Shape.torus(point(centre), *lengths, counts))

    def product(self, other: "Shape") -> "Shape":
        """The Cartesian product of two shapes in the plane."""
        return self._of(self._native.product(native(other)))

    def extruded(self, start: float, end: float) -> "Shape":
        """The prism over it, between two values of a new last axis."""
        return self._of(self._native.extruded(number(start, "the start"), number(end, "the end")))

    def swept(self, times: ArrayLike, motion: Callable[[float, Floats], ArrayLike]) -> "Shape":
        """What it sweeps out as it moves, with time for a new last axis.

        `motion(time, points)` gives the places of some points at each of the times, which must rise.
        """
        if not callable(motion):
            raise Error(f"the motion must be a function, but is {motion!r}")

        def answer(questions: Floats) -> Floats:
            asked = questions.reshape(-1, 1 + self.dimension)
            cuts = np.flatnonzero(np.diff(asked[:, 0])) + 1
            moves = [(float(run[0, 0]), run[:, 1:].copy()) for run in np.split(asked, cuts) if len(run)]
            places = [shaped(motion(time, points), "the places", *points.shape) for time, points in moves]
            return np.concatenate([np.empty((0, self.dimension)), *places])

        return self._of(self._native.swept(shaped(times, "the times", None), answer))

    def transformed(self, matrix: ArrayLike) -> "Shape":
        """With each vertex moved by a square matrix, which may be in homogeneous coordinates.

        In four dimensions, and for a shape that is exact already, an invertible affine map keeps flat facets flat.
        """
        given = floats(matrix, "the matrix")
        full = np.eye(self.dimension + 1)
        size = self.dimension + (given.shape == full.shape)
        full[:size, :size] = shaped(given, "the matrix", size, size)
        return self._of(self._native.transformed(full))

    def with_name(self, name: str) -> "Shape":
        """With a name, by which expressions, pictures and files know it."""
        return self._of(self._native.with_name(text(name, "a name")))

    def with_fill(self, fill: Fill) -> "Shape":
        """With a rule for its inside, in place of the first that applies."""
        return self._of(self._native.with_fill(text(fill, "a fill rule")))

    def split(self) -> list["Shape"]:
        """A shape for each of its features; or itself, if it has none."""
        return [self._of(part) for part in self._native.split()]

    @property
    def dimension(self) -> int:
        """How many coordinates each vertex has."""
        return self._native.dimension

    @property
    def name(self) -> str | None:
        """The name that it was given, or that of its file or feature."""
        return self._native.name

    @cached_property
    def vertices(self) -> Floats:
        """A row of coordinates for each vertex."""
        return frozen(self._native.vertices().reshape(-1, self.dimension))

    @property
    def facet_count(self) -> int:
        """The number of facets."""
        return self._native.facet_count

    def facet(self, facet: int) -> list[Indices]:
        """The vertices of a facet: one list, or one for each loop of a polygon with holes."""
        return self._native.facet(whole(facet, "the facet"))

    @cached_property
    def features(self) -> tuple[Feature, ...]:
        """Its objects or map features, in order."""
        return tuple(
            Feature(name, json.loads(properties or "null"), json.loads(key or "null"), range(start, end))
            for name, properties, key, start, end in self._native.features()
        )


def native(shape: Any) -> _native.Shape:
    if not isinstance(shape, Shape):
        raise Error(f"expected a Shape, found {type(shape).__name__}")
    return shape._native


def rows(points: ArrayLike) -> Floats:
    array = floats(points, "the vertices")
    return array if array.ndim == 2 else shaped(array, "the vertices", None, None)


def point(coordinates: ArrayLike) -> Floats:
    return shaped(coordinates, "a point", None)
