//! Two convex polygons, seen by the corners that they share.

use super::hulls::Hulls;
use crate::exact::{PieceId, PointId, steepest_axis};

/// One of a pair of polygons.
pub(crate) struct Polygon<'a> {
    pub(crate) corners: &'a [PointId],
    pub(crate) piece: PieceId,
    /// A bit for each corner that the other polygon has too.
    pub(crate) shared: u32,
}

/// The best chart of a polygon with this normal, in which it runs anticlockwise.
#[inline(always)]
pub(crate) fn chart<const D: usize>(normal: &[f64; D]) -> [usize; 2] {
    let axis = steepest_axis(normal);
    let x = (axis + 1) % D;
    let y = (axis + 2) % D;
    if normal[axis] > 0.0 { [x, y] } else { [y, x] }
}

impl<'a> Polygon<'a> {
    #[inline(always)]
    pub(crate) fn pair<const D: usize>(hulls: Hulls<'a, D>, pieces: [PieceId; 2]) -> [Self; 2] {
        let [mut a, mut b] = pieces.map(|piece| Self { corners: hulls.corners(piece), piece, shared: 0 });
        for (i, ours) in a.corners.iter().enumerate() {
            for (j, theirs) in b.corners.iter().enumerate() {
                a.shared |= u32::from(ours == theirs) << i;
                b.shared |= u32::from(ours == theirs) << j;
            }
        }
        [a, b]
    }

    #[inline(always)]
    pub(crate) fn before(&self, i: usize) -> usize {
        if i == 0 { self.corners.len() - 1 } else { i - 1 }
    }

    #[inline(always)]
    pub(crate) fn after(&self, i: usize) -> usize {
        if i + 1 == self.corners.len() { 0 } else { i + 1 }
    }

    #[inline(always)]
    pub(crate) fn has_shared(&self, i: usize) -> bool {
        self.shared >> i & 1 == 1
    }

    /// Whether the shared corners are none, one, or the ends of an edge.
    #[inline]
    pub(crate) fn shares_a_face(&self) -> bool {
        let first = self.shared & self.shared.wrapping_neg();
        self.shared == first || self.shared == 3 * first || self.shared == 1 | 1 << (self.corners.len() - 1)
    }
}
