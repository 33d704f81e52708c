//! That no cells cross. It is asked of the fine complex, whose cells are exactly flat.
//!
//! The boxes of long thin cells mostly overlap. So an edge is tried against whole input pieces, and against the facets of
//! one only if it may pass through that.

use std::convert::Infallible;

use smallvec::SmallVec;

use super::violation::Violation;
use crate::algebra::{vertices_of, wall_count};
use crate::bulk::{Lists, Loops, Per, Subset, par};
use crate::engine::{FacetId, simplices};
use crate::exact::{Estimate, Hyperplane, PieceId, Plane, PointId, Sign};
use crate::finish::{Fine, Finished};
use crate::spatial::{Bounds, Hulls, Keep, Tree};

/// With more pairs of an edge and a neighbour than this, a piece has a tree of its edges.
const FEW_PAIRS: usize = 1024;

/// The facets that each input piece owns, with their vertices and what bounds them.
struct Owned<'a, const D: usize> {
    finished: &'a Finished<D>,
    facets: Per<PieceId, Lists<FacetId>>,
    vertices: Per<PieceId, Lists<PointId>>,
    /// They face in.
    walls: Per<PieceId, Lists<Plane>>,
}

/// No edge has its ends on opposite sides of a facet, and passes through it.
pub(super) fn check_crossings<const D: usize>(finished: &Finished<D>) -> Result<(), Violation> {
    let owned = Owned::new(finished);
    let fine = &finished.fine;
    let count = fine.corners.len();
    let astray = PieceId::those(count, |piece| owned.is_astray(piece));
    blame(finished, astray.iter().map(|piece| owned.facets[piece][0]).collect(), "is not within its source")?;

    let edges = edges_of_pieces(fine);
    let neighbours = neighbours(fine, &PieceId::those(count, |piece| !owned.facets[piece].is_empty()));
    let crossed = par::chunks(count, count.div_ceil(par::TASKS * par::TASKS).max(1), |some| {
        Vec::from_iter(some.flat_map(|piece| owned.crossed(&edges[piece], &neighbours[piece])))
    });
    blame(finished, par::concat(crossed), "is crossed by an edge")
}

/// The ends of each edge, under one piece that it lies in.
fn edges_of_pieces<const D: usize>(fine: &Fine<D>) -> Lists<[PointId; 2]> {
    let holders = (1..D - 1).rev().fold(fine.owners.to_vec(), |above, p| {
        let mut holders = vec![PieceId(0); wall_count(&fine.levels[..=p], 0)];
        for (walls, holder) in fine.levels[p].iter().zip(above) {
            walls.iter().for_each(|wall| holders[wall.cell()] = holder);
        }
        holders
    });
    Lists::group(fine.corners.len(), holders.len(), |edge, pairs| {
        pairs.push((holders[edge].0, [0, 1].map(|end| PointId::new(fine.levels[0][edge][end].cell()))));
    })
}

/// For each of some pieces, the others that it may meet.
fn neighbours<const D: usize>(fine: &Fine<D>, some: &Subset<PieceId>) -> Lists<PieceId> {
    let hulls = Hulls { points: &fine.points, corners: &fine.corners };
    let tree = Tree::among(hulls, Some(some.indices()), 0.0);
    let blocks = tree.tasks();
    let pairs = par::chunks(blocks.len(), 1, |block| {
        let mut pairs = Vec::new();
        let Ok(()) = tree.pairs::<Infallible>(hulls, blocks[block.start], &|_| {}, &mut |a, others| {
            pairs.extend(others.flat_map(|b| [(a.0, b), (b.0, a)]));
            Ok(())
        });
        pairs
    });
    Lists::from_pairs(fine.corners.len(), pairs)
}

impl<'a, const D: usize> Owned<'a, D> {
    fn new(finished: &'a Finished<D>) -> Self {
        let Finished { kernel, fine, .. } = finished;
        let count = fine.corners.len();
        let facets: Per<PieceId, _> = FacetId::group(count, fine.facet_count(), |facet, pairs| {
            pairs.push((fine.owners[facet].0, facet));
        })
        .into();
        let vertices = PieceId::lists(count, |piece, vertices| {
            vertices.extend(vertices_of::<PointId>(&fine.levels, facets[piece].iter().map(|it| it.index())))
        });
        let walls = PieceId::lists(count, |piece, walls| {
            if !facets[piece].is_empty() {
                let cuts = fine.polytope(kernel, piece).cuts();
                walls.extend(cuts.into_iter().filter(|&(_, keep)| keep != Keep::On).map(|(wall, _)| wall));
            }
        });
        Self { finished, facets, vertices, walls }
    }

