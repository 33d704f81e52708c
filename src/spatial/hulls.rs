//! Pieces as mere sets of corners.

use crate::bulk::{Lists, Per, warm};
use crate::exact::{PieceId, PointId, Points};

/// The corners of some pieces, which is all that it takes to bound them.
#[derive(Clone, Copy)]
pub(crate) struct Hulls<'a, const D: usize> {
    pub(crate) points: &'a Points<D>,
    pub(crate) corners: &'a Per<PieceId, Lists<PointId>>,
}

impl<'a, const D: usize> Hulls<'a, D> {
    #[inline]
    pub(crate) fn corners(self, piece: PieceId) -> &'a [PointId] {
        &self.corners[piece]
    }

    #[inline]
    pub(crate) fn at(self, id: PointId) -> [f64; D] {
        self.points[id].at
    }

    /// Brings the corners of a few pieces into the cache.
    #[inline]
    pub(crate) fn warm(self, pieces: impl Iterator<Item = PieceId> + Clone) {
        warm(pieces.clone().map(|piece| u64::from(self.corners(piece)[0].0)));
        warm(pieces.flat_map(|piece| self.corners(piece)).map(|&id| self.points[id].word()));
    }
}
