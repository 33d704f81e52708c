#!/usr/bin/env python3
"""Holds the project to what it has released. It needs the history, and works in target/released.

keep_promises.py examples    runs the examples of the first release, and compiles the later ones, against today's library
keep_promises.py api         compares the public APIs; it needs `cargo install cargo-semver-checks`
keep_promises.py files [OLD_BINARY] [INPUT...]
                             has the release write every format, and opens them with today's command line
"""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

RELEASE = "840085e"
LATER = "3da5b20"
ROOT = Path(__file__).resolve().parent.parent
OLD = ROOT / "target/released"

# Those that cochain both writes and reads, by dimension.
FORMATS = {2: ["wkt", "geojson", "svg"], 3: ["obj", "off", "stl", "ply"], 4: []}


def run(*command: str | Path, folder: Path = ROOT) -> bytes:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout


def summary(binary: Path, *arguments: str | Path) -> Any:
    return json.loads(subprocess.run([binary, *arguments, "--json"], check=True, capture_output=True).stdout)


def examples() -> None:
    run("cargo", "build", "--quiet", "--lib")
    library = ["--extern", f"cochain={ROOT}/target/debug/libcochain.rlib", "-L", f"{ROOT}/target/debug/deps"]
    for source in sorted(OLD.glob("examples/*.rs")):
        run("env", f"CARGO_MANIFEST_DIR={OLD}", "rustc", "--edition=2024", *library, source, folder=OLD)
        run(OLD / source.stem, folder=OLD)
        print(source.name, "builds and runs")
    later = OLD / LATER
    later.mkdir(exist_ok=True)
    subprocess.run(["tar", "-x", "-C", later], input=run("git", "archive", LATER, "examples"), check=True)
    for source in sorted(later.glob("examples/*.rs")):
        run("env", f"CARGO_MANIFEST_DIR={later}", "rustc", "--edition=2024", "--emit=metadata", *library, source, folder=later)
        print(source.name, "of", LATER, "compiles")


def api() -> None:
    for features in "--default-features", "--only-explicit-features":
        run("cargo", "semver-checks", "--baseline-root", OLD, "--release-type", "minor", features)


def files(binary: str = "", *inputs: str) -> None:
    if not binary:
        run("cargo", "build", "--quiet", "--release", folder=OLD)
    run("cargo", "build", "--quiet", "--release")
    old, new = Path(binary or OLD / "target/release/cochain"), ROOT / "target/release/cochain"
    own = [OLD / "examples/house.obj", OLD / "examples/districts.geojson", *OLD.glob("tests/data/*.json")]
    count = 0
    for given in [*own, *map(Path, inputs)]:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for command in ["arrange", str(given), "--keep-dangling"], ["boolean", "union", str(given)]:
                stated = summary(old, *command, "-o", folder / "old.json")
                summary(new, "open", folder / "old.json", "-o", folder / "new.json")
                before, after = (json.loads((folder / name).read_text()) for name in ("old.json", "new.json"))
                assert before.items() <= after.items(), f"the complex of {given} has changed"
                count += 1
                for path in [folder / f"old.{kind}" for kind in FORMATS[stated["dimension"]] if stated["measure"]]:
                    summary(old, *command, "-o", path)
                    then, now = (summary(program, "arrange", path)["measure"] for program in (old, new))
                    assert math.isclose(then, now, rel_tol=1e-7), f"{path.name} of {given} held {then}, and holds {now}"
                    count += 1
    print(count, "files open whole")


if __name__ == "__main__":
    if sys.argv[1:2] not in (["examples"], ["api"], ["files"]):
        sys.exit(__doc__)
    OLD.mkdir(parents=True, exist_ok=True)
    subprocess.run(["tar", "-x", "-C", OLD], input=run("git", "archive", RELEASE), check=True)
    globals()[sys.argv[1]](*sys.argv[2:])
