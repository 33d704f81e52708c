//! Each format, on small files.

use cochain::io::{self, FileError, FileErrorKind, Input};
use cochain::{Options, Shape};

use crate::support::*;

pub fn read(name: &str, content: impl AsRef<[u8]>) -> Result<Input, FileError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), content).unwrap();
    io::read(folder.path().join(name))
}

pub fn shape<const D: usize>(name: &str, content: impl AsRef<[u8]>) -> Shape<D> {
    read(name, content).unwrap().into_shape().unwrap()
}

/// 0.1 is no `f32`, so this shows that text is read as `f64`.
pub const CORNERS: [[f64; 3]; 4] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 0.1]];
pub const FACES: [[usize; 3]; 4] = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]];
pub const ROWS: &str = "0 0 0\n1 0 0\n0 1 0\n0 0 0.1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 0 3 2\n";

pub fn ply_header(format: &str, number: &str) -> String {
    let vertex = format!("element vertex 4\nproperty {number} x\nproperty {number} y\nproperty {number} z\n");
    format!(
        "ply\nformat {format} 1.0\n{vertex}element face 4\nproperty list uchar int vertex_indices\nend_header\n"
    )
}

pub fn binary_ply() -> Vec<u8> {
    let vertices = CORNERS.as_flattened().iter().flat_map(|x| x.to_be_bytes());
    let faces = FACES
        .iter()
        .flat_map(|face| [3].into_iter().chain(face.iter().flat_map(|&i| (i as i32).to_be_bytes())));
    ply_header("binary_big_endian", "double").bytes().chain(vertices).chain(faces).collect()
}

pub fn binary_stl() -> Vec<u8> {
    let mut bytes = [format!("{:80}", "solid, though binary").as_bytes(), &4u32.to_le_bytes()].concat();
    for face in FACES {
        let corners = face.into_iter().flat_map(|i| CORNERS[i]).flat_map(|x| (x as f32).to_le_bytes());
        bytes.extend([0; 12].into_iter().chain(corners).chain([0; 2]));
    }
    bytes
}

pub fn text_stl() -> String {
    let vertex = |i: usize| format!("vertex {} {} {}\n", CORNERS[i][0], CORNERS[i][1], CORNERS[i][2]);
    let facet = |face: [usize; 3]| {
        format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", face.map(vertex).concat())
    };
    format!("solid vertex data\n{}endsolid\n", FACES.map(facet).concat())
}

