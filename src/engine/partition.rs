//! What the recursion makes.

use super::cells::{FacetId, TopCells};
use super::problem::Problem;
use crate::algebra::{Use, apex};
use crate::bulk::{Lists, Per, Table};
use crate::exact::{PieceId, Plane, PointId};

/// All the cells of a problem up to its facets.
///
/// Each cell has the canonical orientation of its flat. Cells are numbered in the lexicographic
/// order of their sorted walls, so the numbers depend on the geometry alone.
pub(crate) struct Skeleton<const D: usize> {
    pub(crate) problem: Problem<D>,
    /// `levels[p - 1]` has the walls of each `p`-cell. A slit is there twice, once with each sign.
    pub(crate) levels: Vec<Lists<Use>>,
    /// One of the pieces that each facet lies in.
    pub(crate) owners: Table<FacetId, PieceId>,
    pub(crate) facets_of: Per<PieceId, Lists<FacetId>>,
}

impl<const D: usize> Skeleton<D> {
    pub(super) fn facet_count(&self) -> usize {
        self.owners.len()
    }

    #[inline]
    pub(super) fn plane(&self, facet: FacetId) -> Plane {
        self.problem.pieces.planes[self.owners[facet]]
    }

    #[inline]
    pub(super) fn least_vertex(&self, facet: FacetId) -> PointId {
        PointId::new(apex(&self.levels, facet.index()))
    }
}

/// A skeleton, and the cells between its facets.
pub(crate) struct Partition<const D: usize> {
    pub(crate) skeleton: Skeleton<D>,
    pub(crate) cells: TopCells,
}
