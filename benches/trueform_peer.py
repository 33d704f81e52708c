"""The peer in space: trueform's arrangement of some OBJ files, and the labelling of its volumes.

Usage: trueform_peer.py (apart | merged) FILE...
Prints the seconds that this took, and the number of bounded volumes. With `apart`, each file is
taken not to cut itself, which is faster where it holds.
"""

import sys
import time
from array import array
from typing import Any

import numpy as np
import trueform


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


def main(mode: str, *paths: str) -> None:
    operands = [load([path]) for path in paths] if mode == "apart" else [load(list(paths))]
    begun = time.perf_counter()
    meshes = [trueform.Mesh(*operand) for operand in operands]
    cut = trueform.mesh_arrangements(meshes) if mode == "apart" else trueform.polygon_arrangements(meshes[0])
    volumes = trueform.domain_labels(cut[0], ignore_open_fragments=True, exclude_outer_shell=True)[1]
    print(time.perf_counter() - begun, int(volumes))


if __name__ == "__main__":
    main(*sys.argv[1:])
