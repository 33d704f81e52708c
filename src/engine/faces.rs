//! The faces of a piece, as sets of its corners. These serve the fast paths that work in any dimension.

use smallvec::SmallVec;

use super::problem::Problem;
use crate::exact::{PieceId, Plane, PointId};

/// A bit for each corner of a piece.
pub(super) type Mask = u128;

#[derive(Clone)]
pub(super) struct Incidences<'a> {
    pub(super) corners: &'a [PointId],
    /// Each hyperplane that bounds the piece, and then each that contains it, with the corners that are on it.
    pub(super) planes: SmallVec<[(Plane, Mask); 12]>,
}

impl<'a> Incidences<'a> {
    /// Unless the piece is held without its hyperplanes, or has too many corners.
    pub(super) fn of<const D: usize>(problem: &'a Problem<D>, piece: PieceId) -> Option<Self> {
        let corners = &problem.pieces.corners[piece];
        let through = problem.pieces.through.get(problem.pieces.corners.range(piece.index()))?;
        let mut faces = Self { corners, planes: SmallVec::new() };
        if corners.len() > Mask::BITS as usize {
            return None;
        }
        for (corner, &plane) in
            through.iter().enumerate().flat_map(|(i, planes)| planes.iter().map(move |plane| (i, plane)))
        {
            match faces.planes.iter_mut().find(|(other, _)| *other == plane) {
                Some((_, on_it)) => *on_it |= 1 << corner,
                None if problem.flat.is_on(plane) => {}
                None => faces.planes.push((plane, 1 << corner)),
            }
        }
        let all = faces.all();
        faces.planes.sort_by_key(|&(_, on_it)| on_it == all);
        Some(faces)
    }

    pub(super) fn all(&self) -> Mask {
        Mask::MAX >> (Mask::BITS as usize - self.corners.len())
    }

    /// The bit of a point, or 0 if it is no corner.
    #[inline]
    pub(super) fn bit(&self, id: PointId) -> Mask {
        self.corners.iter().position(|&corner| corner == id).map_or(0, |corner| 1 << corner)
    }

    /// Whether some points, given by their bits, are the corners of a face.
    pub(super) fn has(&self, mut bits: impl Iterator<Item = Mask>) -> bool {
        bits.try_fold(0, |some, bit| (bit != 0).then_some(some | bit)).is_some_and(|some| {
            let around = self.planes.iter().map(|&(_, on_it)| on_it).filter(|on_it| on_it & some == some);
            around.fold(self.all(), |least, on_it| least & on_it) == some
        })
    }
}
