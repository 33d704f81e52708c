//! Grouping by a small integer key: a stable counting sort.

use std::ops::Range;

use super::lists::{Lists, offset};
use super::par;
use super::par::GRAIN;

/// Keys, each with an item.
type Pairs<T> = Vec<(u32, T)>;

/// Room is made for so many pairs from each element, which a triangle has.
const USUAL_LENGTH: usize = 3;

/// Up to so many pairs fit the cache, and are sorted in one pass.
const FEW_PAIRS: usize = 4 * GRAIN;

/// With no more lists than this, items are dealt straight into them, with no first sort into bands of keys.
const FEW_KEYS: usize = 16;

/// With more, the places that are being written to would not all fit the cache.
const MAX_BANDS: usize = 512;

impl<T: Copy + Default + Send + Sync> Lists<T> {
    /// One list for each key in `0..keys`. For each `i` in `0..n`, `emit(i, pairs)` appends any
    /// number of `(key, item)` pairs; each list holds its items in the order they were emitted.
    pub(crate) fn group(keys: usize, n: usize, emit: impl Fn(usize, &mut Vec<(u32, T)>) + Sync) -> Self {
        Self::group_ranges(keys, n, &|range| {
            let mut pairs = Vec::with_capacity(USUAL_LENGTH * range.len());
            range.for_each(|i| emit(i, &mut pairs));
            pairs
        })
    }

    #[inline(never)]
    fn group_ranges(keys: usize, n: usize, part: &(dyn Fn(Range<usize>) -> Pairs<T> + Sync)) -> Self {
        if n <= GRAIN {
            return Self::from_pairs(keys, par::chunks(n, par::grain(n), part));
        }
        if keys <= FEW_KEYS {
            return Self::of_few_keys(keys, n, part);
        }
        let bands = Bands::new(keys, n);
        Self::from_bands(bands, par::chunks(n, par::grain(n), |range| bands.sort(&part(range))))
    }

    /// Each part is dealt out at once into its share of each list.
    fn of_few_keys(keys: usize, n: usize, part: &(dyn Fn(Range<usize>) -> Pairs<T> + Sync)) -> Self {
        let parts = par::chunks(n, GRAIN, |range| Self::from_pairs(keys, vec![part(range)]));
        let shares = || (0..keys).flat_map(|key| parts.iter().map(move |part| &part[key]));
        let bases = par::offsets(shares().map(<[_]>::len));
        let starts = Vec::from_iter(bases.iter().step_by(parts.len()).map(|&base| offset(base)));
        let mut items = par::filled(bases[bases.len() - 1], T::default());
        let slots = par::split(&mut items, shares().map(<[_]>::len));
        par::tasks(slots.into_iter().zip(shares()).collect(), |_, (slots, share)| {
            slots.copy_from_slice(share)
        });
        Self { starts, items }
    }

    /// As [`group`](Self::group), for pairs that are already listed.
    pub(crate) fn from_pairs(keys: usize, parts: Vec<Vec<(u32, T)>>) -> Self {
        let total = parts.iter().map(Vec::len).sum();
        if total <= FEW_PAIRS {
            let mut all = Self { starts: par::filled(keys + 1, 0), items: par::filled(total, T::default()) };
            count_and_place(parts.iter().map(Vec::as_slice), 0, 0, &mut all.starts[1..], &mut all.items);
            return all;
        }
        let bands = Bands::new(keys, total);
        let mut sorted = vec![Lists::default(); parts.len()];
        par::tasks(parts.into_iter().zip(&mut sorted).collect(), |_, (part, sorted)| {
            *sorted = bands.sort(&part)
        });
        Self::from_bands(bands, sorted)
    }

    /// Each part has been sorted into bands of keys, and now each band is sorted alone: both steps
    /// are parallel, and both work within the cache.
    fn from_bands(bands: Bands, parts: Vec<Lists<(u32, T)>>) -> Self {
        let band = |b: usize| parts.iter().map(move |part| &part[b]);
        let bases = par::offsets((0..bands.count()).map(|b| band(b).map(<[_]>::len).sum()));
        let total = offset(bases[bands.count()]) as usize;
        let mut all =
            Self { starts: par::filled(bands.keys + 1, 0), items: par::filled(total, T::default()) };
        let items = par::split(&mut all.items, bases.windows(2).map(|w| w[1] - w[0]));
        par::tasks(all.starts[1..].chunks_mut(1 << bands.shift).zip(items).collect(), |b, (ends, items)| {
            count_and_place(band(b), (b << bands.shift) as u32, bases[b] as u32, ends, items);
        });
        all
    }
}

/// The keys, in runs of `1 << shift`.
#[derive(Clone, Copy)]
struct Bands {
    keys: usize,
    shift: u32,
}

impl Bands {
    /// For about this many pairs, at least `GRAIN`.
    fn new(keys: usize, pairs: usize) -> Self {
        Self { keys, shift: keys.div_ceil((2 * pairs / GRAIN).min(MAX_BANDS)).next_power_of_two().ilog2() }
    }

    fn count(self) -> usize {
        self.keys.div_ceil(1 << self.shift)
    }

    /// One list for each band.
    fn sort<T: Copy + Default>(self, pairs: &[(u32, T)]) -> Lists<(u32, T)> {
        let mut bands = Lists { starts: vec![0; self.count() + 1], items: pairs.to_vec() };
        let ends = &mut bands.starts[1..];
        for (key, _) in pairs {
            ends[(key >> self.shift) as usize] += 1;
        }
        counts_to_starts(ends, 0);
        for &pair in pairs {
            let end = &mut ends[(pair.0 >> self.shift) as usize];
            bands.items[*end as usize] = pair;
            *end += 1;
        }
        bands
    }
}

#[inline]
fn counts_to_starts(counts: &mut [u32], mut total: u32) {
    for count in counts {
        total += std::mem::replace(count, total);
    }
}

/// Fills `items` with the pairs whose keys start at `first_key`, and the zeroed `ends` with where
/// each key's list ends, counted from `base`.
fn count_and_place<'a, T: Copy + 'a>(
    pairs: impl Iterator<Item = &'a [(u32, T)]> + Clone,
    first_key: u32,
    base: u32,
    ends: &mut [u32],
    items: &mut [T],
) {
    pairs.clone().flatten().for_each(|(key, _)| ends[(key - first_key) as usize] += 1);
    counts_to_starts(ends, base);
    pairs.flatten().for_each(|&(key, item)| {
        let end = &mut ends[(key - first_key) as usize];
        items[(*end - base) as usize] = item;
        *end += 1;
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grouping_is_stable_at_every_size() {
        for (keys, n) in [(0, 0), (5, 40), (3, 100_000), (70_001, 100_000)] {
            let key = |i: usize| i * 7919 % keys;
            let lists = Lists::group(keys, n, |i, pairs| pairs.push((key(i) as u32, i)));
            let mut expected = vec![Vec::new(); keys];
            (0..n).for_each(|i| expected[key(i)].push(i));
            assert_eq!(lists, expected.into_iter().collect());
        }
    }
}
