import json
import pickle
import subprocess
import sys

import cochain
import numpy as np
import pytest
import shapely
import trimesh
from cochain import Shape

CORNERS = np.array([[0, 0, 0], [6, 0, 0], [0, 1, 0], [0, 0, 1]])
FACES = np.array([[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])


def unaligned(array):
    return np.frombuffer(b"?" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


LAYOUTS = [
    np.asfortranarray,
    unaligned,
    np.ma.masked_array,
    np.ndarray.tolist,
    lambda array: array[::-1, ::-1].copy()[::-1, ::-1],
    lambda array: np.repeat(array, 2, axis=1)[:, ::2],
    lambda array: tuple(map(tuple, array)),
    lambda array: list(array),
]


@pytest.mark.parametrize("dtype", ["u1", "i2", ">i4", "u8", "i8", "f2", "f4", ">f8", "f8", np.longdouble, object])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_arrays_of_any_dtype_order_and_stride_are_taken(dtype, layout):
    if dtype is not object or layout is not unaligned:
        pair = layout(CORNERS.astype(dtype)), layout(FACES.astype(dtype))
        for inputs in [pair], pair:
            space = cochain.arrange(inputs)
            assert (space.counts, list(space.measures)) == ((4, 6, 4, 1), [1])
            assert list(space.locate(layout(np.array([[9, 9, 9]]).astype(dtype)))) == [-1]


def test_facets_may_be_ragged_or_be_given_by_their_corners():
    pyramid = (
        [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 3]],
        [[3, 2, 1, 0], *([i, (i + 1) % 4, 4] for i in range(4))],
    )
    assert cochain.arrange([pyramid]).counts == (5, 8, 5, 1)
    assert cochain.arrange(CORNERS[FACES]).counts == (4, 6, 4, 1)
    assert cochain.arrange([Shape.cuboid([0] * 3, [1] * 3), (np.empty((0, 3)), [])]).counts[3] == 1


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ((np.full((3, 3), np.nan), [[0, 1, 2]]), "input 0: vertex 0: the coordinate NaN"),
        ((np.ma.masked_equal(CORNERS, 6), FACES), "vertex 1: the coordinate NaN"),
        ((CORNERS, [[0, 1, 2], [0, 1, 7]]), "facet 1: there is no vertex 7"),
        ((CORNERS, np.array([[0, 1, 2], [0, 1, -1]])), "facet 1: there is no vertex -1"),
        ((CORNERS, np.array([[0, 1, 2**64 - 1]], np.uint64)), r"at \[0, 2\] there is 18446744073709551615"),
        ((CORNERS, [[0, 1, 2**70]]), "must be integers"),
        ((CORNERS, [[0, 1, 1.5]]), "there is 1.5"),
        ((CORNERS, [0, 1, 2]), "each facet must be a list"),
        ((CORNERS, [[[0, 1], [1, 2]]]), "each facet must be a list"),
        ((CORNERS, None), "each facet must be a list"),
        ((CORNERS * 1j, FACES), "real numbers"),
        (([[0, 0], [1]], [[0, 1]]), "real numbers"),
        ((CORNERS.ravel(), FACES), r"shape \(n, n\)"),
        ((np.eye(5), [[0, 1]]), "5 dimensions"),
        ((CORNERS[:, :2], FACES), "facet 0: in the plane a facet is a segment"),
        (42, "found int"),
        ("missing.obj", "missing.obj"),
        (shapely.LineString([[0, 0], [np.inf, 1]]), "geometry 0: vertex 1"),
    ],
)
def test_bad_input_is_an_error_that_names_its_cause(given, message):
    with pytest.raises(cochain.Error, match=message) as caught:
        cochain.arrange([given])
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), ValueError)


@pytest.mark.parametrize(
    "options",
    [{"tolerance": -1}, {"tolerance": "wide"}, {"tolerance": [1]}, {"fill": "full"}, {"threads": -1}, {"progress": 1}],
)
def test_bad_options_are_errors(cubes, options):
    with pytest.raises(cochain.Error, match=next(iter(options))):
        cochain.arrange(cubes, **options)


def test_inputs_must_be_some_and_of_one_dimension(cubes):
    with pytest.raises(cochain.Error, match="no inputs"):
        cochain.arrange([])
    with pytest.raises(cochain.Error, match="input 2: it has 2 dimensions"):
        cochain.arrange([*cubes, shapely.box(0, 0, 1, 1)])


def test_each_kind_of_geometry_has_the_area_that_shapely_gives():
    frame = shapely.box(0, 0, 9, 9) - shapely.box(1, 1, 3, 3) - shapely.box(4, 4, 6, 6)
    islands = shapely.MultiPolygon([frame, shapely.box(10, 0, 11, 1)])
    nested = shapely.GeometryCollection([shapely.GeometryCollection([islands]), shapely.Polygon()])
    for geometry in frame, frame.reverse(), islands, nested:
        assert cochain.arrange(geometry).select("a").to_shapely().equals(shapely.union_all(geometry))
    assert list(cochain.arrange(frame.exterior).measures) == [81]
    assert cochain.arrange(frame.boundary).counts == (12, 12, 3)
    assert cochain.arrange(frame).report.empty_facets == 0


