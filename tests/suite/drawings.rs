//! SVG, in and out, and what the pages of HTML say.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use cochain::io::{self, Import};
use cochain::{Options, Shape};

use crate::formats::{read, shape};
use crate::support::*;

fn svg(body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="5rem" viewBox="0 0 200 100">{body}</svg>"#
    )
}

/// The area that a drawing fills.
fn area(body: &str) -> f64 {
    let drawing = Import::new()
        .curve_precision(1e-4)
        .parse("a.svg", svg(body).as_bytes())
        .unwrap()
        .into_shape::<2>()
        .unwrap();
    let plane = arrange([drawing]);
    plane.solid(&plane.select(plane.operands()[0]).unwrap()).unwrap().measure()
}

#[test]
fn shapes_and_paths_have_their_areas() {
    for (body, expected) in [
        (r#"<rect x="1" y="2" width="10%" height="1in"/>"#, 1920.0),
        (r#"<rect width="8" height="6" rx="2"/>"#, 32.0 + 4.0 * PI),
        (r#"<circle cx="0.1" r="3"/>"#, 9.0 * PI),
        (r#"<ellipse rx="3" ry="2" transform="rotate(30) skewX(20)"/>"#, 6.0 * PI),
        (r#"<polygon points="0,0 4,0 0-3"/>"#, 6.0),
        (r#"<polyline points="0 0 4 0 0 3" fill="none" stroke="red"/>"#, 0.0),
        (r#"<polyline points="0 0 4 0 0 3" fill="red"/>"#, 6.0),
        (r#"<path d="m.1.2h3v2H.1z m5 0 1 0 0 1z"/>"#, 6.5),
        (r#"<path d="m0.1 0.7 0.2 0 0 0.1 -0.2 -0.1"/>"#, 0.01),
        (r#"<path d="M0 0Q1 3 2 0T4 0V-3H0z"/>"#, 12.0),
        (r#"<path d="M0 0C0 5 3 5 3 0z"/>"#, 9.0),
        (r#"<path d="M0 0c0 5 3 5 3 0s3-5 3 0z"/>"#, 18.0),
        (r#"<path d="M2 0A2 2 0 1 0 0 2L0 0z"/>"#, 3.0 * PI),
        (r#"<path d="M2 0A2 2 0 0 1 0 2L0 0z"/>"#, PI),
        (r#"<path d="M2 0A2 2 0 0 0 0 2L0 0z"/>"#, 4.0 - PI),
        (r#"<path d="M0 0a1 2 90 014 0z"/>"#, PI),
        (r#"<path d="M0 0h4v4h-4zM1 1h2v2h-2z"/>"#, 16.0),
        (r#"<path d="M0 0h4v4h-4zM1 1v2h2v-2z"/>"#, 12.0),
        (r#"<g style="fill-rule:evenodd"><path d="M0 0h4v4h-4zM1 1h2v2h-2z"/></g>"#, 12.0),
    ] {
        assert_relative_eq!(area(body), expected, max_relative = 3e-4);
    }
}

#[test]
fn groups_uses_and_viewports_place_their_content() {
    let line = r#"<line id="l" x1="0.1" x2="1" y2="2"/>"#;
    for (body, expected) in [
        (
            format!(r#"<g transform="translate(1 2)"><g transform="scale(2)">{line}</g></g>"#),
            [[1.2, 2.0], [3.0, 6.0]],
        ),
        (
            format!(r##"<defs>{line}</defs><use xlink:href="#l" x="1" transform="matrix(0 1 -1 0 0 0)"/>"##),
            [[0.0, 1.1], [-2.0, 2.0]],
        ),
        (
            format!(
                r##"<symbol id="s" viewBox="0 0 2 2">{line}</symbol><use href="#s" width="8" height="4"/>"##
            ),
            [[2.2, 0.0], [4.0, 4.0]],
        ),
        (
            format!(
                r#"<svg y="5" width="4" height="2" viewBox="0 1 2 2" preserveAspectRatio="none" overflow="visible">{line}</svg>"#
            ),
            [[0.2, 4.0], [2.0, 6.0]],
        ),
    ] {
        assert_eq!(shape::<2>("a.svg", svg(&body)).vertices(), expected, "{body}");
    }
}

#[test]
fn curves_keep_to_the_precision() {
    let circle = svg(r#"<circle r="1" transform="scale(50)"/>"#);
    for (import, precision) in [(Import::new(), 0.01), (Import::new().curve_precision(1e-4), 1e-4)] {
        let shape = import.parse("a.svg", circle.as_bytes()).unwrap().into_shape::<2>().unwrap();
        let stray = |ends: &[[f64; 2]]| 50.0 - (ends[0][0] + ends[1][0]).hypot(ends[0][1] + ends[1][1]) / 2.0;
        assert!(shape.vertices().windows(2).all(|ends| (0.8 * precision..=precision).contains(&stray(ends))));
    }
    assert!(
        Import::new()
            .curve_precision(1e-300)
            .parse("a.svg", circle.as_bytes())
            .unwrap_err()
            .to_string()
            .contains("limit")
    );
}

#[test]
fn what_is_not_drawn_is_skipped_and_counted() {
    let input = read("a.svg", svg(r##"<style>svg > g.off { display: none !important }</style><text>a</text><image/><use href="#nothing"/>
        <g class="off" style="display: inline"><line x2="1"/></g><g visibility="hidden"><line x2="2"/><line x2="3" style="visibility: visible"/></g>
        <clipPath id="c"><rect width="1" height="1"/></clipPath><g clip-path="url(#c)"/><circle/>"##)).unwrap();
    let skipped = [
        "<use> elements with no target in the file: 1",
        "clips and masks: 1",
        "hidden elements: 2",
        "images and foreign objects: 1",
        "shapes of no size: 1",
        "texts: 1",
    ];
    assert_eq!(input.warnings(), skipped.map(|what| format!("skipped {what}")));
    assert_eq!(input.into_shape::<2>().unwrap().vertices(), [[0.0, 0.0], [3.0, 0.0]]);
}

#[test]
fn bad_and_explosive_drawings_are_refused() {
    let doubling =
        (0..60).map(|i| format!(r##"<g id="g{}"><use href="#g{i}"/><use href="#g{i}"/></g>"##, i + 1));
    let entities = format!(
        "<!DOCTYPE svg [<!ENTITY a \"{}\">]><svg><text>{}</text></svg>",
        "a".repeat(1 << 15),
        "&a;".repeat(1 << 15)
    );
    for (text, expected) in [
        (svg("\n<path d='M0 0 L1'/>"), "line 2: <path>: its path is malformed"),
        (svg("<rect width='wide'/>"), "<rect>: its width, \"wide\", is malformed"),
        (svg("<line x2='1e200'/>"), "larger than the limit"),
        (svg("<g>"), "not well-formed"),
        (svg("<g id='g'><use href='#g'/></g>"), "leads back to itself"),
        (svg(&("<g>".repeat(100_000) + &"</g>".repeat(100_000))), "nested over 128 deep"),
        (svg(&doubling.collect::<String>()), "repeat over 128 MiB"),
        (entities, "entities"),
    ] {
        let message = read("a.svg", text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message:?} lacks {expected:?}");
    }
}

#[test]
fn a_picture_has_holes_dangling_edges_and_a_colour_for_each_cell() {
    let drawing = svg(r#"<path d="M0 0h4v4h-4zM1 1h1.1v1h-1.1zM4 4l1 1M3 0v4"/>"#);
    let plane = arrange_with([shape::<2>("a.svg", drawing)], &Options::new().keep_dangling(true));
    let folder = tempfile::tempdir().unwrap();
    io::write(folder.path().join("x.svg"), &plane).unwrap();
    let text = std::fs::read_to_string(folder.path().join("x.svg")).unwrap();
    let fills = std::collections::BTreeSet::from_iter(text.split("fill=\"#").skip(1).map(|rest| &rest[..6]));
    assert_eq!(fills.len(), 3);

    let again = shape::<2>("x.svg", text);
    assert_identical(&arrange_with([again.clone()], &Options::new().keep_dangling(true)), &plane);
    let parts = again.split();
    assert_eq!(
        Vec::from_iter(parts.iter().filter_map(Shape::name)),
        ["cell_0", "cell_1", "cell_2", "dangling"]
    );
    let first = arrange([parts[0].clone()]);
    assert_eq!(first.solid(&first.select(first.operands()[0]).unwrap()).unwrap().betti().unwrap(), [1, 1]);
}

#[test]
fn names_stay_text_in_pictures() {
    let name = "</script></title><b>&\"\u{0}{{script}}";
    let (plane, folder) =
        (arrange([Shape::cuboid([0.0; 2], [1.0; 2]).with_name(name)]), tempfile::tempdir().unwrap());
    let written = |file: &str| {
        io::Export::new(&plane)
            .cochain(name, &plane.measure(1))
            .unwrap()
            .write(folder.path().join(file))
            .unwrap();
        std::fs::read_to_string(folder.path().join(file)).unwrap()
    };
    let picture = written("x.svg");
    let document = roxmltree::Document::parse(&picture).unwrap();
    let title = document.descendants().find(|node| node.has_tag_name("title")).unwrap().text().unwrap();
    assert_eq!(title, format!("cell 0: area 1.0, in a ({})", name.replace('\0', " ")));

    let page = written("x&y.html");
    let data = page.split_once("application/json\">").unwrap().1.split_once('<').unwrap().0;
    let data: serde_json::Value = serde_json::from_str(data).unwrap();
    assert_eq!([&data["names"][0], &data["fields"][1]["name"]], [&format!("a ({name})"), name]);
    assert!(page.contains("<title>x&#38;y</title>") && !page.contains("://"));
}
