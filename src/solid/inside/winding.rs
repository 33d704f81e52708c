//! Winding numbers, by walking from cell to cell.

use std::ops::Index;

use crate::algebra::Use;
use crate::arrangement::{UnitId, Weight};
use crate::bulk::{CAPACITY, Id, Lists, Loops, NONE, Overflow, Per, par};
use crate::engine::{FacetId, TopCells};
use crate::model::Fill;

/// For each facet, in order of unit.
pub(super) type Weights = Per<FacetId, Lists<Weight>>;

/// For the place of each top cell, the units that wind round it, ascending.
pub(in crate::solid) struct Windings {
    /// Where those of each cell start and end. That starts at [`NONE`] until the cell is reached.
    spans: Vec<[u32; 2]>,
    all: Vec<Weight>,
}

impl Index<usize> for Windings {
    type Output = [Weight];

    #[inline]
    fn index(&self, cell: usize) -> &[Weight] {
        let [start, end] = self.spans[cell];
        &self.all[start as usize..end as usize]
    }
}

impl Windings {
    /// By walking in from the outer cell. Facets and cells are numbered along one axis, so the facets are crossed in their
    /// own order, which spares the cache. One that has no known cell on either side yet waits at both.
    pub(in crate::solid) fn new(
        cells: &TopCells,
        weights: &Weights,
        rule: &dyn Fn(UnitId) -> Fill,
    ) -> Result<Self, Overflow> {
        let mut windings = Self { spans: par::filled(cells.count() + 1, [NONE; 2]), all: Vec::new() };
        windings.spans[cells.count()] = [0; 2];
        let facing = |side: Use| cells.place(cells.facing(side));
        // Each side that waits is linked to the one that came to the same cell before it.
        let mut last_waiting = par::filled(cells.count() + 1, NONE);
        let mut waiting = Vec::<(Use, u32)>::new();
        let mut pending = Vec::new();
        let mut terms = Vec::new();
        for sides in FacetId::all(weights.len()).map(FacetId::sides) {
            match sides.map(|side| windings.has(facing(side))) {
                [true, true] => {}
                [false, false] => sides.into_iter().for_each(|side| {
                    let before = std::mem::replace(&mut last_waiting[facing(-side)], waiting.len() as u32);
                    waiting.push((side, before));
                }),
                [is_ahead, _] => pending.push(sides[usize::from(is_ahead)]),
            }
            while let Some(side) = pending.pop() {
                let cell = facing(side);
                if windings.has(cell) {
                    continue;
                }
                terms.clear();
                terms.extend_from_slice(&windings[facing(-side)]);
                let step = weights[FacetId::of(side)].iter();
                terms.extend(step.map(|&(unit, weight)| (unit, weight * i32::from(side.sign()))));
                windings.set(cell, &mut terms, rule)?;
                let link = |link: u32| waiting.get(link as usize);
                let links = std::iter::successors(link(last_waiting[cell]), |&&(_, before)| link(before));
                pending.extend(links.map(|&(side, _)| side));
            }
        }
        Ok(windings)
    }

    /// If every unit is a cycle. It is just if it is the boundary of its own winding numbers.
    pub(super) fn of_cycles(cells: &TopCells, weights: &Weights) -> Option<Self> {
        let windings = Self::new(cells, weights, &|_| Fill::NonZero).ok()?;
        let of = |weights: &[Weight], unit: UnitId| {
            weights.iter().find(|weight| weight.0 == unit).map_or(0, |weight| weight.1)
        };
        let is_broken = |facet: FacetId| {
            let [ahead, behind] = cells.beside(facet).map(|cell| &windings[cells.place(cell)]);
            let step = &weights[facet];
            let differs = |&(unit, _): &Weight| of(ahead, unit) - of(behind, unit) != of(step, unit);
            ahead.iter().any(differs) || behind.iter().any(differs) || step.iter().any(differs)
        };
        (FacetId::count(weights.len(), is_broken) == 0).then_some(windings)
    }

    #[inline]
    fn has(&self, cell: usize) -> bool {
        self.spans[cell][0] != NONE
    }

    /// Gives a cell the sum of some weights.
    fn set(
        &mut self,
        cell: usize,
        terms: &mut [Weight],
        rule: &dyn Fn(UnitId) -> Fill,
    ) -> Result<(), Overflow> {
        terms.sort_unstable();
        let wound = sums(terms).map(|(unit, sum)| match rule(unit) {
            Fill::NonZero => (unit, sum),
            Fill::EvenOdd => (unit, sum & 1),
            _ => (unit, 0),
        });
        let start = self.all.len();
        self.all.extend(wound.filter(|&(_, sum)| sum != 0));
        self.spans[cell] = [start, self.all.len()].map(|end| end as u32);
        if self.all.len() > CAPACITY { Err(Overflow) } else { Ok(()) }
    }
}

/// The total for each unit, of weights that are in order of unit.
fn sums(weights: &[Weight]) -> impl Iterator<Item = Weight> {
    weights.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|(_, weight)| weight).sum()))
}
