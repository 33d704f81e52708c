#!/usr/bin/env python3
"""Compares the cells of seeded soups with those that `oracle.py` finds in rational numbers.

    tests/fuzz/run soups 0 10000 target/cases.jsonl
    tests/fuzz/compare.py target/cases.jsonl
"""

import json
import math
import sys
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from multiprocessing import Pool
from pathlib import Path
from typing import Any

import oracle


def dot(row: Sequence[float], point: Sequence[float | Fraction]) -> Fraction:
    return sum((Fraction(a) * Fraction(x) for a, x in zip(row, point)), Fraction(0))


def meet(equations: Sequence[Sequence[float]]) -> tuple[Fraction, ...] | None:
    """The one point where some hyperplanes meet, if there is one."""
    rows = [[Fraction(x) for x in row] for row in equations]
    for axis in range(len(rows)):
        rows[axis:] = sorted(rows[axis:], key=lambda row: row[axis] == 0)
        if rows[axis][axis] == 0:
            return None
        pivot = [x / rows[axis][axis] for x in rows[axis]]
        rows = [[x - row[axis] * y for x, y in zip(row, pivot)] for row in rows]
        rows[axis] = pivot
    return tuple(row[-1] for row in rows)


def corners(facet: Any) -> list[Sequence[float | Fraction]]:
    """Those of a facet that is a list of them, their image under a matrix, or a hyperplane within walls."""
    if isinstance(facet, list):
        return facet
    if "matrix" in facet:
        return [[dot(row, corner) for row in facet["matrix"]] for corner in facet["corners"]]
    support, walls = facet["support"], facet["walls"]
    points = {meet([support, *some]) for some in combinations(walls, len(support) - 2)}
    return [point for point in points if point and all(dot(wall, point) <= wall[-1] for wall in walls)]


def compare(line: str) -> tuple[int, bool]:
    """The dimension of a case, and whether the oracle agrees with it."""
    case = json.loads(line)
    facets = [points for points in map(corners, case["facets"]) if points]
    expected = oracle.summary(facets, case["keep_dangling"])
    oracle.CELLS.clear()
    oracle.vertex.cache_clear()
    pairs = zip(sorted(case["measures"]), expected["measures"])
    agrees = case["counts"] == expected["counts"] and all(math.isclose(*pair, rel_tol=1e-7) for pair in pairs)
    if not agrees:
        print(f"seed {case['seed']}: {case['counts']}, and the oracle has {expected['counts']}", flush=True)
    return len(case["counts"]) - 1, agrees


def main(cases: str) -> int:
    with Pool() as pool:
        results = pool.map(compare, Path(cases).read_text().splitlines(), chunksize=8)
    for (dimension, agrees), count in sorted(Counter(results).items()):
        print(f"{dimension}D: {count} {'agree' if agrees else 'differ'}")
    return 0 if results and all(agrees for _, agrees in results) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 2 else __doc__)
