"""Checks that healing gives back the cells of a lattice model that was turned and moved, or jittered.

Usage: heal_lattices.py COCHAIN_BINARY [SEEDS [FIRST_SEED]]
"""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

SIZE = 4
Facets = NDArray[np.float64]  # by facet, corner and axis


def side(low: NDArray[np.int64], high: NDArray[np.int64], axis: int, level: int) -> list[list[int]]:
    """The section of a box at one level along an axis."""
    others = [other for other in range(len(low)) if other != axis]
    corners = []
    for picks in [(0,), (1,)] if len(others) == 1 else [(0, 0), (1, 0), (1, 1), (0, 1)]:
        corner = [level] * len(low)
        for other, pick in zip(others, picks, strict=True):
            corner[other] = int(high[other] if pick else low[other])
        corners.append(corner)
    return corners


def lattice(rng: np.random.Generator, dimension: int) -> Facets:
    """A few boxes, and partitions that run from wall to wall of one of them or end anywhere."""

    def box() -> NDArray[np.int64]:
        return np.sort([rng.choice(SIZE + 1, 2, replace=False) for _ in range(dimension)]).T

    boxes = [box() for _ in range(rng.integers(1, 5))]
    facets = [side(b[0], b[1], axis, level) for b in boxes for axis in range(dimension) for level in b[:, axis]]
    for _ in range(rng.integers(0, 5)):
        low, high = boxes[rng.integers(len(boxes))] if rng.random() < 0.7 else box()
        axis = int(rng.integers(dimension))
        facets.append(side(low, high, axis, int(rng.integers(low[axis], high[axis] + 1))))
    return np.array(facets, dtype=np.float64)


def measures(binary: str, facets: Facets, *options: str) -> NDArray[np.float64]:
    count, corners, dimension = facets.shape
    soup = {
        "vertices": facets.reshape(-1, dimension).tolist(),
        "facets": np.arange(count * corners).reshape(count, corners).tolist(),
    }
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "in.json"), Path(folder, "out.json")
        source.write_text(json.dumps(soup))
        command = [binary, "arrange", str(source), "-o", str(result), "--check", "--threads=1", *options]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        if run.returncode != 0:
            raise RuntimeError(run.stderr)
        return np.sort(json.loads(result.read_text())["measures"])


def faults(binary: str, seed: int) -> list[str]:
    found = []
    for dimension in 2, 3:
        rng = np.random.default_rng([seed, dimension])
        facets = lattice(rng, dimension)
        expected = measures(binary, facets, "--tolerance=0")
        turn = np.linalg.qr(rng.normal(size=(dimension, dimension)))[0]
        moved = facets @ turn + rng.uniform(-1, 1, dimension) * 10.0 ** rng.integers(0, 4)
        tolerance = 10.0 ** -int(rng.integers(3, 10))
        jittered = facets + rng.uniform(-1, 1, facets.shape) * tolerance / 100
        for name, damaged, options, slack in [
            ("turned", moved, [], 1e-8),
            ("jittered", jittered, [f"--tolerance={tolerance}"], 10 * tolerance),
        ]:
            try:
                actual = measures(binary, damaged, *options)
                if actual.shape != expected.shape or not np.allclose(actual, expected, rtol=slack, atol=0):
                    found.append(f"seed {seed}, {dimension}D, {name}: {actual} for {expected}")
            except RuntimeError as error:
                found.append(f"seed {seed}, {dimension}D, {name}: {error}")
    return found


def main(binary: str, seeds: str = "1000", first: str = "0") -> None:
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(lambda seed: faults(binary, int(first) + seed), range(int(seeds)))
        found = [fault for result in results for fault in result]
    print(*found, f"{seeds} seeds healed, with {len(found)} faults", sep="\n")
    sys.exit(bool(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
