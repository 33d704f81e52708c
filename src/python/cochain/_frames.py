"""Frames of GeoPandas. It is never imported here: there are none unless the user has done that."""

import json
import math
import re
import sys
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ._native import Error
from ._remarks import Warning, tell
from ._shapely import Geometries

# A system that has no code is known by its WKT, of which a warning has the start.
LONGEST_NAME = 60


def is_frame(given: Any) -> bool:
    geopandas = sys.modules.get("geopandas")
    return geopandas is not None and isinstance(given, geopandas.GeoDataFrame)


def is_series(given: Any) -> bool:
    geopandas = sys.modules.get("geopandas")
    return geopandas is not None and isinstance(given, geopandas.GeoSeries)


def geometries(given: Any) -> Geometries:
    if hasattr(given, "geometry"):
        return np.asarray(given.geometry.array, object)
    if len(given):
        raise Error("the frame has no active column of geometries; see its `set_geometry`")
    return np.empty(0, object)


def labels(given: Any) -> tuple[str | None, list[str | None]]:
    """Its coordinate system, and its column of names, as a file has them."""
    crs = getattr(given, "crs", None) if is_frame(given) or is_series(given) else None
    if crs is not None:
        crs = crs.srs.upper() if re.fullmatch(r"(?i)EPSG:\d+", crs.srs) else ":".join(crs.to_authority() or [crs.to_wkt()])
    columns = [i for i, key in enumerate(given.columns) if str(key).lower() == "name"] if is_frame(given) else []
    return crs, [name if type(name) is str else None for i in columns[:1] for name in given.iloc[:, i].tolist()]


def compare_systems(inputs: list[tuple[str, bool, str | None]]) -> None:
    """Each has what it is called, whether it is no file, and its system. Files have been compared with each other."""
    stated = {crs: name for name, _, crs in reversed(inputs) if crs}
    for name, is_own, crs in inputs:
        if is_own and crs and (others := [other for other in stated if other != crs]):
            ours, theirs = (it[:LONGEST_NAME] for it in (crs, others[-1]))
            return tell([f"{name} is in {ours}, but {stated[others[-1]]} is in {theirs}; nothing is converted"], Warning)


class Table:
    """The other columns of a frame, as they were when it was arranged. They are converted only if they are used."""

    def __init__(self, frame: Any) -> None:
        others = frame.drop(columns=frame.geometry.name) if hasattr(frame, "geometry") else frame
        self._columns = sys.modules["pandas"].DataFrame(others)

    @cached_property
    def rows(self) -> list[str]:
        """A JSON object for each. An index that has a name is a column too."""
        index = self._columns.index
        columns = [(name, index.get_level_values(i)) for i, name in enumerate(index.names) if name is not None]
        columns = [*self._columns.items(), *(pair for pair in columns if pair[0] not in self._columns)]
        values = {str(name): list(map(plain, column.tolist())) for name, column in columns}
        return [json.dumps({name: own[i] for name, own in values.items()}) for i in range(len(index))]


def plain(value: Any) -> Any:
    """As JSON can hold it."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, str | int | None):
        return value
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if sys.modules["pandas"].isna(value) is True:
        return None
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


# For each operand that came from a frame: its table, and which rows of that are its features.
Tables: TypeAlias = dict[int, tuple[Table, slice]]
