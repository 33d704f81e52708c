//! Glue: equal points become one, and then so do cells with the same walls.

use std::mem::take;

use super::cells::FacetId;
use super::context::Engine;
use super::fragments::Fragments;
use super::partition::Skeleton;
use super::problem::Problem;
use crate::algebra::Use;
use crate::bulk::{Classes, Lists, Loops, par};
use crate::exact::PointId;

impl<const D: usize> Engine<'_, D> {
    pub(super) fn glue(&self, mut problem: Problem<D>, mut batches: Vec<Fragments<D>>) -> Skeleton<D> {
        self.begin("glue", &problem.flat, 0);
        let points =
            problem.rank(self.kernel, batches.iter_mut().map(|batch| take(&mut batch.points)).collect());
        let mut levels: Vec<Lists<Use>> = Vec::new();
        // The classes of the last level's cells, and where each batch starts among those cells.
        let mut below = Classes::<usize, u32>::default();
        let mut bases = Vec::new();
        for p in 0..problem.flat.dimension() - 1 {
            let parts: Vec<_> = batches.iter_mut().map(|batch| take(&mut batch.levels[p])).collect();
            let starts = par::offsets(parts.iter().map(Lists::len));
            let (cells, walls) = if p == 0 {
                let number = |batch, end: Use| end.of(points.of(batch, PointId::new(end.cell())));
                (Lists::concat_with(parts, number), problem.points.len())
            } else {
                let mut cells = Lists::concat_with(parts, |batch, wall: Use| {
                    wall.of(below.of(bases[batch] + wall.cell()))
                });
                cells.update(|_, walls| walls.sort_unstable());
                (cells, below.len())
            };
            below = congruent(&cells, walls);
            bases = starts;
            levels.push(cells.pick(below.firsts()));
        }
        let fragments = Lists::concat(batches.into_iter().map(|batch| batch.owners).collect());
        let owners = FacetId::table(below.len(), |facet| fragments.items()[below.first(facet.0)]);
        let facets_of = fragments.with_items(below.into_table()).map(FacetId).into();
        Skeleton { problem, levels, owners, facets_of }
    }
}

/// The classes of cells that have the same walls, out of so many.
pub(crate) fn congruent(cells: &Lists<Use>, walls: usize) -> Classes<usize, u32> {
    cells.distinct(2 * walls, |wall| wall.0)
}
