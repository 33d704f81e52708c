//! What became of the input.

use crate::model::Census;

/// What was unusual about a model, and what was left out of its arrangement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Report {
    pub(super) tolerance: f64,
    pub(super) census: Census,
    pub(super) dangling: usize,
}

impl Report {
    /// The tolerance that was in force.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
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
