//! The complex as the recursion leaves it: exactly flat cells, with seams, slits and dangling facets.

use crate::algebra::{Use, vertices_of, wall_count};
use crate::bulk::{Lists, Loops, Marks, Per, Subset, Table};
use crate::engine::{FacetId, TopCells};
use crate::exact::{Kernel, PieceId, Plane, PointId, Points, VertexId};
use crate::spatial::{Clipped, Hulls, Walled};

/// Exact questions about the point sets of cells are asked here, and answered in finished cells.
#[derive(Debug)]
pub(crate) struct Fine<const D: usize> {
    pub(crate) points: Points<D>,
    /// Of the input pieces.
    pub(crate) corners: Per<PieceId, Lists<PointId>>,
    pub(crate) walled: Walled,
    /// `levels[p - 1]` has the walls of each `p`-cell, up to the facets.
    pub(crate) levels: Vec<Lists<Use>>,
    /// A piece that each facet lies in.
    pub(crate) owners: Table<FacetId, PieceId>,
    /// The pieces that meet another in more than a face of both.
    pub(crate) touched: Option<Subset<PieceId>>,
    /// In space, the points at which each piece is merely touched.
    pub(crate) dots: Option<Per<PieceId, Lists<PointId>>>,
    /// Above three dimensions, the corners of each contact that may lie alone in a cell below the top.
    pub(crate) touches: Lists<PointId>,
    /// Once slivers are merged, these are the finished ones.
    pub(crate) cells: TopCells,
    /// If any slivers were merged.
    pub(crate) unmerged: Option<Unmerged>,
    /// Whether only the skin of a solid counts. Other facets, if any are left, separate nothing.
    pub(crate) is_pared: bool,
}

/// The top cells as they were before slivers were merged.
#[derive(Debug)]
pub(crate) struct Unmerged {
    pub(crate) cells: TopCells,
    /// The places of those that are not slivers. Each became one finished cell.
    pub(super) thick: Subset,
    /// The total measure of the slivers, and their greatest thickness.
    pub(super) measure: f64,
    pub(super) thickest: f64,
    /// The sides of each sliver.
    pub(super) slivers: Lists<Use>,
}

impl<const D: usize> Fine<D> {
    pub(crate) fn facet_count(&self) -> usize {
        self.owners.len()
    }

    #[inline]
    pub(crate) fn hinges(&self, facet: FacetId) -> &[Use] {
        &self.levels[D - 2][facet.index()]
    }

    pub(crate) fn hinge_count(&self) -> usize {
        wall_count(&self.levels, self.points.len())
    }

    pub(crate) fn vertices(&self, facet: FacetId) -> Vec<PointId> {
        vertices_of(&self.levels, [facet.index()])
    }

    #[inline]
    pub(crate) fn plane(&self, facet: FacetId) -> Plane {
        self.walled.support(self.owners[facet])
    }

    /// An input piece, in the form that can be cut.
    pub(crate) fn polytope(&self, kernel: &Kernel<D>, piece: PieceId) -> Clipped<D> {
        self.walled.polytope(kernel, Hulls { points: &self.points, corners: &self.corners }, piece)
    }

    /// The corners of some pieces, but for those that only a seam has, or that are vertices which healing has `added`.
    pub(crate) fn true_corners(
        &self,
        added: Option<&Subset<VertexId>>,
        counts: &(dyn Fn(PieceId) -> bool + Sync),
    ) -> Marks<PointId> {
        let marks = Marks::new(self.points.len());
        let is_added = |corner: PointId| {
            added.zip(self.points[corner].vertex()).is_some_and(|(added, vertex)| added.contains(vertex))
        };
        PieceId::each(self.corners.len(), |piece| {
            if counts(piece) {
                let corners = self.corners[piece].iter().zip(self.walled.true_corners(&self.corners, piece));
                corners
                    .filter(|&(&corner, is_true)| is_true && (added.is_none() || !is_added(corner)))
                    .for_each(|(&corner, _)| marks.mark(corner));
            }
        });
        marks
    }

    /// Whether the piece that a facet lies in meets any other in more than a face of both.
    #[inline]
    pub(crate) fn is_touched(&self, facet: FacetId) -> bool {
        self.touched.as_ref().is_none_or(|touched| touched.contains(self.owners[facet]))
    }

    /// The top cells while every facet of every operand was still in place.
    pub(crate) fn unmerged_cells(&self) -> &TopCells {
        self.unmerged.as_ref().map_or(&self.cells, |unmerged| &unmerged.cells)
    }

    /// The one among the [unmerged cells](Self::unmerged_cells) that a finished one is, but for slivers.
    pub(crate) fn thick_part(&self, cell: usize) -> usize {
        self.unmerged.as_ref().map_or(cell, |unmerged| unmerged.thick.member(cell))
    }

    pub(crate) fn sliver_count(&self) -> usize {
        self.unmerged.as_ref().map_or(0, |unmerged| unmerged.slivers.len())
    }
}
