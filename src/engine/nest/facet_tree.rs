//! Finding the facet that a ray meets in a piece that has been cut into very many, or very intricate, ones.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use smallvec::SmallVec;

use crate::algebra::{Use, loops_of};
use crate::bulk::{Lists, Per, Table, UnionFind, compact};
use crate::engine::cells::FacetId;
use crate::engine::simplices::simplices;
use crate::exact::{PieceId, PointId, Points, Ray};
use crate::spatial::{Hulls, Tree};

/// Building a facet tree costs about as much as this many searches without it.
const PATIENCE: usize = 16;

/// A facet with no more walls than this is covered from one apex.
const FEW_WALLS: usize = 8;

/// The simplices of some facets, in a tree.
pub(crate) struct FacetTree<const D: usize> {
    points: Points<D>,
    corners: Per<PieceId, Lists<PointId>>,
    /// The facet of each simplex.
    facets: Table<PieceId, FacetId>,
    tree: Tree<D>,
}

impl<const D: usize> FacetTree<D> {
    pub(crate) fn new(points: &Points<D>, levels: &[Lists<Use>], of: &[FacetId]) -> Self {
        let mut corners = Per::<PieceId, Lists<_>>::default();
        let mut facets = Table::<PieceId, _>::default();
        for &facet in of {
            cover(levels, facet, &mut corners);
            facets.resize(corners.len(), facet);
        }
        let points = Points::from_iter(compact(corners.items_mut()).into_iter().map(|id| points[id]));
        Self { tree: Tree::new(Hulls { points: &points, corners: &corners }, 0.0), points, corners, facets }
    }

    /// The facet that a ray meets: it meets an odd number of its simplices.
    pub(crate) fn facet_on(&self, ray: &Ray<'_, D>) -> Option<FacetId> {
        let mut met = SmallVec::<[FacetId; 8]>::new();
        self.tree.along(ray, |simplex, _| {
            if ray.threads(&self.points, &self.corners[simplex]) {
                met.push(self.facets[simplex]);
            }
        });
        met.sort_unstable();
        met.chunk_by(|a, b| a == b).find(|same| same.len() % 2 == 1).map(|same| same[0])
    }
}

/// Adds simplices that cover the points of a facet an odd number of times, and all others evenly.
///
/// Each of its outlines gets a cone of its own. From one apex, those of many holes would overlap.
fn cover(levels: &[Lists<Use>], facet: FacetId, cover: &mut Lists<PointId>) {
    let lower = &levels[..levels.len() - 1];
    let walls = &levels[levels.len() - 1][facet.index()];
    if walls.len() <= FEW_WALLS {
        return simplices(levels, facet.sides()[0], &mut |ids, _| cover.push(ids.iter().copied()));
    }
    if let [edges] = lower {
        return loops_of(walls.iter().map(|edge| edge.ends(edges)))
            .into_iter()
            .for_each(|ring| clip_ears(ring, cover));
    }
    let mut bases = Lists::default();
    walls.iter().for_each(|&wall| simplices(lower, wall, &mut |ids, _| bases.push(ids.iter().copied())));
    let ids = compact(bases.items_mut());
    let outlines = UnionFind::new(ids.len());
    bases.iter().flat_map(<[_]>::array_windows).for_each(|[a, b]| outlines.union(*a, *b));
    for base in bases.iter() {
        let apex = outlines.find(base[0]);
        if !base.contains(&apex) {
            cover.push([&apex].into_iter().chain(base).map(|local| ids[local.index()]));
        }
    }
}

/// Cuts off every second corner of a loop, again and again. Few of those triangles are long, as all of a cone's are.
fn clip_ears(mut ring: Vec<usize>, cover: &mut Lists<PointId>) {
    while ring.len() > 2 {
        for i in (1..ring.len()).step_by(2) {
            cover.push([i - 1, i, (i + 1) % ring.len()].map(|corner| PointId::new(ring[corner])));
        }
        ring = ring.into_iter().step_by(2).collect();
    }
}

/// For some pieces: how often each has been searched, and its facet tree once that is often.
#[derive(Default)]
pub(crate) struct FacetTrees<const D: usize>(Mutex<HashMap<PieceId, (usize, Slot<D>)>>);

type Slot<const D: usize> = Arc<OnceLock<FacetTree<D>>>;

impl<const D: usize> FacetTrees<D> {
    /// Counts a search of a piece, and gives `search` its facet tree if it has earned one.
    ///
    /// No one waits for a build, since rayon may run other searches on the builder's own thread in the
    /// meantime. If they go on for long, one of them builds it too.
    pub(super) fn search<R>(
        &self,
        piece: PieceId,
        build: impl FnOnce() -> FacetTree<D>,
        search: impl FnOnce(&FacetTree<D>) -> R,
    ) -> Option<R> {
        let (searches, slot) = {
            let mut pieces = self.0.lock().ok()?;
            let entry = pieces.entry(piece).or_default();
            entry.0 += 1;
            entry.clone()
        };
        if searches >= PATIENCE && searches.is_power_of_two() && slot.get().is_none() {
            _ = slot.set(build());
        }
        slot.get().map(search)
    }
}
