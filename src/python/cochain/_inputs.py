"""Whatever users have, as shapes."""

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _frames, _native, _shapely
from ._arrays import Path, floats, number, path, shaped, text
from ._hyperplanes import Hyperplanes
from ._native import Error
from ._remarks import Warning, tell
from ._shape import Fill, Shape


@dataclass(frozen=True)
class Reader:
    curve_precision: float | None
    spacing: Sequence[float] | None
    keep_background: bool

    def read(self, paths: list[Any]) -> list[list[_native.Shape]]:
        precision = None if self.curve_precision is None else number(self.curve_precision, "curve_precision")
        spacing = None if self.spacing is None else shaped(self.spacing, "spacing", None).tolist()
        operands, warnings = _native.read(list(map(path, paths)), precision, spacing, bool(self.keep_background))
        tell(warnings, Warning)
        return operands


def read(
    path: Path,
    *,
    curve_precision: float | None = None,
    spacing: Sequence[float] | None = None,
    keep_background: bool = False,
) -> list[Shape]:
    """The operands of a file: a shape for each label of an image, and otherwise one shape.

    The options are those of `arrange`. For the cells of a file as they are, see `Domain.read`.
    """
    return [Shape._of(shape) for shape in Reader(curve_precision, spacing, keep_background).read([path])[0]]


def gather(inputs: Any, reader: Reader, fill: Fill | None, split: bool) -> tuple[list[_native.Shape], _frames.Tables]:
    """The operands of one input, of some, or of a mapping from names to them; and the columns of those from frames."""
    names: list[str | None]
    if isinstance(inputs, Mapping) and not is_mesh(inputs):
        names, given = [text(name, "the name of an input") for name in inputs], list(inputs.values())
    else:
        given = [inputs] if is_one(inputs) else list(inputs)
        names = [None] * len(given)
    if not given:
        raise Error("there are no inputs")

    # Files and geometries are each taken all at once, which is much faster if there are many.
    others = [(i, item) for i, item in enumerate(given) if not is_plain(item)]
    files = {i: item for i, item in others if is_path(item)}
    maps = {i: group for i, item in others if (group := geometries(item)) is not None}
    found = dict(zip(files, reader.read(list(files.values())))) if files else {}
    if maps:
        labels = [_frames.labels(given[i]) for i in maps]
        found |= {i: [shape] for i, shape in zip(maps, _shapely.shapes(list(maps.values()), labels))}
        called = {i: os.fsdecode(files[i]) if i in files else f"input {names[i] or i!r}" for i in sorted(found)}
        _frames.compare_systems([(name, i in maps, shape.crs) for i, name in called.items() for shape in found[i]])

    operands: list[_native.Shape] = []
    tables: _frames.Tables = {}
    for i, (name, item) in enumerate(zip(names, given)):
        try:
            shapes = found[i] if i in found else convert(item)
            if operands and shapes and shapes[0].dimension != operands[0].dimension:
                raise Error(f"it has {shapes[0].dimension} dimensions, but the first has {operands[0].dimension}")
        except Error as error:
            raise Error(f"input {i if name is None else repr(name)}: {error}") from None
        if name is not None and len(shapes) == 1:
            shapes = [shapes[0].with_name(name)]
        elif name is not None:
            shapes = [
                shape.with_name(f"{name}.{(shape.name or str(j)).rpartition('.')[2]}") for j, shape in enumerate(shapes)
            ]
        shapes = shapes[0].split() if split and len(shapes) == 1 else shapes
        if i in maps and _frames.is_frame(item):
            table = _frames.Table(item)
            tables |= {len(operands) + j: (table, slice(j, j + 1 if split else None)) for j in range(len(shapes))}
        operands += shapes
    return operands if fill is None else [shape.with_fill(text(fill, "fill")) for shape in operands], tables


def is_plain(given: Any) -> bool:
    """A quick test for the commonest inputs, which are neither files nor geometries."""
    return type(given) is Shape or (type(given) is tuple and len(given) == 2 and type(given[0]) is np.ndarray)


def is_path(given: Any) -> bool:
    return isinstance(given, str | bytes | os.PathLike)


def is_mesh(given: Any) -> bool:
    return hasattr(given, "vertices") and hasattr(given, "faces")


def is_scene(given: Any) -> bool:
    trimesh = sys.modules.get("trimesh")
    return trimesh is not None and isinstance(given, trimesh.Scene)


def is_one(given: Any) -> bool:
    """Whether it is one input, and not some."""
    if isinstance(given, np.ndarray):
        return given.dtype.kind in "biuf"
    if isinstance(given, tuple) and len(given) == 2:
        try:
            return floats(given[0], "").ndim == 2
        except Error:
            return False
    return is_path(given) or is_mesh(given) or _frames.is_frame(given) or not isinstance(given, Iterable)


def geometries(given: Any) -> _shapely.Geometries | None:
    """Those of shapely that an input is, if it is some."""
    if _frames.is_frame(given) or _frames.is_series(given):
        return _frames.geometries(given)
    if hasattr(given, "__geo_interface__") and hasattr(given, "geometry"):
        given = given.geometry
    given = [given] if _shapely.is_geometry(given) else given
    return np.fromiter(given, object) if _shapely.are_geometries(given) else None


def convert(given: Any) -> list[_native.Shape]:
    if isinstance(given, Shape):
        return [given._native]
    if isinstance(given, Hyperplanes):
        return [given.whole()._native]
    if isinstance(given, (list, tuple)):
        if len(given) == 2 and not isinstance(given[0], Shape):
            return [Shape(*given)._native]
        if given and all(isinstance(item, Shape) for item in given):
            return [shape._native for shape in given]
    if is_mesh(given):
        return [Shape(given.vertices, given.faces)._native]
    if is_scene(given):
        return [scene(given)._native]
    if hasattr(given, "to_shape"):
        return convert(given.to_shape())
    if isinstance(given, np.ndarray) and given.ndim == 3:
        count, corners, dimension = given.shape
        vertices = given.reshape(count * corners, dimension)
        return [Shape(vertices, np.arange(count * corners).reshape(count, corners))._native]
    raise Error(
        "expected a pair of vertices and facets, an array of the corners of each facet, a mesh, a geometry, a Shape or "
        f"a path, but found {type(given).__name__}"
    )


def scene(given: Any) -> Shape:
    """Each mesh of a scene of trimesh is a feature, with the name of its node."""
    nodes = [(node, *given.graph[node]) for node in given.graph.nodes_geometry]
    meshes = [(str(node), matrix, given.geometry[key]) for node, matrix, key in nodes if is_mesh(given.geometry[key])]
    if not meshes:
        raise Error("the scene has no meshes")
    if others := len(nodes) - len(meshes):
        tell([f"skipped paths and points of a scene: {others}"], Warning)

    def placed(mesh: Any, matrix: Any) -> Shape:
        faces = mesh.faces[:, ::-1] if np.linalg.det(matrix) < 0 else mesh.faces
        return Shape(mesh.vertices, faces).transformed(matrix)

    return Shape.from_features(placed(mesh, matrix).with_name(name) for name, matrix, mesh in meshes)
