//! Finding equal lists.

use super::budget::CAPACITY;
use super::classes::Classes;
use super::ids::Id;
use super::lists::Lists;
use super::par;
use super::subset::Subset;

/// What sorts a list among those whose first keys differ only in their low bit. Two items tell most
/// lists apart and are the whole of an edge, so carrying them spares a look at the list.
///
/// From the top: that low bit, one more than the second key or else 0, the index of the list,
/// whether it has more items, and whether it has been found to differ from the one before.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(Rust, packed(4))]
struct Ticket(u64);

impl Ticket {
    #[inline]
    fn head(self) -> u64 {
        self.0 >> 31
    }

    #[inline]
    fn index(self) -> u32 {
        (self.0 as u32 & !(1 << 31)) >> 2
    }

    #[inline]
    fn is_long(&self) -> bool {
        self.0 & 2 != 0
    }

    #[inline]
    fn is_lead(self) -> bool {
        self.0 & 1 != 0
    }
}

impl<T: Copy + Default + Ord + Send + Sync> Lists<T> {
    /// The classes of equal lists, numbered in lexicographic order.
    ///
    /// Every list has an item, and `key` maps items, one to one and in order, into `0..keys`.
    pub(crate) fn distinct<C: Id>(&self, keys: usize, key: impl Fn(T) -> u32 + Sync) -> Classes<usize, C> {
        let n = self.len();
        assert!(n <= CAPACITY, "an index outgrew its place in a ticket");
        let list = |ticket: &Ticket| &self[ticket.index() as usize];
        let ticket = |i: usize| {
            let list = &self[i];
            let head =
                u64::from(key(list[0]) & 1) << 32 | list.get(1).map_or(0, |&item| u64::from(key(item)) + 1);
            (key(list[0]) / 2, Ticket(head << 31 | (i as u64) << 2 | u64::from(list.len() > 2) << 1))
        };
        // Orders and marks a run of sorted tickets with one head.
        let settle = |tied: &mut [Ticket]| {
            if tied.len() > 1 && tied.iter().any(Ticket::is_long) {
                tied.sort_by(|a, b| list(a).cmp(list(b)));
                (1..tied.len()).for_each(|i| tied[i].0 |= u64::from(list(&tied[i - 1]) != list(&tied[i])));
            }
            tied[0].0 |= 1;
        };

        let mut sorted = Lists::group(keys.div_ceil(2), n, |i, pairs| pairs.push(ticket(i)));
        sorted.update(|_, tickets| {
            tickets.sort_unstable();
            tickets.chunk_by_mut(|a, b| a.head() == b.head()).for_each(settle);
        });
        let sorted = sorted.items();
        let leads = Subset::new(n, |at| sorted[at].is_lead());
        let of = par::scatter(n, n, |at| (sorted[at].index() as usize, leads.rank(at + 1) - 1));
        let mut firsts = leads.into_indices();
        par::update(&mut firsts, |at| *at = sorted[*at as usize].index());
        Classes::new(of, firsts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_lists_share_a_class_and_classes_are_sorted() {
        let lists: Lists<u32> =
            [vec![1, 2, 4], vec![1], vec![1, 2, 3], vec![0, 9], vec![1, 2, 4]].into_iter().collect();
        let classes: Classes = lists.distinct(10, |item| item);
        assert_eq!(classes.firsts(), [3, 1, 2, 0]);
        assert_eq!(classes.into_table(), [3, 1, 2, 0, 3]);
    }
}
