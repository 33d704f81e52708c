//! Files as other programs write them, and as people save them.

use std::f64::consts::PI;
use std::io::Write;

use approx::assert_relative_eq;
use cochain::io::{Import, Input};
use cochain::{Expression, Shape};

use crate::support::*;

pub fn parse(name: &str, bytes: impl AsRef<[u8]>) -> Input {
    Import::new().curve_precision(1e-5).parse(name, bytes.as_ref()).unwrap()
}

pub fn refusal(name: &str, bytes: impl AsRef<[u8]>) -> String {
    Import::new().parse(name, bytes.as_ref()).map(drop).unwrap_err().to_string()
}

/// The measure of what a file fills.
pub fn filled<const D: usize>(input: Input) -> f64 {
    let space = arrange(input.into_operands::<D>().unwrap());
    space.solid(&space.select(Expression::union(space.operands().to_vec())).unwrap()).unwrap().measure()
}

pub fn names<const D: usize>(input: Input) -> Vec<String> {
    let parts = input.into_shape::<D>().unwrap().split();
    parts.iter().map(|part: &Shape<D>| part.name().unwrap_or_default().to_owned()).collect()
}

#[test]
fn drawings_follow_the_cascade_and_their_viewports() {
    let square = r#"<rect class="a" id="b" width="2" height="2"/>"#;
    for (body, area) in [
        (r#"<path d="M0 0h4v3"/>"#.to_owned(), 6.0),
        (r#"<path d="M0,0a1,1 0 012,0a1 1 0 01-2 0z"/>"#.to_owned(), PI),
        (format!("<style>a:hover::x(1){{fill:url(#a;b)}} @layer x; .a{{width:5px}}</style>{square}"), 10.0),
        (
            format!("<style>#b{{width:3px}} rect.a{{width:4px}} svg>:not(g){{height:1px}}</style>{square}"),
            3.0,
        ),
        (format!("<style>:root{{--w:7px}} rect{{width:var(--w)}}</style>{square}"), 14.0),
        (format!("<style>@media print{{.a{{width:9px}}}}</style>{square}"), 4.0),
        (format!(r#"<svg width="1" height="5">{square}</svg>"#), 2.0),
        (format!(r#"<g opacity="0"><rect width="9" height="9"/></g>{square}"#), 4.0),
        (
            format!(
                r#"<switch><rect systemLanguage="tlh" width="9" height="9"/>{square}<circle r="9"/></switch>"#
            ),
            4.0,
        ),
        (r#"<g font-size="3"><rect width="2em" height="1em"/></g>"#.to_owned(), 18.0),
    ] {
        let text = format!(r#"<svg xmlns="http://www.w3.org/2000/svg">{body}</svg>"#);
        assert!((filled::<2>(parse("a.svg", text)) / area - 1.0).abs() < 1e-4, "{body}");
    }
    assert_relative_eq!(
        filled::<2>(parse("a.svg", format!(r#"<svg transform="scale(2)">{square}</svg>"#))),
        16.0
    );
    let clipped = parse("a.svg", r#"<svg><rect width="1" height="1" clip-path="url(#c)"/></svg>"#);
    assert!(clipped.warnings()[0].contains("clips"));
}

#[test]
fn meshes_may_have_all_that_their_formats_allow() {
    let ply = "PLY\nFormat ASCII 1.0\nmade by nobody\nelement vertex 4\nproperty float X\nproperty float Y\n\
        property float Z\nproperty float quality\nelement face 4\nproperty list uchar int64 vertex_index\nend_header\n\
        0 0 0 nan 1 0 0 nan\n0 1 0 1\n0 0 6 1\n3 0 2 1 3 0 1 3\n3 1 2 3\n3 2 0 3\n";
    let off = "OFF 4 4 0\n0 0 0 1 0 0\n0 1 0 0 0 6\n3 0 2 1 3 0 1 3\n3 1 2 3 3 2 0 3\n";
    let obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 6\ng a\nf 1 3 2\nf 1 2 4\ng b\nf 2 3 4\ng a\nf 3 1 4\n";
    for (name, text) in [("a.ply", ply), ("a.off", off), ("a.obj", obj)] {
        assert_relative_eq!(filled::<3>(parse(name, text)), 1.0);
    }
    assert_eq!(names::<3>(parse("a.obj", obj)).len(), 2);

    // One triangle is clockwise, and the other is in two groups.
    let gmsh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n\
        $Elements\n3\n1 2 2 1 1 1 2 3\n2 2 2 2 1 1 2 3\n3 2 2 1 1 1 4 3\n$EndElements\n";
    assert_relative_eq!(filled::<2>(parse("a.msh", gmsh)), 1.0);
    let groups = parse("a.msh", gmsh).into_shape::<2>().unwrap().split();
    assert_eq!(Vec::from_iter(groups.into_iter().map(|group| arrange([group]).count(2))), [2, 1]);
}

#[test]
fn tables_and_maps_are_read_as_people_save_them() {
    let quoted = "Parcels of 1990\n\nid;NAME;Shape\n1;\"Lot #1 \"\"north\"\"\";\"POLYGON ((0 0,\n2 0, 0 2, 0 0))\"\n;;\n\
        2;none;POLYGON EMPTY\n";
    assert_relative_eq!(filled::<2>(parse("a.csv", quoted)), 2.0);
    assert_eq!(
        parse("a.csv", quoted).into_shape::<2>().unwrap().features()[0].name(),
        Some("Lot #1 \"north\"")
    );
    let wide = Vec::from_iter([0xFEFF].into_iter().chain(quoted.encode_utf16()).flat_map(u16::to_le_bytes));
    assert_relative_eq!(filled::<2>(parse("a.csv", wide)), 2.0);

    let curved =
        "MULTISURFACE (CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (0 0, 1 1, 2 0), (2 0, 0 0))), EMPTY)";
    assert_relative_eq!(filled::<2>(parse("a.wkt", curved)), PI / 2.0, max_relative = 1e-4);
    let floats = r#"{"vertices": [[0, 0], [2, 0], [0, 2]], "facets": [[0.0, 1.0], [1.0, 2.0], [2.0, 0.0]]}"#;
    assert_relative_eq!(filled::<2>(parse("a.json", floats)), 2.0);
    assert!(refusal("a.json", floats.replace("1.0]", "1.5]")).contains("1.5"));
}

#[test]
fn inputs_in_other_units_or_systems_are_told_apart() {
    let drawing = |width: &str| parse("a.svg", format!(r#"<svg width="{width}" viewBox="0 0 1 1"/>"#));
    assert_eq!(drawing("1in").mismatch(&drawing("2.54cm")), None);
    assert!(
        drawing("1in")
            .mismatch(&drawing("1mm"))
            .is_some_and(|text| text.contains("25.4 mm") && text.contains("1 mm"))
    );
    let map = |code: u32| parse("a.wkt", format!("SRID={code};LINESTRING (0 0, 1 1)"));
    assert!(
        map(25832).mismatch(&map(4326)).is_some_and(|text| text.contains("25832") && text.contains("4326"))
    );
}

#[test]
fn what_inflates_past_the_limit_is_refused() {
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    member.write_all(&vec![b' '; 1 << 24]).unwrap();
    assert!(refusal("a.obj.gz", member.finish().unwrap().repeat(129)).contains("2 GiB"));
}
