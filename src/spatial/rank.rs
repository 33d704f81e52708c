//! Numbering new points among the old, in exact lexicographic order.

use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::bulk::{Keyed, Marks, Reorder, Subset, par, sort_points};
use crate::exact::{Kernel, Point, PointId, Points};

/// The final numbers of points that batches of work numbered provisionally. Each batch counts its
/// own new points on from the old ones.
#[derive(Default)]
pub(crate) struct Renumbering {
    /// All three are empty if there are no new points.
    olds: Vec<u32>,
    news: Vec<u32>,
    /// Where each batch starts in `news`.
    bases: Vec<usize>,
}

impl Renumbering {
    /// Gives some old points their new numbers.
    pub(crate) fn apply(&self, ids: &mut [PointId]) {
        if !self.news.is_empty() {
            par::update(ids, |id| *id = PointId(self.olds[id.index()]));
        }
    }

    #[inline]
    pub(crate) fn of(&self, batch: usize, id: PointId) -> PointId {
        match self.olds.get(id.index()) {
            Some(&number) => PointId(number),
            None if self.news.is_empty() => id,
            None => PointId(self.news[self.bases[batch] + id.index() - self.olds.len()]),
        }
    }
}

/// Adds points to a table. Equal points become one, which keeps the oldest recipe.
pub(crate) fn rank<const D: usize>(
    kernel: &Kernel<D>,
    all: &mut Points<D>,
    batches: Vec<Vec<Point<D>>>,
) -> Renumbering {
    let old = all.len();
    if batches.iter().all(Vec::is_empty) {
        return Renumbering::default();
    }
    let bases = par::offsets(batches.iter().map(Vec::len));
    let (new, mut news) = sort(kernel, par::concat(batches));
    let points: &[Point<D>] = all;

    // How many old points are less than each distinct new one, and whether the next is equal.
    let places = par::concat(par::chunks(new.len(), par::grain(new.len()), |range| {
        let mut place = 0;
        let find = |point: &Point<D>| {
            let is_less = |other: &Point<D>| kernel.order(other, point).is_lt();
            let stride = (0..)
                .map(|bit| 1 << bit)
                .find(|stride| !points.get(place + stride - 1).is_some_and(is_less))
                .unwrap_or(0);
            place += stride / 2;
            place += points[place..old.min(place + stride / 2)].partition_point(is_less);
            (place as u32, points.get(place).is_some_and(|next| kernel.order(next, point).is_eq()))
        };
        new[range].iter().map(find).collect()
    }));
    let fresh = Subset::new(new.len(), |i| !places[i].1);
    let number = |i: usize| places[i].0 + fresh.rank(i);
    let total = old + fresh.len();
    let marks = Marks::new(total);
    par::each(fresh.len(), |i| marks.mark(number(fresh.member(i)) as usize));
    let olds = Subset::new(total, |id| !marks.has(id));

    let point = |id: usize| match olds.rank(id) as usize {
        before if olds.contains(id) => points[before],
        before => new[fresh.member(id - before)],
    };
    *all = par::map(total, point).into();
    let olds = olds.into_indices();
    par::update(&mut news, |lead| *lead = number(*lead as usize));
    Renumbering { olds, news, bases }
}

/// The distinct points in exact order, and the place among them of each point.
fn sort<const D: usize>(kernel: &Kernel<D>, points: Vec<Point<D>>) -> (Vec<Point<D>>, Vec<u32>) {
    let order =
        |a: &Keyed<D>, b: &Keyed<D>| kernel.order(&points[a.index as usize], &points[b.index as usize]);
    // Rounding keeps order, so only runs with one nearest first coordinate need more care, and
    // they too are nearly always in order already.
    let repeats = Marks::new(points.len());
    let settle = |run: &mut [Keyed<D>]| {
        let steps = |run: &[Keyed<D>]| -> SmallVec<[_; 32]> {
            run.windows(2).map(|pair| order(&pair[0], &pair[1])).collect()
        };
        let mut orders = steps(run);
        if orders.contains(&Ordering::Greater) {
            run.order_by(order);
            orders = steps(run);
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
    let index = |i: usize| sorted.items()[i].index as usize;
    let leads = Subset::new(points.len(), |i| !repeats.has(index(i)));
    let places = par::scatter(points.len(), points.len(), |i| (index(i), leads.rank(i + 1) - 1));
    (par::map(leads.len(), |i| points[index(leads.member(i))]), places)
}
