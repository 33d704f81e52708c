//! Files as exporters, editors and spreadsheets really write them.

use std::io::Write;

use cochain::Shape;
use cochain::io::{FileErrorKind, Import};

use crate::formats::{CORNERS, FACES, ROWS, binary_ply, binary_stl, ply_header, read, shape, text_stl};
use crate::support::*;

const OBJ: &str =
    "# coin\no pi\u{e8}ce\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 0.1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n";
const TRIANGLE: [[f64; 2]; 3] = [[0.0, 0.0], [1.5, 0.0], [0.0, 2.0]];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// One text, saved in many ways.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let mut all: Vec<Vec<u8>> = vec![
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        text.chars().map(|c| c as u8).collect(),
        gzip(text.as_bytes()),
        [gzip(&text.as_bytes()[..3]), gzip(&text.as_bytes()[3..]), vec![0; 9]].concat(),
        format!("\n\n{text}\n\n\u{1A}").into(),
        text.trim_end().into(),
    ];
    all.extend(["\r\n", "\r", "\r\r\n", " \n\n"].map(|end| text.replace('\n', end).into()));
    all
}

#[track_caller]
fn assert_all_give<const D: usize>(
    expected: &Shape<D>,
    name: &str,
    contents: impl IntoIterator<Item = impl AsRef<[u8]>>,
) {
    let expected = arrange([expected.clone()]);
    for content in contents {
        let input = Import::new().parse(name, content.as_ref());
        let input = input
            .unwrap_or_else(|error| panic!("{error} in {:?}", String::from_utf8_lossy(content.as_ref())));
        assert_identical(&arrange([input.into_shape().unwrap()]), &expected);
    }
}

#[test]
fn a_mesh_is_the_same_however_it_is_saved_or_named() {
    let texts =
        [OBJ.to_owned(), format!("OFF\n4 4 6\n{ROWS}"), text_stl(), ply_header("ascii", "float") + ROWS];
    for text in texts {
        let retyped =
            [text.to_uppercase(), text.to_lowercase(), text.replace("0.1", "0,1"), text.replace(' ', "\t")];
        for name in ["a", "a.STL", "a.geojson"] {
            assert_all_give(&Shape::simplex(CORNERS), name, savings(&text));
            assert_all_give(&Shape::simplex(CORNERS), name, &retyped);
        }
    }
    assert_all_give(&Shape::simplex(CORNERS), "a.obj", [binary_ply(), gzip(&binary_ply())]);
    assert_eq!(shape::<3>("a.off", binary_stl()).facet_count(), 4);
}

#[test]
fn a_map_is_the_same_however_it_is_saved_or_named() {
    let line = r#"{"type": "LineString", "coordinates": [[0,0], [1.5,0], [0,2], [0,0]]}"#;
    let texts = [
        "POLYGON ((0 0, 1.5 0,\n0 2, 0 0))\n".to_owned(),
        format!(
            "{{\"type\": \"FeatureCollection\",\n\"features\": [{{\"type\": \"Feature\", \"geometry\": {line}}}]}}"
        ),
        "x1,y1,x2,y2\n0,0,1.5,0\n1.5,0,0,2\n0,2,0,0\n".to_owned(),
        "<?xml version=\"1.0\"?>\n<svg>\n<polygon id=\"\u{e9}\" points=\"0,0 1.5,0 0,2\"/></svg>".to_owned(),
    ];
    for text in texts {
        for name in ["a", "a.obj"] {
            assert_all_give(&Shape::simplex(TRIANGLE), name, savings(&text));
            assert_all_give(
                &Shape::simplex(TRIANGLE),
                name,
                [text.to_uppercase().replace("<?XML VERSION", "<?xml version")],
            );
        }
    }
}

