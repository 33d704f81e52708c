//! What passes from one stage to the next.

use std::ops::Deref;

use crate::algebra::{ChainComplex, Ring, Use, Z, cancel};
use crate::bulk::Lists;
use crate::model::{Error, Shape};
use crate::spatial::Place;

/// A linear algebraic representation: coordinates, and boundary matrices. It dereferences to its [`ChainComplex`].
///
/// One that a stage has made also remembers the *slits* of its cells: walls that a cell has on both sides, which
/// cancel in a matrix. Without them, gift wrapping may leak through a face.
#[derive(Clone, Debug)]
pub struct Lar<const D: usize> {
    vertices: Vec<[f64; D]>,
    /// `levels[p - 1]` has the walls of each `p`-cell. No use is there twice.
    pub(super) levels: Vec<Lists<Use>>,
    complex: ChainComplex<Z>,
}

impl<const D: usize> Lar<D> {
    /// From a complex and a place for each of its vertices. Edges are turned to run from their lower vertices.
    ///
    /// # Errors
    /// If a coordinate is out of range, a coefficient is not 1 or -1, or a boundary is no cycle over the integers.
    pub fn new<R: Ring>(
        vertices: impl IntoIterator<Item = impl Into<Place<D>>>,
        complex: &ChainComplex<R>,
    ) -> Result<Self, Error> {
        let vertices = Shape::new(vertices, [[0; 0]; 0])?.vertices().to_vec();
        complex.basis(0).expect_count(vertices.len())?;
        Ok(Self::of(vertices, complex.oriented_levels()?))
    }

    pub(super) fn of(vertices: Vec<[f64; D]>, levels: Vec<Lists<Use>>) -> Self {
        let cancelled = Vec::from_iter(levels.iter().map(|level| level.iter().map(cancel).collect()));
        Self { complex: ChainComplex::from_uses(vertices.len(), &cancelled), vertices, levels }
    }

    /// The coordinates of the vertices.
    pub fn vertices(&self) -> &[[f64; D]] {
        &self.vertices
    }
}

impl<const D: usize> Deref for Lar<D> {
    type Target = ChainComplex<Z>;

    fn deref(&self) -> &ChainComplex<Z> {
        &self.complex
    }
}
