#!/usr/bin/env python3
"""Compares the cells of seeded soups with those that an oracle finds in rational numbers.

    tests/fuzz/run soups 0 10000 target/cases.jsonl
    tests/fuzz/compare.py target/cases.jsonl reference.py

The oracle is a script with a function `summary(facets, keep_dangling)`, which returns the counts of the cells and
the sorted measures of the top ones.
"""

import json
import math
import runpy
import sys
from collections import Counter
from multiprocessing import Pool
from pathlib import Path


def compare(line: str, oracle: str) -> tuple[int, bool]:
    """The dimension of a case, and whether the oracle agrees with it."""
    case = json.loads(line)
    expected = runpy.run_path(oracle)["summary"](case["facets"], case["keep_dangling"])
    pairs = zip(sorted(case["measures"]), expected["measures"])
    agrees = case["counts"] == expected["counts"] and all(math.isclose(*pair, rel_tol=1e-7) for pair in pairs)
    if not agrees:
        print(f"seed {case['seed']}: {case['counts']}, and the oracle has {expected['counts']}", flush=True)
    return len(case["counts"]) - 1, agrees


def main(cases: str, oracle: str) -> int:
    with Pool() as pool:
        results = pool.starmap(compare, [(line, oracle) for line in Path(cases).read_text().splitlines()], chunksize=8)
    for (dimension, agrees), count in sorted(Counter(results).items()):
        print(f"{dimension}D: {count} {'agree' if agrees else 'differ'}")
    return 0 if results and all(agrees for _, agrees in results) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
