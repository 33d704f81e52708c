"""The peers that Python can call, on some OBJ files or one map in WKT.

Usage: peers.py JOB FILE...
Prints the seconds that the job took, and its answer: a number of bounded volumes, or a measure.

    apart, merged                        trueform's arrangement, and the labelling of its volumes. With `apart`,
                                         each file is taken not to cut itself, which is faster where it holds.
    trueform-union                       of two files
    manifold-union, manifold-difference
    geos-union
"""

import sys
import time
from array import array
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

# The call that is timed, and what makes an answer of its result.
Job = tuple[Callable[[], Any], Callable[[Any], float]]


def load(paths: list[str]) -> tuple[Any, Any]:
    """The triangles and the points of some files together, in compact arrays so as to add little memory."""
    triangles, points = array("i"), array("d")
    for path in paths:
        base = len(points) // 3 - 1
        with open(path) as file:
            for kind, *words in map(str.split, file):
                if kind == "v":
                    points.extend(map(float, words))
                    continue
                first, *rest = (base + int(word) for word in words)
                for i in range(1, len(rest)):
                    triangles.extend((first, rest[i - 1], rest[i]))
    return np.frombuffer(triangles, np.int32).reshape(-1, 3), np.frombuffer(points).reshape(-1, 3)


def volume(triangles: Any, points: Any) -> float:
    return float(np.linalg.det(np.asarray(points)[triangles]).sum() / 6)


def by_trueform(job: str, paths: list[str]) -> Job:
    import trueform

    operands = [load(paths)] if job == "merged" else [load([path]) for path in paths]

    def run() -> Any:
        meshes = [trueform.Mesh(*operand) for operand in operands]
        if job == "trueform-union":
            return trueform.boolean_union(*meshes)[0]
        cut = trueform.mesh_arrangements(meshes) if job == "apart" else trueform.polygon_arrangements(meshes[0])
        return trueform.domain_labels(cut[0], ignore_open_fragments=True, exclude_outer_shell=True)[1]

    return run, (lambda mesh: volume(*mesh)) if job == "trueform-union" else float


def by_manifold(job: str, paths: list[str]) -> Job:
    import manifold3d

    library: Any = manifold3d
    operands = [(points.copy(), triangles.astype(np.uint64)) for triangles, points in (load([path]) for path in paths)]
    operation = library.OpType.Add if job.endswith("union") else library.OpType.Subtract

    def run() -> Any:
        solids = [library.Manifold(library.Mesh64(*operand)) for operand in operands]
        return library.Manifold.batch_boolean(solids, operation).to_mesh64()

    return run, lambda mesh: volume(mesh.tri_verts, mesh.vert_properties)


def by_geos(_: str, paths: list[str]) -> Job:
    import shapely

    polygons = shapely.from_wkt(Path(paths[0]).read_text().splitlines())
    return lambda: shapely.union_all(polygons), shapely.area


def main(job: str, *paths: str) -> None:
    peer = {"manifold": by_manifold, "geos": by_geos}.get(job.split("-")[0], by_trueform)
    run, answer = peer(job, list(paths))
    begun = time.perf_counter()
    result = run()
    print(time.perf_counter() - begun, answer(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
