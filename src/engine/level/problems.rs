//! All the distinct problems of one dimension.
//!
//! Each is a convex set with the traces that the input pieces leave on it. Those, and so its cells, do not depend on
//! the problem above through which it was reached.

use std::ops::Range;

use crate::bulk::{Lists, Table, id, par};
use crate::exact::{Flat, PieceId, Plane, PointId, Points};

id! {
    /// A corner of a convex set, and of those of its faces that have it.
    CornerId
}

/// So many convex sets repay a task.
const SETS_A_TASK: usize = 128;

/// The corners of the convex sets of all dimensions.
pub(in crate::engine) struct CornerTable<const D: usize> {
    /// Distinct, and in lexicographic order.
    pub(in crate::engine) points: Points<D>,
    pub(super) ids: Table<CornerId, PointId>,
    /// The hyperplanes through each. A trace has those of its problem among them. On a line, none are needed.
    pub(super) through: Lists<Plane>,
}

impl<const D: usize> CornerTable<D> {
    #[inline]
    pub(super) fn throughs<'a>(
        &'a self,
        set: &'a [CornerId],
    ) -> impl ExactSizeIterator<Item = &'a [Plane]> + Clone {
        set.iter().map(|corner| &self.through[corner.index()])
    }

    #[inline]
    pub(super) fn ids<'a>(&'a self, set: &'a [CornerId]) -> impl ExactSizeIterator<Item = PointId> + Clone {
        set.iter().map(|&corner| self.ids[corner])
    }
}

pub(in crate::engine) struct Problems<const D: usize> {
    pub(in crate::engine) dimension: usize,
    pub(super) flats: Vec<Flat<D>>,
    /// For each problem, the dimensions of its own convex set and then of each trace. A trace may have any, up to that
    /// of the problem, but is no face of it.
    pub(super) dimensions: Lists<u8>,
    /// The corners of all those sets, in the order of their points. Space has none.
    pub(super) sets: Lists<CornerId>,
    /// The pairs of traces that may meet, if they are known.
    pub(super) pairs: Option<Vec<Vec<[PieceId; 2]>>>,
}

impl<const D: usize> Problems<D> {
    pub(in crate::engine) fn len(&self) -> usize {
        self.flats.len()
    }

    /// The corners of a problem's own convex set.
    #[inline]
    pub(super) fn own(&self, problem: usize) -> &[CornerId] {
        &self.sets[self.dimensions.range(problem).start]
    }

    /// The sets that are the traces of a problem.
    #[inline]
    pub(super) fn traces(&self, problem: usize) -> Range<usize> {
        let sets = self.dimensions.range(problem);
        sets.start + 1..sets.end
    }

    #[inline]
    pub(super) fn dimension_of(&self, set: usize) -> usize {
        self.dimensions.items()[set].into()
    }

    /// How many of so many steps, over all its problems, repay a task.
    pub(super) fn grain(&self, steps: usize) -> usize {
        let tasks = ((self.sets.len() << self.dimension) / (4 * SETS_A_TASK)).clamp(1, par::TASKS);
        steps.div_ceil(tasks).max(1)
    }
}
