//! Well-known text, with the curves of SQL/MM: any number of geometries, one after another.

use std::f64::consts::PI;

use super::content::Content;
use super::curves::Curves;
use super::outline::{HEIGHTS, Outlines};
use super::units::crs_of;
use crate::io::bytes::text;
use crate::io::error::Fault;
use crate::model::Feature;

/// The deepest nesting of brackets. A polygon in a multipolygon in a collection needs four.
const MAX_DEPTH: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Point,
    Line,
    Arcs,
    /// Lines and arcs, end to end.
    Compound,
    Polygon,
    /// With the kind of those of its members that name none.
    Many(Option<&'static Kind>),
}

const KINDS: [(&str, Kind); 16] = [
    ("POINT", Kind::Point),
    ("LINESTRING", Kind::Line),
    ("LINEARRING", Kind::Line),
    ("CIRCULARSTRING", Kind::Arcs),
    ("COMPOUNDCURVE", Kind::Compound),
    ("POLYGON", Kind::Polygon),
    ("CURVEPOLYGON", Kind::Polygon),
    ("TRIANGLE", Kind::Polygon),
    ("MULTIPOINT", Kind::Many(Some(&Kind::Point))),
    ("MULTILINESTRING", Kind::Many(Some(&Kind::Line))),
    ("MULTICURVE", Kind::Many(Some(&Kind::Line))),
    ("MULTIPOLYGON", Kind::Many(Some(&Kind::Polygon))),
    ("MULTISURFACE", Kind::Many(Some(&Kind::Polygon))),
    ("POLYHEDRALSURFACE", Kind::Many(Some(&Kind::Polygon))),
    ("TIN", Kind::Many(Some(&Kind::Polygon))),
    ("GEOMETRYCOLLECTION", Kind::Many(None)),
];

fn kind(word: &str) -> Option<Kind> {
    let is = |name: &str| text::begins(word, name) && is_a_suffix(&word[name.len()..]);
    KINDS.iter().find(|(name, _)| is(name)).map(|(_, kind)| *kind)
}

fn is_a_suffix(word: &str) -> bool {
    ["", "Z", "M", "ZM"].iter().any(|suffix| word.eq_ignore_ascii_case(suffix))
}

pub(super) fn is_geometry(text: &str) -> bool {
    let word = text.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
    let rest = text[word.len()..].trim_start_matches([' ', '\t', 'Z', 'z', 'M', 'm']);
    text::begins(text, "SRID=")
        || (kind(word).is_some() && (rest.starts_with('(') || text::begins(rest, "EMPTY")))
}

pub(super) fn read(text: &str, curves: Curves) -> Result<Content, Fault> {
    let mut outlines = Outlines::new(curves);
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
        outlines.end_feature(Feature::default());
    }
}

/// Adds the geometry that a text starts with, and returns what follows it.
pub(super) fn geometry<'a>(outlines: &mut Outlines, mut text: &'a str) -> Result<&'a str, Fault> {
    if let Some((system, bare)) = text::begins(text, "SRID=").then(|| text[5..].split_once(';')).flatten() {
        let crs = system.trim().parse().ok().filter(|&code| code > 0).map(crs_of);
        if outlines.world.crs.is_some() && crs.is_some() && crs != outlines.world.crs {
            outlines
                .skipped
                .note(format!("the other coordinate system, {}, of geometries", text::quote(system)), 1);
        }
        outlines.world.crs = outlines.world.crs.take().or(crs);
        text = bare;
    }
    let mut parser = WktReader { outlines, whole: text, rest: text, depth: 0, width: None };
    parser.geometry(None)?;
    Ok(parser.rest)
}

struct WktReader<'a, 'o> {
    outlines: &'o mut Outlines,
    whole: &'a str,
    rest: &'a str,
    depth: usize,
    /// How many ordinates the points of the list that is being read have.
    width: Option<usize>,
}

