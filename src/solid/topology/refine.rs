//! Convex cells, by extending facets to whole hyperplanes.
//!
//! The closure of any of those is a true cell complex, so its homology is that of the point set. But
//! `n` hyperplanes make up to `nᴰ` cells: this is for small solids.

use crate::algebra::{ChainComplex, Use, Z, vertices_of};
use crate::arrangement::Geometry;
use crate::bulk::{ascending, par};
use crate::engine::{Boxed, CellId, FacetId, Partition, Problem, Skeleton, Slits};
use crate::exact::{Generic, Kernel, Plane, PointId, steepest_axis};
use crate::model::Error;

/// The most vertices that the hyperplanes may have in common.
const MAX_VERTICES: f64 = 100_000.0;

/// The convex cells of a box round an arrangement.
pub(super) struct Refinement {
    pub(super) complex: ChainComplex<Z>,
    /// For each top cell, the cell of the arrangement that holds it.
    pub(super) within: Vec<CellId>,
}

/// The cells that the hyperplanes of some fine facets make.
pub(super) fn refine<const D: usize>(
    geometry: &Geometry<D>,
    facets: &[FacetId],
) -> Result<Refinement, Error> {
    let fine = &geometry.fine;
    let boxed = Boxed::new(&geometry.kernel, &ascending(facets.iter().map(|&facet| fine.plane(facet))));
    if ways_to_meet(&boxed.kernel, &boxed.planes) > MAX_VERTICES {
        return Err(Error::TooIntricate);
    }
    let Partition { skeleton, cells } = boxed.cut()?;
    let Skeleton { problem: Problem { points, .. }, mut levels, .. } = skeleton;

    let mut boundaries = cells.boundaries(Slits::Dropped);
    boundaries.pop();
    let within = par::map(boundaries.len(), |cell| {
        let vertices = vertices_of::<PointId>(&levels, boundaries[cell].iter().copied().map(Use::cell));
        geometry.index().cell_at(&boxed.kernel, fine, Generic::new(vertices.into_iter().map(|id| points[id])))
    });
    levels.push(boundaries);
    Ok(Refinement { complex: ChainComplex::from_uses(points.len(), &levels), within })
}

/// The number of ways to choose `D` hyperplanes, of which no two are parallel.
fn ways_to_meet<const D: usize>(kernel: &Kernel<D>, planes: &[Plane]) -> f64 {
    let direction = |&plane: &Plane| {
        let normal = kernel.hyperplane(plane).normal;
        normal.map(|x| (x / normal[steepest_axis(&normal)] + 0.0).to_bits())
    };
    let mut directions: Vec<_> = planes.iter().map(direction).collect();
    directions.sort_unstable();
    let mut ways = vec![0.0; D + 1];
    ways[0] = 1.0;
    for parallel in directions.chunk_by(|a, b| a == b) {
        (1..=D).rev().for_each(|k| ways[k] += ways[k - 1] * parallel.len() as f64);
    }
    ways[D]
}
