//! A file's geometry, before its dimension is a type.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::error::Fault;
use super::{FileError, FileErrorKind, complex, extension, geojson, json, obj, off, ply, stl, text, wkt};
use crate::algebra::Use;
use crate::bulk::Lists;
use crate::model::{Facets, Feature, Shape};

/// The geometry of one file, of whatever dimension it has.
#[derive(Clone, Debug)]
pub struct Input {
    path: PathBuf,
    content: Content,
}

/// What a reader returns.
#[derive(Clone, Debug)]
pub(super) struct Content {
    pub(super) dimension: usize,
    /// Of all the vertices, end to end.
    pub(super) coordinates: Vec<f64>,
    pub(super) body: Body,
    pub(super) features: Vec<Feature>,
    pub(super) skipped: Skipped,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    Facets(Facets),
    /// Convex cells of full dimension, as lists of vertices.
    Cells(Vec<Vec<usize>>),
    /// The boundaries of the cells of each dimension from 1 up to the facets.
    Complex(Vec<Lists<Use>>),
}

/// How many things of each sort a reader passed over.
#[derive(Clone, Debug, Default)]
pub(super) struct Skipped(BTreeMap<&'static str, usize>);

impl Skipped {
    pub(super) fn note(&mut self, what: &'static str, count: usize) {
        if count > 0 {
            *self.0.entry(what).or_default() += count;
        }
    }
}

/// The names that a mesh gives, each with the number of facets before it.
#[derive(Default)]
pub(super) struct Names(Vec<(Box<str>, usize)>);

impl Names {
    pub(super) fn push(&mut self, name: &str, first_facet: usize) {
        self.0.push((name.trim().into(), first_facet));
    }

    /// A feature for each run of facets, out of so many. There are none if nothing is named.
    pub(super) fn features(self, facets: usize) -> Vec<Feature> {
        let Some(&(_, first)) = self.0.first() else { return Vec::new() };
        let ends = Vec::from_iter(self.0.iter().skip(1).map(|(_, start)| *start).chain([facets]));
        let named = self
            .0
            .into_iter()
            .zip(ends)
            .map(|((name, start), end)| (Some(name).filter(|name| !name.is_empty()), start..end));
        let runs = [(None, 0..first)].into_iter().chain(named).filter(|(_, facets)| !facets.is_empty());
        runs.map(|(name, facets)| Feature { name, facets, ..Feature::default() }).collect()
    }
}

impl Content {
    pub(super) fn new(dimension: usize, coordinates: Vec<f64>, facets: Facets) -> Self {
        Self {
            dimension,
            coordinates,
            body: Body::Facets(facets),
            features: Vec::new(),
            skipped: Skipped::default(),
        }
    }
}

/// Reads a file in the format that its extension names.
///
/// # Errors
/// If the file cannot be read, has no known extension, or is malformed.
pub fn read(path: impl AsRef<Path>) -> Result<Input, FileError> {
    let path = path.as_ref();
    let content = std::fs::read(path).map_err(Fault::from).and_then(|bytes| parse(&bytes, &extension(path)));
    Ok(Input { path: path.to_owned(), content: content.map_err(|fault| fault.in_file(path))? })
}

fn parse(bytes: &[u8], extension: &str) -> Result<Content, Fault> {
    if bytes.iter().all(u8::is_ascii_whitespace) {
        return Err(Fault::content("the file is empty"));
    }
    match extension {
        "obj" => obj::read(&text::decode(bytes)),
        "off" => off::read(&text::decode(bytes)),
        "stl" => stl::read(bytes),
        "ply" => ply::read(bytes),
        "wkt" => wkt::read(&text::decode(bytes)),
        "geojson" => geojson::read(&text::decode(bytes)),
        "json" => json::read(&text::decode(bytes)),
        _ => Err(Fault::new(
            FileErrorKind::Format,
            "the name must end in .obj, .off, .stl, .ply, .wkt, .geojson or .json",
        )),
    }
}

impl Input {
    /// The file that it came from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// How many coordinates each vertex has.
    pub fn dimension(&self) -> usize {
        self.content.dimension
    }

    /// A line for each sort of thing in the file that was passed over, with its count.
    pub fn warnings(&self) -> Vec<String> {
        self.content.skipped.0.iter().map(|(what, count)| format!("skipped {what}: {count}")).collect()
    }

    /// The geometry as one shape.
    ///
    /// # Errors
    /// If its dimension is not `D`, a coordinate is out of range, or an index is past the end.
    pub fn into_shape<const D: usize>(self) -> Result<Shape<D>, FileError> {
        let Content { dimension, coordinates, body, features, .. } = self.content;
        if dimension != D {
            let message = format!("it has {dimension} dimensions, where {D} were expected");
            return Err(Fault::new(FileErrorKind::Dimension, message).in_file(&self.path));
        }
        let vertices = Vec::from({ coordinates }.as_chunks::<D>().0);
        let shape = match body {
            Body::Facets(facets) => Shape::checked(vertices, facets),
            Body::Cells(cells) => Shape::skeleton(vertices, cells),
            Body::Complex(levels) => Shape::checked(vertices, complex::facets::<D>(&levels)),
        };
        shape
            .map(|shape| shape.with_features(features))
            .map_err(|error| Fault::from(error).in_file(&self.path))
    }
}
