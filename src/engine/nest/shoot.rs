//! Shooting rays at facets.

use super::facet_tree::{FacetTree, FacetTrees};
use crate::algebra::Use;
use crate::bulk::{Lists, Per, Table};
use crate::engine::cells::FacetId;
use crate::engine::simplices::for_each_simplex;
use crate::exact::{PieceId, Plane, Ray};
use crate::spatial::{Hulls, Tree};

/// The facets of a piece are tried in turn if they have no more walls than this between them.
const FEW_WALLS: usize = 256;

/// With no more walls than this, threading them costs less than finding the approach to their hyperplane.
const CHEAP_WALLS: usize = 4;

/// Some pieces, their tree, and the facets that they were cut into.
#[derive(Clone, Copy)]
pub(crate) struct Targets<'a, const D: usize> {
    pub(crate) hulls: Hulls<'a, D>,
    pub(crate) planes: &'a Table<PieceId, Plane>,
    pub(crate) tree: &'a Tree<D>,
    pub(crate) facets_of: &'a Per<PieceId, Lists<FacetId>>,
    pub(crate) levels: &'a [Lists<Use>],
    pub(crate) facet_trees: &'a FacetTrees<D>,
    /// Unless so, the facets of a piece are all targets, or none.
    pub(crate) is_pared: bool,
}

impl<const D: usize> Targets<'_, D> {
    /// The first side that a ray meets. The `likely` pieces are tried first, as a hit there rules out most others.
    pub(crate) fn first_hit(
        &self,
        ray: &Ray<'_, D>,
        likely: &[PieceId],
        is_target: &dyn Fn(FacetId) -> bool,
    ) -> Option<Use> {
        let mut first: Option<(Plane, Use)> = None;
        let mut reach = f64::NEG_INFINITY;
        let mut visit = |piece: PieceId, plane: Plane| {
            if let Some(side) = self.hit(ray, piece, plane, first.map(|(plane, _)| plane))
                && is_target(FacetId::of(side))
            {
                (first, reach) = (Some((plane, side)), ray.reach(plane));
            }
            reach
        };
        likely.iter().for_each(|&piece| _ = visit(piece, self.planes[piece]));
        self.shoot(ray, is_target, |piece, plane, stop| *stop = stop.max(visit(piece, plane)));
        first.map(|(_, side)| side)
    }

    /// All the sides that a ray meets.
    pub(crate) fn all_hits(&self, ray: &Ray<'_, D>, is_target: &dyn Fn(FacetId) -> bool) -> Vec<Use> {
        let mut hits = Vec::new();
        self.shoot(ray, is_target, |piece, plane, _| hits.extend(self.hit(ray, piece, plane, None)));
        hits.retain(|&side| is_target(FacetId::of(side)));
        hits.sort_unstable();
        hits.dedup();
        hits
    }

    fn shoot(
        &self,
        ray: &Ray<'_, D>,
        is_target: &dyn Fn(FacetId) -> bool,
        mut visit: impl FnMut(PieceId, Plane, &mut f64),
    ) {
        self.tree.along(ray, |piece, stop| {
            let plane = self.planes[piece];
            if plane != Plane::NONE
                && self.facets_of[piece].first().is_some_and(|&facet| self.is_pared || is_target(facet))
            {
                visit(piece, plane, stop);
            }
        });
    }

    /// The side of a facet of `piece` that the ray meets, if it does so before it meets `limit`.
    fn hit(&self, ray: &Ray<'_, D>, piece: PieceId, plane: Plane, limit: Option<Plane>) -> Option<Use> {
        let walls = |facet: &FacetId| self.levels[self.levels.len() - 1][facet.index()].len();
        let walls: usize = self.facets_of[piece].iter().take(FEW_WALLS).map(walls).sum();
        let threaded = || self.facet_on(ray, piece, walls);
        let approach =
            || ray.approach(plane).filter(|_| limit.is_none_or(|limit| ray.meets_sooner(plane, limit)));
        // The cheaper test goes first.
        let (facet, approach) = if walls <= CHEAP_WALLS {
            (threaded()?, approach()?)
        } else {
            approach().and_then(|side| Some((threaded()?, side)))?
        };
        Some(Use::new(facet.index(), approach.is_positive()))
    }

    /// The facet of a piece that the line of the ray passes through. Unless the piece has few `walls`,
    /// the ray itself must meet its hyperplane.
    fn facet_on(&self, ray: &Ray<'_, D>, piece: PieceId, walls: usize) -> Option<FacetId> {
        let facets = &self.facets_of[piece];
        let points = self.hulls.points;
        let build = || FacetTree::new(points, self.levels, facets);
        if walls > FEW_WALLS
            && let Some(facet) = self.facet_trees.search(piece, build, |facet_tree| facet_tree.facet_on(ray))
        {
            return facet;
        }
        facets.iter().copied().find(|&facet| {
            let mut is_inside = false;
            for_each_simplex::<D>(self.levels, facet.sides()[0], &mut |corners, _| {
                is_inside ^= ray.threads(points, corners);
            });
            is_inside
        })
    }
}
