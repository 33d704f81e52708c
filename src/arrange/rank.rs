//! Numbering new points among the old, in exact lexicographic order.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::Engine;
use super::soup::Soup;
use crate::bulk::{Keyed, Marks, Subset, par, sort_points};
use crate::exact::{Point, PointId};

/// The final numbers of points that batches of work numbered provisionally. Each batch counts its
/// own new points on from the old ones.
pub(super) struct Renumbering {
    old: usize,
    /// Where each batch's new points start among all the new ones.
    bases: Vec<usize>,
    /// Empty if nothing changed.
    numbers: Vec<u32>,
}

impl Renumbering {
    #[inline]
    pub(super) fn of(&self, batch: usize, id: PointId) -> PointId {
        let index = id.index() + if id.index() < self.old { 0 } else { self.bases[batch] };
        self.numbers.get(index).map_or(id, |&number| PointId(number))
    }
}

impl<const D: usize> Engine<'_, D> {
    /// Adds points to a problem. Equal points become one, which keeps the oldest recipe.
    pub(super) fn rank(&self, soup: &mut Soup<D>, batches: Vec<Vec<Point<D>>>) -> Renumbering {
        let old = soup.points.len();
        if batches.iter().all(Vec::is_empty) {
            return Renumbering { old, bases: Vec::new(), numbers: Vec::new() };
        }
        let bases = par::offsets(batches.iter().map(Vec::len));
        let points = par::concat([std::mem::take(&mut soup.points)].into_iter().chain(batches).collect());
        let point = |entry: &Keyed<D>| &points[entry.index as usize];
        let order = |a: &Keyed<D>, b: &Keyed<D>| self.kernel.order(point(a), point(b));

        // Rounding keeps order, so only runs with one nearest first coordinate need more care, and
        // they too are nearly always in order already.
        let repeats = Marks::new(points.len());
        let settle = |run: &mut [Keyed<D>]| {
            let mut orders: SmallVec<[_; 32]> =
                run.windows(2).map(|pair| order(&pair[0], &pair[1])).collect();
            if orders.contains(&Ordering::Greater) {
                run.sort_by(order);
                orders = run.windows(2).map(|pair| order(&pair[0], &pair[1])).collect();
            }
            run[1..]
                .iter()
                .zip(orders)
                .filter(|(_, order)| order.is_eq())
                .for_each(|(entry, _)| repeats.mark(entry.index as usize));
        };
        let sorted = sort_points(
            points.len(),
            |i| points[i].at,
            |band| {
                band.chunk_by_mut(|a, b| a.key[0] == b.key[0]).filter(|run| run.len() > 1).for_each(settle);
            },
        );

        let sorted = sorted.items();
        let leads = Subset::new(sorted.len(), |i| !repeats.has(sorted[i].index as usize));
        let numbers =
            par::scatter(points.len(), points.len(), |i| (sorted[i].index as usize, leads.rank(i + 1) - 1));
        soup.points = par::map(leads.len(), |i| *point(&sorted[leads.members()[i] as usize]));
        par::update(soup.pieces.corners.items_mut(), |id| *id = PointId(numbers[id.index()]));
        Renumbering { old, bases, numbers }
    }
}
