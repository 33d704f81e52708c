//! The cells that a user sees, and the fine ones behind them.

use super::fine::{Fine, Unmerged};
use super::provenance::Provenance;
use super::report::Report;
use crate::algebra::{Use, apex, vertices_of};
use crate::bulk::{Lists, Subset, par};
use crate::engine::FacetId;
use crate::exact::{Kernel, Point, PointId, VertexId};
use crate::spatial::Bounds;

/// What a few steps of rounding do to a coordinate, relatively.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// All of an arrangement that does not depend on the ring.
#[derive(Debug)]
pub(crate) struct Finished<const D: usize> {
    pub(crate) kernel: Kernel<D>,
    pub(crate) fine: Fine<D>,
    pub(crate) numbering: Numbering,
    pub(crate) coordinates: Vec<[f64; D]>,
    pub(crate) measures: Vec<f64>,
    /// `levels[p - 1]` has the boundary of each `p`-cell.
    pub(crate) levels: Vec<Lists<Use>>,
    /// The boundary of the outer cell.
    pub(crate) outer: Vec<Use>,
    pub(crate) provenance: Provenance,
    /// The vertices of the kernel that healing has made.
    pub(crate) added: Option<Subset<VertexId>>,
    pub(crate) report: Report,
}

/// Which fine cells make up each finished one, up to the facets.
#[derive(Debug)]
pub(crate) struct Numbering {
    /// `wholes[p - 1]` has, for each `p`-cell, the part that stands for it. Empty if none were merged.
    pub(super) wholes: Vec<Vec<Use>>,
    /// `kept[p]` has the part that stands for each finished `p`-cell.
    pub(super) kept: Vec<Subset>,
}

impl Numbering {
    /// The finished cell of the same dimension that a fine `p`-cell is part of, unless it is gone.
    pub(crate) fn finished(&self, p: usize, cell: usize) -> Option<usize> {
        self.whole(p, cell).map(Use::cell)
    }

    /// The same, oriented as the fine cell is.
    pub(crate) fn whole(&self, p: usize, cell: usize) -> Option<Use> {
        let wholes = p.checked_sub(1).and_then(|level| self.wholes.get(level));
        let whole = wholes.map_or(Use::positive(cell), |wholes| wholes[cell]);
        self.kept[p].contains(whole.cell()).then(|| whole.of(self.kept[p].rank(whole.cell())))
    }

    /// Whether any cells may be made of several.
    pub(crate) fn has_merged(&self) -> bool {
        !self.wholes.is_empty()
    }
}

impl<const D: usize> Finished<D> {
    /// How many `p`-cells there are.
    pub(crate) fn count(&self, p: usize) -> usize {
        p.checked_sub(1).map_or(self.coordinates.len(), |level| self.levels[level].len())
    }

    /// The point that a finished vertex is.
    pub(crate) fn point(&self, vertex: usize) -> &Point<D> {
        &self.fine.points[self.point_id(vertex)]
    }

    pub(crate) fn point_id(&self, vertex: usize) -> PointId {
        PointId::new(self.numbering.kept[0].member(vertex))
    }

    /// How many of the slivers that were merged are bounded by an exact shape, and are thicker than the rounding of
    /// their own coordinates could explain.
    pub(crate) fn true_slivers(&self) -> usize {
        let Self { kernel, fine, .. } = self;
        let Some(Unmerged { slivers, .. }) = &fine.unmerged else { return 0 };
        par::count(slivers.len(), |sliver| {
            let facets = || slivers[sliver].iter().map(|&side| FacetId::of(side));
            let vertices = vertices_of::<PointId>(&fine.levels, facets().map(FacetId::index));
            let places = || vertices.iter().map(|&vertex| fine.points[vertex].at);
            let least = ROUNDING * Bounds::around(places()).largest();
            let is_deep = |facet: FacetId| {
                let on_it = fine.points[PointId::new(apex(&fine.levels, facet.index()))].at;
                let wall = kernel.filtered_plane(fine.plane(facet), &on_it);
                places().any(|at| wall.distance(&at) > least)
            };
            facets().any(|facet| fine.walled.has(fine.owners[facet])) && facets().all(is_deep)
        })
    }

    /// Decides afresh whether its tolerance was drastic, for some facets of a larger model.
    pub(crate) fn judge_as_part_of(&mut self, whole: &Self) {
        let (facets, measure) = (self.provenance.input_count(), whole.measures.iter().sum());
        self.report.judge(&whole.kernel, facets, measure, self.fine.unmerged.as_ref());
    }

    /// The part that stands for a finished facet.
    pub(crate) fn fine_facet(&self, facet: usize) -> FacetId {
        FacetId::new(self.numbering.kept[D - 1].member(facet))
    }
}
