//! Sorting points by their coordinates.

use std::array;

use rayon::slice::ParallelSliceMut;

use super::lists::Lists;
use super::par;

/// Up to so many points are sorted as one band. Otherwise a band has about this many.
const FEW: usize = 32;
const BAND: usize = 4;

/// The range is judged by so many points, of which one in so many is left out at each end.
const SAMPLE: usize = 1024;
const STRAYS: usize = 200;

/// Integers that sort as the coordinates of a point do, and its index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Keyed<const D: usize> {
    pub(crate) key: [u64; D],
    pub(crate) index: u32,
}

impl<const D: usize> Default for Keyed<D> {
    fn default() -> Self {
        Self { key: [0; D], index: 0 }
    }
}

/// `n` finite points in lexicographic order, in bands along the first axis. Points with one first
/// coordinate share a band. Each band is passed to `refine` as soon as it is sorted.
pub(crate) fn sort_points<const D: usize>(
    n: usize,
    at: impl Fn(usize) -> [f64; D] + Sync,
    refine: impl Fn(&mut [Keyed<D>]) + Sync,
) -> Lists<Keyed<D>> {
    let keyed = |i: usize| {
        let at = at(i);
        Keyed { key: array::from_fn(|a| ordered_bits(at[a])), index: i as u32 }
    };
    let mut bands = if n <= FEW {
        Lists::from_iter([(0..n).map(keyed)])
    } else {
        // Any map that keeps order will do. The range of a sample shrugs off a stray point.
        let mut sample: Vec<_> = (0..n).step_by(n.div_ceil(SAMPLE).max(BAND)).map(|i| at(i)[0]).collect();
        sample.sort_unstable_by(f64::total_cmp);
        let trim = sample.len() / STRAYS;
        let count = n / BAND;
        let low = sample[trim];
        let high = sample[sample.len() - 1 - trim];
        let scale = (count as f64 / (high - low)).min(f64::MAX);
        let band = |i: usize| (((at(i)[0] - low) * scale) as u32).min(count as u32 - 1);
        Lists::group(count, n, |i, pairs| pairs.push((band(i), keyed(i))))
    };
    bands.update(|_, band| {
        if band.len() > 1 {
            band.sort_unstable();
            refine(band);
        }
    });
    bands
}

/// The indices of some numbers that are not NaN, from the least number up. Equal ones keep their order.
pub(crate) fn order_of(values: &[f64]) -> Vec<u32> {
    let mut keyed = par::map(values.len(), |i| u128::from(ordered_bits(values[i])) << 32 | i as u128);
    keyed.par_sort_unstable();
    par::map(keyed.len(), |i| keyed[i] as u32)
}

/// An integer that sorts as a coordinate does.
#[inline]
pub(crate) fn ordered_bits(coordinate: f64) -> u64 {
    let bits = (coordinate + 0.0).to_bits();
    if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
}
