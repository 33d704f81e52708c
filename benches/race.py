#!/usr/bin/env python3
"""Times cochain beside its fastest peer on the same files, in one run, and prints a Markdown table.

The peers are not dependencies of the project. They need:
    apt-get install g++ libcgal-dev time      (for a newer CGAL, set CPATH to the headers of conda-forge's cgal-cpp)
    pip install numpy trueform==0.10.7 manifold3d shapely

Times are of the computation alone, the best of the runs, and memory is the peak of the whole process.
Exits with 1 if a target is missed, or if a peer has another answer.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
RELEASE = HERE.parent / "target" / "release"

# The peer, and the most that our time may be of its time.
TARGETS = {
    "long-segments": ("cgal", 0.06),
    "short-segments": ("cgal", 0.06),
    "lattice-segments": ("cgal", 0.06),
    "grids": ("apart", 0.12),
    "cubes": ("apart", 0.12),
    "boxes": ("merged", 0.1),
    "bubbles": ("merged", 0.1),
    "spheres": ("merged", 0.25),
    "spheres-union": ("trueform-union", 1.0),
    "cubes-union": ("manifold-union", 1.0),
    "foam-union": ("manifold-union", 0.5),
    "plate-difference": ("manifold-difference", 0.3),
    "discs-union": ("geos-union", 0.5),
}

NAMES = {"cgal": "CGAL", "manifold": "Manifold", "geos": "GEOS"}

THREAD_RUNS = 3

Command = list[str | Path]


class Run(NamedTuple):
    seconds: float
    megabytes: int
    # A number of cells, or the measure of a Boolean.
    answer: float


def execute(command: Command) -> tuple[str, int]:
    """What a command prints, and its peak memory in megabytes."""
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, text=True, check=True)
    return done.stdout, int(done.stderr.split()[-1]) // 1024


def run_cochain(files: list[Path], *options: str) -> Run:
    """On the files of a workload, which are in a folder of its name."""
    expression = files[0].parent.name.split("-")[-1]
    is_boolean = expression in ("union", "difference")
    command = ["boolean", expression, "--boundary-only"] if is_boolean else ["arrange"]
    printed, megabytes = execute([RELEASE / "cochain", *command, "--json", *options, *files])
    summary = json.loads(printed)
    return Run(summary["seconds"]["compute"], megabytes, summary["measure"] if is_boolean else summary["counts"][-1])


def run_peer(peer: str, files: list[Path]) -> Run:
    cgal, source = RELEASE / "cgal_peer", HERE / "cgal_peer.cpp"
    if peer == "cgal" and not cgal.exists():
        subprocess.run(["g++", "-std=c++17", "-O3", "-DNDEBUG", "-o", cgal, source, "-lmpfr", "-lgmp"], check=True)
    program: Command = [cgal] if peer == "cgal" else [sys.executable, HERE / "peers.py", peer]
    printed, megabytes = execute([*program, *files])
    seconds, answer = printed.split()[-2:]
    return Run(float(seconds), megabytes, float(answer))


def stages(name: str, *options: str | Path) -> str:
    """What the benchmark of the stages prints for a workload."""
    command: Command = ["cargo", "bench", "-q", "--bench", "stages", "--", name, *options]
    return subprocess.run(command, cwd=HERE, check=True, capture_output=True, text=True).stdout


def generate(name: str, folder: Path, scale: float, seed: int) -> list[Path]:
    stages(name, "--scale", str(scale), "--seed", str(seed), "--write", folder)
    return sorted((folder / name).iterdir())


def race(name: str, folder: Path, seed: int, runs: int) -> bool:
    """Prints the row of one workload, and returns whether it meets every target."""
    peer, target = TARGETS[name]
    files, larger = generate(name, folder / "1", 1, seed), generate(name, folder / "10", 10, seed)
    # Interleaved, so that a noisy spell slows all of them alike.
    rounds = [(run_cochain(files), run_peer(peer, files), run_cochain(larger)) for _ in range(runs)]
    ours, theirs, large = (min(column) for column in zip(*rounds))
    # Both cores are seldom left alone at once, so the best time on two threads takes more runs to find.
    pairs = [[run_cochain(files, "--threads", count).seconds for count in "12"] for _ in range(THREAD_RUNS * runs)]
    alone, together = zip(*pairs)
    ratio, speedup = ours.seconds / theirs.seconds, min(alone) / min(together)
    serial = next(word for word in stages(name, "--seed", str(seed)).split() if word.endswith("%"))
    growth = large.seconds / ours.seconds, large.megabytes / ours.megabytes
    verdicts = {
        "time": ratio <= target,
        "memory": ours.megabytes <= theirs.megabytes * (0.5 if peer == "cgal" else 1),
        "threads": speedup >= 1.6,
        "growth": growth[0] <= 13 and growth[1] <= 10,
        # trueform rounds, so its count may rightly differ.
        "answer": peer in ("apart", "merged") or math.isclose(ours.answer, theirs.answer, rel_tol=1e-7),
    }
    row = [
        name,
        f"{ours.seconds:.3f} s, {ours.megabytes} MB",
        f"{NAMES.get(peer.split('-')[0], 'trueform')}: {theirs.seconds:.2f} s, {theirs.megabytes} MB",
        f"**{ratio:.3f}** ({target})",
        f"{speedup:.2f}, {median(alone) / median(together):.2f}",
        serial,
        f"{growth[0]:.1f}, {growth[1]:.1f}",
        ", ".join(what for what, holds in verdicts.items() if not holds) or "none",
    ]
    print("|", " | ".join(row), "|", flush=True)
    return all(verdicts.values())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workloads", nargs="*", default=list(TARGETS))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    if unknown := set(arguments.workloads) - set(TARGETS):
        parser.error(f"no workload is named {', '.join(sorted(unknown))}")
    subprocess.run(["cargo", "build", "-q", "--release"], cwd=HERE, check=True)
    print("| Workload | cochain | Peer | Ratio (target) | Threads | Serial | Growth | Missed |")
    print("|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        results = [race(name, Path(folder), arguments.seed, arguments.runs) for name in arguments.workloads]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
