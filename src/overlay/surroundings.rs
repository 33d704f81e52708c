//! What an overlay needs of a stock to cut some cells, and how far their cutting planes need reach.
//!
//! The boxes of slanted cells overlap. Cutting planes that filled those would all cross each other, at a cost of their
//! number to the power of `D`. So they end on the hyperplanes that support their cells.

use std::cmp::Reverse;

use crate::bulk::{Marks, Reorder, Subset, par};
use crate::exact::{Hyperplane, Kernel, Plane, PointId, Points, Sign};
use crate::spatial::{Bounds, Tree, Vector};

/// A cell with more vertices than this is known by its box alone.
const MOST_CORNERS: usize = 256;

/// A cell gets at most so many supporting hyperplanes for each dimension.
const SUPPORTS_AN_AXIS: usize = 3;

/// The vertices of a cell, by its place; unless its box is to stand for it.
pub(super) type CornersOf<'a> = dyn Fn(usize) -> Option<Vec<PointId>> + Sync + 'a;

/// The support of a piece, and a box that holds it.
pub(super) type PieceOf<'a, const D: usize> = dyn Fn(usize) -> (Plane, Bounds<D>) + Sync + 'a;

pub(super) struct Surroundings {
    /// The pieces that may hold a face of a cell.
    pub(super) near: Subset,
    /// For each cell, some hyperplanes of those that it stands on; if any cell has corners.
    pub(super) supports: Vec<Vec<Plane>>,
}

impl Surroundings {
    /// Of some cells, among so many pieces.
    pub(super) fn of<const D: usize>(
        (kernel, points): (&Kernel<D>, &Points<D>),
        (boxes, corners): (&[Bounds<D>], Option<&CornersOf<'_>>),
        (count, piece): (usize, &PieceOf<'_, D>),
    ) -> Self {
        let tree = Tree::of_boxes(boxes);
        let meets = |bounds: Bounds<D>| tree.within(bounds).any(|cell| boxes[cell.index()].meets(&bounds));
        let some = Subset::<usize>::new(count, |i| meets(piece(i).1));
        let Some(corners) = corners else { return Self { near: some, supports: Vec::new() } };
        let (planes, around): (Vec<_>, Vec<_>) = some.iter().map(piece).unzip();
        let tree = Tree::of_boxes(&around);
        let near = Marks::new(count);
        let supports = par::map_costly(boxes.len(), |cell| {
            let pieces =
                tree.within(boxes[cell]).map(|it| it.index()).filter(|&i| around[i].meets(&boxes[cell]));
            let Some(corners) = corners(cell).filter(|all| all.len() <= MOST_CORNERS) else {
                pieces.for_each(|i| near.mark(some.member(i)));
                return Vec::new();
            };
            let mut candidates = Vec::new();
            for i in pieces {
                let hyperplane = kernel.hyperplane(planes[i]);
                let (mut below, mut close, mut above) = (0, 0, 0);
                for &id in &corners {
                    match hyperplane.clear_side(&points[id].at) {
                        Some(Sign::Negative) => below += 1,
                        Some(Sign::Positive) => above += 1,
                        _ => close += 1,
                    }
                }
                if close > 0 {
                    near.mark(some.member(i));
                }
                if close > 1 && (above > 0) != (below > 0) {
                    candidates.push((Reverse(close), planes[i].flipped_if(below > 0)));
                }
            }
            candidates.order_by(Ord::cmp);
            supporting((kernel, points), &corners, &Vec::from_iter(candidates.iter().map(|it| it.1)))
        });
        Self { near: near.subset(), supports }
    }
}

/// The first few of some hyperplanes that have no corner below them. Of those that are nearly alike, one is taken.
fn supporting<const D: usize>(
    (kernel, points): (&Kernel<D>, &Points<D>),
    corners: &[PointId],
    candidates: &[Plane],
) -> Vec<Plane> {
    let mut chosen = Vec::<Hyperplane<D>>::new();
    for hyperplane in candidates.iter().map(|&plane| kernel.hyperplane(plane)) {
        let is_like = |other: &Hyperplane<D>| {
            !other.is_steep_to(&hyperplane) && Vector::from(other.normal).dot(&hyperplane.normal.into()) > 0.0
        };
        let is_below = |&id: &PointId| kernel.side(&hyperplane, &points[id]).is_negative();
        if chosen.len() < SUPPORTS_AN_AXIS * D && !chosen.iter().any(is_like) && !corners.iter().any(is_below)
        {
            chosen.push(hyperplane);
        }
    }
    chosen.iter().map(|hyperplane| hyperplane.plane).collect()
}
