//! What became of the input.

use super::fine::Unmerged;
use crate::exact::Kernel;
use crate::heal::Precision;
use crate::model::Diagnostics;

/// Closing gaps under this share of the model's size loses nothing that was meant.
const NEGLIGIBLE: f64 = 1e-5;

/// A tolerance is drastic if it collapses this share of the facets, merges this share of the measure, or
/// closes a gap of this share of the model's size.
const DRASTIC_FACETS: f64 = 0.1;
const DRASTIC_MEASURE: f64 = 0.01;
const DRASTIC_GAP: f64 = 0.01;

/// What was unusual about a model, and what was left out of its arrangement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Report {
    pub(crate) tolerance: f64,
    pub(crate) diagnostics: Diagnostics,
    pub(crate) dangling: usize,
    pub(crate) slivers: usize,
    pub(crate) lost: usize,
    pub(crate) is_drastic: bool,
    /// The widest gap that was closed, or the thickest sliver that was merged.
    pub(crate) widest_change: f64,
    pub(crate) closed_holes: usize,
    pub(crate) precision: Option<Precision>,
}

impl Report {
    /// Decides whether the tolerance was drastic, given the number of input facets, the measure of the
    /// result, and the slivers that were merged.
    pub(super) fn judge<const D: usize>(
        &mut self,
        kernel: &Kernel<D>,
        facets: usize,
        measure: f64,
        unmerged: Option<&Unmerged>,
    ) {
        let [merged, thickest] = unmerged.map_or([0.0; 2], |all| [all.measure, all.thickest]);
        let widest = self.diagnostics.widest_gap.max(thickest);
        self.widest_change = widest;
        self.is_drastic = widest > (NEGLIGIBLE * kernel.diameter()).max(kernel.round_off())
            && (self.diagnostics.collapsed as f64 > DRASTIC_FACETS * facets as f64
                || merged > DRASTIC_MEASURE * measure
                || widest > DRASTIC_GAP * kernel.diameter());
    }

    /// Adds what became of the input of an earlier step, whose result was input here.
    pub(crate) fn follow(&mut self, earlier: &Self) {
        let (ours, theirs) = (&mut self.diagnostics, &earlier.diagnostics);
        ours.empty += theirs.empty;
        ours.bent += theirs.bent;
        ours.welded += theirs.welded;
        ours.sealed += theirs.sealed;
        ours.crowded += theirs.crowded;
        self.slivers += earlier.slivers;
        self.is_drastic |= earlier.is_drastic;
    }

    /// How many things healing has done.
    pub(crate) fn changes(&self) -> usize {
        self.diagnostics.welded + self.diagnostics.sealed + self.slivers
    }

    /// The tolerance that was in force.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// What an [automatic](crate::Options::auto_tolerance) tolerance was chosen to cover. `None` if it was
    /// chosen to close wider gaps than that, or was not automatic.
    pub fn precision(&self) -> Option<Precision> {
        self.precision
    }

    /// How many vertices were moved on to another within the tolerance.
    pub fn welded_vertices(&self) -> usize {
        self.diagnostics.welded
    }

    /// How many near misses were imprinted: places where a vertex was beside a facet, or an edge passed
    /// another. If things only nearly crossed in one place, it is 1. So it is 0 just if nothing was imprinted.
    pub fn sealed_gaps(&self) -> usize {
        self.diagnostics.sealed
    }

    /// How many facets were not imprinted, because they cross too shallowly or lie too densely for the
    /// tolerance. Gaps beside them may be open still. A concave facet counts once for each of its triangles.
    pub fn crowded_facets(&self) -> usize {
        self.diagnostics.crowded
    }

    /// How many cells thinner than the tolerance were merged into a neighbour.
    pub fn merged_slivers(&self) -> usize {
        self.slivers
    }

    /// How many cells of exact shapes the default tolerance has merged, though they were truly there. That tolerance
    /// goes by the largest coordinate, so a generous box does this. A tolerance of 0 keeps them.
    pub fn lost_cells(&self) -> usize {
        self.lost
    }

    /// Whether the tolerance seems to have destroyed the model: it collapsed over a tenth of the facets,
    /// or merged over a hundredth of the measure, or closed a gap over a hundredth of the model's size.
    /// It never does if all that it closed was under 1e-5 of that size.
    pub fn is_tolerance_drastic(&self) -> bool {
        self.is_drastic
    }

    /// How many open borders were [capped](crate::Options::close_holes).
    pub fn closed_holes(&self) -> usize {
        self.closed_holes
    }

    /// How many input facets had no size, and were left out.
    pub fn empty_facets(&self) -> usize {
        self.diagnostics.empty
    }

    /// How many input polygons were not flat to within the tolerance, and stay split into triangles.
    pub fn bent_facets(&self) -> usize {
        self.diagnostics.bent
    }

    /// How many input polygons cross themselves. Each covers what its outline goes round an odd
    /// number of times.
    pub fn self_crossing_facets(&self) -> usize {
        self.diagnostics.tangled
    }

    /// How many facets have one cell on both sides. They are dropped unless they were asked for.
    pub fn dangling_facets(&self) -> usize {
        self.dangling
    }
}
