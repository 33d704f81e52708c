"""Checks that SciPy reads from the .npz and .mtx files just what the complex JSON holds.

Usage: load_with_scipy.py COCHAIN_BINARY
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import io, sparse

HOUSE = Path(__file__).parent.parent / "examples" / "house.obj"


def check(binary: str, model: Path, folder: Path) -> None:
    outputs = [f"--output={folder}/x.{extension}" for extension in ("json", "npz", "mtx")]
    subprocess.run([binary, "arrange", model, *outputs], check=True, capture_output=True)
    expected = json.loads((folder / "x.json").read_text())
    assert np.load(folder / "x.npz")["vertices"].tolist() == expected["vertices"]
    assert np.load(folder / "x.npz")["measures"].tolist() == expected["measures"]
    assert np.asarray(io.mmread(folder / "x.mtx")).tolist() == expected["vertices"]
    for p, stored in enumerate(expected["boundaries"], 1):
        matrix = sparse.csc_matrix((stored["data"], stored["indices"], stored["indptr"]), shape=stored["shape"])
        for loaded in sparse.load_npz(folder / f"x.d{p}.npz"), io.mmread(folder / f"x.d{p}.mtx"):
            assert not isinstance(loaded, np.ndarray), "it is dense"
            assert loaded.shape == matrix.shape and loaded.nnz > 0
            assert (matrix - sparse.csc_matrix(loaded)).count_nonzero() == 0


def main(binary: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "map.wkt").write_text("POLYGON ((0 0, 1 0.1, 0.3 1, 0 0))\nLINESTRING (-1 0.7, 2 0.2)\n")
        for model in HOUSE, folder / "map.wkt":
            check(binary, model, folder)
    print("SciPy loads the operators")


if __name__ == "__main__":
    main(*sys.argv[1:])
