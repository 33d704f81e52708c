//! Well-known text: any number of geometries, one after another.

use wkt::Wkt;
use wkt::types::{LineString, Polygon};

use super::error::Fault;
use super::input::Content;
use super::outline::Outlines;
use super::text;

/// The deepest nesting of brackets. A polygon in a multipolygon in a collection needs four.
const MAX_DEPTH: usize = 64;

pub(super) fn read(text: &str) -> Result<Content, Fault> {
    let (mut outlines, mut rest) = (Outlines::default(), text);
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
        if rest.is_empty() {
            return Ok(outlines.finish());
        }
        let before = &text[..text.len() - rest.len()];
        let mut step = || {
            let (geometry, after) = rest.split_at(extent(rest)?);
            let unreadable = |cause| Fault::content(format!("{} is not WKT: {cause}", text::quote(geometry)));
            add(&mut outlines, &geometry.parse().map_err(unreadable)?).map(|()| after)
        };
        rest = step().map_err(|fault| fault.on_line(1 + before.matches('\n').count()))?;
        outlines.end_feature(None, None);
    }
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
    fn points(line: &LineString) -> impl Iterator<Item = [f64; 2]> {
        line.coords().iter().map(|point| [point.x, point.y])
    }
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
    Ok(())
}
