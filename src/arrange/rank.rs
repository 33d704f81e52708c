//! Numbering new points among the old, in exact lexicographic order.

use super::Engine;
use super::soup::Soup;
use crate::bulk::{Subset, par};
use crate::exact::{Point, PointId};
use crate::model::ordered_bits;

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
        let point = |&(_, i): &(u64, u32)| &points[i as usize];

        // Rounding keeps the order, so only runs with one nearest first coordinate need more care.
        let mut sorted = par::map(points.len(), |i| (ordered_bits(points[i].at[0]), i as u32));
        par::sort(&mut sorted);
        par::runs(
            &mut sorted,
            |a, b| a.0 == b.0,
            |run| {
                if run.len() > 1 {
                    let rest = |entry: &(u64, u32)| point(entry).at.map(ordered_bits);
                    run.sort_unstable_by(|a, b| rest(a).cmp(&rest(b)).then(a.cmp(b)));
                    if !self.mark_leads(run, &points) {
                        run.sort_unstable_by(|a, b| {
                            self.kernel.order(point(a), point(b)).then(a.1.cmp(&b.1))
                        });
                        self.mark_leads(run, &points);
                    }
                }
            },
        );

        let leads = Subset::new(sorted.len(), |i| sorted[i].0 != REPEAT);
        let numbers =
            par::scatter(points.len(), points.len(), |i| (sorted[i].1 as usize, leads.rank(i + 1) - 1));
        soup.points = par::map(leads.len(), |i| *point(&sorted[leads.members()[i] as usize]));
        par::update(soup.pieces.corners.items_mut(), |id| *id = PointId(numbers[id.index()]));
        Renumbering { old, bases, numbers }
    }

    /// Overwrites each key with whether its point repeats the one before. False if out of order.
    fn mark_leads(&self, run: &mut [(u64, u32)], points: &[Point<D>]) -> bool {
        run[0].0 = !REPEAT;
        (1..run.len()).all(|i| {
            let order = self.kernel.order(&points[run[i - 1].1 as usize], &points[run[i].1 as usize]);
            run[i].0 = if order.is_eq() { REPEAT } else { !REPEAT };
            order.is_le()
        })
    }
}

/// No finite coordinate has this key.
const REPEAT: u64 = 0;
