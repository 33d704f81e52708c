//! Convex cells, by extending facets to whole hyperplanes.
//!
//! The closure of any of those is a true cell complex, so its homology is that of the point set. But
//! `n` hyperplanes make up to `nᴰ` cells: this is for neighbourhoods, and for small solids.

use crate::algebra::{ChainComplex, Use, Z, vertices_of};
use crate::arrangement::Geometry;
use crate::bulk::par;
use crate::engine::{Boxed, CellId, FacetId, Partition, Problem, Skeleton, Slits};
use crate::exact::{Plane, Point, PointId, steepest_axis};
use crate::model::Error;

/// The most vertices that the hyperplanes may have in common.
const MAX_VERTICES: f64 = 100_000.0;

pub(super) struct Refiner<'a, const D: usize> {
    geometry: &'a Geometry<D>,
    boxed: Boxed<D>,
}

/// The convex cells of a box round an arrangement.
pub(super) struct Refinement {
    pub(super) complex: ChainComplex<Z>,
    /// For each top cell, the cell of the arrangement that holds it or, near a point, its tip.
    pub(super) within: Vec<CellId>,
    /// The facets on the box, each with the cell of the arrangement that its own top cell is within.
    pub(super) rim: Vec<(usize, CellId)>,
}

impl<'a, const D: usize> Refiner<'a, D> {
    pub(super) fn new(geometry: &'a Geometry<D>) -> Self {
        Self { geometry, boxed: Boxed::new(&geometry.kernel) }
    }

    /// The cells that the hyperplanes of some fine facets make. If `tip` is given, all pass through it.
    pub(super) fn refine(&self, facets: &[FacetId], tip: Option<&Point<D>>) -> Result<Refinement, Error> {
        let fine = &self.geometry.fine;
        let mut planes: Vec<_> = facets.iter().map(|&facet| fine.plane(facet)).collect();
        planes.sort_unstable();
        planes.dedup();
        let is_affordable =
            |planes: &[Plane]| self.ways_to_meet(planes, D - usize::from(tip.is_some())) <= MAX_VERTICES;
        let Partition { skeleton, cells } =
            self.boxed.cut(&planes, &is_affordable)?.ok_or(Error::TooIntricate)?;
        let Skeleton { problem: Problem { points, .. }, mut levels, .. } = skeleton;

        let mut boundaries = cells.boundaries(Slits::Dropped);
        let outer = boundaries.pop();
        let within = par::map(boundaries.len(), |cell| {
            let vertices = vertices_of::<PointId>(&levels, boundaries[cell].iter().copied().map(Use::cell));
            let corners = tip.copied().into_iter().chain(vertices.into_iter().map(|id| points[id]));
            self.geometry.index().cell_near(&self.boxed.kernel, fine, corners)
        });
        let rim =
            outer.into_iter().map(|side| (side.cell(), within[cells.place(cells.facing(-side))])).collect();
        levels.push(boundaries);
        Ok(Refinement { complex: ChainComplex::from_uses(points.len(), &levels), within, rim })
    }

    /// The number of ways to choose so many hyperplanes, of which no two are parallel.
    fn ways_to_meet(&self, planes: &[Plane], count: usize) -> f64 {
        let direction = |&plane: &Plane| {
            let normal = self.boxed.kernel.hyperplane(plane).normal;
            normal.map(|x| (x / normal[steepest_axis(&normal)] + 0.0).to_bits())
        };
        let mut directions: Vec<_> = planes.iter().map(direction).collect();
        directions.sort_unstable();
        let mut ways = vec![0.0; D + 1];
        ways[0] = 1.0;
        for parallel in directions.chunk_by(|a, b| a == b) {
            (1..=D).rev().for_each(|k| ways[k] += ways[k - 1] * parallel.len() as f64);
        }
        ways[count]
    }
}
