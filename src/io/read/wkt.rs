//! Well-known text: any number of geometries, one after another.

use wkt::Wkt;
use wkt::types::{LineString, Polygon};

use super::content::Content;
use super::outline::{HEIGHTS, Outlines};
use crate::io::bytes::text;
use crate::io::error::Fault;

/// The deepest nesting of brackets. A polygon in a multipolygon in a collection needs four.
const MAX_DEPTH: usize = 64;

/// The words that a geometry starts with.
const KEYWORDS: [&str; 7] =
    ["POINT", "LINESTRING", "LINEARRING", "POLYGON", "MULTI", "GEOMETRYCOLLECTION", "SRID="];

pub(super) fn is_geometry(text: &str) -> bool {
    KEYWORDS.iter().any(|keyword| text::begins(text, keyword))
        && (text.contains('(') || text.to_ascii_uppercase().contains("EMPTY"))
}

pub(super) fn read(text: &str) -> Result<Content, Fault> {
    let mut outlines = Outlines::default();
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || [',', ';', '"'].contains(&c));
        if rest.is_empty() {
            return Ok(outlines.finish());
        } else if rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after);
            continue;
        }
        let before = &text[..text.len() - rest.len()];
        rest =
            geometry(&mut outlines, rest).map_err(|fault| fault.on_line(1 + before.matches('\n').count()))?;
        outlines.end_feature(None, None);
    }
}

/// Adds the geometry that a text starts with, and returns what follows it.
pub(super) fn geometry<'a>(outlines: &mut Outlines, text: &'a str) -> Result<&'a str, Fault> {
    let text =
        text::begins(text, "SRID=").then(|| text.split_once(';')).flatten().map_or(text, |(_, bare)| bare);
    let (geometry, after) = text.split_at(extent(text)?);
    let unreadable = |cause| {
        let has_commas = geometry
            .as_bytes()
            .windows(3)
            .any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit());
        let hint = if has_commas && !geometry.contains('.') {
            "; if it has decimal commas, make them points"
        } else {
            ""
        };
        Fault::content(format!("{} is not WKT: {cause}{hint}", text::quote(geometry)))
    };
    let parsed = geometry.parse().or_else(|_| flattened(geometry, outlines).parse()).map_err(unreadable)?;
    add(outlines, &parsed).map(|()| after)
}

/// A geometry with two ordinates to a point, whatever dimension it declares, and with rings as lines.
fn flattened(geometry: &str, outlines: &mut Outlines) -> String {
    let mut flat = String::new();
    let mut widths = std::collections::BTreeSet::new();
    for part in geometry.to_ascii_uppercase().split_inclusive(['(', ')', ',']) {
        let bare = part.trim_end_matches(['(', ')', ',']);
        let mut words = Vec::from_iter(bare.split_whitespace());
        if (3..=4).contains(&words.len()) && words.iter().all(|word| word.parse::<f64>().is_ok()) {
            outlines.skipped.note(HEIGHTS, 1);
            widths.insert(words.len());
            words.truncate(2);
        } else if words.len() == 2 && words[0].parse::<f64>().is_ok() {
            widths.insert(2);
        }
        for word in words {
            let word = word.strip_suffix("ZM").or(word.strip_suffix(['Z', 'M'])).unwrap_or(word);
            flat.extend([if word == "LINEARRING" { "LINESTRING" } else { word }, " "]);
        }
        flat.push_str(&part[bare.len()..]);
    }
    // Points of several widths are more likely to lack a comma between them.
    if widths.len() > 1 { geometry.to_owned() } else { flat }
}

/// The length of the geometry that `text` starts with. It ends with its last bracket, or with EMPTY.
fn extent(text: &str) -> Result<usize, Fault> {
    let mut depth = 0;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' if depth == MAX_DEPTH => {
                return Err(Fault::content(format!("brackets are nested more than {MAX_DEPTH} deep")));
            }
            b'(' => depth += 1,
            b')' if depth == 0 => return Err(Fault::content("a bracket is closed that was not opened")),
            b')' if depth == 1 => return Ok(at + 1),
            b')' => depth -= 1,
            b'\n' if depth == 0 && !text[at..].trim_start().starts_with('(') => return Ok(at),
            _ if depth == 0 && text.as_bytes()[at.saturating_sub(4)..=at].eq_ignore_ascii_case(b"EMPTY") => {
                return Ok(at + 1);
            }
            _ => {}
        }
    }
    if depth == 0 { Ok(text.len()) } else { Err(Fault::content("a bracket is never closed")) }
}

fn add(outlines: &mut Outlines, geometry: &Wkt) -> Result<(), Fault> {
    let heights = std::cell::Cell::new(0);
    let points = |line: &LineString| {
        heights.update(|count| {
            count + line.coords().iter().filter(|point| point.z.or(point.m).is_some()).count()
        });
        Vec::from_iter(line.coords().iter().map(|point| [point.x, point.y]))
    };
    let mut polygon = |polygon: &Polygon| {
        (0..).zip(polygon.rings()).try_for_each(|(i, ring)| outlines.ring(i, points(ring)))
    };
    match geometry {
        Wkt::Polygon(one) => polygon(one)?,
        Wkt::MultiPolygon(many) => many.polygons().iter().try_for_each(polygon)?,
        Wkt::LineString(one) => outlines.line(points(one))?,
        Wkt::MultiLineString(many) => {
            many.line_strings().iter().try_for_each(|line| outlines.line(points(line)))?
        }
        Wkt::GeometryCollection(all) => {
            all.geometries().iter().try_for_each(|member| add(outlines, member))?
        }
        Wkt::Point(_) => outlines.skipped.note("points", 1),
        Wkt::MultiPoint(many) => outlines.skipped.note("points", many.points().len()),
    }
    outlines.skipped.note(HEIGHTS, heights.get());
    Ok(())
}
