//! Wavefront OBJ: its vertices and faces, and its objects or else its groups.

use super::content::{Content, Names, Skipped};
use crate::io::bytes::text;
use crate::io::error::Fault;
use crate::io::marks::HEADING;
use crate::model::Facets;

const NAMING: [&str; 4] = ["o ", "g ", "usemtl", "mtllib"];

/// The statements of the format that say nothing of where a surface is.
const HARMLESS: [&str; 31] = [
    "vt",
    "vn",
    "vp",
    "s",
    "mg",
    "usemtl",
    "mtllib",
    "usemap",
    "maplib",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
    "cstype",
    "deg",
    "bmat",
    "step",
    "curv2",
    "parm",
    "trim",
    "hole",
    "scrv",
    "sp",
    "end",
    "con",
    "vc",
    "vw",
];

#[derive(Default)]
struct Reader {
    coordinates: Vec<f64>,
    facets: Facets,
    skipped: Skipped,
    objects: Names,
    groups: Names,
    /// The greatest index, counted from 1, and its line. A face may come before its vertices.
    greatest: (usize, usize),
    corners: Vec<usize>,
}

pub(super) fn read(text: &str) -> Result<Content, Fault> {
    let mut reader = Reader::default();
    let mut joined = String::new();
    let mut lines = text::statements(text);
    while let Some((number, mut line)) = lines.next() {
        // A name or a folder may end in a backslash, as may a character of a legacy code page.
        if line.ends_with('\\') && !NAMING.iter().any(|keyword| text::begins(line, keyword)) {
            joined.clear();
            while let Some(start) = line.strip_suffix('\\') {
                joined.extend([start, " "]);
                line = lines.next().map_or("", |(_, next)| next);
            }
            joined.push_str(line);
            reader.statement(&joined, number)
        } else {
            reader.statement(line, number)
        }
        .map_err(|fault| fault.on_line(number))?;
    }
    let Reader { coordinates, facets, skipped, objects, groups, greatest: (index, line), .. } = reader;
    let features = Some(objects.features(facets.len()))
        .filter(|all| !all.is_empty())
        .unwrap_or_else(|| groups.features(facets.len()));
    match coordinates.len() / 3 {
        count if index > count => Err(text::no_such_vertex(index, count).on_line(line)),
        0 if !text.starts_with(HEADING) => {
            Err(Fault::content("there is no vertex in it, so it is not an OBJ model"))
        }
        _ => {
            Ok(Content { features, skipped, ..Content::new(3, coordinates, facets) }.with_namesakes_joined())
        }
    }
}

impl Reader {
    fn statement(&mut self, line: &str, number: usize) -> Result<(), Fault> {
        let mut words = line.split_ascii_whitespace();
        match words.next() {
            Some("v" | "V") => text::vertex(&mut words, 3, &mut self.coordinates)?,
            Some("f" | "F" | "fo") => {
                self.corners.clear();
                for word in words {
                    let corner = self.corner(word)?;
                    self.greatest =
                        if corner < self.greatest.0 { self.greatest } else { (corner + 1, number) };
                    self.corners.push(corner);
                }
                if self.corners.len() < 3 {
                    return Err(Fault::content(format!(
                        "a face needs 3 vertices, but has {}",
                        self.corners.len()
                    )));
                }
                self.facets.push(self.corners.iter().copied());
            }
            Some("o" | "O") => self.objects.push(&line[1..], self.facets.len()),
            Some("g" | "G") => self.groups.push(&line[1..], self.facets.len()),
            Some("l" | "p" | "L" | "P") => self.skipped.note("lines and points", 1),
            Some("curv" | "surf") => self.skipped.note("free-form curves and surfaces", 1),
            Some(word) if HARMLESS.iter().any(|known| word.eq_ignore_ascii_case(known)) => {}
            // To pass over a vertex would shift all the later ones.
            Some(word)
                if word
                    .strip_prefix(['v', 'V'])
                    .is_some_and(|rest| rest.starts_with(|c: char| !c.is_ascii_alphabetic())) =>
            {
                return Err(Fault::content(format!(
                    "{} needs a plain space after its \"v\"",
                    text::quote(word)
                )));
            }
            _ => self.skipped.note("unknown statements", 1),
        }
        Ok(())
    }

    /// The vertex, counted from 0, of `v`, `v/vt` or `v/vt/vn`. Negative indices count back.
    fn corner(&self, word: &str) -> Result<usize, Fault> {
        let index = word.split_once('/').map_or(word, |(vertex, _)| vertex);
        let count = self.coordinates.len() / 3;
        match index.parse::<isize>() {
            Ok(0) => Err(Fault::content("there is no vertex 0, as they are counted from 1")),
            Ok(forward @ 1..) => Ok(forward as usize - 1),
            Ok(back) => count.checked_add_signed(back).ok_or_else(|| text::no_such_vertex(back, count)),
            Err(_) => Err(Fault::content(format!("{} is not the index of a vertex", text::quote(word)))),
        }
    }
}
