//! Finding equal lists.

use std::cmp::Ordering;

use super::{Classes, Lists, Subset, par};

/// The keys of the first two items, and twice the index of the list, plus one if it has more items.
type Entry = ([u32; 2], u32);

/// Up to this many lists are simply sorted.
const FEW: usize = 128;

impl<T: Copy + Default + Ord + Send + Sync> Lists<T> {
    /// The classes of equal lists, numbered in lexicographic order.
    ///
    /// Every list has an item, and `key` maps items, one to one and in order, into `0..keys`.
    pub(crate) fn distinct(&self, keys: usize, key: impl Fn(T) -> u32 + Sync) -> Classes {
        let list = |i: u32| &self[i as usize];
        // Two items tell most lists apart, and are the whole of an edge. Carrying them spares a look.
        let entry = |i: usize| {
            let list = &self[i];
            let head = [key(list[0]), list.get(1).map_or(0, |&item| key(item) + 1)];
            (head, (i as u32) << 1 | u32::from(list.len() > 2))
        };
        let order = |a: &Entry, b: &Entry| match a.0.cmp(&b.0) {
            Ordering::Equal if (a.1 | b.1) & 1 == 1 => list(a.1 >> 1).cmp(list(b.1 >> 1)),
            order => order,
        };
        let sort = |entries: &mut [Entry]| {
            if entries.len() < 2 {
                return;
            }
            entries.sort_unstable_by_key(|&([a, b], index)| {
                u128::from(a) << 64 | u128::from(b) << 32 | u128::from(index)
            });
            for tied in entries
                .chunk_by_mut(|a, b| a.0 == b.0)
                .filter(|tied| tied.len() > 1 && tied.iter().any(|entry| entry.1 & 1 == 1))
            {
                tied.sort_by(order);
            }
        };
        if self.len() <= FEW {
            let mut entries: Vec<_> = (0..self.len()).map(entry).collect();
            sort(&mut entries);
            let mut classes = Classes { of: vec![0; self.len()], firsts: Vec::with_capacity(self.len()) };
            for equal in entries.chunk_by(|a, b| order(a, b).is_eq()) {
                equal
                    .iter()
                    .for_each(|entry| classes.of[entry.1 as usize >> 1] = classes.firsts.len() as u32);
                classes.firsts.push(equal[0].1 >> 1);
            }
            return classes;
        }
        let mut sorted = Lists::group(keys.div_ceil(2), self.len(), |i, pairs| {
            pairs.push((key(self[i][0]) / 2, entry(i)))
        });
        sorted.update(|_, entries| sort(entries));
        let sorted = sorted.items();
        let leads = Subset::new(sorted.len(), |at| at == 0 || order(&sorted[at], &sorted[at - 1]).is_ne());
        Classes {
            firsts: par::map(leads.len(), |class| sorted[leads.members()[class] as usize].1 >> 1),
            of: par::scatter(self.len(), self.len(), |at| {
                (sorted[at].1 as usize >> 1, leads.rank(at + 1) - 1)
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_lists_share_a_class_and_classes_are_sorted() {
        let lists: Lists<u32> =
            [vec![1, 2, 4], vec![1], vec![1, 2, 3], vec![0, 9], vec![1, 2, 4]].into_iter().collect();
        let classes = lists.distinct(10, |item| item);
        assert_eq!(classes.of, [3, 1, 2, 0, 3]);
        assert_eq!(classes.firsts, [3, 1, 2, 0]);
    }
}
