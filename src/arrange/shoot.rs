//! Shooting rays at facets.

use super::simplices::for_each_simplex;
use super::soup::{PieceId, Soup};
use super::tree::Tree;
use crate::algebra::Use;
use crate::bulk::Lists;
use crate::exact::{Plane, Ray};

/// Some pieces, their tree, and the facets that they were cut into.
pub(super) struct Targets<'a, const D: usize> {
    pub(super) soup: &'a Soup<D>,
    pub(super) tree: &'a Tree<D>,
    pub(super) facets_of: &'a Lists<u32>,
    pub(super) levels: &'a [Lists<Use>],
}

impl<const D: usize> Targets<'_, D> {
    /// The first side that a ray meets. `is_target` is asked of one facet of each piece.
    pub(super) fn first_hit(&self, ray: &Ray<'_, D>, is_target: impl Fn(usize) -> bool) -> Option<Use> {
        let mut first: Option<(Plane, Use)> = None;
        self.shoot(ray, is_target, |piece, plane, stop| {
            if let Some(side) = self.hit(ray, piece, plane, first.map(|(plane, _)| plane)) {
                first = Some((plane, side));
                *stop = stop.max(ray.reach(plane));
            }
        });
        first.map(|(_, side)| side)
    }

    /// All the sides that a ray meets.
    pub(super) fn all_hits(&self, ray: &Ray<'_, D>, is_target: impl Fn(usize) -> bool) -> Vec<Use> {
        let mut hits = Vec::new();
        self.shoot(ray, is_target, |piece, plane, _| hits.extend(self.hit(ray, piece, plane, None)));
        hits.sort_unstable();
        hits.dedup();
        hits
    }

    fn shoot(
        &self,
        ray: &Ray<'_, D>,
        is_target: impl Fn(usize) -> bool,
        mut visit: impl FnMut(PieceId, Plane, &mut f64),
    ) {
        self.tree.along(ray, |piece, stop| {
            if let Some(plane) = self.soup.pieces.plane(piece)
                && is_target(self.facets_of[piece.index()][0] as usize)
            {
                visit(piece, plane, stop);
            }
        });
    }

    /// The side of a facet of `piece` that the ray meets, if it does so before it meets `limit`.
    fn hit(&self, ray: &Ray<'_, D>, piece: PieceId, plane: Plane, limit: Option<Plane>) -> Option<Use> {
        let facets = &self.facets_of[piece.index()];
        let threaded = || facets.iter().find(|&&facet| self.threads(ray, facet as usize));
        let approach =
            || ray.approach(plane).filter(|_| limit.is_none_or(|limit| ray.meets_sooner(plane, limit)));
        // The cheaper test goes first.
        let is_small = facets.len() == 1 && self.levels[self.levels.len() - 1][facets[0] as usize].len() <= 4;
        let (facet, approach) = if is_small {
            (threaded()?, approach()?)
        } else {
            approach().and_then(|side| Some((threaded()?, side)))?
        };
        Some(Use::new(*facet as usize, approach.is_positive()))
    }

    /// Whether the line of the ray passes through a facet.
    fn threads(&self, ray: &Ray<'_, D>, facet: usize) -> bool {
        let (mut is_inside, soup) = (false, self.soup);
        for_each_simplex::<D>(self.levels, Use::positive(facet), &mut |corners, _| {
            let simplex: [_; D] = std::array::from_fn(|i| soup.point(corners[i.min(corners.len() - 1)]));
            is_inside ^= ray.threads(&simplex[..corners.len()]);
        });
        is_inside
    }
}
