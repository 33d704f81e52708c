//! That no cells cross or overlap. It is asked of the fine complex, whose cells are exactly flat.

use std::convert::Infallible;
use std::f64::consts::E;

use smallvec::SmallVec;

use super::violation::Violation;
use crate::algebra::Use;
use crate::arrangement::index::Index;
use crate::bulk::{Loops, par};
use crate::engine::{FacetId, simplices};
use crate::exact::{Flat, Generic, PieceId, Point, PointId, Ray};
use crate::finish::{Fine, Finished};
use crate::spatial::{Hulls, Tree, Vector};

/// No edge has its ends on opposite sides of a facet, and passes through it.
pub(super) fn check_crossings<const D: usize>(finished: &Finished<D>) -> Result<(), Violation> {
    let fine = &finished.fine;
    // The pieces of the tree are the facets and then the edges. In the plane, those are the same.
    let first_edge = if D == 2 { 0 } else { fine.facet_count() };
    let corners = PieceId::lists(first_edge + fine.levels[0].len(), |piece, corners| {
        match piece.index().checked_sub(first_edge) {
            Some(edge) => corners.extend(fine.levels[0][edge].iter().map(|end| PointId::new(end.cell()))),
            None => corners.extend(fine.vertices(FacetId(piece.0))),
        }
    });
    let hulls = Hulls { points: &fine.points, corners: &corners };
    let is_crossed = |[facet, edge]: &[PieceId; 2]| {
        facet.index() < fine.facet_count()
            && edge.index() >= first_edge
            && corners[*edge].iter().all(|end| corners[*facet].binary_search(end).is_err())
            && passes_through(finished, &corners[*edge], FacetId(facet.0))
    };
    let tree = Tree::new(hulls, 0.0);
    let blocks = tree.tasks();
    let crossed = par::concat(par::chunks(blocks.len(), 1, |block| {
        let mut crossed = Vec::new();
        let Ok(()) = tree.pairs::<Infallible>(hulls, blocks[block.start], &|_| {}, &mut |a, others| {
            crossed.extend(
                others.flat_map(|b| [[a, b], [b, a]]).filter(is_crossed).map(|[facet, _]| FacetId(facet.0)),
            );
            Ok(())
        });
        crossed
    }));
    blame(finished, crossed, "is crossed by an edge")
}

fn passes_through<const D: usize>(finished: &Finished<D>, ends: &[PointId], facet: FacetId) -> bool {
    let Finished { kernel, fine, .. } = finished;
    let hyperplane = kernel.hyperplane(fine.plane(facet));
    let ends = [0, 1].map(|end| &fine.points[ends[end]]);
    let first = kernel.side(&hyperplane, ends[0]);
    !first.is_zero()
        && kernel.side(&hyperplane, ends[1]) == -first
        && is_covered(fine, facet, &|simplex| {
            kernel.passes_through(
                ends,
                &SmallVec::<[_; 4]>::from_iter(simplex.iter().map(|&id| &fine.points[id])),
            )
        })
}

/// Whether an odd number of the simplices of a facet pass a test.
fn is_covered<const D: usize>(fine: &Fine<D>, facet: FacetId, test: &dyn Fn(&[PointId]) -> bool) -> bool {
    let mut is_covered = false;
    simplices(&fine.levels, facet.sides()[0], &mut |corners, _| is_covered ^= test(corners));
    is_covered
}

/// A ray from each facet that separates two cells first meets a side of the cell that it left a side of.
/// That fails where cells overlap and no edge shows it: one that is nested wrongly, or two that lie flush.
pub(super) fn check_sides<const D: usize>(finished: &Finished<D>) -> Result<(), Violation> {
    let Finished { kernel, fine, .. } = finished;
    let facets = FacetId::those(fine.facet_count(), |facet| fine.cells.separates(facet));
    let index = Index::new(fine, facets.iter().collect());
    let is_wrong = |facet: FacetId| {
        // A ray from a vertex ties with all that meets there, which is slow to settle. So try a plain point first.
        let point = point_beside(finished, facet);
        let side =
            Use::new(facet.index(), kernel.side(&kernel.hyperplane(fine.plane(facet)), &point).is_positive());
        if index.cell_at(kernel, fine, Generic::beside(point)) == fine.cells.facing(side) {
            return false;
        }
        let Some(ray) = ray_from(finished, facet) else { return true };
        // A ray runs down its axis, and the normal of a facet points out of the cell on its positive side.
        let side =
            Use::new(facet.index(), kernel.hyperplane(fine.plane(facet)).faces(ray.axis()).is_negative());
        index.cell_behind(fine, &ray) != fine.cells.facing(side)
    };
    let wrong = par::map_costly(facets.len(), |i| Some(facets.member(i)).filter(|&facet| is_wrong(facet)));
    blame(finished, wrong.into_iter().flatten().collect(), "faces a cell that another overlaps")
}

/// A point that is just off the first simplex of a facet, and mostly off nothing else.
fn point_beside<const D: usize>(finished: &Finished<D>, facet: FacetId) -> Point<D> {
    let Finished { kernel, fine, .. } = finished;
    let mut found = None;
    simplices(&fine.levels, facet.sides()[0], &mut |corners, negative| {
        if !negative && found.is_none() {
            // Weights that no lattice has.
            let weights = (0..D).map(|i| (i as f64 + E).sqrt());
            let sum = corners
                .iter()
                .zip(weights.clone())
                .map(|(&id, weight)| Vector::from(fine.points[id].at) * weight);
            found = Some(sum.sum::<Vector<D>>() / weights.sum::<f64>());
        }
    });
    let normal = Vector::from(kernel.hyperplane(fine.plane(facet)).normal);
    Point::given((found.unwrap_or_else(Vector::zeros) - normal * kernel.round_off()).into())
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

/// Fails with the least finished facet among some fine ones.
fn blame<const D: usize>(
    finished: &Finished<D>,
    facets: Vec<FacetId>,
    fault: &'static str,
) -> Result<(), Violation> {
    let least =
        facets.into_iter().filter_map(|facet| finished.numbering.finished(D - 1, facet.index())).min();
    least.map_or(Ok(()), |cell| Err(Violation { degree: D - 1, cell, fault }))
}
