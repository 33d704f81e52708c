"""Files, pages and meshes."""

import html
import json
import os
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from . import _arrays, _native, _shapely
from ._arrays import Floats, Indices, Path, floats, number, shaped, text, whole
from ._embedded import Embedded
from ._native import Error
from ._remarks import Note, tell

# Values, with their degree if their length does not tell it; or a vector for each top cell.
Values: TypeAlias = ArrayLike | tuple[int, ArrayLike]

# By name: such values, or a series of them.
Cochains: TypeAlias = Mapping[str, Values | Mapping[Any, Values]]

# These hold the complex, or a picture of it, and are never rounded further.
UNROUNDED = ".json", ".npz", ".mtx", ".html", ".svg"

# With more cells of all dimensions than this, a page may take megabytes, and is shown only on request.
MAX_SHOWN = 250_000


@dataclass(frozen=True)
class Repair:
    """What it took to make a mesh valid: how far things were moved, and how many cells were too thin to keep."""

    distance: float
    lost_cells: int


@dataclass(frozen=True, eq=False)
class Mesh:
    """Segments in the plane or triangles in space, that are valid in the coordinates that they hold.

    Attributes:
        cells: For each simplex, the top cell that it faces out of and the one that it faces into, or -1. A solid is 0.
        repair: What had to be done besides rounding, if anything.
    """

    vertices: Floats
    simplices: Indices
    cells: Indices
    repair: Repair | None


@dataclass(frozen=True)
class Page:
    """The viewer, as the text of a page that needs nothing else. A notebook shows it."""

    html: str = field(repr=False)
    height: int

    def _repr_html_(self) -> str:
        style = f"width: 100%; height: {self.height}px; border: none"
        return f'<iframe title="cochain" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


class Writable(ABC):
    @abstractmethod
    def _subject(self) -> tuple[_native.Solid | _native.Domain, Embedded]:
        """What is written, and the domain whose cochains may go with it."""

    def write(
        self,
        path: Path,
        *,
        cochains: Cochains | None = None,
        float32: bool = False,
        grid: float | None = None,
        cells: bool = False,
        lines: bool = False,
    ) -> Repair | None:
        """Writes it, whole or not at all, in the format that the extension names. Returns what that took, if anything.

        Any dimension has json, npz, mtx and html. The plane adds svg, geojson, wkt, vtu and geo, and space adds obj, off,
        stl, ply, 3mf, glb, vtu and geo.

        Args:
            cochains: The fields that HTML shows, and VTU carries as data. By name, each is the values on the cells of
                one degree, `(degree, values)` if their number does not tell which, or a vector for each top cell. Or it
                is a series of those, such as modes or time steps: a list, the columns of an array, or a dict by label.
            float32: Round meshes and maps to float32. They are valid as written.
            grid: Round them to multiples of this.
            cells: Write each cell of a solid as an object or a polygon of its own, and not their outer boundary.
            lines: In the plane, write the edges in place of the polygons.
        """
        subject, domain = self._subject()
        name = _arrays.path(path)
        if lines and domain._width != 2:
            raise Error("lines=True is for maps and drawings, in the plane")
        properties = domain._properties() if name.lower().endswith(".geojson") else []
        export = _native.Export(coarseness(float32, grid), bool(cells), bool(lines), fields(domain, cochains), properties)
        repair = repaired(export.write(subject, name), name)
        if (float32 or grid is not None) and name.lower().endswith(UNROUNDED):
            tell([f"{name} keeps the nearest float64s; float32 and grid are for meshes and maps"], Note)
        return repair

    def show(self, cochains: Cochains | None = None, *, height: int = 480) -> Page:
        """The viewer, with fields to show as in `write`, for a notebook to show."""
        with tempfile.TemporaryDirectory() as folder:
            self.write(name := os.path.join(folder, "cochain.html"), cochains=cochains)
            with open(name, encoding="utf-8") as page:
                return Page(page.read(), whole(height, "the height"))

    def to_geopandas(self, *, lines: bool = False, float32: bool = False, grid: float | None = None) -> Any:
        """A GeoDataFrame with a row for each cell, or each edge, and the system and the columns that its GeoJSON has."""
        geopandas, domain = _shapely.optional("geopandas"), self._subject()[1]
        if domain._width != 2:
            raise Error("a frame holds only maps, in the plane")
        with tempfile.TemporaryDirectory() as folder:
            self.write(name := os.path.join(folder, "map.geojson"), lines=lines, float32=float32, grid=grid)
            with open(name, encoding="utf-8") as file:
                rows = json.load(file)["features"]
        frame = geopandas.GeoDataFrame.from_features(rows) if rows else geopandas.GeoDataFrame(geometry=[])
        return frame.set_crs(crs) if (crs := domain._crs()) else frame

    def _repr_html_(self) -> str | None:
        if sum(getattr(self, "counts", ())) > MAX_SHOWN:
            return f"<code>{html.escape(repr(self))}</code> is large: <code>.show()</code> draws it all the same."
        try:
            return self.show()._repr_html_()
        except Error:
            # A curve has no picture, and a notebook then shows the text.
            return None


