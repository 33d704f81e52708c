//! Parting two polygons that the planes of neither part, as neighbours in a flat sheet or a grid are.
//!
//! A fence between them shows at once that they meet in a face of both at most, and that they do not
//! nearly meet elsewhere. Finding none shows nothing.

use nalgebra::SVector;

use super::near::{LEAST_SHARE, REACH, chart};
use super::polygons::Polygon;
use crate::arrange::Engine;
use crate::arrange::soup::Soup;

impl<const D: usize> Engine<'_, D> {
    /// The polygons share nothing, a corner or an edge.
    #[inline(always)]
    pub(super) fn are_fenced_apart(&self, soup: &Soup<D>, a: &Polygon<'_>, b: &Polygon<'_>) -> bool {
        let at = |polygon: &Polygon<'_>, i: usize| &soup.point(polygon.corners[i]).at;
        let wall = |polygon: &Polygon<'_>, i: usize, chart: [usize; 2], margin: f64| {
            self.kernel.fence_along([at(polygon, i), at(polygon, polygon.after(i))], chart, margin)
        };
        let chart = |polygon: &Polygon<'_>| chart(self.kernel.support(polygon.piece.index()));
        if a.shared == 0 {
            return [(a, b), (b, a)].into_iter().any(|(ours, theirs)| {
                let chart = chart(ours);
                (0..ours.corners.len()).any(|i| {
                    let fence = wall(ours, i, chart, REACH * self.tolerance);
                    theirs.corners.iter().fold(true, |all, &id| all & fence.clears(&soup.point(id).at)[1])
                })
            });
        }

        // An edge that leaves the fence for a corner beyond this margin is near the other polygon for too
        // small a share of either to be a near miss.
        let (i, j) = (a.shared.trailing_zeros() as usize, b.shared.trailing_zeros() as usize);
        let hub = SVector::from(*at(a, i));
        let size = |polygon: &Polygon<'_>| {
            let reach = |sum: f64, &id| sum + (SVector::from(soup.point(id).at) - hub).abs().sum();
            polygon.corners.iter().fold(0.0, reach)
        };
        let ratio = size(a) / size(b);
        let margin = 16.0 / LEAST_SHARE * self.tolerance * (ratio + ratio.recip());
        let fence = if a.shared.is_power_of_two() {
            let middle = |polygon: &Polygon<'_>, i: usize| {
                let towards = |next: usize| unit(SVector::from(*at(polygon, next)) - hub);
                unit(towards(polygon.before(i)) + towards(polygon.after(i)))
            };
            self.kernel.fence(&(middle(a, i) - middle(b, j)).into(), at(a, i), margin)
        } else {
            wall(a, if a.has_shared(a.after(i)) { i } else { a.before(i) }, chart(a), margin)
        };
        let is_clear = |polygon: &Polygon<'_>, side: usize| {
            let is_clear = |i: usize| polygon.has_shared(i) | fence.clears(at(polygon, i))[side];
            (0..polygon.corners.len()).fold(true, |all, i| all & is_clear(i))
        };
        is_clear(a, 0) && is_clear(b, 1)
    }
}

#[inline(always)]
fn unit<const D: usize>(vector: SVector<f64, D>) -> SVector<f64, D> {
    vector * vector.dot(&vector).sqrt().recip()
}
