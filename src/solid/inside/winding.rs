//! Winding numbers, by walking from cell to cell.

use std::collections::VecDeque;

use crate::algebra::Use;
use crate::arrangement::{UnitId, Weight};
use crate::bulk::{CAPACITY, Lists, Loops, Overflow, Per, par};
use crate::engine::{FacetId, TopCells};
use crate::model::Fill;

/// For each facet, in order of unit.
pub(super) type Weights = Per<FacetId, Lists<Weight>>;

/// Doors that were just seen are remembered in a table of this side, and not listed again.
const RECENT: usize = 8;

/// The top cells, by their places, and what is crossed between them.
pub(in crate::solid) struct Winder<'a> {
    cells: &'a TopCells,
    weights: &'a Weights,
    /// For each cell, at least one side towards each of its neighbours.
    doors: Lists<Use>,
}

impl<'a> Winder<'a> {
    pub(in crate::solid) fn new(cells: &'a TopCells, weights: &'a Weights) -> Self {
        let mut winder = Self { cells, weights, doors: Lists::default() };
        let doors = par::chunks(weights.len(), par::GRAIN, |facets| {
            let mut recent = [[[0; 2]; RECENT]; RECENT];
            let mut doors = Vec::new();
            for facet in facets.map(FacetId::new) {
                let [a, b] = winder.beside(facet);
                if a != b && std::mem::replace(&mut recent[a % RECENT][b % RECENT], [a, b]) != [a, b] {
                    doors.extend([a as u32, b as u32].into_iter().zip(facet.sides()));
                }
            }
            doors
        });
        winder.doors = Lists::from_pairs(cells.count() + 1, doors);
        winder
    }

    /// The cells on the positive and the negative side of a facet.
    pub(super) fn beside(&self, facet: FacetId) -> [usize; 2] {
        self.cells.beside(facet).map(|cell| self.cells.place(cell))
    }

    /// Each cell with each unit that winds round it, by walking in from the outer cell.
    pub(in crate::solid) fn wind(
        &self,
        rule: &dyn Fn(UnitId) -> Fill,
    ) -> Result<Vec<(u32, Weight)>, Overflow> {
        let mut covers = Vec::<(u32, Weight)>::new();
        let mut is_seen = vec![false; self.cells.count() + 1];
        let mut queue = VecDeque::from([(self.cells.count(), 0..0)]);
        let mut next = Vec::new();
        is_seen[self.cells.count()] = true;
        while let Some((from, known)) = queue.pop_front() {
            for side in self.doors[from].iter().map(|&side| -side) {
                let cell = self.cells.place(self.cells.facing(side));
                if std::mem::replace(&mut is_seen[cell], true) {
                    continue;
                }
                next.clear();
                next.extend(covers[known.clone()].iter().map(|(_, weight)| *weight));
                next.extend(
                    self.weights[FacetId::of(side)]
                        .iter()
                        .map(|&(unit, weight)| (unit, weight * i32::from(side.sign()))),
                );
                next.sort_unstable();
                let wound = sums(&next).map(|(unit, sum)| match rule(unit) {
                    Fill::NonZero => (unit, sum),
                    Fill::EvenOdd => (unit, sum & 1),
                    _ => (unit, 0),
                });
                let start = covers.len();
                covers.extend(wound.filter(|&(_, sum)| sum != 0).map(|weight| (cell as u32, weight)));
                queue.push_back((cell, start..covers.len()));
                if covers.len() > CAPACITY {
                    return Err(Overflow);
                }
            }
        }
        Ok(covers)
    }

    /// The winding numbers, if every unit is a cycle. It is just if it is the boundary of its own.
    pub(super) fn wind_if_closed(&self) -> Option<Vec<(u32, Weight)>> {
        let windings = self.wind(&|_| Fill::NonZero).ok()?;
        let covers = Lists::from_pairs(self.cells.count() + 1, vec![windings.clone()]);
        let of = |weights: &[Weight], unit: UnitId| {
            weights.iter().find(|weight| weight.0 == unit).map_or(0, |weight| weight.1)
        };
        let is_broken = |facet: FacetId| {
            let [ahead, behind] = self.beside(facet).map(|cell| &covers[cell]);
            let step = &self.weights[facet];
            ahead
                .iter()
                .chain(behind)
                .chain(step)
                .any(|&(unit, _)| of(ahead, unit) - of(behind, unit) != of(step, unit))
        };
        (FacetId::count(self.weights.len(), is_broken) == 0).then_some(windings)
    }
}

/// The total for each unit, of weights that are in order of unit.
fn sums(weights: &[Weight]) -> impl Iterator<Item = Weight> {
    weights.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|(_, weight)| weight).sum()))
}
