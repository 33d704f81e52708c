//! Shooting rays at the facets of a skeleton.

use super::glue::Skeleton;
use super::simplices::for_each_simplex;
use super::soup::PieceId;
use super::tree::Tree;
use crate::algebra::Use;
use crate::exact::{Kernel, Plane, Ray};

/// A skeleton, with the tree of its pieces.
pub(super) struct Targets<'a, const D: usize> {
    kernel: &'a Kernel<D>,
    skeleton: &'a Skeleton<D>,
    tree: &'a Tree<D>,
}

impl<'a, const D: usize> Targets<'a, D> {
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
        let facets = &self.skeleton.facets_of[piece.index()];
        let threaded = || facets.iter().find(|&&facet| self.threads(ray, facet as usize));
        let approach =
            || ray.approach(plane).filter(|_| limit.is_none_or(|limit| ray.meets_sooner(plane, limit)));
        // The cheaper test goes first.
        let is_small = facets.len() == 1 && self.skeleton.facets()[facets[0] as usize].len() <= 4;
        let (facet, approach) = if is_small {
            (threaded()?, approach()?)
        } else {
            approach().and_then(|side| Some((threaded()?, side)))?
        };
        Some(Use::new(*facet as usize, approach.is_positive()))
    }

    /// Whether the line of the ray passes through a facet.
    fn threads(&self, ray: &Ray<'_, D>, facet: usize) -> bool {
        let (mut is_inside, soup) = (false, &self.skeleton.soup);
        for_each_simplex::<D>(&self.skeleton.levels, Use::positive(facet), &mut |corners, _| {
            let simplex: [_; D] = std::array::from_fn(|i| soup.point(corners[i.min(corners.len() - 1)]));
            is_inside ^= ray.threads(&simplex[..corners.len()]);
        });
        is_inside
    }
}
