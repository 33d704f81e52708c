"""Checks the meshes, maps and grids that cochain writes, with trimesh, shapely, VTK and meshio.

Usage: read_with_others.py COCHAIN_BINARY
"""

import json
import math
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path
from typing import Any

import meshio
import numpy as np
import shapely
import trimesh
from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

HOUSE = Path(__file__).resolve().parent.parent / "examples" / "house.obj"
MAP = """POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (4 0, 6 2, 3 2, 4 0), (1 5, 3 5, 3 7, 1 5))
POLYGON ((7 3.3, 12 4.1, 8.2 11, 7 3.3))
POLYGON ((4 4, 5 4, 5 5, 4 4))
"""


def run(binary: Path, folder: Path, *arguments: str) -> Any:
    done = subprocess.run([binary, *arguments, "--json"], cwd=folder, check=True, capture_output=True)
    return json.loads(done.stdout)


def check_meshes(binary: Path, folder: Path) -> None:
    turn = trimesh.transformations.rotation_matrix(0.7, [1, 2, 3])
    trimesh.creation.cylinder(1.3, 30, sections=12, transform=turn).apply_translation([4, 3, 2]).export(folder / "drill.obj")
    formats = ["obj", "off", "stl", "ply", "3mf", "glb"]
    summary = run(binary, folder, "boolean", "a - b", str(HOUSE), "drill.obj", *(f"-ox.{name}" for name in formats))
    for name in formats:
        mesh: Any = trimesh.load_mesh(folder / f"x.{name}")
        assert mesh.is_watertight and mesh.is_winding_consistent, name
        assert math.isclose(mesh.volume, summary["measure"], rel_tol=1e-6 if name == "glb" else 1e-9), name
        assert mesh.euler_number == 2 * summary["euler_characteristic"], name


def check_maps(binary: Path, folder: Path) -> None:
    expected = shapely.union_all([shapely.from_wkt(line) for line in MAP.splitlines()])
    run(binary, folder, "boolean", "union", "map.wkt", "-ox.wkt", "-ox.geojson")
    features = json.loads((folder / "x.geojson").read_text())["features"]
    cells = [shapely.from_geojson(json.dumps(feature)) for feature in features]
    assert all(math.isclose(cell.area, f["properties"]["area"], rel_tol=1e-9) for cell, f in zip(cells, features))
    for polygons in cells, [shapely.from_wkt(line) for line in (folder / "x.wkt").read_text().splitlines()]:
        assert all(p.is_valid and p.exterior.is_ccw and not any(hole.is_ccw for hole in p.interiors) for p in polygons)
        assert shapely.symmetric_difference(shapely.union_all(polygons), expected).area < 1e-9


def read_grid(path: Path) -> Any:
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def enclosed_volume(points: Any, faces: list[Any]) -> float:
    """Of some faces, which must be closed and face outwards."""
    triangles = [points[[face[0], a, b]] for face in faces for a, b in pairwise(face[1:])]
    mesh = trimesh.Trimesh(**trimesh.triangles.to_kwargs(triangles))
    assert mesh.is_watertight and mesh.is_winding_consistent
    return float(mesh.volume)


def check_grid(path: Path, summary: Any) -> None:
    """Both readers find every cell, and each part of one has the measure that it says."""
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(read_grid(path))
    sizes.Update()
    data = sizes.GetOutput().GetCellData()
    measures = np.asarray(data.GetArray("measure"))
    assert np.allclose(np.asarray(data.GetArray("Area" if summary["dimension"] == 2 else "Volume")), measures)
    assert math.isclose(measures.sum(), summary["measure"], rel_tol=1e-9)
    assert len(set(np.asarray(data.GetArray("cell")))) == summary["counts"][-1]

    mesh = meshio.read(path)
    assert np.concatenate(mesh.cell_data["measure"]).tolist() == measures.tolist()
    if summary["dimension"] == 3:
        cells = [faces for block in mesh.cells for faces in block.data]
        assert np.allclose([enclosed_volume(mesh.points, faces) for faces in cells], measures)


