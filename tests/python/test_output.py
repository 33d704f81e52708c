import doctest
import importlib
import inspect
import os
import pkgutil
import re
import shutil
from pathlib import Path

import cochain
import meshio
import numpy as np
import pytest
import scipy.io
import scipy.sparse
import shapely
import trimesh
from cochain import Domain, Shape
from playwright.sync_api import sync_playwright


@pytest.mark.parametrize("extension", ["obj", "off", "stl", "ply", "3mf", "glb", "json"])
def test_a_solid_is_read_back_from_each_format(space, extension):
    assert space.select("a - b").write(path := Path(f"solid.{extension}")) is None
    assert cochain.arrange(path).measures.sum() == pytest.approx(7)
    assert extension == "json" or trimesh.load(path, force="mesh").volume == pytest.approx(7)


@pytest.mark.parametrize("extension", ["wkt", "geojson", "svg"])
@pytest.mark.parametrize("lines", [False, True])
def test_a_map_is_read_back_from_each_format(extension, lines):
    plan = cochain.arrange([shapely.box(0, 0, 2, 2), shapely.box(1, 1, 3, 3)])
    plan.write(f"plan.{extension}", lines=lines)
    assert cochain.arrange(f"plan.{extension}").counts == plan.counts


def test_the_matrices_are_those_in_the_files(space):
    for name in "x.npz", "x.mtx", "x.json":
        space.write(name)
    for read in scipy.sparse.load_npz("x.d2.npz"), scipy.io.mmread("x.d2.mtx"), Domain.open("x.json").boundary(2):
        assert np.array_equal(read.toarray(), space.boundary(2).toarray())


def test_cochains_are_written_with_the_cells():
    bar = cochain.arrange(Shape.grid([2, 1, 1]))
    for subject in bar, bar.select("a"), bar.subdivided():
        subject.write("x.vtu", cochains={"x": bar.vertices[:, 0], "heat": (3, [4, 5]), "flow": bar.centroids(3)})
        read = meshio.read("x.vtu")
        assert np.array_equal(read.point_data["x"], read.points[:, 0])
        assert read.cell_data["heat"][0].tolist() == [4, 5] and read.cell_data["flow"][0][1].tolist() == [1.5, 0.5, 0.5]
    with pytest.raises(cochain.Error, match=r"give it as \(degree, values\)"):
        cochain.arrange(Shape.grid([1, 1])).write("x.html", cochains={"u": np.ones(4)})


@pytest.mark.parametrize(
    ("name", "options"), [("x.txt", {}), ("no/x.obj", {}), ("x.obj", {"grid": 0}), ("x.obj", {"lines": True})]
)
def test_a_refusal_leaves_no_file(space, name, options):
    with pytest.raises(cochain.Error):
        space.write(name, **options)
    assert not os.listdir()


def test_cells_become_a_valid_coverage():
    discs = shapely.buffer(shapely.points(np.random.default_rng(1).random((30, 2)) * 5), 1)
    plan = cochain.arrange([discs], advise=False)
    cells = plan.to_shapely()
    assert shapely.is_valid(cells).all() and shapely.coverage_is_valid(cells)
    assert shapely.area(cells) == pytest.approx(plan.measures)
    with pytest.warns(cochain.Note, match="repaired"):
        coarse = plan.to_shapely(grid=0.125)
    assert len(coarse) == len(cells) and shapely.is_valid(coarse).all()
    assert not (shapely.get_coordinates(coarse) % 0.125).any()


def test_a_mesh_is_valid_in_float32():
    turn = trimesh.transformations.rotation_matrix(1, [1, 2, 3])
    solid = cochain.boolean("a - b", [trimesh.creation.box(), trimesh.creation.box(transform=turn)])
    mesh = solid.mesh(float32=True)
    assert np.array_equal(mesh.vertices, mesh.vertices.astype(np.float32)) and (mesh.cells == [0, -1]).all()
    assert solid.to_trimesh(float32=True).volume == pytest.approx(solid.measure, rel=1e-5)
    with pytest.raises(cochain.Error, match="plane"):
        solid.to_shapely()


def test_a_notebook_shows_each_result_in_a_viewer_of_its_own(cubes):
    hostile = "\"'></iframe><script>document.title = 1</script>"
    space = cochain.arrange({hostile: cubes[0], "other": cubes[1]})
    results = [space, space.select("a & b"), space.section([0, 0, 1], 1.5), space.show({hostile: space.measures})]
    with sync_playwright() as playwright:
        path = os.environ.get("CHROMIUM") or shutil.which("chromium")
        page = playwright.chromium.launch(executable_path=path, args=["--enable-unsafe-swiftshader"]).new_page()
        errors = []
        page.on("pageerror", errors.append)
        page.set_content("".join(result._repr_html_() for result in results))
        for frame, count in zip(page.frames[1:], ["22", "8", "10", "22"], strict=True):
            assert frame.wait_for_selector("#counts dd").inner_text() == count and frame.is_hidden("#notice")
        assert not errors and not page.title()
    assert space.subdomain(1, [0])._repr_html_() is None
    assert len(cochain.arrange(Shape.grid([300, 300]))._repr_html_()) < 200


def test_the_samples_in_the_manual_run(root):
    for page in "README.md", "docs/python.md", "docs/topology.md":
        samples = re.findall(r"```python\n(.*?)```", (root / page).read_text(), re.DOTALL)
        assert samples
        for sample in samples:
            exec(sample, {})  # noqa: S102


def test_all_that_is_public_has_a_docstring_and_their_samples_run():
    modules = [
        cochain,
        *(importlib.import_module(f"cochain.{module.name}") for module in pkgutil.iter_modules(cochain.__path__)),
    ]
    assert not any(doctest.testmod(module).failed for module in modules)
    for thing in [getattr(cochain, name) for name in cochain.__all__ if name[0] != "_"]:
        members = inspect.getmembers(thing, lambda member: inspect.isroutine(member) or isinstance(member, property))
        assert thing.__doc__ and all(member.__doc__ for name, member in members if name[0] != "_")
