//! Exact point location.

use super::Arrangement;
use super::fine::{Fine, vertices_of};
use super::finish::Geometry;
use super::mosaic::Mosaics;
use super::shoot::Targets;
use super::simplices::simplices;
use super::soup::{Pieces, Soup};
use crate::algebra::{Ring, Use};
use crate::bulk::{Lists, Subset, par};
use crate::exact::{Flat, Kernel, Point, PointId, Ray};
use crate::model::Error;
use crate::spatial::Tree;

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
pub(super) struct Index<const D: usize> {
    soup: Soup<D>,
    facets: Lists<u32>,
    tree: Tree<D>,
    mosaics: Mosaics<D>,
}

impl<const D: usize> std::fmt::Debug for Index<D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Index").field("facets", &self.facets.len()).finish_non_exhaustive()
    }
}

impl<const D: usize> Index<D> {
    pub(super) fn new(fine: &Fine<D>, facets: &[u32]) -> Self {
        let corners = Lists::build(facets.len(), |i, corners| {
            corners.extend(vertices_of(&fine.levels, [facets[i] as usize]).into_iter().map(PointId::new));
        });
        let pieces = Pieces {
            corners,
            planes: par::map(facets.len(), |i| fine.plane(facets[i] as usize)),
            tight: Vec::new(),
        };
        let soup = Soup::new(Flat::SPACE, fine.points.clone(), pieces);
        Self {
            tree: Tree::new(soup.hulls(), 0.0),
            mosaics: Mosaics::default(),
            soup,
            facets: facets.iter().map(|&facet| [facet]).collect(),
        }
    }

    /// Calls `visit` on each facet that a point may be on.
    fn around(&self, at: &[f64; D], mut visit: impl FnMut(usize)) {
        self.tree.around(at, |piece| visit(self.facets[piece.index()][0] as usize));
    }

    /// The top cell that holds a generic point near the first of `corners`, which span the space.
    pub(super) fn cell_near(
        &self,
        kernel: &Kernel<D>,
        fine: &Fine<D>,
        corners: impl Iterator<Item = Point<D>>,
    ) -> Option<usize> {
        let ray = Ray::through_space(kernel, corners);
        let Self { soup, facets, tree, mosaics } = self;
        let targets = Targets { soup, levels: &fine.levels, facets_of: facets, tree, mosaics };
        let separates = |facet: usize| fine.sides(facet)[0] != fine.sides(facet)[1];
        let side = self.tree.holds(ray.start()).then(|| targets.first_hit(&ray, separates))??;
        fine.sides(side.cell())[usize::from(side.is_negative())]
    }

    /// The wanted facets that a point lies in or on, each with the lowest finished cell of it that does too.
    pub(super) fn facets_at(
        &self,
        kernel: &Kernel<D>,
        fine: &Fine<D>,
        point: &Point<D>,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Vec<(usize, Option<Location>)> {
        let mut found = Vec::new();
        self.around(&point.at, |facet| {
            if is_wanted(facet) && kernel.side(&kernel.gauge(fine.plane(facet)), point).is_zero() {
                found
                    .extend(lowest_cell(kernel, fine, D - 1, facet, point).map(|location| (facet, location)));
            }
        });
        found
    }
}

/// If a point lies in or on a fine `p`-cell: the lowest finished cell that holds it, among those
/// that this cell and its faces are parts of.
fn lowest_cell<const D: usize>(
    kernel: &Kernel<D>,
    fine: &Fine<D>,
    p: usize,
    cell: usize,
    point: &Point<D>,
) -> Option<Option<Location>> {
    let own = || fine.finished(p, cell).map(|index| Location::Cell { degree: p, index });
    let Some(level) = p.checked_sub(1) else {
        return kernel.order(&fine.points[cell], point).is_eq().then(own);
    };
    let mut on_walls = fine.levels[level][cell]
        .iter()
        .filter_map(|wall| lowest_cell(kernel, fine, level, wall.cell(), point))
        .peekable();
    if on_walls.peek().is_some() {
        return Some(on_walls.flatten().min().or_else(own));
    }
    let mut corners = Vec::new();
    simplices(&fine.levels[..p], Use::positive(cell), &mut |ids, _| {
        corners.extend(ids.iter().map(|id| &fine.points[id.index()]))
    });
    kernel.is_within(point, corners.chunks(p + 1)).then(own)
}

impl<const D: usize> Geometry<D> {
    /// Over the parts of all the finished facets.
    pub(super) fn index(&self) -> &Index<D> {
        self.index.get_or_compute(|| {
            let parts =
                Subset::new(self.fine.facets().len(), |facet| self.fine.finished(D - 1, facet).is_some());
            Index::new(&self.fine, parts.members())
        })
    }

    fn locate(&self, at: [f64; D]) -> Location {
        let (Self { kernel, fine, .. }, index) = (self, self.index());
        if !index.tree.holds(&at) {
            return Location::Outside;
        }
        let point = Point::given(at);
        index
            .facets_at(kernel, fine, &point, |_| true)
            .into_iter()
            .filter_map(|(_, location)| location)
            .min()
            .unwrap_or_else(|| {
                let cell = index.cell_near(
                    kernel,
                    fine,
                    [point].into_iter().chain((0..D).map(|axis| point.nudged(axis))),
                );
                cell.map_or(Location::Outside, |index| Location::Cell { degree: D, index })
            })
    }
}

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// The lowest cell that holds a point, exactly. The first call builds an index.
    ///
    /// A vertex that had to be rounded is not exactly at its rounded coordinates.
    ///
    /// ```
    /// use cochain::{Arrangement, Location, Model, Shape, Z2};
    ///
    /// let plane = Arrangement::<2, Z2>::new(&Model::from_iter([Shape::grid([2, 1])?]))?;
    /// assert_eq!(plane.locate([1.5, 0.5])?, Location::Cell { degree: 2, index: 1 });
    /// assert_eq!(plane.locate([0.0, 0.5])?, Location::Cell { degree: 1, index: 0 });
    /// assert_eq!(plane.locate([3.0, 0.5])?, Location::Outside);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a coordinate is NaN.
    pub fn locate(&self, point: impl Into<nalgebra::Point<f64, D>>) -> Result<Location, Error> {
        Ok(self.locate_all([point])?[0])
    }

    /// [`locate`](Self::locate) for many points, in parallel.
    ///
    /// # Errors
    /// If a coordinate is NaN. The error counts the points as vertices.
    pub fn locate_all(
        &self,
        points: impl IntoIterator<Item = impl Into<nalgebra::Point<f64, D>>>,
    ) -> Result<Vec<Location>, Error> {
        let points: Vec<[f64; D]> = points.into_iter().map(|point| point.into().into()).collect();
        if let Some(vertex) = points.iter().position(|at| at.iter().any(|x| x.is_nan())) {
            return Err(Error::Coordinate { vertex, value: f64::NAN });
        }
        let geometry = &*self.geometry;
        geometry.index();
        Ok(par::map_costly(points.len(), |i| geometry.locate(points[i])))
    }
}