    fn is_astray(&self, piece: PieceId) -> bool {
        let Finished { kernel, fine, .. } = self.finished;
        let sides = |plane: Plane| {
            let hyperplane = kernel.hyperplane(plane);
            self.vertices[piece].iter().filter_map(move |&id| hyperplane.clear_side(&fine.points[id].at))
        };
        sides(fine.walled.support(piece)).any(|side| !side.is_zero())
            || self.walls[piece].iter().any(|&wall| sides(wall).any(Sign::is_negative))
    }

    /// The facets of some pieces that any of some edges passes through.
    fn crossed(&self, edges: &[[PointId; 2]], pieces: &[PieceId]) -> Vec<FacetId> {
        let Finished { kernel, fine, .. } = self.finished;
        let tree = (edges.len() * pieces.len() > FEW_PAIRS).then(|| {
            let corners = edges.iter().copied().collect();
            Tree::new(Hulls { points: &fine.points, corners: &corners }, 0.0)
        });
        let mut crossed = Vec::new();
        for &piece in pieces.iter().filter(|_| !edges.is_empty()) {
            let support = kernel.hyperplane(fine.walled.support(piece));
            let mut visit = |ends: [PointId; 2]| {
                if self.may_pass_through(ends, piece, &support) {
                    crossed
                        .extend(self.facets[piece].iter().filter(|&&facet| self.passes_through(ends, facet)));
                }
            };
            let Some(tree) = &tree else {
                edges.iter().copied().for_each(visit);
                continue;
            };
            let region = Bounds::of(Hulls { points: &fine.points, corners: &fine.corners }, piece);
            tree.across(region, &support).for_each(|edge| visit(edges[edge.index()]));
        }
        crossed
    }

    /// Whether an edge crosses the support of a piece, and not plainly beyond a wall.
    fn may_pass_through(&self, ends: [PointId; 2], piece: PieceId, support: &Hyperplane<D>) -> bool {
        let Finished { kernel, fine, .. } = self.finished;
        let points = ends.map(|end| &fine.points[end]);
        let clear = points.map(|point| support.clear_side(&point.at));
        let is_of_it =
            |end: usize| clear[end].is_none() && self.vertices[piece].binary_search(&ends[end]).is_ok();
        if (clear[0].is_some() && clear[0] == clear[1]) || is_of_it(0) || is_of_it(1) {
            return false;
        }
        let first = kernel.side(support, points[0]);
        !first.is_zero() && kernel.side(support, points[1]) == -first && {
            let crossing = support.crossing(points.map(|point| Estimate::of(point.at)).each_ref());
            let is_beyond =
                |&wall: &Plane| kernel.hyperplane(wall).side_of(&crossing) == Some(Sign::Negative);
            !self.walls[piece].iter().any(is_beyond)
        }
    }

    /// For an edge that crosses its hyperplane.
    fn passes_through(&self, ends: [PointId; 2], facet: FacetId) -> bool {
        let Finished { kernel, fine, .. } = self.finished;
        is_covered(fine, facet, &|simplex| {
            let corners = SmallVec::<[_; 4]>::from_iter(simplex.iter().map(|&id| &fine.points[id]));
            kernel.passes_through(ends.map(|end| &fine.points[end]), &corners)
        })
    }
}

/// Whether an odd number of the simplices of a facet pass a test.
pub(super) fn is_covered<const D: usize>(
    fine: &Fine<D>,
    facet: FacetId,
    test: &dyn Fn(&[PointId]) -> bool,
) -> bool {
    let mut is_covered = false;
    simplices(&fine.levels, facet.sides()[0], &mut |corners, _| is_covered ^= test(corners));
    is_covered
}

/// Fails with the least finished facet among some fine ones.
pub(super) fn blame<const D: usize>(
    finished: &Finished<D>,
    facets: Vec<FacetId>,
    fault: &'static str,
) -> Result<(), Violation> {
    let least =
        facets.into_iter().filter_map(|facet| finished.numbering.finished(D - 1, facet.index())).min();
    least.map_or(Ok(()), |cell| Err(Violation { degree: D - 1, cell, fault }))
}
