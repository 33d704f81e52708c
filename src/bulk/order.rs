//! Sorting that is compiled once, for lists that are not hot.
//!
//! Each closure given to a sort of the standard library makes ten kilobytes of code, in each dimension.

use std::cmp::Ordering;

use smallvec::SmallVec;

type Places = SmallVec<[u32; 16]>;

/// Both keep equal items in order.
pub(crate) trait Reorder<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> Reorder<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        if self.len() > 1 {
            let swaps = swaps(self.len(), &|a, b| compare(&self[a], &self[b]));
            swaps.iter().enumerate().for_each(|(here, &there)| self.swap(here, there as usize));
        }
    }
}

/// For each place in turn, the one to swap it with.
#[inline(never)]
fn swaps(n: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Places {
    let mut order = Places::from_iter(0..n as u32);
    let [mut place_of, mut item_at] = [order.clone(), order.clone()];
    order.sort_by(|&a, &b| compare(a as usize, b as usize));
    for (here, entry) in order.iter_mut().enumerate() {
        *entry = place_of[*entry as usize];
        item_at[*entry as usize] = item_at[here];
        place_of[item_at[here] as usize] = *entry;
    }
    order
}

/// One of each of some items, ascending.
pub(crate) fn ascending<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_a_stable_sort() {
        for n in [0, 1, 2, 17, 1000] {
            let mut ours = Vec::from_iter((0..n).map(|i| (i * i % 23, i)));
            let mut theirs = ours.clone();
            ours.order_by_key(|item| item.0);
            theirs.sort_by_key(|item| item.0);
            assert_eq!(ours, theirs);
        }
    }
}
