#!/usr/bin/env python3
"""Times the Python package beside the command line on the workloads of race.py, and prints a Markdown table.

The package must be installed, with shapely. Its time is that of one call, from arrays or geometries. That of the
command line leaves out reading. Each is the best of some interleaved runs. Exits with 1 if a target is missed.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

import cochain
import numpy as np
import shapely
from race import RELEASE, TARGETS, generate

TARGET = 1.1


def load(file: Path) -> Any:
    """As a user of Python would have it."""
    if file.suffix == ".wkt" and file.read_text().startswith("POLYGON"):
        return shapely.from_wkt(file.read_text().splitlines())
    (shape,) = cochain.read(file)
    facets = [shape.facet(facet)[0].tolist() for facet in range(shape.facet_count)]
    return shape.vertices, np.array(facets) if len(set(map(len, facets))) == 1 else facets


def race(files: list[Path], runs: int) -> bool:
    """Prints the row of one workload, and returns whether it meets the target."""
    name = files[0].parent.name
    expression = name.split("-")[-1]
    is_boolean = expression in ("union", "difference")
    inputs = list(map(load, files))

    def in_rust() -> list[float]:
        command = ["boolean", expression, "--boundary-only"] if is_boolean else ["arrange"]
        done = subprocess.run([RELEASE / "cochain", *command, "--json", *files], capture_output=True, check=True)
        seconds = json.loads(done.stdout)["seconds"]
        return [seconds["compute"], seconds["compute"] + seconds["advice"]]

    def in_python(advise: bool) -> float:
        start = time.perf_counter()
        kept = (
            cochain.boolean(expression, inputs, advise=advise) if is_boolean else cochain.arrange(inputs, advise=advise)
        )
        seconds = time.perf_counter() - start
        del kept
        return seconds

    plain, advised, ours, ours_advised = np.min(
        [[*in_rust(), in_python(False), in_python(True)] for _ in range(runs)], 0
    )
    print(
        f"| {name} | {plain:.3f} s | {ours / plain:.2f} | {advised:.3f} s | {ours_advised / advised:.2f} |", flush=True
    )
    return bool(max(ours / plain, ours_advised / advised) <= TARGET)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workloads", nargs="*", default=list(TARGETS))
    parser.add_argument("--runs", type=int, default=9)
    arguments = parser.parse_args()
    subprocess.run(["cargo", "build", "-q", "--release"], cwd=RELEASE.parents[1], check=True)
    warnings.simplefilter("ignore", cochain.Note)
    print("| Workload | Rust | Python over Rust | Rust, with advice | Python over Rust |")
    print("|---" * 5 + "|")
    with tempfile.TemporaryDirectory() as folder:
        results = [race(generate(name, Path(folder), 1, 1), arguments.runs) for name in arguments.workloads]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
