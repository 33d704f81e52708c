//! Keeping some of a range of indices, and numbering those that are kept.

use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::ids::{Id, Table};
use super::par;
use super::par::GRAIN;
use super::tasks::map_by;

const WORD: usize = u32::BITS as usize;

/// A subset of the first `n` ids of a kind.
#[derive(Clone, Debug)]
pub(crate) struct Subset<I = usize> {
    members: Vec<u32>,
    /// For each 32 indices: a bit for each, and how many members come before them.
    words: Vec<(u32, u32)>,
    kind: PhantomData<I>,
}

impl Subset {
    pub(crate) fn new(n: usize, keep: impl Fn(usize) -> bool + Sync) -> Self {
        let bits =
            |word: usize| (WORD * word..n.min(WORD * word + WORD)).map(|i| u32::from(keep(i)) << (i % WORD));
        Self::of_words(map_by(n / WORD + 1, par::grain(n) / WORD, |word| (bits(word).sum(), 0)))
    }

    fn of_words(mut words: Vec<(u32, u32)>) -> Self {
        let mut total = 0;
        for (bits, before) in &mut words {
            *before = total;
            total += bits.count_ones();
        }
        let mut members = par::filled(total as usize, 0);
        let blocks = || words.chunks(GRAIN / WORD);
        let lengths = blocks().map(|block| block.iter().map(|(bits, _)| bits.count_ones() as usize).sum());
        par::tasks(blocks().zip(par::split(&mut members, lengths)).collect(), |b, (block, slots)| {
            let mut slots = slots.iter_mut();
            for (word, &(mut bits, _)) in block.iter().enumerate() {
                for slot in slots.by_ref().take(bits.count_ones() as usize) {
                    *slot = (b * GRAIN + WORD * word) as u32 + bits.trailing_zeros();
                    bits &= bits - 1;
                }
            }
        });
        Self { members, words, kind: PhantomData }
    }

    pub(super) fn of_ids<I>(self) -> Subset<I> {
        Subset { members: self.members, words: self.words, kind: PhantomData }
    }
}

impl<I: Id> Subset<I> {
    pub(crate) fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether no member would get a new number.
    pub(crate) fn is_unbroken(&self) -> bool {
        self.members.last().is_none_or(|&last| last as usize + 1 == self.len())
    }

    /// The members, ascending.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = I> + Clone {
        self.members.iter().map(|&member| I::from_index(member as usize))
    }

    /// The member that so many come before.
    #[inline]
    pub(crate) fn member(&self, rank: usize) -> I {
        I::from_index(self.members[rank] as usize)
    }

    /// The members, as bare numbers.
    pub(crate) fn indices(&self) -> &[u32] {
        &self.members
    }

    pub(crate) fn into_indices(self) -> Vec<u32> {
        self.members
    }

    #[inline]
    pub(crate) fn contains(&self, id: I) -> bool {
        let i = id.to_index();
        self.words[i / WORD].0 >> (i % WORD) & 1 == 1
    }

    /// How many members are less than an id, which is the new number of a member. The id may be `n`.
    #[inline]
    pub(crate) fn rank(&self, id: I) -> u32 {
        let i = id.to_index();
        let (bits, before) = self.words[i / WORD];
        before + (bits & ((1 << (i % WORD)) - 1)).count_ones()
    }
}

/// Flags that any thread may raise.
pub(crate) struct Marks<I = usize>(Table<I, AtomicBool>);

impl<I: Id> Marks<I> {
    pub(crate) fn new(n: usize) -> Self {
        Self(par::filled(n, false).into_iter().map(AtomicBool::new).collect())
    }

    #[inline]
    pub(crate) fn mark(&self, id: I) {
        self.0[id].store(true, Relaxed);
    }

    #[inline]
    pub(crate) fn has(&self, id: I) -> bool {
        self.0[id].load(Relaxed)
    }

    pub(crate) fn subset(&self) -> Subset<I> {
        Subset::new(self.0.len(), |i| self.has(I::from_index(i))).of_ids()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_are_numbered_in_order() {
        for n in [0, 31, 32, 33, 50_000] {
            let subset = Subset::new(n, |i| i % 3 == 1);
            assert!(subset.iter().eq((1..n).step_by(3)));
            assert!((0..=n).all(|i| subset.rank(i) as usize == (i + 1) / 3));
            assert!((0..n).all(|i| subset.contains(i) == (i % 3 == 1)));
        }
    }
}
