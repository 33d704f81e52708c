//! The outermost vertices of some hyperplanes, without trying every choice of `D`.
//!
//! A vertex moves affinely as one of its hyperplanes is shifted, so of parallel ones only the outer two matter. And
//! in a plane, each corner of the hull of the vertices is on two lines whose slopes are neighbours.

use std::cmp::Ordering;

use dashu_int::IBig;

use crate::bulk::{Reorder, checkpoint, par};
use crate::exact::Equation;

/// An equation within some flat, and the row that it came from.
#[derive(Clone)]
struct Restricted {
    equation: Equation,
    /// The last axis of its normal that is not zero. There it is positive.
    lead: usize,
    row: usize,
}

impl Restricted {
    fn new(equation: Equation, row: usize) -> Option<Self> {
        let lead = equation.normal().iter().rposition(|entry| !entry.is_zero())?;
        let is_negative = equation.row()[lead] < IBig::ZERO;
        Some(Self { equation: equation.flipped_if(is_negative), lead, row })
    }

    fn on(&self, other: &Self) -> Option<Self> {
        Self::new(self.equation.on(&other.equation, other.lead), self.row)
    }

    /// By some of the entries, each over the leading one.
    fn compare(&self, other: &Self, entries: usize) -> Ordering {
        let [ours, theirs] = [self, other].map(|it| it.equation.row());
        let by_entry = |i: usize| (&ours[i] * &theirs[other.lead]).cmp(&(&theirs[i] * &ours[self.lead]));
        let rest = || (0..entries).filter(|&i| i != self.lead).map(by_entry).find(|order| order.is_ne());
        self.lead.cmp(&other.lead).then_with(|| rest().unwrap_or(Ordering::Equal))
    }
}

fn restricted(rows: &[Equation]) -> Vec<Restricted> {
    rows.iter().enumerate().filter_map(|(row, equation)| Restricted::new(equation.clone(), row)).collect()
}

/// The axes that some rows leave undetermined. A hyperplane across each makes their normals span space.
pub(super) fn free_axes(dimension: usize, rows: &[Equation]) -> Vec<usize> {
    let mut axes = Vec::from_iter(0..dimension);
    let mut rest = restricted(rows);
    while let Some(pivot) = rest.pop() {
        axes.remove(pivot.lead);
        rest = rest.iter().filter_map(|other| other.on(&pivot)).collect();
    }
    axes
}

/// Sets of independent rows, whose vertices have the hull of all.
pub(super) fn extremes(dimension: usize, rows: &[Equation]) -> Vec<Vec<usize>> {
    within(dimension, restricted(rows), &[])
}

fn within(dimension: usize, mut rows: Vec<Restricted>, chosen: &[usize]) -> Vec<Vec<usize>> {
    checkpoint();
    rows.order_by(|a, b| a.compare(b, dimension + 1));
    let outer = |same: &[Restricted]| {
        let [first, last] = [&same[0], &same[same.len() - 1]];
        Vec::from_iter(
            [first].into_iter().chain(first.compare(last, dimension + 1).is_ne().then_some(last)).cloned(),
        )
    };
    let classes = Vec::from_iter(rows.chunk_by(|a, b| a.compare(b, dimension).is_eq()).map(outer));
    let count = classes.len();
    if count < dimension {
        return Vec::new();
    } else if dimension == 2 {
        let neighbours =
            (0..count - usize::from(count == 2)).map(|i| [&classes[i], &classes[(i + 1) % count]]);
        let pairs = neighbours
            .flat_map(|[ours, theirs]| ours.iter().flat_map(|a| theirs.iter().map(|b| [a.row, b.row])));
        return pairs.map(|pair| [chosen, &pair].concat()).collect();
    }
    let found = par::chunks(count, if chosen.is_empty() { 1 } else { count }, |some| {
        let firsts = some.flat_map(|class| classes[class].iter().map(move |first| (class, first)));
        Vec::from_iter(firsts.flat_map(|(class, first)| {
            let later = classes[class + 1..].iter().flatten().filter_map(|other| other.on(first));
            within(dimension - 1, later.collect(), &[chosen, &[first.row]].concat())
        }))
    });
    found.into_iter().flatten().collect()
}
