//! PLY, binary or as text: its vertices and faces.

use ply_rs_bw::parser::{ParseError, Parser, Reader};
use ply_rs_bw::ply::{
    ElementDef, Encoding, Property, PropertyAccess, PropertyAccessResult, PropertyType, ScalarType,
};

use super::error::Fault;
use super::input::{Content, Skipped};
use super::text;
use crate::model::Facets;

const AXES: [&str; 3] = ["x", "y", "z"];
const INDICES: [&str; 2] = ["vertex_indices", "vertex_index"];

/// What matters of a vertex or of a face.
#[derive(Default)]
struct Element {
    at: [f64; 3],
    indices: Vec<i64>,
}

impl PropertyAccess for Element {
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
    let (parser, mut source) = (Parser::<Element>::new(), Reader::new(bytes));
    let header = parser.read_header(&mut source)?;
    let (mut coordinates, mut faces, mut skipped) = (None, Vec::new(), Skipped::default());
    for (name, definition) in &header.elements {
        let (count, left) = (definition.count, source.get_ref().len());
        if count > left {
            return Err(Fault::content(format!(
                "the file is cut short: {count} of {} cannot fit in {left} bytes",
                text::quote(name)
            )));
        }
        let mut definition = definition.clone();
        if header.encoding == Encoding::Ascii {
            read_as_f64(&mut definition);
        }
        let has = |property: &&str| definition.properties.contains_key(*property);
        let elements = parser.read_payload_for_element(&mut source, &definition, &header)?;
        match name.as_str() {
            "vertex" if AXES.iter().all(has) => {
                coordinates = Some(Vec::from_iter(elements.iter().flat_map(|vertex| vertex.at)))
            }
            "face" if INDICES.iter().any(has) => faces = elements,
            "vertex" => return Err(Fault::content("its vertices lack x, y or z")),
            "face" if count > 0 => return Err(Fault::content("its faces lack vertex_indices")),
            _ => skipped.note("elements other than vertices and faces", count),
        }
    }
    let coordinates = coordinates.ok_or_else(|| Fault::content("its header has no vertex element"))?;
    let (count, mut facets) = (coordinates.len() / 3, Facets::default());
    for (i, face) in faces.iter().enumerate() {
        if let Some(index) = face.indices.iter().find(|&&index| !(0..count as i64).contains(&index)) {
            return Err(text::no_such_vertex(index, count).within("face", i));
        }
        facets.push(face.indices.iter().map(|&index| index as usize));
    }
    Ok(Content { skipped, ..Content::new(3, coordinates, facets) })
}

/// Text may hold more digits than the `float` that its header declares.
fn read_as_f64(element: &mut ElementDef) {
    for (_, property) in element.properties.iter_mut().filter(|(name, _)| AXES.contains(&name.as_str())) {
        if let PropertyType::Scalar(kind) = &mut property.data_type {
            *kind = ScalarType::Double;
        }
    }
}
