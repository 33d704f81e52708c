//! Telling the JSON forms apart, and the simplest of them: a soup.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::error::Fault;
use super::input::{Body, Content, Skipped};
use super::{complex, geojson, lar};

type Indices = Vec<Vec<usize>>;

/// The keys of all the forms.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Document {
    #[serde(rename = "type")]
    geojson_type: Option<IgnoredAny>,
    version: Option<serde_json::Value>,
    dimension: Option<usize>,
    #[serde(alias = "V")]
    vertices: Option<Vec<Vec<f64>>>,
    facets: Option<Indices>,
    boundaries: Option<Vec<complex::Matrix>>,
    #[serde(rename = "EV")]
    edges: Option<Indices>,
    #[serde(rename = "FV")]
    faces: Option<Indices>,
    #[serde(rename = "CV")]
    cells: Option<Indices>,
}

pub(super) fn read(text: &str) -> Result<Content, Fault> {
    let document: Document = serde_json::from_str(text)?;
    let vertices = match document.vertices {
        Some(vertices) => vertices,
        None if document.geojson_type.is_some() => return geojson::read(text),
        None => return Err(Fault::content("it has no \"vertices\" or \"V\", and is not GeoJSON")),
    };
    let dimension = match document.dimension.or(vertices.first().map(Vec::len)) {
        Some(dimension @ 2..) => dimension,
        Some(_) => return Err(Fault::content("a vertex needs 2 coordinates or more")),
        None => return Err(Fault::content("it has no vertices, and no \"dimension\"")),
    };
    if let Some(i) = vertices.iter().position(|vertex| vertex.len() != dimension) {
        let message = format!("it has {} coordinates, but the dimension is {dimension}", vertices[i].len());
        return Err(Fault::content(message).within("vertex", i));
    }
    let body = match (document.facets, document.boundaries) {
        (Some(facets), _) => Body::Facets(facets.into_iter().collect()),
        (None, Some(matrices)) => {
            complex::read(document.version.as_ref(), dimension, vertices.len(), &matrices)?
        }
        (None, None) => {
            lar::read(dimension, vertices.len(), [document.edges, document.faces, document.cells])?
        }
    };
    Ok(Content {
        dimension,
        coordinates: vertices.concat(),
        body,
        features: Vec::new(),
        skipped: Skipped::default(),
    })
}
