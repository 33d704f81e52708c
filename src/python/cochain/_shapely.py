"""Geometries of shapely, in and out. It is imported only when there are some."""

import importlib
import sys
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats, Indices, starts
from ._remarks import Warning, tell

Geometries = NDArray[np.object_]


def optional(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(f"this needs {name}: pip install {name}") from error


def is_geometry(given: Any) -> bool:
    shapely = sys.modules.get("shapely")
    return shapely is not None and isinstance(given, shapely.Geometry)


def are_geometries(given: Any) -> bool:
    """Whether it is a list, an array or a series of geometries, among which some may be missing."""
    if "shapely" not in sys.modules or not (isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1):
        return False
    kinds = set(map(type, given)) - {type(None)}
    return (bool(kinds) or getattr(given, "dtype", None) == np.dtype(object)) and all(issubclass(kind, sys.modules["shapely"].Geometry) for kind in kinds)


def shapes(groups: list[Geometries], labels: list[tuple[str | None, list[str | None]]]) -> list[_native.Shape]:
    """A shape for each array of geometries, in which each is a feature; with its system, and the names of those."""
    shapely = optional("shapely")
    kinds = shapely.GeometryType
    parts = np.concatenate(groups)
    count = len(parts)
    features = np.arange(count)
    while (shapely.get_type_id(parts) >= kinds.MULTIPOINT).any():
        parts, wholes = shapely.get_parts(parts, return_index=True)
        features = features[wholes]
    types = shapely.get_type_id(parts)
    skipped = {"points": (types == kinds.POINT).sum(), "Z values of geometries": shapely.has_z(parts).sum()}
    tell([f"skipped {what}: {number}" for what, number in skipped.items() if number], Warning)

    is_kept = (types > kinds.POINT) & ~shapely.is_empty(parts)
    parts, features, are_polygons = parts[is_kept], features[is_kept], types[is_kept] == kinds.POLYGON
    holes = shapely.get_num_interior_rings(parts)
    # A line is one path, and so is a polygon without holes.
    paths = np.repeat(parts, 1 + holes)
    paths[np.repeat(holes > 0, 1 + holes)] = shapely.get_rings(parts[holes > 0])
    levels = [shapely.get_num_coordinates(paths), 1 + holes, np.bincount(features, minlength=count)]
    firsts = [starts(lengths) for lengths in [*levels, list(map(len, groups))]]
    return _native.Shape.from_outlines(shapely.get_coordinates(paths), firsts, are_polygons, labels)


def regions(points: Floats, rings: Indices, polygons: Indices, cells: Indices, count: int) -> Geometries:
    """A geometry for each of so many cells, from its polygons. It is a MultiPolygon only if there are several."""
    shapely = optional("shapely")
    geometries = np.full(count, shapely.Polygon(), object)
    if len(cells):
        parts = shapely.from_ragged_array(shapely.GeometryType.POLYGON, points.reshape(-1, 2), (rings, polygons))
        is_alone = np.bincount(cells)[cells] == 1
        geometries[cells[is_alone]] = parts[is_alone]
        if not is_alone.all():
            shapely.multipolygons(parts[~is_alone], indices=cells[~is_alone], out=geometries)
    return geometries
