//! PLY, binary or as text: its vertices, faces and triangle strips.

use std::io::Read;

use ply_rs_bw::parser::{ParseError, Parser, Reader};
use ply_rs_bw::ply::{
    ElementDef, Encoding, Property, PropertyAccess, PropertyAccessResult, PropertyType, ScalarType,
};

use super::content::{Content, Skipped};
use crate::io::bytes::{decode, text};
use crate::io::error::Fault;
use crate::model::Facets;

const AXES: [&str; 3] = ["x", "y", "z"];
const INDICES: [&str; 2] = ["vertex_indices", "vertex_index"];

/// What matters of a vertex or of a face.
#[derive(Default)]
struct Record {
    at: [f64; 3],
    indices: Vec<i64>,
}

impl PropertyAccess for Record {
    fn new() -> Self {
        Self::default()
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        fn widen<T: Into<i64>>(list: Vec<T>) -> Vec<i64> {
            list.into_iter().map(Into::into).collect()
        }
        if let Some(axis) = AXES.iter().position(|axis| *axis == name) {
            self.at[axis] = match property {
                Property::Char(x) => x.into(),
                Property::UChar(x) => x.into(),
                Property::Short(x) => x.into(),
                Property::UShort(x) => x.into(),
                Property::Int(x) => x.into(),
                Property::UInt(x) => x.into(),
                Property::Float(x) => x.into(),
                Property::Double(x) => x,
                _ => return PropertyAccessResult::UnsupportedType,
            };
        } else if INDICES.contains(&name) {
            self.indices = match property {
                Property::ListChar(list) => widen(list),
                Property::ListUChar(list) => widen(list),
                Property::ListShort(list) => widen(list),
                Property::ListUShort(list) => widen(list),
                Property::ListInt(list) => widen(list),
                Property::ListUInt(list) => widen(list),
                _ => return PropertyAccessResult::UnsupportedType,
            };
        }
        PropertyAccessResult::Set
    }
}

impl From<ParseError> for Fault {
    fn from(error: ParseError) -> Self {
        let message = error.to_string();
        let first_line = message.lines().next().unwrap_or_default();
        match (error.line(), first_line.split_once(": ")) {
            (Some(line), Some((_, cause))) => Self::content(cause).on_line(line),
            _ => Self::content(first_line),
        }
    }
}

pub(super) fn read(bytes: &[u8]) -> Result<Content, Fault> {
    let (header, body) = split(bytes)?;
    let text = header.contains("format ascii").then(|| decode(body).text.replace(',', "."));
    // A blank line would be taken for an element.
    let text = text
        .map(|text| text.split_inclusive('\n').filter(|line| !line.trim().is_empty()).collect::<String>());
    let body = text.as_ref().map_or(body, String::as_bytes);
    let parser = Parser::<Record>::new();
    let mut source = Reader::new(header.as_bytes().chain(body));
    let header = parser.read_header(&mut source)?;
    let mut coordinates = None;
    let mut faces = Vec::new();
    let mut strips = Vec::new();
    let mut skipped = Skipped::default();
    for (name, definition) in &header.elements {
        let count = definition.count;
        let left = source.get_ref().get_ref().1.len();
        if count > left {
            return Err(text::cannot_fit(format_args!("{count} of {}", text::quote(name)), left));
        }
        let mut definition = definition.clone();
        if header.encoding == Encoding::Ascii {
            read_as_f64(&mut definition);
        }
        let has = |property: &&str| definition.properties.contains_key(*property);
        if definition.properties.is_empty() && count > 0 {
            return Err(Fault::content(format!("its element {} has no properties", text::quote(name))));
        }
        let elements = parser.read_payload_for_element(&mut source, &definition, &header)?;
        match name.as_str() {
            "vertex" if AXES.iter().all(has) => {
                coordinates = Some(Vec::from_iter(elements.iter().flat_map(|vertex| vertex.at)))
            }
            "face" if INDICES.iter().any(has) => faces = elements,
            "tristrips" if INDICES.iter().any(has) => strips = elements,
            "vertex" => return Err(Fault::content("its vertices lack x, y or z")),
            "face" if count > 0 => return Err(Fault::content("its faces lack vertex_indices")),
            _ => skipped.note("elements other than vertices and faces", count),
        }
    }
    let coordinates = coordinates.ok_or_else(|| Fault::content("its header has no vertex element"))?;
    let count = coordinates.len() / 3;
    let mut facets = Facets::default();
    let mut push = |indices: &[i64]| match indices.iter().find(|&&index| !(0..count as i64).contains(&index))
    {
        Some(index) => Err(text::no_such_vertex(index, count)),
        None => {
            facets.push(indices.iter().map(|&index| index as usize));
            Ok(())
        }
    };
    for (i, face) in faces.iter().enumerate() {
        push(&face.indices).map_err(|fault| fault.within("face", i))?;
    }
    for (i, strip) in strips.iter().enumerate() {
        triangles(&strip.indices)
            .try_for_each(|corners| push(&corners))
            .map_err(|fault| fault.within("strip", i))?;
    }
    Ok(Content { skipped, ..Content::new(3, coordinates, facets) })
}

/// The header in lower case, with plain line ends and its comments blanked; and the body.
fn split(bytes: &[u8]) -> Result<(String, &[u8]), Fault> {
    let mut header = String::new();
    let mut rest = bytes.trim_ascii_start();
    // A binary body may start with a line feed, so a carriage return is only a line end of its own if the first is.
    let has_feeds = !rest[3.min(rest.len())..].starts_with(b"\r") || rest[3..].starts_with(b"\r\n");
    while let Some(end) = rest.iter().position(|&byte| byte == if has_feeds { b'\n' } else { b'\r' }) {
        let line = String::from_utf8_lossy(&rest[..end]).to_ascii_lowercase();
        let words = Vec::from_iter(line.split_ascii_whitespace());
        rest = &rest[end + 1..];
        match words.first() {
            Some(&("ply" | "format" | "element" | "property" | "end_header")) => {
                header.push_str(&words.join(" "))
            }
            None | Some(&("comment" | "obj_info")) => header.push_str("comment"),
            Some(word) => {
                let line = 1 + header.lines().count();
                return Err(Fault::content(format!("{} has no place in a PLY header", text::quote(word)))
                    .on_line(line));
            }
        }
        header.push('\n');
        if words == ["end_header"] {
            return Ok((header, rest));
        }
    }
    Err(Fault::content("the file is cut short: \"end_header\" is missing"))
}

/// The triangles of some strips, which -1 parts. Those that repeat a vertex only join two strips.
fn triangles(indices: &[i64]) -> impl Iterator<Item = [i64; 3]> {
    let strips = indices.split(|&index| index == -1);
    let all =
        strips.flat_map(|strip| strip.windows(3).enumerate().map(|(i, w)| [w[i % 2], w[1 - i % 2], w[2]]));
    all.filter(|[a, b, c]| a != b && b != c && c != a)
}

/// Text may hold more digits than the `float` that its header declares.
fn read_as_f64(element: &mut ElementDef) {
    for (_, property) in element.properties.iter_mut().filter(|(name, _)| AXES.contains(&name.as_str())) {
        if let PropertyType::Scalar(kind) = &mut property.data_type {
            *kind = ScalarType::Double;
        }
    }
}
