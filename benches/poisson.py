#!/usr/bin/env python3
"""Times a Poisson problem beside scikit-fem with SciPy, on the same mesh in one run, and prints a Markdown table.

It needs `pip install scikit-fem scipy`, and `apt-get install time`. Each time runs from arrays of vertices and
simplices to the solution, and memory is the peak of the whole process.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import skfem
from skfem.models.poisson import laplace

ROOT = Path(__file__).resolve().parent.parent

# The dimension, and the vertices along an axis.
MESHES = [(2, 319), (2, 1002), (3, 49)]


def exact(x: Any) -> Any:
    return np.prod(np.sin(np.pi * x), axis=0)


def peer(dimension: int, path: str) -> None:
    coordinates, corners = map(np.array, json.loads(Path(path).read_text()))
    points = np.ascontiguousarray(coordinates.reshape(-1, dimension).T)
    simplices = np.ascontiguousarray(corners.reshape(-1, dimension + 1).T)
    start = time.perf_counter()
    mesh = (skfem.MeshTri if dimension == 2 else skfem.MeshTet)(points, simplices)
    basis = skfem.Basis(mesh, mesh.elem())
    load = skfem.LinearForm(lambda v, w: dimension * np.pi**2 * exact(w.x) * v).assemble(basis)
    u = skfem.solve(*skfem.condense(laplace.assemble(basis), load, D=mesh.boundary_nodes()))
    print(time.perf_counter() - start, np.abs(u - exact(points)).max())


def write_mesh(dimension: int, across: int, path: Path) -> None:
    """A grid of simplices, with its inner vertices shaken so that no entry of the matrix is zero."""
    mesh = (skfem.MeshTri if dimension == 2 else skfem.MeshTet).init_tensor(*[np.linspace(0, 1, across)] * dimension)
    is_inner = ((mesh.p > 0) & (mesh.p < 1)).all(axis=0)
    points = mesh.p + is_inner * np.random.default_rng(1).uniform(-0.1, 0.1, mesh.p.shape) / across
    path.write_text(json.dumps([points.T.ravel().tolist(), mesh.t.T.ravel().tolist()]))


def measure(*command: str) -> tuple[float, float, int]:
    """The seconds, the error and the megabytes."""
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, text=True, check=True)
    seconds, error = map(float, done.stdout.split())
    return seconds, error, int(done.stderr.split()[-1]) // 1024


def main() -> None:
    build = ["cargo", "build", "--release", "--bench", "poisson", "--message-format", "json"]
    messages = subprocess.run(build, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    (binary,) = (m["executable"] for m in map(json.loads, messages) if m.get("target", {}).get("name") == "poisson")
    print("| Dimension | Unknowns | cochain | scikit-fem | Ratio | Errors |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "mesh.json"
        for dimension, across in MESHES:
            write_mesh(dimension, across, path)
            ours = measure(binary, str(dimension), str(path))
            theirs = measure(sys.executable, __file__, str(dimension), str(path))
            both = " | ".join(f"{seconds:.2f} s, {megabytes} MB" for seconds, _, megabytes in (ours, theirs))
            errors = f"{ours[1]:.1e}, {theirs[1]:.1e}"
            print(f"| {dimension} | {(across - 2) ** dimension:,} | {both} | {ours[0] / theirs[0]:.2f} | {errors} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) == 3:
        peer(int(sys.argv[1]), sys.argv[2])
    else:
        main()
