//! What became of the input.

use crate::model::Census;

/// What was unusual about a model, and what was left out of its arrangement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Report {
    pub(super) tolerance: f64,
    pub(super) census: Census,
    pub(super) dangling: usize,
    pub(super) slivers: usize,
    pub(super) is_drastic: bool,
}

impl Report {
    /// The tolerance that was in force.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// How many vertices were moved on to another within the tolerance.
    pub fn welded_vertices(&self) -> usize {
        self.census.welded
    }

    /// How many near misses were closed: vertices beside a segment in the plane, and edges or tips beside a facet in space.
    pub fn sealed_gaps(&self) -> usize {
        self.census.sealed
    }

    /// How many cells thinner than the tolerance were merged into a neighbour. Sealing in space makes many.
    pub fn merged_slivers(&self) -> usize {
        self.slivers
    }

    /// Whether the tolerance seems to have destroyed the model: it collapsed over a tenth of the facets,
    /// or merged over a hundredth of the measure, or changed anything while over a hundredth of the model's size.
    pub fn is_tolerance_drastic(&self) -> bool {
        self.is_drastic
    }

    /// How many input facets had no size, and were left out.
    pub fn empty_facets(&self) -> usize {
        self.census.empty
    }

    /// How many input polygons were not flat to within the tolerance, and stay split into triangles.
    pub fn bent_facets(&self) -> usize {
        self.census.bent
    }

    /// How many input polygons cross themselves. Each covers what its outline goes round an odd
    /// number of times.
    pub fn self_crossing_facets(&self) -> usize {
        self.census.tangled
    }

    /// How many facets have one cell on both sides. They are dropped unless they were asked for.
    pub fn dangling_facets(&self) -> usize {
        self.dangling
    }
}