def test_geometries_in_one_list_are_the_features_of_one_operand():
    parks = np.array([shapely.box(0, 0, 2, 2), None, shapely.box(1, 1, 3, 3)])
    road = shapely.LineString([[1.5, -1], [1.5, 4]])
    plan = cochain.arrange({"parks": parks, "road": road}, keep_dangling=True)
    assert plan.operands == ("parks", "road")
    assert [plan.measures @ plan.region("parks", park) for park in range(3)] == [4, 0, 4]
    assert plan.measure(1) @ plan.footprint("b", 0) == 5
    assert list(plan.boundary(1) @ plan.trace(1, 0) @ plan.vertices) == [0, 5]
    assert plan.features_at(plan.locate([[1.2, 1.2]]))["feature"].tolist() == [0, 2]
    assert cochain.arrange({"parks": parks}, split=True).operands == ("parks.0", "parks.1", "parks.2")


def test_what_is_skipped_is_a_warning_from_the_line_of_the_call():
    given = shapely.GeometryCollection([shapely.Point(0, 0), shapely.force_3d(shapely.box(0, 0, 1, 1))])
    with pytest.warns(cochain.Warning) as caught:
        cochain.arrange(given)
    assert [str(warning.message) for warning in caught] == ["skipped points: 1", "skipped Z values of geometries: 1"]
    assert caught[0].filename == __file__


def test_the_meshes_of_a_scene_are_put_in_place():
    scene = trimesh.Scene()
    scene.add_geometry(trimesh.creation.box([2] * 3), node_name="left")
    mirror = trimesh.transformations.translation_matrix([1, 0, 0]) @ np.diag([-1, 1, 1, 1])
    scene.add_geometry(trimesh.creation.box([2] * 3), node_name="right", transform=mirror)
    assert cochain.arrange(scene).select("a").measure == 12
    assert cochain.arrange(scene, split=True).select("left & right").measure == 4


def test_files_keep_their_names_and_properties(root):
    house = cochain.arrange(root / "examples/house.obj", split=True)
    assert {"walls", "roof"} < set(house.operands)
    path = root / "examples/districts.geojson"
    stated = [feature["properties"] for feature in json.loads(path.read_text())["features"]]
    assert [feature.properties for feature in cochain.arrange(str(path)).features("districts")] == stated


def test_each_label_of_an_image_is_an_operand():
    labels = np.arange(8).reshape(2, 2, 2) // 3
    np.save("brain.npy", labels)
    space = cochain.arrange("brain.npy", spacing=[1, 1, 2], keep_background=True)
    assert [space.select(name).measure for name in space.operands] == [6, 6, 4]
    assert cochain.arrange([cochain.read("brain.npy")]).operands == ("brain.1", "brain.2")
    assert cochain.arrange({"head": "brain.npy"}).operands == ("head.1", "head.2")
    given = cochain.arrange(Shape.from_labels(labels), split=True)
    assert given.cells_named("2")[given.locate([1.5, 1.5, 0.5])] == 1


def test_a_result_is_an_input(space):
    assert cochain.arrange(space).counts == space.counts
    assert cochain.boolean("a - b", [space.select("union"), space.select("a")]).measure == 7


def test_it_needs_neither_trimesh_nor_shapely():
    program = """
import sys
sys.modules.update(trimesh=None, shapely=None)
import cochain
cochain.arrange([cochain.Shape.grid([1, 1, 1])]).select("a").to_trimesh()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert done.stderr.endswith("ImportError: this needs trimesh: pip install trimesh\n")


@pytest.mark.parametrize("row", [list, tuple, np.array, np.uint8, np.float32, lambda row: np.repeat(row, 2)[::2]])
def test_facets_of_several_lengths_are_rows_of_any_kind(row):
    corners = [[0, 0, 0], [3, 0, 0], [3, 3, 0], [0, 3, 0], [1, 1, 1]]
    facets = [[3, 2, 1, 0], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]
    assert cochain.arrange((corners, list(map(row, facets)))).measures.tolist() == pytest.approx([3])
    with pytest.raises(cochain.Error, match="facet 1"):
        cochain.Shape(corners, [row([0, 1, 2, 3]), np.array([0, 1, -1])])


def test_features_keep_their_holes_in_any_order():
    ring = [[0, 0, 0], [3, 0, 0], [3, 3, 0], [0, 3, 0], [1, 1, 0], [2, 1, 0], [2, 2, 0]]
    holed, box = cochain.Shape.from_loops(ring, [[[0, 1, 2, 3], [4, 5, 6]]]), cochain.Shape.cuboid([4] * 3, [5] * 3)

    def loops(shape):
        return [[shape.vertices[loop].tolist() for loop in shape.facet(i)] for i in range(shape.facet_count)]

    assert loops(cochain.Shape.from_features([box, box, holed, box])) == 2 * loops(box) + loops(holed) + loops(box)