def check_grids(binary: Path, folder: Path) -> None:
    for name, size in ("block", [3, 3, 3]), ("bore", [1, 1, 5]), ("void", [1, 1, 1]):
        trimesh.creation.box(size).export(folder / f"{name}.off")
    for command in (
        ["arrange", "map.wkt"],
        ["boolean", "a - b", "block.off", "bore.off"],
        ["arrange", "block.off", "void.off"],
        ["arrange", str(HOUSE)],
    ):
        check_grid(folder / "x.vtu", run(binary, folder, *command, "-ox.vtu"))
    skin = vtkGeometryFilter()
    skin.SetInputData(read_grid(folder / "x.vtu"))
    skin.Update()
    assert skin.GetOutput().GetNumberOfCells() > 0


def check_roundings(binary: Path, folder: Path) -> None:
    summary = run(binary, folder, "boolean", "a - b", str(HOUSE), "drill.obj", "--float32", "-ox.stl", "-ox.ply")
    for name in "x.stl", "x.ply":
        mesh: Any = trimesh.load_mesh(folder / name)
        assert mesh.is_watertight and math.isclose(mesh.volume, summary["measure"], rel_tol=1e-5), name
    assert (folder / "x.stl").stat().st_size == 84 + 50 * len(mesh.faces)

    run(binary, folder, "arrange", "map.wkt", "--grid", "0.3", "-ox.wkt")
    cells = [shapely.from_wkt(line) for line in (folder / "x.wkt").read_text().splitlines()]
    assert shapely.is_valid(cells).all() and shapely.coverage_is_valid(cells)
    points = shapely.get_coordinates(cells)
    assert (points == ((points / 0.3).round() * 0.3).round(1)).all()


def check_labels(binary: Path, folder: Path) -> None:
    """Two labels of an image, and a box with an awkward name across the second."""
    np.save(folder / "scan.npy", np.array([[[17]], [[40]]]))
    box = "é <b> #1"
    trimesh.creation.box(bounds=np.array([[1.5, 0, 0], [3, 1, 1]])).export(folder / f"{box}.stl")
    run(binary, folder, "arrange", "scan.npy", f"{box}.stl", "-ox.json", "-ox.npz", "-ox.vtu", "-ox.obj")
    labels = [["17"], ["40"], ["40", box], [box]]
    operands = [[0], [1], [1, 2], [2]]

    document = json.loads((folder / "x.json").read_text())
    assert (document["cell_labels"], document["cell_operands"]) == (labels, operands)
    assert document["operands"] == ["scan.17", "scan.40", box]

    arrays = np.load(folder / "x.npz")
    assert [[arrays["labels"][k] for c, k in arrays["cell_labels"] if c == cell] for cell in range(4)] == labels
    assert [[k for c, k in arrays["cell_operands"] if c == cell] for cell in range(4)] == operands
    assert arrays["facet_sources"].tolist() == [[i, *one] for i, each in enumerate(document["facet_sources"]) for one in each]
    assert arrays["operands"].tolist() == document["operands"]

    grid = read_grid(folder / "x.vtu")
    for cell, names in enumerate(labels):
        numbers = [grid.GetFieldData().GetArray(f"label: {name}").GetValue(0) for name in names]
        assert list(grid.GetCellData().GetArray("labels").GetTuple(cell)) == [*numbers, -1][:2]
        assert list(grid.GetCellData().GetArray("operands").GetTuple(cell)) == [*operands[cell], -1][:2]

    assert "g in_40 in_é_<b>__1 from_scan.40 from_é_<b>__1" in (folder / "x.obj").read_text().splitlines()
    assert math.isclose(trimesh.load_mesh(folder / "x.obj").volume, 3)


def main(binary: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "map.wkt").write_text(MAP)
        for check in check_meshes, check_maps, check_grids, check_roundings, check_labels:
            check(Path(binary).resolve(), Path(folder))
    print("trimesh, shapely, VTK and meshio read the output")


if __name__ == "__main__":
    main(*sys.argv[1:])
