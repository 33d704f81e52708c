#!/usr/bin/env python3
"""Times whole Boolean jobs on parts as CAD programs save them, beside Manifold, and prints a Markdown table.

It needs a release build, and: pip install numpy scipy trimesh manifold3d

Our time is all but reading: the Boolean with merged faces, its Betti numbers, advice, and a valid STL file. Manifold's is
from the arrays of the operands to those of the result. Each mesh that is named is united with a shifted copy of itself.
"""

import argparse
import json
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import manifold3d
import numpy as np
import trimesh
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

COCHAIN = Path(__file__).resolve().parent.parent / "target" / "release" / "cochain"
TURN = Rotation.from_rotvec([0.3, -0.7, 1.1]).as_matrix()

Part = tuple[NDArray[np.float64], NDArray[np.int64]]


def prism(sides: int, radius: float, base: list[float], height: float, phase: float = 0) -> Part:
    """Its two ends are fans."""
    angles = phase + 2 * np.pi * np.arange(sides) / sides
    rim = base + radius * np.stack([np.cos(angles), np.sin(angles), 0 * angles], axis=1)
    faces = [[0, i + 1, i] for i in range(1, sides - 1)] + [[sides, sides + i, sides + i + 1] for i in range(1, sides - 1)]
    for a in range(sides):
        b = (a + 1) % sides
        faces += [[a, b, sides + b], [a, sides + b, sides + a]]
    return np.vstack([rim, rim + [0, 0, height]]), np.array(faces)


def jobs(paths: list[Path]) -> Iterator[tuple[str, str, list[Part]]]:
    yield "Two flush discs of 600 sides", "union", [prism(600, 20, [0, 0, 0], 2), prism(600, 20, [7, 5, 0], 2, 2)]
    yield "A boss on a disc, of 600 sides", "union", [prism(600, 8, [0, 0, 0], 3), prism(600, 5, [0, 0, 3], 3, 2)]
    cutters = [prism(32, 3, [0.12 * i - 6, np.sin(0.06 * i), 7], 5) for i in range(100)]
    yield "A pocket, milled in 100 steps", "difference", [prism(4, 20, [0, 0, 0], 10, np.pi / 4), *cutters]
    for path in paths:
        mesh: Any = trimesh.load(path, force="mesh")
        vertices, faces = np.array(mesh.vertices), np.array(mesh.faces)
        yield path.name, "union", [(vertices, faces), (vertices + mesh.extents * [0.21, 0.13, 0], faces)]


def by_manifold(operation: str, parts: list[Part]) -> tuple[float, float]:
    """Seconds, and the volume."""
    start = time.perf_counter()
    solids = [manifold3d.Manifold(manifold3d.Mesh64(vertices, faces.astype(np.uint64))) for vertices, faces in parts]
    kind = manifold3d.OpType.Add if operation == "union" else manifold3d.OpType.Subtract
    result = manifold3d.Manifold.batch_boolean(solids, kind)
    result.to_mesh64()
    return time.perf_counter() - start, result.volume()


def by_cochain(operation: str, files: list[Path], options: list[str]) -> tuple[float, float]:
    output = files[0].with_name("result.stl")
    command = [str(COCHAIN), "boolean", operation, "--boundary-only", "--merge-faces", "--json", "-o", str(output)]
    summary = json.loads(subprocess.run([*command, *options, *map(str, files)], capture_output=True, check=True).stdout)
    return sum(summary["seconds"].values()) - summary["seconds"]["read"], summary["measure"]


def race(operation: str, parts: list[Part], options: list[str], runs: int) -> str:
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{i}.obj") for i in range(len(parts))]
        for file, (vertices, faces) in zip(files, parts):
            lines = [("v", row) for row in vertices.tolist()] + [("f", row) for row in (faces + 1).tolist()]
            file.write_text("".join(f"{key} {a} {b} {c}\n" for key, (a, b, c) in lines))
        rounds = [(by_cochain(operation, files, options), by_manifold(operation, parts)) for _ in range(runs)]
    ours, theirs = (min(column) for column in zip(*rounds))
    remark = "" if np.isclose(ours[1], theirs[1], rtol=1e-4, atol=0) else ", another volume"
    return f"{ours[0]:.2f} s, **{ours[0] / theirs[0]:.1f}**{remark}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("meshes", nargs="*", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print("| Job | Triangles | As it is | Turned | Turned, in `f32`, with `auto` |")
    print("|---" * 5 + "|")
    for name, operation, parts in jobs(arguments.meshes):
        turned = [(vertices @ TURN.T, faces) for vertices, faces in parts]
        single = [(vertices.astype(np.float32).astype(np.float64), faces) for vertices, faces in turned]
        ways: list[tuple[list[Part], list[str]]] = [(parts, []), (turned, []), (single, ["--float32", "--tolerance", "auto"])]
        cells = [race(operation, placed, options, arguments.runs) for placed, options in ways]
        print("|", name, f"| {sum(len(faces) for _, faces in parts):,} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
