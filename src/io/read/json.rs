//! Telling the JSON forms apart, and the simplest of them: a soup.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::content::{Body, Content, Listed};
use super::{complex, geojson, lar};
use crate::io::error::Fault;
use crate::io::marks::Matrix;

type Indices = Vec<Vec<usize>>;

/// The keys of all the forms.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Keys {
    version: Option<serde_json::Value>,
    dimension: Option<usize>,
    #[serde(alias = "V", alias = "v")]
    vertices: Option<Vec<Vec<f64>>>,
    facets: Option<Indices>,
    boundaries: Option<Vec<Matrix>>,
    #[serde(rename = "EV", alias = "ev")]
    edges: Option<Indices>,
    #[serde(rename = "FV", alias = "fv")]
    faces: Option<Indices>,
    #[serde(rename = "CV", alias = "cv")]
    cells: Option<Indices>,
}

pub(super) fn read(text: &str) -> Result<Content, Fault> {
    // A sequence of documents, or an array, can only be GeoJSON.
    let first = serde_json::Deserializer::from_str(text).into_iter::<BTreeMap<String, IgnoredAny>>().next();
    let has = |keys: &BTreeMap<String, IgnoredAny>, key: &str| {
        keys.keys().any(|other| other.eq_ignore_ascii_case(key))
    };
    if text.trim_start().starts_with('[')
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
    let vertices = document
        .vertices
        .ok_or_else(|| Fault::content("it has no \"vertices\" or \"V\", and is not GeoJSON"))?;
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
        (Some(facets), _) => (Body::Facets(facets.into_iter().collect()), Listed::Nothing),
        (None, Some(matrices)) => {
            complex::read(text, document.version.as_ref(), dimension, vertices.len(), &matrices)?
        }
        (None, None) => {
            lar::read(dimension, vertices.len(), [document.edges, document.faces, document.cells])?
        }
    };
    Ok(Content { listed, ..Content::of(dimension, vertices.concat(), body) })
}
