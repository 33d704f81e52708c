//! Showing that pieces which are given by their walls have no near miss. Mostly they have none.
//!
//! One piece of a pair is cut by the other twice: with the tolerance for the width of each hyperplane, and exactly.
//! If both leave the same, then whatever is near is touching.

use std::cell::Cell;

use super::ruler::Ruler;
use super::survey::flawed;
use super::weld::has_twins;
use crate::bulk::{Loops, par};
use crate::exact::{PieceId, Sign};
use crate::model::{Searched, Soup};
use crate::spatial::{Clipped, Corner, Estimated, Vector};

/// Whether there is nothing to heal within `reach`. If in doubt, there is.
pub(super) fn is_clear<const D: usize>(Searched { soup, candidates }: &Searched<D>, reach: f64) -> bool {
    let ruler = Ruler::new(soup.kernel.largest(), soup.metadata.tolerance);
    let batches = &candidates.sifted;
    let is_a_near_miss = |pair: &[PieceId; 2]| is_a_near_miss(soup, *pair, reach);
    let has_near_misses = |pairs: &[[PieceId; 2]]| {
        par::chunks(pairs.len(), par::COSTLY_GRAIN, |some| pairs[some].iter().any(is_a_near_miss))
            .contains(&true)
    };
    !has_twins(&par::map(soup.points.len(), |point| soup.points.as_slice()[point].at), reach)
        && (const { D > 3 } || flawed(soup, batches, ruler).is_empty())
        && PieceId::count(soup.corners.len(), |piece| soup.walled.has(piece) && is_narrow(soup, piece, reach))
            == 0
        && !par::chunks(batches.len(), 1, |some| batches[some].iter().any(|it| has_near_misses(&it.walled)))
            .contains(&true)
}

/// Whether all of a piece is within reach of one of its walls.
fn is_narrow<const D: usize>(soup: &Soup<D>, piece: PieceId, reach: f64) -> bool {
    let polytope = soup.walled.polytope(&soup.kernel, soup.hulls(), piece);
    let mut walls = polytope.cuts().into_iter().skip(1).map(|(wall, _)| soup.kernel.hyperplane(wall));
    walls.any(|wall| polytope.corners.iter().all(|corner| wall.is_within(&corner.at.estimate.at, reach)))
}

fn is_a_near_miss<const D: usize>(soup: &Soup<D>, mut pair: [PieceId; 2], reach: f64) -> bool {
    // So that nothing depends on the order of the input.
    pair.sort_by_key(|&piece| &soup.corners[piece]);
    let [ours, theirs] = pair.map(|piece| soup.walled.polytope(&soup.kernel, soup.hulls(), piece));
    let mut loose = ours.clone();
    let is_close = Cell::new(false);
    for (plane, keep) in theirs.cuts() {
        let hyperplane = soup.kernel.hyperplane(plane);
        let width = reach * Vector::from(hyperplane.normal).norm();
        let side = |corner: &Corner<Estimated<D>>| {
            let (height, _) = hyperplane.height_of(&corner.at.estimate);
            if height.abs() > width {
                return Sign::of(height);
            }
            let named = if corner.is_on(plane) {
                Some(Sign::Zero)
            } else {
                corner.at.id().and_then(|id| theirs.side_by_name(plane, id))
            };
            is_close.set(is_close.get() || named.is_none());
            named.unwrap_or(Sign::Zero)
        };
        loose.cut((plane, keep), D - 1, side, |ends| {
            Estimated::new(hyperplane.crossing(ends.map(|end| &end.estimate)))
        });
        if loose.corners.is_empty() {
            return false;
        }
    }
    is_close.get() && {
        let mut exact = ours;
        exact.intersect(&soup.kernel, soup.hulls(), &theirs);
        !are_alike(&loose, &exact)
    }
}

/// Whether they have the same old corners, and new ones on the same hyperplanes.
fn are_alike<const D: usize>(a: &Clipped<D>, b: &Clipped<D>) -> bool {
    let is_like = |p: &Corner<Estimated<D>>, q: &Corner<Estimated<D>>| {
        p.at.id() == q.at.id()
            && (p.at.id().is_some()
                || (p.through.len() == q.through.len() && p.through.iter().all(|&plane| q.is_on(plane))))
    };
    a.corners.len() == b.corners.len() && a.corners.iter().all(|p| b.corners.iter().any(|q| is_like(p, q)))
}