#[test]
fn every_mesh_format_gives_the_same_tetrahedron() {
    let expected = arrange([Shape::simplex(CORNERS)]);
    let obj = "# a tetrahedron\nv 0 0 0\nv 1 0 0 1\nvn 0 0 1\nv 0 1 0\nf 1/1/1 3//1 2/1\nv 0 0 .1\nf 1 2 \\\n 4\nf -3 -2 -1\nf 1 4 3";
    for (name, content) in [
        ("a.obj", obj.into()),
        ("a.OFF", format!("OFF\n# counts\n4 4 6\n{ROWS}").into_bytes()),
        ("a.stl", text_stl().into_bytes()),
        ("a.ply", (ply_header("ascii", "float") + ROWS).into_bytes()),
        ("a.ply", binary_ply()),
        ("soup.json", format!(r#"{{"vertices": {CORNERS:?}, "facets": {FACES:?}}}"#).into_bytes()),
        ("faces.json", format!(r#"{{"V": {CORNERS:?}, "FV": {FACES:?}}}"#).into_bytes()),
        ("cells.json", format!(r#"{{"V": {CORNERS:?}, "CV": [[1, 2, 3, 4]]}}"#).into_bytes()),
    ] {
        assert_identical(&arrange([shape(name, content)]), &expected);
    }
    assert_identical(
        &arrange([shape("a.stl", binary_stl())]),
        &arrange([Shape::simplex(CORNERS.map(|p| p.map(|x| f64::from(x as f32))))]),
    );
}

#[test]
fn every_map_format_gives_the_same_square_with_a_hole() {
    let expected =
        arrange([Shape::cuboid([0.0; 2], [3.0; 2]), Shape::simplex([[1.0, 1.0], [2.0, 1.0], [1.0, 2.1]])]);
    let polygon = r#"{"type": "Polygon", "coordinates": [[[0,0],[3,0],[3,3],[0,3],[0,0]], [[1,1],[2,1],[1,2.1],[1,1]]]}"#;
    let collection = format!(
        r#"{{"type": "FeatureCollection", "features": [{{"type": "Feature", "properties": null, "geometry": {polygon}}}]}}"#
    );
    let vertices = "[[0,0],[3,0],[3,3],[0,3],[1,1],[2,1],[1,2.1]]";
    for (name, content) in [
        ("a.wkt", "POLYGON ((0 0, 3 0, 3 3, 0 3, 0 0),\n (1 1, 2 1, 1 2.1))"),
        (
            "a.wkt",
            "LINESTRING EMPTY\nGEOMETRYCOLLECTION (MULTILINESTRING ((0 0, 3 0, 3 3), (3 3, 0 3, 0 0)))\nmultipolygon(((1 1, 2 1, 1 2.1, 1 1)))",
        ),
        ("a.geojson", polygon),
        ("a.json", &collection),
        ("edges.json", &format!(r#"{{"V": {vertices}, "EV": [[1,2],[2,3],[3,4],[4,1],[5,6],[6,7],[7,5]]}}"#)),
        ("faces.json", &format!(r#"{{"V": {vertices}, "FV": [[0,1,2,3],[4,5,6]]}}"#)),
    ] {
        assert_identical(&arrange([shape(name, content)]), &expected);
    }
}

#[test]
fn a_lar_face_is_not_fooled_by_an_edge_across_its_notch() {
    let vertices = "[[0,0,0],[4,0,0],[4,4,0],[2,1,0],[0,4,0]]";
    let lar = format!(
        r#"{{"V": {vertices}, "EV": [[0,1],[1,2],[2,3],[3,4],[4,0],[2,4]], "FV": [[0,2,1,4,3],[2,3,4]]}}"#
    );
    assert_eq!(
        arrange_with([shape::<3>("a.json", lar)], &Options::new().keep_dangling(true)).counts(),
        [5, 6, 2, 0]
    );
}

#[test]
fn a_written_complex_reads_back_as_itself() {
    fn assert_round_trip<const D: usize>(shapes: impl IntoIterator<Item = Shape<D>>) {
        let (folder, original) = (tempfile::tempdir().unwrap(), arrange(shapes));
        let path = folder.path().join("complex.json");
        io::write(&path, &original.over::<cochain::Z2>()).unwrap();
        let again = arrange([io::read(&path).unwrap().into_shape::<D>().unwrap()]);
        assert_eq!((again.counts(), again.vertices()), (original.counts(), original.vertices()));
        assert_measures(&again, &sorted_measures(&original));
    }
    fn boxes<const D: usize>() -> [Shape<D>; 3] {
        let mut peg = [0.5; D];
        peg[0] = -1.0;
        [Shape::cuboid([0.0; D], [2.0; D]), Shape::cuboid([1.0; D], [3.0; D]), Shape::cuboid(peg, [0.75; D])]
    }
    assert_round_trip::<3>([]);
    assert_round_trip(boxes::<2>());
    assert_round_trip(boxes::<3>());
    assert_round_trip(boxes::<3>().map(|shape| shape.transformed(&turn())));
    assert_round_trip(boxes::<4>());
}

#[test]
fn what_is_skipped_is_counted() {
    assert_eq!(
        read("a.wkt", "POINT (1 2)\nMULTIPOINT (1 2, 3 4)").unwrap().warnings(),
        ["skipped points: 3"]
    );
    assert_eq!(read("a.obj", "v 0 0 0\nl 1 1\n").unwrap().warnings(), ["skipped lines and points: 1"]);
}

#[test]
fn bad_files_are_refused_with_the_place_and_the_cause() {
    let triangle = r#""vertices": [[0,0],[0,1],[1,0]], "boundaries": [{"shape": [3,3], "indptr": [0,2,4,6], "indices": [0,1,0,2,1,2], "data": [-1,1,-1,1,-1,1]}"#;
    let complex = |version: u32, data: &str| {
        format!(
            r#"{{"version": {version}, {triangle}, {{"shape": [3,1], "indptr": [0,3], "indices": [0,1,2], "data": {data}}}]}}"#
        )
    };
    let ply = ply_header("ascii", "float") + ROWS;
    let cases: Vec<(&str, Vec<u8>, &str)> = vec![
        ("a.obj", " \n".into(), "the file is empty"),
        ("a.obj", "hello".into(), "there is no vertex in it"),
        ("a.obj", "v 0 0 0\nv 0 nan 0".into(), "line 2: a coordinate is not a number"),
        ("a.obj", "v 0 1e300 0".into(), "line 1: the coordinate 1e300 is larger than the limit of 1e60"),
        ("a.obj", "v 0 x 0".into(), "line 1: \"x\" is not a number"),
        ("a.obj", "v 0 0 0\n\nv 1 1".into(), "line 3: a vertex needs 3 coordinates, but has 2"),
        ("a.obj", "v 0 0 0\nf 1 1 9".into(), "line 2: there is no vertex 9, as there are only 1"),
        ("a.obj", "v 0 0 0\nf 1 1 -2".into(), "line 2: there is no vertex -2"),
        ("a.obj", "v 0 0 0\nf 1 1".into(), "line 2: a face needs 3 vertices"),
        (
            "a.off",
            "OFF\n4000000000 1 0\n0 0 0".into(),
            "line 2: the file is cut short: 4000000000 vertices and 1 faces cannot fit",
        ),
        ("a.off", format!("OFF 4 5 0\n{ROWS}").into(), "the file ends before its last face"),
        ("a.off", "OFF 1 1 0\n0 0 0\n99999999999 0 0".into(), "line 3: a vertex of a face is missing"),
        ("a.stl", binary_stl()[..200].into(), "promises 4 triangles, but it holds 2"),
        ("a.stl", text_stl().replace("endsolid", "").into(), "line 29: the file is cut short"),
        ("a.ply", ply.replace("vertex 4", "vertex 4000000000").into(), "cannot fit"),
        ("a.ply", ply.replace("3 0 3 2", "3 0 3 4").into(), "face 3: there is no vertex 4"),
        ("a.ply", ply.replace("3 0 3 2", "4000000000 0").into(), "line 17: "),
        ("a.ply", binary_ply()[..300].into(), "face"),
        ("a.wkt", "LINESTRING (0 0, 1 1)\nLINESTRING (0 0, 1".into(), "line 2: a bracket is never closed"),
        ("a.wkt", "\nLINESTRING (0 0, 1 1e999)".into(), "line 2: the coordinate inf is larger"),
        ("a.wkt", "CIRCLE (0 0, 1)".into(), "line 1: \"CIRCLE (0 0, 1)\" is not WKT"),
        (
            "a.wkt",
            "GEOMETRYCOLLECTION(".repeat(100_000).into(),
            "line 1: brackets are nested more than 64 deep",
        ),
        (
            "a.geojson",
            r#"{"type": "GeometryCollection", "geometries": ["#.repeat(100_000).into(),
            "recursion limit",
        ),
        (
            "a.geojson",
            r#"{"type": "LineString", "coordinates": [[0, 0], [1e99, 0]]}"#.into(),
            "the coordinate 1e99",
        ),
        ("a.json", "{\n\"vertices\": [[0, 0], [1".into(), "line 2: "),
        (
            "a.json",
            r#"{"vertices": [[0, 0], [1, 1, 1]], "facets": []}"#.into(),
            "vertex 1: it has 3 coordinates, but the dimension is 2",
        ),
        ("a.json", r#"{"V": [[0, 0], [1, 1]], "EV": [[0, 2]]}"#.into(), "EV 0: there is no vertex 2"),
        ("a.json", complex(1, "[1,1,1]").into(), "boundary 2: column 0: it is not a cycle"),
        ("a.json", complex(2, "[-1,1,-1]").into(), "this release reads version 1"),
        ("a.xyz", "0 0 0".into(), "it is none of OBJ"),
    ];
    for (name, content, expected) in cases {
        let message = read(name, content).unwrap_err().to_string();
        assert!(message.contains(name) && message.contains(expected), "{message:?} lacks {expected:?}");
    }
}

#[test]
fn failures_have_kinds() {
    assert_eq!(
        io::read("absent.obj").unwrap_err().kind(),
        FileErrorKind::System(std::io::ErrorKind::NotFound)
    );
    assert_eq!(
        read("a.obj", "v 0 0 0").unwrap().into_shape::<2>().unwrap_err().kind(),
        FileErrorKind::Dimension
    );
    assert_eq!(io::check_output("a.obj", 2).unwrap_err().kind(), FileErrorKind::Format);
    assert_eq!(read("a.obj", "\nv x").unwrap_err().line(), Some(2));
}

#[test]
fn a_truncated_file_is_never_taken_for_a_whole_one() {
    for (name, whole) in
        [("a.stl", binary_stl()), ("a.ply", binary_ply()), ("a.stl", text_stl().trim_end().into())]
    {
        assert!((0..whole.len()).all(|length| read(name, &whole[..length]).is_err()), "{name}");
    }
}
