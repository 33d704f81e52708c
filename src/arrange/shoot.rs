//! Shooting rays at facets.

use super::mosaic::{Mosaic, Mosaics};
use super::simplices::for_each_simplex;
use super::soup::Soup;
use crate::algebra::Use;
use crate::bulk::Lists;
use crate::exact::{Plane, Ray};
use crate::spatial::{PieceId, Tree};

/// The facets of a piece are tried in turn if they have no more walls than this between them.
const FEW_WALLS: usize = 256;

/// Some pieces, their tree, and the facets that they were cut into.
#[derive(Clone, Copy)]
pub(super) struct Targets<'a, const D: usize> {
    pub(super) soup: &'a Soup<D>,
    pub(super) tree: &'a Tree<D>,
    pub(super) facets_of: &'a Lists<u32>,
    pub(super) levels: &'a [Lists<Use>],
    pub(super) mosaics: &'a Mosaics<D>,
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
        let walls = |&facet: &u32| self.levels[self.levels.len() - 1][facet as usize].len();
        let walls: usize = self.facets_of[piece.index()].iter().take(FEW_WALLS).map(walls).sum();
        let threaded = || self.facet_on(ray, piece, walls);
        let approach =
            || ray.approach(plane).filter(|_| limit.is_none_or(|limit| ray.meets_sooner(plane, limit)));
        // The cheaper test goes first.
        let (facet, approach) = if walls <= 4 {
            (threaded()?, approach()?)
        } else {
            approach().and_then(|side| Some((threaded()?, side)))?
        };
        Some(Use::new(facet as usize, approach.is_positive()))
    }

    /// The facet of a piece that the line of the ray passes through. Unless the piece has few `walls`,
    /// the ray itself must meet its hyperplane.
    fn facet_on(&self, ray: &Ray<'_, D>, piece: PieceId, walls: usize) -> Option<u32> {
        let (facets, points) = (&self.facets_of[piece.index()], &self.soup.points);
        let build = || Mosaic::new(points, self.levels, facets);
        if walls > FEW_WALLS
            && let Some(facet) = self.mosaics.search(piece, build, |mosaic| mosaic.facet_on(ray))
        {
            return facet;
        }
        facets.iter().copied().find(|&facet| {
            let mut is_inside = false;
            for_each_simplex::<D>(self.levels, Use::positive(facet as usize), &mut |corners, _| {
                is_inside ^= ray.threads(points, corners);
            });
            is_inside
        })
    }
}
