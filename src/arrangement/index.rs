//! A tree over fine facets, and what it takes to find the cell that holds a point.

use crate::algebra::Use;
use crate::bulk::{Lists, Loops, Per, Table};
use crate::engine::{CellId, FacetId, FacetTrees, Targets, simplices};
use crate::exact::{Generic, Kernel, PieceId, Plane, Point, PointId, Ray};
use crate::finish::{Fine, Finished};
use crate::spatial::{Hulls, Tree};

/// Where a point is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Location {
    /// In a cell, and not on its boundary: at a vertex, on an edge, and so on up to a top cell.
    Cell {
        /// The dimension of the cell.
        degree: usize,
        /// Its number among the cells of that dimension.
        index: usize,
    },
    /// In the outer cell.
    Outside,
}

/// A tree over some fine facets, each of them a piece.
pub(crate) struct Index<const D: usize> {
    corners: Per<PieceId, Lists<PointId>>,
    planes: Table<PieceId, Plane>,
    /// One for each.
    facets: Per<PieceId, Lists<FacetId>>,
    tree: Tree<D>,
    facet_trees: FacetTrees<D>,
}

impl<const D: usize> std::fmt::Debug for Index<D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Index").field("facets", &self.facets.len()).finish_non_exhaustive()
    }
}

impl<const D: usize> Index<D> {
    pub(crate) fn new(fine: &Fine<D>, facets: Vec<FacetId>) -> Self {
        let corners = PieceId::lists(facets.len(), |piece, corners| {
            corners.extend(fine.vertices(facets[piece.index()]))
        });
        Self {
            tree: Tree::new(Hulls { points: &fine.points, corners: &corners }, 0.0),
            corners,
            planes: PieceId::table(facets.len(), |piece| fine.plane(facets[piece.index()])),
            facets: facets.into_iter().map(|facet| [facet]).collect(),
            facet_trees: FacetTrees::default(),
        }
    }

    /// Whether a point is in the box round its facets.
    pub(super) fn holds(&self, at: &[f64; D]) -> bool {
        self.tree.holds(at)
    }

    /// The top cell that a ray starts in, as the first side that it meets has it. `likely` are places in its list
    /// of facets.
    pub(super) fn cell_behind(&self, fine: &Fine<D>, ray: &Ray<'_, D>, likely: &[PieceId]) -> CellId {
        let Self { corners, planes, facets, tree, facet_trees } = self;
        let hulls = Hulls { points: &fine.points, corners };
        let targets = Targets {
            hulls,
            planes,
            levels: &fine.levels,
            facets_of: facets,
            tree,
            facet_trees,
            is_pared: false,
        };
        let side = self
            .holds(ray.start())
            .then(|| targets.first_hit(ray, likely, &|facet| fine.cells.separates(facet)));
        side.flatten().map_or(CellId::OUTER, |side| fine.cells.facing(side))
    }

    /// The top cell that holds a generic point.
    pub(crate) fn cell_at(&self, kernel: &Kernel<D>, fine: &Fine<D>, point: Generic<D>) -> CellId {
        self.cell_behind(fine, &Ray::through_space(kernel, point), &[])
    }

    /// The lowest finished cell below the top that holds a point.
    pub(super) fn lowest_cell(&self, finished: &Finished<D>, point: &Point<D>) -> Option<Location> {
        let kernel = &finished.kernel;
        let mut found = Vec::new();
        self.tree.around(&point.at, |piece| {
            if kernel.side(&kernel.hyperplane(self.planes[piece]), point).is_zero() {
                found.extend(lowest_cell(finished, D - 1, self.facets[piece][0].index(), point).flatten());
            }
        });
        found.into_iter().min()
    }
}

/// If a point lies in or on a fine `p`-cell: the lowest finished cell that holds it, among those
/// that this cell and its faces are parts of.
fn lowest_cell<const D: usize>(
    finished: &Finished<D>,
    p: usize,
    cell: usize,
    point: &Point<D>,
) -> Option<Option<Location>> {
    let Finished { kernel, fine, numbering, .. } = finished;
    let own = || numbering.finished(p, cell).map(|index| Location::Cell { degree: p, index });
    let Some(level) = p.checked_sub(1) else {
        return kernel.order(&fine.points[PointId::new(cell)], point).is_eq().then(own);
    };
    let mut on_walls = fine.levels[level][cell]
        .iter()
        .filter_map(|wall| lowest_cell(finished, level, wall.cell(), point))
        .peekable();
    if on_walls.peek().is_some() {
        return Some(on_walls.flatten().min().or_else(own));
    }
    let mut corners = Vec::new();
    simplices(&fine.levels[..p], Use::positive(cell), &mut |ids, _| {
        corners.extend(ids.iter().map(|id| &fine.points[*id]))
    });
    kernel.is_within(point, corners.chunks(p + 1)).then(own)
}
