//! Shooting rays at the facets of a skeleton.

use smallvec::SmallVec;

use super::glue::Skeleton;
use super::simplices::for_each_simplex;
use super::soup::PieceId;
use super::tree::Tree;
use crate::algebra::Use;
use crate::exact::{Kernel, Plane, Point, Ray};

/// A skeleton, with the tree of its pieces.
pub(super) struct Range<'a, const D: usize> {
    kernel: &'a Kernel<D>,
    skeleton: &'a Skeleton<D>,
    tree: &'a Tree<D>,
}

impl<'a, const D: usize> Range<'a, D> {
    pub(super) fn new(kernel: &'a Kernel<D>, skeleton: &'a Skeleton<D>, tree: &'a Tree<D>) -> Self {
        Self { kernel, skeleton, tree }
    }

    /// The first side that a ray from a piece meets. `is_target` is asked of one facet of each piece.
    pub(super) fn first_hit(&self, start: PieceId, is_target: impl Fn(usize) -> bool) -> Option<Use> {
        let mut first: Option<(Plane, Use)> = None;
        self.shoot(start, is_target, |ray, piece, plane, stop| {
            if let Some(side) = self.hit(ray, piece, plane, first.map(|(plane, _)| plane)) {
                first = Some((plane, side));
                *stop = stop.max(ray.reach(plane));
            }
        });
        first.map(|(_, side)| side)
    }

    /// All the sides that a ray from a piece meets.
    pub(super) fn all_hits(&self, start: PieceId, is_target: impl Fn(usize) -> bool) -> Vec<Use> {
        let mut hits = Vec::new();
        self.shoot(start, is_target, |ray, piece, plane, _| hits.extend(self.hit(ray, piece, plane, None)));
        hits.sort_unstable();
        hits.dedup();
        hits
    }

    fn shoot(
        &self,
        start: PieceId,
        is_target: impl Fn(usize) -> bool,
        mut visit: impl FnMut(&Ray<'_, D>, PieceId, Plane, &mut f64),
    ) {
        let soup = &self.skeleton.soup;
        let corners = soup.pieces.corners(start).iter().map(|&id| *soup.point(id));
        let ray = Ray::new(self.kernel, &soup.flat, soup.pieces.planes[start.index()], corners);
        self.tree.along(&ray, |piece, stop| {
            if let Some(plane) = soup.pieces.plane(piece)
                && is_target(self.skeleton.facets_of[piece.index()][0] as usize)
            {
                visit(&ray, piece, plane, stop);
            }
        });
    }

    /// The side of a facet of `piece` that the ray meets, if it does so before it meets `limit`.
    fn hit(&self, ray: &Ray<'_, D>, piece: PieceId, plane: Plane, limit: Option<Plane>) -> Option<Use> {
        let approach = ray.approach(plane)?;
        if limit.is_some_and(|limit| !ray.meets_sooner(plane, limit)) {
            return None;
        }
        let facet = self.skeleton.facets_of[piece.index()].iter().find(|&&facet| {
            let mut is_inside = false;
            for_each_simplex::<D>(&self.skeleton.levels, Use::positive(facet as usize), &mut |corners, _| {
                let simplex: SmallVec<[&Point<D>; 4]> =
                    corners.iter().map(|&id| self.skeleton.soup.point(id)).collect();
                is_inside ^= ray.threads(&simplex);
            });
            is_inside
        })?;
        Some(Use::new(*facet as usize, approach.is_positive()))
    }
}
