//! The hyperplanes of the input pieces.

use super::clip::{Clipped, Estimated};
use super::incidence::has;
use super::polytope::{Corner, Keep, Planes};
use crate::bulk::Lists;
use crate::exact::{Kernel, PieceId, Plane, PointId, Sign};
use crate::spatial::hulls::Hulls;

/// The pieces that are given by their supports and walls. They come last, and above three dimensions they are all.
///
/// Those before them are *plain*: segments or polygons of input vertices, whose hyperplanes follow from their numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Walled {
    pub(crate) plain: usize,
    /// They face canonically.
    pub(crate) supports: Vec<Plane>,
    /// For each corner of each, in order: the support, and the walls through it.
    pub(crate) through: Lists<Plane>,
    /// For each of those corners, whether it is one of the input facet, and not only of a seam.
    pub(crate) are_true: Vec<bool>,
}

impl Walled {
    #[inline]
    pub(crate) fn has(&self, piece: PieceId) -> bool {
        piece.index() >= self.plain
    }

    #[inline]
    pub(crate) fn support(&self, piece: PieceId) -> Plane {
        piece.index().checked_sub(self.plain).map_or(Plane::of(piece), |i| self.supports[i])
    }

    /// The hyperplanes through a corner of one of its own.
    #[inline]
    fn at<const D: usize>(&self, hulls: Hulls<'_, D>, piece: PieceId, corner: usize) -> &[Plane] {
        let starts = hulls.corners.starts();
        &self.through[(starts[piece.index()] - starts[self.plain]) as usize + corner]
    }

    /// For each corner of any piece, whether it is a [true](Self::are_true) one.
    pub(crate) fn true_corners(
        &self,
        corners: &Lists<PointId>,
        piece: PieceId,
    ) -> impl Iterator<Item = bool> {
        let first = corners.starts()[self.plain] as usize;
        corners
            .range(piece.index())
            .map(move |corner| corner.checked_sub(first).is_none_or(|i| self.are_true[i]))
    }

    /// The wall of one of its own polygons from a corner to the next, facing in.
    pub(crate) fn wall<const D: usize>(&self, hulls: Hulls<'_, D>, piece: PieceId, corner: usize) -> Plane {
        let next = self.at(hulls, piece, (corner + 1) % hulls.corners(piece).len());
        let is_it = |plane: &Plane| *plane != self.support(piece) && has(next, *plane);
        self.at(hulls, piece, corner).iter().copied().find(is_it).expect("neighbours share a wall")
    }

    /// Any piece, in the form that can be cut.
    pub(crate) fn polytope<const D: usize>(
        &self,
        kernel: &Kernel<D>,
        hulls: Hulls<'_, D>,
        piece: PieceId,
    ) -> Clipped<D> {
        let ids = hulls.corners(piece);
        let n = ids.len();
        let corner = |i: usize, through| Corner { at: Estimated::known(hulls.points, ids[i]), through };
        if self.has(piece) {
            return (0..n).map(|i| corner(i, Planes::from_slice(self.at(hulls, piece, i)))).collect();
        }
        // Wall `j` passes through `D - 1` corners from `j` on, and the next corner is inside it.
        let support = Plane::of(piece);
        let inward = |j: usize| {
            let side = kernel.side(&kernel.hyperplane(support.wall(j)), &hulls.points[ids[(j + D - 1) % n]]);
            support.wall(j).flipped_if(side.is_negative())
        };
        let walls: Planes = (0..n).map(inward).collect();
        let through = |i: usize| {
            [support].into_iter().chain((0..D - 1).map(|back| walls[(i + n - back) % n])).collect()
        };
        (0..n).map(|i| corner(i, through(i))).collect()
    }
}

impl<const D: usize> Clipped<D> {
    /// The cuts that leave of anything its part in this polytope.
    pub(crate) fn cuts(&self) -> Vec<(Plane, Keep)> {
        let incidence = self.incidence();
        let bounds = incidence.bounds().map(|plane| (plane, Keep::OnAndAbove));
        incidence.equations().map(|plane| (plane, Keep::On)).chain(bounds).collect()
    }

    /// The side of one of its hyperplanes that a point is on, if that is one of its corners.
    pub(crate) fn side_by_name(&self, plane: Plane, point: PointId) -> Option<Sign> {
        let corner = self.corners.iter().find(|corner| corner.at.id() == Some(point))?;
        Some(if corner.is_on(plane) { Sign::Zero } else { Sign::Positive })
    }

    /// Keeps its part in another polytope.
    pub(crate) fn intersect(&mut self, kernel: &Kernel<D>, hulls: Hulls<'_, D>, other: &Self) {
        for cut in other.cuts() {
            if !self.corners.is_empty() {
                self.clip((kernel, hulls.points), cut, |point| other.side_by_name(cut.0, point));
            }
        }
    }
}