#[test]
fn names_in_a_legacy_code_page_are_read_with_a_warning() {
    let input = read("a.obj", Vec::from_iter(OBJ.chars().map(|c| c as u8))).unwrap();
    assert_eq!(input.warnings(), ["it is not UTF-8, so its names are read as Windows-1252"]);
    assert_eq!(input.into_shape::<3>().unwrap().features()[0].name(), Some("pi\u{e8}ce"));
    // In Shift JIS this character ends in a backslash.
    assert_all_give(
        &Shape::simplex(CORNERS),
        "a.obj",
        [[b"o \x95\x5C\n", &OBJ.as_bytes()[OBJ.find("v ").unwrap()..]].concat()],
    );
    let declared =
        b"<?xml version='1.0' encoding='windows-1251'?><svg><line id='\xE4\xEE\xEC' x2='1'/></svg>";
    assert_eq!(shape::<2>("a.svg", declared).features()[0].name(), Some("\u{434}\u{43e}\u{43c}"));
}

#[test]
fn heights_measures_and_missing_geometries_are_skipped_and_counted() {
    let feature =
        |geometry: &str| format!(r#"{{"type": "Feature", "properties": {{}}, "geometry": {geometry}}}"#);
    let line = feature(r#"{"type": "LineString", "coordinates": [[0,0,7], [1.5,0,7], [0,2,8], [0,0,7]]}"#);
    let heights = "skipped Z and M values: 4";
    let both = [heights, "skipped features without geometry: 1"];
    for (text, warnings) in [
        ("POLYGON Z ((0 0 1, 1.5 0 1, 0 2 1, 0 0 1))".to_owned(), &both[..1]),
        ("LINESTRING ZM (0 0 1 2, 1.5 0 1 2, 0 2 1 2, 0 0 1 2)".to_owned(), &both[..1]),
        ("SRID=4326;LINESTRINGM(0 0 1,1.5 0 1,0 2 1,0 0 1)".to_owned(), &both[..1]),
        ("# a ring\nLINEARRING (0 0 1, 1.5 0 1, 0 2 1, 0 0 1)".to_owned(), &both[..1]),
        (format!("{line}\n{}\n", feature("null")), &both),
        (format!("\u{1E}{line}\n\u{1E}{}\n", feature(r#"{"type": "Polygon", "coordinates": []}"#)), &both),
        (format!("[{line}, {{\"type\": \"Feature\"}}]"), &both),
        ("name;WKT\nroad;LINESTRING Z (0 0 1, 1.5 0 1, 0 2 1, 0 0 1)\nnone;\n".to_owned(), &both),
    ] {
        assert_all_give(&Shape::simplex(TRIANGLE), "a", [&text]);
        assert_eq!(read("a", &text).unwrap().warnings(), warnings, "{text}");
    }
}

#[test]
fn binary_off_is_read_in_either_byte_order_with_or_without_colours() {
    let corners = CORNERS.map(|at| at.map(|x| x as f32));
    for order in [u32::to_be_bytes, u32::to_le_bytes] {
        for colours in [&[][..], &[0], &[1, 7]] {
            let faces = FACES.iter().flat_map(|face| [&[3], &face.map(|i| i as u32)[..], colours].concat());
            let words =
                [4, 4, 0].into_iter().chain(corners.as_flattened().iter().map(|x| x.to_bits())).chain(faces);
            let file = Vec::from_iter(b"OFF BINARY\n".iter().copied().chain(words.flat_map(order)));
            assert_all_give(&Shape::simplex(corners.map(|at| at.map(f64::from))), "a.off", [&file]);
            assert!(read("a.off", &file[..file.len() - 5]).is_err());
        }
    }
}

#[test]
fn triangle_strips_keep_their_winding() {
    let header = ply_header("ascii", "float").replace("face 4", "tristrips 1");
    let strips = header + &ROWS[..ROWS.find("3 0").unwrap()] + "10 0 2 1 3 3 -1 2 0 3 1\n";
    let space = arrange([shape::<3>("a.ply", &strips)]);
    let solid = space.operands()[0];
    assert_eq!(Vec::from_iter(space.operands_at(0).unwrap()), [(solid, 1)]);
    assert_eq!(space.fill(solid).unwrap(), cochain::Fill::NonZero);
}

#[test]
fn tables_are_read_as_spreadsheets_save_them() {
    assert_all_give(
        &Shape::simplex(TRIANGLE),
        "a.txt",
        [
            "0,0,1.5,0\n1.5,0,0,2\n0,2,0,0",
            "  0   0 1.5 0\n\n1.5\t0 0 2\n0 2 0 0 ",
            "# x1 y1 x2 y2\n0 0 1.5e0 0\n# the others\n1.5 0 0 2\n0 2 0 0",
            "sep=;\nWalls;;;\n;;;\nX1;Y1;X2;Y2\n0;0;1,5;0\n1,5;0;0;2\n0;2;0;0\n;;;",
            "\"0\",\"0\",\"1,5\",\"0\"\n\"1,5\",0,0,2\n0,2,0,0",
            "id\tstart_x (m)\tend_x (m)\tstart_y (m)\tend_y (m)\tlength\n1\t0\t1,5\t0\t0\t9\n2\t1,5\t0\t0\t2\t9\n3\t0\t0\t2\t0\t9",
            ",lat1,lon1,lat2,lon2\n0,0,0,0,1.5\n1,0,1.5,2,0\n,lat1,lon1,lat2,lon2\n2,2,0,0,0",
            ",0,1,2,3\n0,0,0,1.5,0\n1,1.5,0,0,2\n2,0,2,0,0",
            "colour,x_orig,x_dest,y_orig,y_dest\n#f00,0,1.5,0,0\n# a comment\n#1,1.5,0,0,2\nred,0,0,2,0",
            "wall,a,b,c,d\n\"south, low\",0,0,1.5,0\neast,1.5,0,0,2\nwest,0,2,0,0\nTotal,1.5,2,1.5,2",
        ],
    );
    assert_eq!(shape::<2>("a.tsv", "id\tx1\ty1\tx2\ty2\nV\t1\t0\t0\t1").facet_count(), 1);
    let grouped = shape::<2>("a.csv", "1.234,5;\u{2212}2;1 000;2.000");
    assert_eq!(grouped.vertices(), [[1234.5, -2.0], [1000.0, 2000.0]]);
}

#[test]
fn what_could_be_misread_is_refused_with_its_cause() {
    for (name, content, expected) in [
        (
            "a.csv",
            "x1;y1;x2;y2\n\n1,234;0;0;2",
            "line 3: \"1,234\" may have a decimal comma or grouped digits",
        ),
        ("a.csv", "0;0;1,5;0\r\n\r\n1.5;0;0;2", "line 3: \"1.5\" lacks the decimal mark"),
        ("a.csv", "x1,y1,x2,y2\n0,0,1,5,0", "line 2: it has 5 cells, where the table has 4 columns"),
        ("a.csv", "0,0,1,0\n0,0,1,5,0", "line 2: it has 5 cells"),
        ("a.csv", "0,O,1,0\n0,0,1,1", "line 1: a row needs just four numbers"),
        ("a.csv", "0,0,1,0\n#REF!,0,1,1", "line 2: \"#REF!\" is not a number"),
        ("a.csv", "0,0,1,0\n0,0,1", "line 2: a coordinate is missing"),
        ("a.csv", "1,0,0,1,0\n2,0,0,1,1", "no row has just four numbers"),
        ("a.csv", "x1,y1,x2,y2,note\n0,0,1,0,\"open\n1,0,0,1,b", "line 2: a quote is not closed"),
        ("a.csv", "id,x,y,z\n1,0,0,0", "line 1: a header must name an x and a y for each end"),
        ("a.wkt", "LINESTRING (0,5 1,5, 2,5 3)", "if it has decimal commas"),
        ("a.wkt", "LINESTRING (0 0, 1 1 2 2, 3 3)", "is not WKT"),
        ("a.obj", "v 0 0 0\nv\u{A0}1 0 0", "line 2: \"v\\u{a0}1\" needs a plain space"),
        ("a.json", r#"{"type": "Topology", "arcs": []}"#, "it is TopoJSON"),
        ("a.svg", "<kml/>", "its root is <kml>"),
        ("a.stl", "PK\u{3}\u{4}", "it is a ZIP archive"),
        ("a.png", "hello", "it does not start as a .png file does"),
    ] {
        let message = read(name, content).unwrap_err().to_string();
        assert!(message.contains(expected), "{message:?} lacks {expected:?}");
    }
    assert_eq!(read("a.bin", [1, 0, 0, 7, 0]).unwrap_err().kind(), FileErrorKind::Format);
    assert!(read("a.obj.gz", &gzip(OBJ.as_bytes())[..30]).unwrap_err().to_string().contains("gzip"));
}
