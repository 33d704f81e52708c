//! Hyperplanes across the axes, and the places between them at which cells are halved.

use crate::bulk::ascending;
use crate::spatial::{Bounds, Tree};

/// A length may be over a size by this share, as when a tenth is taken ten times.
const SLACK: f64 = 1e-9;

/// The stops of a grid that fits nothing are moved by this share of a step, to be off planes of symmetry.
const ASKEW: f64 = 0.013_716_423;

/// A cell is cut within this share of the way from its middle.
const LEEWAY: f64 = 0.27;

/// The *depth* of some boxes is how many hold the middle of one, on average over a sample.
const SAMPLE: usize = 1024;

/// A grid for a crowd cuts the largest cell once for so much depth, and into at most so many steps.
const DEPTH_A_STEP: f64 = 5.0;
const MOST_STEPS: f64 = 16.0;

pub(crate) fn exceeds(length: f64, size: f64) -> bool {
    length > size * (1.0 + SLACK)
}

/// The stops along each axis, ascending. The first and the last only bound it.
#[derive(Clone, Debug)]
pub(crate) struct Stops<const D: usize>([Vec<f64>; D]);

impl<const D: usize> Stops<D> {
    /// With some stops along each axis, and as few more as leave no step over a size.
    pub(crate) fn through(stops: &[Vec<f64>; D], size: f64) -> Self {
        Self(stops.each_ref().map(|stops| {
            let between = |&[from, to]: &[f64; 2]| {
                let steps = ((to - from) / size * (1.0 - 0.5 * SLACK)).ceil().max(1.0);
                (1..steps as usize).map(move |i| from + (to - from) * (i as f64 / steps)).chain([to])
            };
            Vec::from_iter(stops.first().copied().into_iter().chain(stops.array_windows().flat_map(between)))
        }))
    }

    /// Over a box, with no step over a size.
    pub(crate) fn over(bounds: &Bounds<D>, size: f64) -> Self {
        let ends = |axis: usize| {
            let length = bounds.high[axis] - bounds.low[axis];
            vec![bounds.low[axis] - ASKEW * (axis as f64 + 2.0).sqrt() * length.min(size), bounds.high[axis]]
        };
        Self::through(&std::array::from_fn(ends), size)
    }

    /// Over the boxes of some cells that are to be cut, if those overlap deeply. Their cutting planes would cross each
    /// other, and within the boxes of this far fewer do.
    pub(super) fn for_a_crowd(boxes: &[Bounds<D>]) -> Option<Self> {
        let tree = Tree::of_boxes(boxes);
        let depth = |bounds: &Bounds<D>| {
            let middle = bounds.middle();
            tree.within(middle).filter(|other| boxes[other.index()].meets(&middle)).count() as f64
        };
        let sample = boxes.iter().step_by(boxes.len().div_ceil(SAMPLE).max(1));
        let depth = sample.clone().map(depth).sum::<f64>() / sample.len() as f64;
        let all = boxes.iter().fold(Bounds::EMPTY, Bounds::join);
        let size = boxes.iter().map(Bounds::longest_side).fold(0.0, f64::max)
            / (1.0 + depth / DEPTH_A_STEP).min(MOST_STEPS);
        // The stops must be few, and stand well apart from round-off.
        let is_sound = size > 1e-3 * all.longest_side() && size > 1e-9 * all.largest();
        (depth >= DEPTH_A_STEP && is_sound).then(|| Self::over(&all, size))
    }

    /// A place near the middle of a range along an axis, unless that has no room for one. It is a stop, or else comes from
    /// halving a step as few times as will do. So neighbours are mostly cut alike.
    pub(super) fn stop_within(&self, axis: usize, [low, high]: [f64; 2]) -> Option<f64> {
        let middle = 0.5 * (low + high);
        let wanted = middle - LEEWAY * (high - low)..=middle + LEEWAY * (high - low);
        let stops = &self.0[axis];
        let next = stops.partition_point(|&stop| stop <= middle);
        let (mut from, mut to) = (*stops.get(next.checked_sub(1)?)?, *stops.get(next)?);
        loop {
            let half = 0.5 * (from + to);
            match [from, to].into_iter().find(|stop| wanted.contains(stop)) {
                None if from < half && half < to => {
                    *(if half <= middle { &mut from } else { &mut to }) = half
                }
                found => return found.filter(|&stop| low < stop && stop < high),
            }
        }
    }

    /// The parts of its hyperplanes that cover all that is of them in some boxes: each as an axis, and a box that is flat
    /// along that. Where the boxes are few these are walls of its own, and otherwise they reach across `whole`.
    pub(super) fn sheets(&self, boxes: &[Bounds<D>], whole: &Bounds<D>) -> Vec<(usize, Bounds<D>)> {
        let steps = |bounds: &Bounds<D>| {
            std::array::from_fn::<_, D, _>(|axis| {
                let inner = self.inner(axis);
                let first = inner.partition_point(|&stop| stop <= bounds.low[axis]);
                [first, first.max(inner.partition_point(|&stop| stop < bounds.high[axis])) + 1]
            })
        };
        let mut blocks = ascending(boxes.iter().map(steps));
        let around = |axis: usize| {
            blocks.iter().fold([usize::MAX, 0], |all, it| [all[0].min(it[axis][0]), all[1].max(it[axis][1])])
        };
        let size = |block: &[[usize; 2]; D]| {
            block.iter().map(|[from, to]| to.saturating_sub(*from) as f64).product()
        };
        let all = std::array::from_fn(around);
        if (4 * D) as f64 * blocks.iter().map(size).sum::<f64>() > size(&all) {
            blocks = vec![all];
        }
        let walls = |block: &[[usize; 2]; D]| {
            let block = *block;
            (0..D).flat_map(move |axis| {
                let places = block[axis][0].max(1)..=block[axis][1].min(self.inner(axis).len());
                places.map(move |at| {
                    (axis, std::array::from_fn(|a| if a == axis { [at; 2] } else { block[a] }))
                })
            })
        };
        let sheet = |(axis, block): (usize, [[usize; 2]; D])| {
            let stop = |a: usize, end: usize| {
                block[a][end].checked_sub(1).and_then(|i| self.inner(a).get(i)).copied()
            };
            let low = std::array::from_fn(|a| stop(a, 0).unwrap_or(whole.low[a]));
            (axis, Bounds { low, high: std::array::from_fn(|a| stop(a, 1).unwrap_or(whole.high[a])) })
        };
        ascending(blocks.iter().flat_map(walls)).into_iter().map(sheet).collect()
    }

    pub(super) fn cuts_anything(&self) -> bool {
        (0..D).any(|axis| !self.inner(axis).is_empty())
    }

    fn inner(&self, axis: usize) -> &[f64] {
        self.0[axis].get(1..self.0[axis].len().saturating_sub(1)).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_boxes_that_overlap_deeply_are_a_crowd() {
        let row = |step: f64| {
            let place = |i| step * f64::from(i);
            Vec::from_iter((0..20).map(|i| Bounds { low: [place(i); 2], high: [place(i) + 1.0; 2] }))
        };
        assert!(Stops::for_a_crowd(&row(0.9)).is_none());
        let grid = Stops::for_a_crowd(&row(0.01)).unwrap();
        assert!(grid.0.iter().all(|stops| stops.array_windows().all(|[from, to]| to - from < 0.25)));
    }
}
