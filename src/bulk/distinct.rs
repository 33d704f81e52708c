//! Finding equal lists.

use super::{Classes, Lists, Subset, par};

impl<T: Copy + Default + Ord + Send + Sync> Lists<T> {
    /// The classes of equal lists, numbered in lexicographic order.
    ///
    /// Every list has an item, and `key` maps items in order into `0..keys`.
    pub(crate) fn distinct(&self, keys: usize, key: impl Fn(T) -> u32 + Sync) -> Classes {
        // Two items tell most lists apart, and carrying them along spares a look at the lists.
        let mut sorted = Lists::group(keys, self.len(), |i, pairs| {
            let list = &self[i];
            pairs.push((key(list[0]), ((list[0], list.get(1).copied().unwrap_or_default()), i as u32)));
        });
        let list = |i: u32| &self[i as usize];
        sorted.update(|_, entries| {
            entries.sort_unstable_by(|(a, i), (b, j)| {
                a.cmp(b).then_with(|| list(*i).cmp(list(*j))).then(i.cmp(j))
            });
        });
        let sorted = sorted.items();
        let leads = Subset::new(sorted.len(), |at| {
            at == 0 || sorted[at].0 != sorted[at - 1].0 || list(sorted[at].1) != list(sorted[at - 1].1)
        });
        Classes {
            firsts: par::map(leads.len(), |class| sorted[leads.members()[class] as usize].1),
            of: par::scatter(self.len(), self.len(), |at| (sorted[at].1 as usize, leads.rank(at + 1) - 1)),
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
        let classes = lists.distinct(2, |item| item);
        assert_eq!(classes.of, [3, 1, 2, 0, 3]);
        assert_eq!(classes.firsts, [3, 1, 2, 0]);
    }
}
