//! Keeping some of a range of indices, and numbering those that are kept.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::par::{self, GRAIN};

/// A subset of `0..n`.
#[derive(Clone, Debug)]
pub(crate) struct Subset {
    members: Vec<u32>,
    /// For each 32 indices: a bit for each, and how many members come before them.
    words: Vec<(u32, u32)>,
}

impl Subset {
    pub(crate) fn new(n: usize, keep: impl Fn(usize) -> bool + Sync) -> Self {
        let mut words = par::concat(par::chunks(n / 32 + 1, GRAIN / 32, |range| {
            let bits =
                |word: usize| (32 * word..n.min(32 * word + 32)).map(|i| u32::from(keep(i)) << (i % 32));
            range.map(|word| (bits(word).sum::<u32>(), 0)).collect()
        }));
        let mut total = 0;
        for (bits, before) in &mut words {
            *before = total;
            total += bits.count_ones();
        }
        let mut members = par::filled(total as usize, 0);
        let blocks = || words.chunks(GRAIN / 32);
        let lengths = blocks().map(|block| block.iter().map(|(bits, _)| bits.count_ones() as usize).sum());
        par::tasks(blocks().zip(par::split(&mut members, lengths)).collect(), |b, (block, slots)| {
            let mut slots = slots.iter_mut();
            for (word, &(mut bits, _)) in block.iter().enumerate() {
                for slot in slots.by_ref().take(bits.count_ones() as usize) {
                    *slot = (b * GRAIN + 32 * word) as u32 + bits.trailing_zeros();
                    bits &= bits - 1;
                }
            }
        });
        Self { members, words }
    }

    pub(crate) fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether no member would get a new number.
    pub(crate) fn is_unbroken(&self) -> bool {
        self.members.last().is_none_or(|&last| last as usize + 1 == self.len())
    }

    /// The members, ascending.
    pub(crate) fn members(&self) -> &[u32] {
        &self.members
    }

    pub(crate) fn into_members(self) -> Vec<u32> {
        self.members
    }

    #[inline]
    pub(crate) fn contains(&self, i: usize) -> bool {
        self.words[i / 32].0 >> (i % 32) & 1 == 1
    }

    /// How many members are less than `i`, which is the new number of a member. `i` may be `n`.
    #[inline]
    pub(crate) fn rank(&self, i: usize) -> u32 {
        let (bits, before) = self.words[i / 32];
        before + (bits & ((1 << (i % 32)) - 1)).count_ones()
    }
}

/// Flags that any thread may raise.
pub(crate) struct Marks(Vec<AtomicBool>);

impl Marks {
    pub(crate) fn new(n: usize) -> Self {
        Self(par::filled(n, false).into_iter().map(AtomicBool::new).collect())
    }

    #[inline]
    pub(crate) fn mark(&self, i: usize) {
        self.0[i].store(true, Relaxed);
    }

    #[inline]
    pub(crate) fn has(&self, i: usize) -> bool {
        self.0[i].load(Relaxed)
    }

    pub(crate) fn subset(&self) -> Subset {
        Subset::new(self.0.len(), |i| self.has(i))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_are_numbered_in_order() {
        for n in [0, 31, 32, 33, 50_000] {
            let subset = Subset::new(n, |i| i % 3 == 1);
            assert!(subset.members().iter().copied().eq((1..n as u32).step_by(3)));
            assert!((0..=n).all(|i| subset.rank(i) as usize == (i + 1) / 3));
            assert!((0..n).all(|i| subset.contains(i) == (i % 3 == 1)));
        }
    }
}
