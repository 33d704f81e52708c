//! A file's geometry, before its dimension is a type.

use std::path::{Path, PathBuf};

use super::content::{Body, Content};
use super::domain::{domain, stored};
use crate::algebra::Use;
use crate::arrangement::shape_of;
use crate::bulk::precompiled;
use crate::calculus::Domain;
use crate::io::bytes::code_page;
use crate::io::error::{Fault, FileError, FileErrorKind};
use crate::model::{Feature, Hyperplanes, Labels, Shape};

/// The geometry of one file, of whatever dimension it has.
#[derive(Clone, Debug)]
pub struct Input {
    path: PathBuf,
    stem: String,
    content: Content,
    /// Whether it has names that may be in another code page than they were read in.
    has_doubtful_names: bool,
}

impl Input {
    pub(super) fn new(path: &Path, stem: &str, content: Content) -> Self {
        let is_doubtful = |feature: &Feature| {
            [feature.name(), feature.properties()].iter().flatten().any(|text| !text.is_ascii())
        };
        let has_doubtful_names = content.guess.is_some() && content.features.iter().any(is_doubtful);
        Self { path: path.to_owned(), stem: stem.to_owned(), content, has_doubtful_names }
    }

    /// The file that it came from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// How many coordinates each vertex has.
    pub fn dimension(&self) -> usize {
        self.content.dimension
    }

    /// A line for each sort of thing in the file that was passed over, with its count, or assumed.
    pub fn warnings(&self) -> Vec<String> {
        let guess = self.content.guess.filter(|_| self.has_doubtful_names);
        let names = guess
            .map(|encoding| format!("it is not UTF-8, so its names are read as {}", code_page(encoding)));
        self.content.skipped.warnings().chain(self.content.doubts.iter().cloned()).chain(names).collect()
    }

    /// A warning that names both, if the two files state different units or coordinate systems. Nothing converts them.
    pub fn mismatch(&self, other: &Self) -> Option<String> {
        let [ours, theirs] = super::units::mismatch([&self.content, &other.content])?;
        Some(format!(
            "{} {ours}, but {} {theirs}; nothing is converted",
            self.path.display(),
            other.path.display()
        ))
    }

    /// The geometry as one shape, named after the file.
    ///
    /// # Errors
    /// If its dimension is not `D`, a coordinate is out of range, or an index is past the end.
    pub fn into_shape<const D: usize>(self) -> Result<Shape<D>, FileError> {
        precompiled!(shape as fn(Input) -> Result<Shape<D>, FileError>)(self)
    }

    /// The cells of the file as they are, with no arranging: the elements of a Gmsh mesh, with the names of its
    /// physical groups; LAR lists; a complex; or the polygons of a surface, or the segments of a curve.
    ///
    /// # Errors
    /// If its dimension is not `D`, or its cells make no complex.
    pub fn into_domain<const D: usize>(self) -> Result<Domain<D>, FileError> {
        self.expect_dimension(D)?;
        precompiled!(domain as fn(Content) -> Result<Domain<D>, Fault>)(self.content)
            .map_err(|fault| fault.in_file(&self.path))
    }

    /// A complex that was written as JSON, as it was stored: with its numbers, signs, measures, labels and sources.
    ///
    /// # Errors
    /// If the file is of another kind, or its dimension is not `D`.
    pub fn into_complex<const D: usize>(self) -> Result<Domain<D>, FileError> {
        self.expect_dimension(D)?;
        precompiled!(stored as fn(Content) -> Result<Domain<D>, Fault>)(self.content)
            .map_err(|fault| fault.in_file(&self.path))
    }

    fn expect_dimension(&self, expected: usize) -> Result<(), FileError> {
        let dimension = self.dimension();
        let message = format!("it has {dimension} dimensions, where {expected} were expected");
        if dimension == expected {
            Ok(())
        } else {
            Err(Fault::new(FileErrorKind::Dimension, message).in_file(&self.path))
        }
    }

    /// The operands of the file: for an image, a shape for each label, named as in `brain.17`; and
    /// otherwise the [one shape](Self::into_shape).
    ///
    /// # Errors
    /// As [`into_shape`](Self::into_shape).
    pub fn into_operands<const D: usize>(self) -> Result<Vec<Shape<D>>, FileError> {
        let is_image = matches!(self.content.body, Body::Image(_));
        let stem = self.stem.clone();
        let shape = self.into_shape()?;
        if !is_image || shape.features().is_empty() {
            return Ok(vec![shape]);
        }
        let named = |mut label: Shape<D>| {
            label.labels.label = label.labels.name.clone();
            let name = format!("{stem}.{}", label.name().unwrap_or_default());
            label.with_name(&name)
        };
        Ok(shape.split().into_iter().map(named).collect())
    }
}

fn shape<const D: usize>(input: Input) -> Result<Shape<D>, FileError> {
    input.expect_dimension(D)?;
    let Content { coordinates, body, features, world, labels, .. } = input.content;
    let vertices = Vec::from({ coordinates }.as_chunks::<D>().0);
    let shape = match body {
        Body::Facets(facets) => Shape::checked(vertices, facets).map(|shape| shape.with_features(features)),
        Body::Cells(cells) => Shape::from_cells(vertices, cells),
        Body::Complex(levels) => {
            let shape =
                shape_of(&vertices, &levels, &Vec::from_iter((0..levels[D - 2].len()).map(Use::positive)));
            shape.check_coordinates().map(|()| shape)
        }
        Body::Image(raster) => raster.shape(),
        Body::Hyperplanes(rows, is_framed) => {
            Hyperplanes::checked(rows).map(|all| if is_framed { all.framed() } else { all.whole() })
        }
    };
    let mut shape = shape.map_err(|error| Fault::from(error).in_file(&input.path))?;
    shape.labels = Labels { features: shape.labels.features, world: world.into(), ..labels };
    Ok(shape.with_name(&input.stem))
}
