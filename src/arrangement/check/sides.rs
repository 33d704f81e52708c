//! That no cells overlap. It is asked of the fine complex, whose cells are exactly flat.

use std::cmp::Reverse;
use std::f64::consts::E;

use super::crossing::{blame, is_covered};
use super::violation::Violation;
use crate::algebra::Use;
use crate::arrangement::index::Index;
use crate::bulk::{Loops, par};
use crate::engine::{FacetId, Slits, simplices};
use crate::exact::{Flat, Generic, PieceId, Point, PointId, Ray, area_vector, steepest_axis};
use crate::finish::Finished;
use crate::spatial::Vector;

/// A ray tries the sides of its own cell first, if there are no more than this.
const FEW_SIDES: usize = 48;

/// The most points that are tried in one facet. It is small, as each try looks at all the simplices of that.
const MAX_TRIES: usize = 32;

/// A ray from each facet that separates two cells first meets a side of the cell that it left a side of.
/// That fails where cells overlap and no edge shows it: one that is nested wrongly, or two that lie flush.
pub(super) fn check_sides<const D: usize>(finished: &Finished<D>) -> Result<(), Violation> {
    let Finished { kernel, fine, .. } = finished;
    let facets = FacetId::those(fine.facet_count(), |facet| fine.cells.separates(facet));
    let index = Index::new(fine, facets.iter().collect());
    let boundaries = fine.cells.boundaries(Slits::Dropped);
    let is_wrong = |facet: FacetId| {
        // A ray from a vertex ties with all that meets there, which is slow to settle. So try a plain point first.
        if let Some(point) = point_beside(finished, facet) {
            let side = kernel.side(&kernel.hyperplane(fine.plane(facet)), &point).is_positive();
            let cell = fine.cells.facing(Use::new(facet.index(), side));
            let sides = Some(&boundaries[fine.cells.place(cell)]).filter(|sides| sides.len() <= FEW_SIDES);
            let likely = Vec::from_iter(
                sides.into_iter().flatten().map(|&side| PieceId(facets.rank(FacetId::of(side)))),
            );
            if index.cell_behind(fine, &Ray::through_space(kernel, Generic::beside(point)), &likely) == cell {
                return false;
            }
        }
        let Some(ray) = ray_from(finished, facet) else { return true };
        // A ray runs down its axis, and the normal of a facet points out of the cell on its positive side.
        let side =
            Use::new(facet.index(), kernel.hyperplane(fine.plane(facet)).faces(ray.axis()).is_negative());
        index.cell_behind(fine, &ray, &[]) != fine.cells.facing(side)
    };
    let wrong = par::map_costly(facets.len(), |i| Some(facets.member(i)).filter(|&facet| is_wrong(facet)));
    blame(finished, wrong.into_iter().flatten().collect(), "faces a cell that another overlaps")
}

/// A point that is just off a facet, and mostly off nothing else: the middle of a large simplex, if that is within it.
fn point_beside<const D: usize>(finished: &Finished<D>, facet: FacetId) -> Option<Point<D>> {
    let Finished { kernel, fine, .. } = finished;
    let normal = kernel.hyperplane(fine.plane(facet)).normal;
    let axis = steepest_axis(&normal);
    let mut all = Vec::new();
    simplices(&fine.levels, facet.sides()[0], &mut |corners, _| {
        let corners = std::array::from_fn(|i| fine.points[corners[i]].at);
        all.push((Reverse(area_vector::<D>(&corners)[axis].abs().to_bits()), corners));
    });
    all.sort_by_key(|&(size, _)| size);
    // Weights that no lattice has.
    let weights = (0..D).map(|i| (i as f64 + E).sqrt());
    let beside = |(_, corners): &(_, [[f64; D]; D])| {
        let terms = corners.iter().zip(weights.clone()).map(|(&at, weight)| Vector::from(at) * weight);
        let middle = terms.sum::<Vector<D>>() / weights.clone().sum::<f64>();
        Point::given((middle - Vector::from(normal) * kernel.round_off()).into())
    };
    all.iter().take(MAX_TRIES).map(beside).find(|&point| {
        let ray = Ray::down(kernel, axis, Generic::beside(point));
        all.len() == 1 || is_covered(fine, facet, &|simplex| ray.threads(&fine.points, simplex))
    })
}

/// A ray from a generic point of a facet. It starts beside the base of a simplex, which for some of them
/// is within the facet, however concave that is.
fn ray_from<const D: usize>(finished: &Finished<D>, facet: FacetId) -> Option<Ray<'_, D>> {
    let Finished { kernel, fine, .. } = finished;
    let mut found = None;
    simplices(&fine.levels, facet.sides()[0], &mut |corners, _| {
        found = found.take().or_else(|| {
            let ray = Ray::new(
                kernel,
                &Flat::SPACE,
                fine.plane(facet),
                Generic::new(corners.iter().rev().map(|&id| fine.points[id])),
            );
            let threads = |simplex: &[PointId]| ray.threads(&fine.points, simplex);
            (threads(corners) && is_covered(fine, facet, &threads)).then_some(ray)
        });
    });
    found
}
