//! Telling the JSON forms apart, and the simplest of them: a soup.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::content::{Body, Content, Listed};
use super::scene::gltf;
use super::{complex, geojson, hyperplanes, lar};
use crate::io::bytes::text;
use crate::io::error::Fault;
use crate::io::marks::Matrix;

type Indices = Vec<Vec<Whole>>;

/// An index. Arrays of floats are often saved as they are.
#[derive(Deserialize)]
#[serde(try_from = "serde_json::Number")]
struct Whole(usize);

impl TryFrom<serde_json::Number> for Whole {
    type Error = String;

    fn try_from(number: serde_json::Number) -> Result<Self, String> {
        let index =
            number.as_u64().map(|index| index as usize).or_else(|| text::exactly_whole(number.as_f64()?));
        index
            .map(Self)
            .ok_or_else(|| format!("an index must be a whole number, and not negative, but is {number}"))
    }
}

fn indices(lists: Indices) -> Vec<Vec<usize>> {
    lists.into_iter().map(|list| list.into_iter().map(|Whole(index)| index).collect()).collect()
}

/// The text with `null` for each `NaN` and `Infinity`, which Python writes though JSON has none.
fn finite(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let mut is_a_string = false;
    let part = |part: &str| {
        let mended = if is_a_string {
            part.to_owned()
        } else {
            part.replace("-Infinity", "null").replace("Infinity", "null").replace("NaN", "null")
        };
        let escapes = part.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        is_a_string ^= escapes % 2 == 0;
        mended
    };
    text.split_inclusive('"').map(part).collect()
}

/// The keys of all the forms.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Keys {
    version: Option<Value>,
    dimension: Option<usize>,
    #[serde(alias = "V", alias = "v")]
    vertices: Option<Vec<Vec<f64>>>,
    facets: Option<Indices>,
    hyperplanes: Option<Vec<Vec<Value>>>,
    frame: Option<Value>,
    boundaries: Option<Vec<Matrix>>,
    #[serde(rename = "EV", alias = "ev")]
    edges: Option<Indices>,
    #[serde(rename = "FV", alias = "fv")]
    faces: Option<Indices>,
    #[serde(rename = "CV", alias = "cv")]
    cells: Option<Indices>,
}

pub(super) fn read(text: &str, folder: Option<&Path>) -> Result<Content, Fault> {
    let text = &*finite(text);
    // A sequence of documents, or an array, can only be GeoJSON.
    let first = serde_json::Deserializer::from_str(text).into_iter::<BTreeMap<String, IgnoredAny>>().next();
    let has = |keys: &BTreeMap<String, IgnoredAny>, key: &str| {
        keys.keys().any(|other| other.eq_ignore_ascii_case(key))
    };
    if first
        .iter()
        .flatten()
        .any(|keys| has(keys, "asset") && !has(keys, "vertices") && !has(keys, "V") && !has(keys, "type"))
    {
        return gltf::read_text(text, folder);
    } else if text.trim_start().starts_with('[')
        || first.is_some_and(|keys| {
            keys.map_or_else(
                |_| text.contains("\"type\""),
                |keys| has(&keys, "type") && !has(&keys, "vertices") && !has(&keys, "V"),
            )
        })
    {
        return geojson::read(text);
    }
    let document: Keys = serde_json::from_str(text)?;
    if let (None, Some(rows)) = (&document.vertices, &document.hyperplanes) {
        return hyperplanes::read(rows, document.dimension, document.frame.as_ref());
    }
    let vertices = document.vertices.ok_or_else(|| {
        Fault::content("it has no \"vertices\", \"V\" or \"hyperplanes\", and is not GeoJSON")
    })?;
    let dimension = match document.dimension.or(vertices.first().map(Vec::len)) {
        Some(dimension @ 2..) => dimension,
        Some(_) => return Err(Fault::content("a vertex needs 2 coordinates or more")),
        None => return Err(Fault::content("it has no vertices, and no \"dimension\"")),
    };
    if let Some(i) = vertices.iter().position(|vertex| vertex.len() != dimension) {
        let message = format!("it has {} coordinates, but the dimension is {dimension}", vertices[i].len());
        return Err(Fault::content(message).within("vertex", i));
    }
    let (body, listed) = match (document.facets, document.boundaries) {
        (Some(facets), _) => (Body::Facets(indices(facets).into_iter().collect()), Listed::Nothing),
        (None, Some(matrices)) => {
            complex::read(text, document.version.as_ref(), dimension, vertices.len(), &matrices)?
        }
        (None, None) => lar::read(
            dimension,
            vertices.len(),
            [document.edges, document.faces, document.cells].map(|lists| lists.map(indices)),
        )?,
    };
    Ok(Content { listed, ..Content::of(dimension, vertices.concat(), body) })
}
