#!/usr/bin/env python3
"""Holds the project to what it has released. It needs the history, and works in target/released.

keep_promises.py examples    runs the examples of the first release, and compiles those of the second, against today's library
keep_promises.py api         compares the public APIs; it needs `cargo install cargo-semver-checks`
keep_promises.py python      runs the tests of the released package against the one that is installed
keep_promises.py files [OLD_BINARY] [INPUT...]
                             has each release, or one binary, write every format, and opens them with today's command line
"""

import json
import math
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
# Each is unpacked in a folder that is named after its commit.
RELEASES = FIRST, SECOND = ROOT / "target/released/840085e", ROOT / "target/released/3da5b20"

# Those that cochain both writes and reads, by dimension.
FORMATS = {2: ["wkt", "geojson", "svg"], 3: ["obj", "off", "stl", "ply"], 4: []}


def run(*command: str | Path, folder: Path = ROOT) -> bytes:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout


def summary(binary: Path, *arguments: str | Path) -> Any:
    return json.loads(subprocess.run([binary, *arguments, "--json"], check=True, capture_output=True).stdout)


def examples() -> None:
    run("cargo", "build", "--quiet", "--lib")
    library = ["--extern", f"cochain={ROOT}/target/debug/libcochain.rlib", "-L", f"{ROOT}/target/debug/deps"]
    for release, options in (FIRST, []), (SECOND, ["--emit=metadata"]):
        for source in sorted(release.glob("examples/*.rs")):
            run("env", f"CARGO_MANIFEST_DIR={release}", "rustc", "--edition=2024", *options, *library, source, folder=release)
            if release == FIRST:
                run(release / source.stem, folder=release)
            print(source.name, "of", release.name, "compiles" if options else "builds and runs")


def python() -> None:
    # A job in the background ignores Ctrl-C, and its children would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    subprocess.run([sys.executable, "-m", "pytest", "--quiet", "tests/python"], cwd=SECOND, check=True)


def api() -> None:
    for release in RELEASES:
        for features in "--default-features", "--only-explicit-features":
            options = ["--package", "cochain", "--release-type", "minor", features]
            run("cargo", "semver-checks", "--baseline-root", release, *options)


def files(binary: str = "", *inputs: str) -> None:
    for folder in [ROOT] if binary else [ROOT, *RELEASES]:
        run("cargo", "build", "--quiet", "--release", folder=folder)
    for old in [Path(binary)] if binary else [release / "target/release/cochain" for release in RELEASES]:
        open_files(old, ROOT / "target/release/cochain", *inputs)


def open_files(old: Path, new: Path, *inputs: str) -> None:
    own = [FIRST / "examples/house.obj", FIRST / "examples/districts.geojson", *FIRST.glob("tests/data/*.json")]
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
    if sys.argv[1:2] not in (["examples"], ["python"], ["api"], ["files"]):
        sys.exit(__doc__)
    for unpacked in RELEASES:
        unpacked.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", unpacked], input=run("git", "archive", unpacked.name), check=True)
        # Or cargo would take it for a stray member of today's workspace.
        with (unpacked / "Cargo.toml").open("a") as manifest:
            manifest.write("\n[workspace]\n")
    globals()[sys.argv[1]](*sys.argv[2:])
