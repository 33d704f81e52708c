//! The complex as the recursion leaves it: exactly flat cells, with seams, slits and dangling facets.

use super::slivers::Unmerged;
use crate::algebra::Use;
use crate::bulk::{Lists, NONE, Subset};
use crate::exact::{Plane, Point};
use crate::spatial::PieceId;

/// Exact questions about the point sets of cells are asked here, and answered in finished cells.
#[derive(Debug)]
pub(super) struct Fine<const D: usize> {
    pub(super) points: Vec<Point<D>>,
    /// `levels[p - 1]` has the walls of each `p`-cell, up to the facets.
    pub(super) levels: Vec<Lists<Use>>,
    /// For each facet, a piece that it lies in.
    pub(super) owners: Vec<PieceId>,
    /// The pieces that meet another in more than a face of both.
    pub(super) touched: Option<Subset>,
    /// The top cell on each side of each facet, or [`NONE`].
    pub(super) cell_of: Vec<u32>,
    /// If any slivers were merged.
    pub(super) unmerged: Option<Unmerged>,
    /// `merged[p - 1]` has, for each `p`-cell, the least that it was merged with. Empty without seams.
    pub(super) merged: Vec<Vec<u32>>,
    /// `kept[p]` has the least part of each finished `p`-cell, up to the facets.
    pub(super) kept: Vec<Subset>,
}

impl<const D: usize> Fine<D> {
    /// The finished cell of the same dimension that a `p`-cell is part of, unless it is gone.
    pub(super) fn finished(&self, p: usize, cell: usize) -> Option<usize> {
        let least = p
            .checked_sub(1)
            .and_then(|level| self.merged.get(level))
            .map_or(cell, |merged| merged[cell] as usize);
        self.kept[p].contains(least).then(|| self.kept[p].rank(least) as usize)
    }

    /// The point that a finished vertex is.
    pub(super) fn vertex(&self, vertex: usize) -> Option<&Point<D>> {
        self.kept[0].members().get(vertex).map(|&point| &self.points[point as usize])
    }

    pub(super) fn facets(&self) -> &Lists<Use> {
        &self.levels[D - 2]
    }

    pub(super) fn hinge_count(&self) -> usize {
        self.levels[..D - 2].last().map_or(self.points.len(), Lists::len)
    }

    pub(super) fn plane(&self, facet: usize) -> Plane {
        Plane::new(self.owners[facet].index())
    }

    /// The top cells on the positive and the negative side of a facet; `None` for the outer cell.
    #[inline]
    pub(super) fn sides(&self, facet: usize) -> [Option<usize>; 2] {
        [0, 1].map(|side| {
            Some(self.cell_of[2 * facet + side]).filter(|&cell| cell != NONE).map(|cell| cell as usize)
        })
    }
}

/// The vertices of some cells of the last of `levels`, ascending.
pub(super) fn vertices_of(levels: &[Lists<Use>], cells: impl IntoIterator<Item = usize>) -> Vec<usize> {
    levels.iter().rev().fold(Vec::from_iter(cells), |cells, level| {
        let mut walls: Vec<_> =
            cells.into_iter().flat_map(|cell| &level[cell]).map(|wall| wall.cell()).collect();
        walls.sort_unstable();
        walls.dedup();
        walls
    })
}
