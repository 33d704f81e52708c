//! Glue: equal points become one, and then so do cells with the same walls.

use std::mem::take;

use super::Engine;
use super::fragment::Fragments;
use super::soup::Soup;
use crate::algebra::Use;
use crate::bulk::{Classes, Lists, par};
use crate::exact::{Plane, PointId};
use crate::spatial::PieceId;

/// All the cells of a problem up to its facets.
///
/// Each cell has the canonical orientation of its flat. Cells are numbered in the lexicographic
/// order of their sorted walls, so the numbers depend on the geometry alone.
pub(super) struct Skeleton<const D: usize> {
    pub(super) soup: Soup<D>,
    /// `levels[p - 1]` has the walls of each `p`-cell. A slit is there twice, once with each sign.
    pub(super) levels: Vec<Lists<Use>>,
    /// For each facet, one of the pieces that it lies in.
    pub(super) owners: Vec<PieceId>,
    /// For each piece, its facets.
    pub(super) facets_of: Lists<u32>,
}

impl<const D: usize> Skeleton<D> {
    /// The hinges of each facet.
    #[inline]
    pub(super) fn facets(&self) -> &Lists<Use> {
        &self.levels[self.levels.len() - 1]
    }

    pub(super) fn hinge_count(&self) -> usize {
        self.levels.len().checked_sub(2).map_or(self.soup.points.len(), |level| self.levels[level].len())
    }

    #[inline]
    pub(super) fn plane(&self, facet: usize) -> Plane {
        self.soup.pieces.planes[self.owners[facet].index()]
    }
}

impl<const D: usize> Engine<'_, D> {
    pub(super) fn glue(&self, mut soup: Soup<D>, mut batches: Vec<Fragments<D>>) -> Skeleton<D> {
        self.begin("glue", &soup.flat, 0);
        let points = self.rank(&mut soup, batches.iter_mut().map(|batch| take(&mut batch.points)).collect());
        let mut levels: Vec<Lists<Use>> = Vec::new();
        let (mut below, mut bases) = (Classes::default(), Vec::new());
        for p in 0..soup.flat.dimension() - 1 {
            let parts: Vec<_> = batches.iter_mut().map(|batch| take(&mut batch.levels[p])).collect();
            let starts = par::offsets(parts.iter().map(Lists::len));
            let (cells, walls) = if p == 0 {
                let number = |batch, u: Use| u.of(points.of(batch, PointId::new(u.cell())).0);
                (Lists::concat_with(parts, number), soup.points.len())
            } else {
                let mut cells =
                    Lists::concat_with(parts, |batch, u: Use| u.of(below.of[bases[batch] + u.cell()]));
                cells.update(|_, walls| walls.sort_unstable());
                (cells, below.len())
            };
            (below, bases) = (cells.distinct(2 * walls, |u| u.0), starts);
            levels.push(cells.pick(&below.firsts));
        }
        let fragments = Lists::concat(batches.into_iter().map(|batch| batch.owners).collect());
        let owners = par::map(below.len(), |facet| fragments.items()[below.firsts[facet] as usize]);
        Skeleton { soup, levels, owners, facets_of: fragments.with_items(below.of) }
    }
}
