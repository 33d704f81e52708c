//! Winding numbers, by walking from cell to cell.

use std::collections::VecDeque;

use crate::algebra::Use;
use crate::bulk::{CAPACITY, Lists, Overflow, par};
use crate::model::Fill;

/// A set of input facets that has an inside of its own, and a number of times.
pub(super) type Weight = (u32, i32);

/// The top cells, with the outer one last, and what is crossed between them.
pub(super) struct Rooms<'a> {
    cell_of: &'a [u32],
    outer: usize,
    /// For each facet, in order of unit.
    weights: &'a Lists<Weight>,
    /// For each cell, at least one side towards each of its neighbours.
    doors: Lists<Use>,
}

impl<'a> Rooms<'a> {
    pub(super) fn new(cell_of: &'a [u32], outer: usize, weights: &'a Lists<Weight>) -> Self {
        let mut rooms = Self { cell_of, outer, weights, doors: Lists::default() };
        let doors = par::chunks(weights.len(), par::GRAIN, |facets| {
            let (mut recent, mut doors) = ([[0; 2]; 64], Vec::new());
            for facet in facets {
                let [a, b] = rooms.beside(facet);
                if a != b && std::mem::replace(&mut recent[(a % 8) * 8 + b % 8], [a, b]) != [a, b] {
                    doors.extend([(a as u32, Use::positive(facet)), (b as u32, Use::negative(facet))]);
                }
            }
            doors
        });
        rooms.doors = Lists::from_pairs(outer + 1, doors);
        rooms
    }

    /// The cells on the positive and the negative side of a facet.
    pub(super) fn beside(&self, facet: usize) -> [usize; 2] {
        [2 * facet, 2 * facet + 1].map(|side| self.facing(side))
    }

    #[inline]
    fn facing(&self, side: usize) -> usize {
        self.outer.min(self.cell_of[side] as usize)
    }

    /// Each cell with each unit that winds round it, by walking in from the outer cell.
    pub(super) fn wind(&self, rule: impl Fn(u32) -> Fill) -> Result<Vec<(u32, Weight)>, Overflow> {
        let (mut covers, mut is_seen) = (Vec::<(u32, Weight)>::new(), vec![false; self.outer + 1]);
        let (mut queue, mut next) = (VecDeque::from([(self.outer, 0..0)]), Vec::new());
        is_seen[self.outer] = true;
        while let Some((from, known)) = queue.pop_front() {
            for side in self.doors[from].iter().map(|&side| -side) {
                let cell = self.facing(side.index());
                if std::mem::replace(&mut is_seen[cell], true) {
                    continue;
                }
                next.clear();
                next.extend(covers[known.clone()].iter().map(|(_, weight)| *weight));
                next.extend(
                    self.weights[side.cell()]
                        .iter()
                        .map(|&(unit, weight)| (unit, weight * i32::from(side.sign()))),
                );
                next.sort_by_key(|(unit, _)| *unit);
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
        let windings = self.wind(|_| Fill::NonZero).ok()?;
        let covers = Lists::from_pairs(self.outer + 1, vec![windings.clone()]);
        let of = |weights: &[Weight], unit: u32| {
            weights.iter().find(|weight| weight.0 == unit).map_or(0, |weight| weight.1)
        };
        let is_broken = |facet: usize| {
            let ([ahead, behind], step) =
                (self.beside(facet).map(|cell| &covers[cell]), &self.weights[facet]);
            ahead
                .iter()
                .chain(behind)
                .chain(step)
                .any(|&(unit, _)| of(ahead, unit) - of(behind, unit) != of(step, unit))
        };
        (par::count(self.weights.len(), is_broken) == 0).then_some(windings)
    }
}

/// The total for each unit, of weights that are in order of unit.
pub(super) fn sums(weights: &[Weight]) -> impl Iterator<Item = Weight> {
    weights.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|(_, weight)| weight).sum()))
}