class Meshable(Writable):
    @abstractmethod
    def _subject(self) -> tuple[_native.Solid, Embedded]: ...

    def mesh(self, *, float32: bool = False, grid: float | None = None) -> Mesh:
        """The boundary of a solid, facing outwards, or all the facets of an arrangement, rounded so that they are valid.

        Args:
            float32: Use only coordinates that float32 holds.
            grid: Use only multiples of this.
        """
        solid, domain = self._subject()
        vertices, simplices, cells, repair = solid.mesh(coarseness(float32, grid))
        return Mesh(
            domain._rows(vertices), simplices.reshape(-1, domain._width), cells.reshape(-1, 2), repaired(repair)
        )

    def to_trimesh(self, *, float32: bool = False, grid: float | None = None) -> Any:
        """Its `mesh` as a `trimesh.Trimesh`."""
        if self._subject()[1]._width != 3:
            raise Error("trimesh holds only triangles in space")
        trimesh = _shapely.optional("trimesh")
        mesh = self.mesh(float32=float32, grid=grid)
        return trimesh.Trimesh(mesh.vertices, mesh.simplices, process=False)

    def _regions(self, count: int, float32: bool, grid: float | None) -> _shapely.Geometries:
        points, rings, polygons, cells, repair = self._subject()[0].polygons(coarseness(float32, grid))
        repaired(repair)
        return _shapely.regions(points, rings, polygons, cells, count)


def coarseness(float32: bool, grid: float | None) -> tuple[bool, float | None]:
    return bool(float32), None if grid is None else number(grid, "the grid")


def repaired(found: tuple[float, int] | None, what: str = "the mesh") -> Repair | None:
    """Tells of a repair, if there was one."""
    if found is None:
        return None
    repair = Repair(*found)
    lost = f"; cells too thin to keep: {repair.lost_cells}" if repair.lost_cells else ""
    tell(
        [f"to be valid when rounded, {what} was repaired, which moved parts by about {repair.distance:.1e}{lost}"], Note
    )
    return repair


def fields(domain: Embedded, given: Cochains | None) -> list[tuple[str, list[str] | None, list[Any]]]:
    """Each name, with the labels of its steps if it is a series, and a cochain or vectors for each."""
    if not isinstance(given, Mapping | None):
        raise Error(f"cochains must be a dict from names to values, but is a {type(given).__name__}")
    found = []
    for name, values in (given or {}).items():
        what = f"cochain {text(name, 'the name of a cochain')!r}"
        series = values if isinstance(values, Mapping) else steps(domain, what, values)
        own = [one_field(domain, what, step) for step in ([values] if series is None else series.values())]
        if len({type(step) for step in own}) != 1:
            raise Error(f"{what} must have at least one step, and vectors in all of them or in none")
        found.append((name, None if series is None else list(map(str, series)), own))
    return found


def with_degree(what: str, values: Any) -> tuple[int | None, Floats]:
    if isinstance(values, tuple) and len(values) == 2 and not floats(values[0], what).ndim and floats(values[1], what).ndim:
        return whole(values[0], "the degree"), floats(values[1], what)
    return None, floats(values, what)


def steps(domain: Embedded, what: str, values: Any) -> dict[int, Values] | None:
    """Those of an array, if it is a series. They are its columns if those fit the cells, and else its rows."""
    p, array = with_degree(what, values)
    if array.ndim < 2 or (p is None and array.shape == (domain.counts[-1], domain._width)):
        return None
    counts = domain.counts if p is None else [domain.count(p)]
    is_listed = isinstance(values if p is None else values[1], list | tuple)
    if array.ndim == 2 and len(array) in counts and not (is_listed and array.shape[1] in counts):
        if p is None and array.shape[1] == domain._width and len(array) != domain.counts[-1]:
            raise Error(f"{what} needs a vector for each top cell; if it is a series, give it as (degree, values)")
        array = array.T
    return {i: step if p is None else (p, step) for i, step in enumerate(array)}


def one_field(domain: Embedded, what: str, values: Any) -> _native.Cochain | Floats:
    p, array = with_degree(what, values)
    if p is not None:
        return domain._cochain(p, array)
    if array.ndim == 2:
        return shaped(array, what, domain.counts[-1], domain._width)
    if (fitting := domain.counts.count(array.size)) == 1:
        return domain._cochain(domain.counts.index(array.size), array)
    remedy = "; give it as (degree, values)" if fitting else ""
    raise Error(f"{what} has {array.size} values, and the counts of the cells are {domain.counts}{remedy}")