impl<'a> WktReader<'a, '_> {
    fn fault(&self, cause: &str) -> Fault {
        let line = self.whole.lines().next().unwrap_or_default();
        let has_commas = line
            .as_bytes()
            .array_windows()
            .any(|[a, b, c]| a.is_ascii_digit() && *b == b',' && c.is_ascii_digit());
        let hint = if has_commas && !line.contains('.') {
            "; if it has decimal commas, make them points"
        } else {
            ""
        };
        match self.rest.trim_start() {
            "" if self.depth > 0 => Fault::content("a bracket is never closed"),
            _ => Fault::content(format!("{} is not WKT: {cause}{hint}", text::quote(line))),
        }
    }

    /// The next word or number, or nothing if a bracket or a comma is next.
    fn peek(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        let ends_a_word = |c: char| matches!(c, '(' | ')' | ',' | ';' | '"') || c.is_whitespace();
        &self.rest[..self.rest.find(ends_a_word).unwrap_or(self.rest.len())]
    }

    fn word(&mut self) -> &'a str {
        let word = self.peek();
        self.rest = &self.rest[word.len()..];
        word
    }

    fn takes(&mut self, mark: char) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    /// The kind that is named next, or else the usual one.
    fn kind(&mut self, usual: Option<Kind>) -> Result<Kind, Fault> {
        let named = kind(self.peek());
        if named.is_some() {
            self.word();
            while !self.peek().is_empty() && is_a_suffix(self.peek()) {
                self.word();
            }
        }
        named.or(usual).ok_or_else(|| self.fault("it names no kind of geometry"))
    }

    /// `EMPTY`, or some items in brackets.
    fn list(&mut self, item: &mut dyn FnMut(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        if self.peek().eq_ignore_ascii_case("EMPTY") {
            self.word();
            return Ok(());
        } else if !self.takes('(') {
            return Err(self.fault("a bracket is missing"));
        } else if self.depth == MAX_DEPTH {
            return Err(Fault::content(format!("brackets are nested more than {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        let mut has_more = !self.rest.trim_start().starts_with(')');
        while has_more {
            item(self)?;
            has_more = self.takes(',');
        }
        if !self.takes(')') {
            return Err(self.fault("a comma or a bracket is missing"));
        }
        self.depth -= 1;
        Ok(())
    }

    fn point(&mut self) -> Result<[f64; 2], Fault> {
        let mut at = [0.0; 2];
        let mut width = 0;
        while let word = self.word()
            && !word.is_empty()
        {
            let value = word.parse().map_err(|_| self.fault("an ordinate is not a number"))?;
            at.get_mut(width).into_iter().for_each(|slot| *slot = value);
            width += 1;
        }
        // Points of several widths are more likely to lack a comma between them.
        if !(2..=4).contains(&width) || *self.width.get_or_insert(width) != width {
            return Err(self.fault("each point needs as many ordinates as the first, from 2 to 4"));
        }
        self.outlines.skipped.note(HEIGHTS, usize::from(width > 2));
        Ok(at)
    }

    /// Appends the points of a curve.
    fn curve(&mut self, kind: Kind, line: &mut Vec<[f64; 2]>) -> Result<(), Fault> {
        let mut points = Vec::new();
        self.width = None;
        match kind {
            Kind::Compound => {
                return self.list(&mut |parser| {
                    parser.kind(Some(Kind::Line)).and_then(|kind| parser.curve(kind, line))
                });
            }
            Kind::Line | Kind::Arcs => {
                self.list(&mut |parser| parser.point().map(|point| points.push(point)))?
            }
            _ => return Err(self.fault("a ring or a part of a curve must be a curve")),
        }
        line.pop_if(|last| points.first() == Some(last));
        if kind == Kind::Line {
            line.extend(points);
        } else if points.len() % 2 == 1 {
            points.as_flattened().iter().try_for_each(|&x| text::in_range(x).map(drop))?;
            line.push(points[0]);
            for &[from, middle, to] in points.array_windows().step_by(2) {
                let sweeps = sweeps([from, middle, to]);
                line.extend(
                    self.outlines.curves.arc([from, middle], sweeps[0], 1.0)?.into_iter().chain([middle]),
                );
                line.extend(self.outlines.curves.arc([middle, to], sweeps[1], 1.0)?.into_iter().chain([to]));
            }
        } else if !points.is_empty() {
            return Err(self.fault("a string of arcs needs an odd number of points"));
        }
        Ok(())
    }

    fn geometry(&mut self, usual: Option<Kind>) -> Result<(), Fault> {
        match self.kind(usual)? {
            Kind::Point => {
                self.width = None;
                let mut point =
                    |parser: &mut Self| parser.point().map(|_| parser.outlines.skipped.note("points", 1));
                if usual.is_some() && self.peek().parse::<f64>().is_ok() {
                    point(self)
                } else {
                    self.list(&mut point)
                }
            }
            Kind::Many(usual) => self.list(&mut |parser| parser.geometry(usual.copied())),
            Kind::Polygon => {
                let mut rings = 0..;
                self.list(&mut |parser| {
                    let mut ring = Vec::new();
                    parser.kind(Some(Kind::Line)).and_then(|kind| parser.curve(kind, &mut ring))?;
                    parser.outlines.ring(rings.next().unwrap_or_default(), ring)
                })
            }
            kind => {
                let mut line = Vec::new();
                self.curve(kind, &mut line)?;
                self.outlines.line(line)
            }
        }
    }
}

/// The turns of the two parts of an arc through three points. Each is twice the angle at the opposite point. If the ends
/// are one, it is a circle.
fn sweeps([from, middle, to]: [[f64; 2]; 3]) -> [f64; 2] {
    let angle = |at: [f64; 2], a: [f64; 2], b: [f64; 2]| {
        let [[ax, ay], [bx, by]] = [a, b].map(|end| [end[0] - at[0], end[1] - at[1]]);
        let cross = ax * by - ay * bx;
        if cross == 0.0 { 0.0 } else { 2.0 * cross.atan2(ax * bx + ay * by) }
    };
    if from == to { [PI; 2] } else { [angle(to, from, middle), angle(from, middle, to)] }
}

pub(super) fn is_a_point(geometry: &str) -> bool {
    text::begins(geometry, "POINT")
}
