//! Grouping by a small integer key: a stable counting sort.

use super::lists::{Lists, offset};
use super::par::{self, GRAIN};

impl<T: Copy + Default + Send + Sync> Lists<T> {
    /// One list for each key in `0..keys`. For each `i` in `0..n`, `emit(i, pairs)` appends any
    /// number of `(key, item)` pairs; each list holds its items in the order they were emitted.
    pub(crate) fn group(keys: usize, n: usize, emit: impl Fn(usize, &mut Vec<(u32, T)>) + Sync) -> Self {
        let parts = par::chunks(n, GRAIN, |range| {
            let mut pairs = Vec::with_capacity(2 * range.len());
            range.for_each(|i| emit(i, &mut pairs));
            pairs
        });
        Self::from_pairs(keys, parts)
    }

    /// As [`group`](Self::group), for pairs that are already listed.
    ///
    /// Each part is first sorted into bands of keys, and then each band is sorted alone: both steps
    /// are parallel, and both work within the cache.
    pub(crate) fn from_pairs(keys: usize, mut parts: Vec<Vec<(u32, T)>>) -> Self {
        let total = offset(parts.iter().map(Vec::len).sum()) as usize;
        let mut all = Self { starts: par::filled(keys + 1, 0), items: par::filled(total, T::default()) };
        if total <= 2 * GRAIN {
            count_and_place(parts.iter().map(Vec::as_slice), 0, 0, &mut all.starts[1..], &mut all.items);
            return all;
        }
        let shift = keys.div_ceil((total / GRAIN).min(256)).next_power_of_two().ilog2();
        let bands = keys.div_ceil(1 << shift);
        let mut banded = vec![Vec::new(); parts.len()];
        par::tasks(parts.iter_mut().zip(&mut banded).collect(), |_, (part, starts)| {
            *starts = sort_into_bands(part, shift, bands);
        });
        let band = |b: usize| parts.iter().zip(&banded).map(move |(part, at)| &part[at[b]..at[b + 1]]);
        let bases = par::offsets((0..bands).map(|b| band(b).map(<[_]>::len).sum()));
        let items = par::split(&mut all.items, bases.windows(2).map(|w| w[1] - w[0]));
        par::tasks(all.starts[1..].chunks_mut(1 << shift).zip(items).collect(), |b, (ends, items)| {
            count_and_place(band(b), (b << shift) as u32, bases[b] as u32, ends, items);
        });
        all
    }
}

/// Sorts `pairs` stably by `key >> shift`, and returns where each band starts.
fn sort_into_bands<T: Copy>(pairs: &mut [(u32, T)], shift: u32, bands: usize) -> Vec<usize> {
    let mut counts = vec![0; bands];
    pairs.iter().for_each(|(key, _)| counts[(key >> shift) as usize] += 1);
    let starts = par::offsets(counts.into_iter());
    let mut next = starts.clone();
    for pair in Vec::from(&*pairs) {
        let slot = &mut next[(pair.0 >> shift) as usize];
        pairs[*slot] = pair;
        *slot += 1;
    }
    starts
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
    let mut total = base;
    for end in ends.iter_mut() {
        total += std::mem::replace(end, total);
    }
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
