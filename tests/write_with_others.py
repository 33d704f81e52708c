"""Checks that cochain reads the images and meshes that Pillow, NumPy, NiBabel and meshio write.

Usage: write_with_others.py COCHAIN_BINARY
"""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import meshio
import numpy as np
from nibabel import loadsave, nifti1, nifti2
from PIL import Image

CORNERS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], float)
TETRAHEDRA = [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]]


def select(binary: Path, expression: str, *files: Path) -> tuple[float, Any]:
    """The measure of a selection, and its vertices."""
    out = files[0].with_name("out.json")
    subprocess.run([binary, "boolean", expression, *files, "--check", "-o", out], check=True, capture_output=True)
    written = json.loads(out.read_text())
    return sum(written["measures"]), np.array(written["vertices"])


def check_images(binary: Path, folder: Path) -> None:
    labels = np.zeros((5, 9), np.uint8)
    labels[1:3, 2:7], labels[4, :] = 1, 2
    palette = Image.fromarray(labels).convert("P")
    colours = np.array([[0, 0, 0], [255, 0, 16], [0, 9, 0]], np.uint8)[labels]
    images: list[tuple[Image.Image, dict[str, Any], str]] = [
        (Image.fromarray(labels), {}, "1"),
        (Image.fromarray(labels == 1), {}, "1"),
        (Image.fromarray(labels.astype(np.uint16) * 300), {}, "300"),
        (Image.fromarray(labels + 7), {"transparency": 7}, "8"),
        (palette, {"bits": 2}, "1"),
        (Image.fromarray(colours), {}, "ff0010"),
        (Image.fromarray(np.dstack([colours + (labels == 0)[..., None], 255 * (labels > 0).astype(np.uint8)])), {}, "ff0010"),
    ]
    images.append((Image.fromarray(np.dstack([2 * (labels == 2), 255 * (labels > 0)]).astype(np.uint8)), {}, "0"))
    for image, options, name in images:
        image.save(folder / "x.png", **options)
        area, vertices = select(binary, f"x.{name}", folder / "x.png")
        assert (area, *vertices.min(0), *vertices.max(0)) == (10, 2, 1, 7, 3), image.mode
        assert select(binary, "union", folder / "x.png")[0] == (10 if image.mode == "1" else 19), image.mode
    for array in [labels, np.asfortranarray(labels), labels.astype(">i4"), labels.astype(np.float32), labels == 1]:
        np.save(folder / "x.npy", array)
        area, vertices = select(binary, "x.1", folder / "x.npy")
        assert (area, *vertices.min(0), *vertices.max(0)) == (10, 2, 1, 7, 3), array.dtype


def check_volumes(binary: Path, folder: Path) -> None:
    labels = np.zeros((4, 5, 6), np.int16)
    labels[1:2, 0:2, 2:5], labels[3] = 7, -2
    for array in [labels, np.asfortranarray(labels)]:
        np.save(folder / "x.npy", array)
        volume, vertices = select(binary, "x.7", folder / "x.npy")
        assert (volume, *vertices.min(0), *vertices.max(0)) == (6, 1, 0, 2, 2, 2, 5)

    # Turned, stretched, mirrored and moved.
    affine = np.array([[0.3, -1.6, 0, 10], [0.4, 1.2, 0, -20], [0, 0, -3, 5], [0, 0, 0, 1]])
    kinds: list[Any] = [nifti1.Nifti1Image, nifti2.Nifti2Image]
    for kind in kinds:
        for name, order, has_sform in [("x.nii", "<", True), ("x.nii.gz", ">", False)]:
            image = kind(labels, None, kind.header_class(endianness=order))
            (image.set_sform if has_sform else image.set_qform)(affine, 1)
            loadsave.save(image, folder / name)
            volume, vertices = select(binary, "x.7", folder / name)
            assert math.isclose(volume, 18, rel_tol=1e-6), (kind, name)
            assert np.allclose(vertices.mean(0), (affine @ [1, 0.5, 3, 1])[:3], atol=1e-5), (kind, name)


def check_meshes(binary: Path, folder: Path) -> None:
    tags = {"gmsh:physical": [[1]], "gmsh:geometrical": [[1]]}
    for version in ["2.2", "4.1"]:
        for is_binary in [False, True]:
            box = meshio.Mesh(CORNERS + 0.5, [("hexahedron", [range(8)])], cell_data=tags if version == "2.2" else {})
            for name, mesh in [("a.msh", meshio.Mesh(CORNERS, [("tetra", TETRAHEDRA)])), ("b.msh", box)]:
                meshio.gmsh.write(folder / name, mesh, version, is_binary)
            assert math.isclose(select(binary, "a - b", folder / "a.msh", folder / "b.msh")[0], 0.875), (version, is_binary)


def main() -> None:
    binary = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        for check in [check_images, check_volumes, check_meshes]:
            check(binary, Path(folder))
    print("cochain reads what Pillow, NumPy, NiBabel and meshio write")


if __name__ == "__main__":
    main()
