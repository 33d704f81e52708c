//! Pieces as mere sets of corners.

use crate::bulk::{Lists, id, warm};
use crate::exact::{Point, PointId};

id! {
    /// A piece of one problem.
    PieceId
}

/// Numbers afresh the points that some pieces use, keeping their order, and returns their old ids.
#[inline]
pub(crate) fn compact(corners: &mut Lists<PointId>) -> Vec<PointId> {
    let mut ids = corners.items().to_vec();
    ids.sort_unstable();
    ids.dedup();
    let local = |id: &mut PointId| *id = PointId::new(ids.partition_point(|other| other < id));
    corners.items_mut().iter_mut().for_each(local);
    ids
}

/// The corners of some pieces, which is all that it takes to bound them.
#[derive(Clone, Copy)]
pub(crate) struct Hulls<'a, const D: usize> {
    pub(crate) points: &'a [Point<D>],
    pub(crate) corners: &'a Lists<PointId>,
}

impl<'a, const D: usize> Hulls<'a, D> {
    #[inline]
    pub(crate) fn corners(self, piece: PieceId) -> &'a [PointId] {
        &self.corners[piece.index()]
    }

    #[inline]
    pub(crate) fn at(self, id: PointId) -> [f64; D] {
        self.points[id.index()].at
    }

    /// Brings the corners of a few pieces into the cache.
    #[inline]
    pub(crate) fn warm(self, pieces: impl Iterator<Item = PieceId> + Clone) {
        warm(pieces.clone().map(|piece| u64::from(self.corners(piece)[0].0)));
        warm(pieces.flat_map(|piece| self.corners(piece)).map(|id| self.points[id.index()].word()));
    }
}
