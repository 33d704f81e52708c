//! Equivalence classes, by a union-find that threads can share.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{Subset, par};

/// A partition of `0..n`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Classes {
    /// The class of each element.
    pub(crate) of: Vec<u32>,
    /// The least element of each class.
    pub(crate) firsts: Vec<u32>,
}

impl Classes {
    pub(crate) fn len(&self) -> usize {
        self.firsts.len()
    }
}

/// A parent is always less than its child. So there is no cycle however threads interleave, and
/// the root of a class is its least element whatever the order of the unions.
pub(crate) struct UnionFind(Vec<AtomicU32>);

impl UnionFind {
    pub(crate) fn new(n: usize) -> Self {
        Self(par::map(n, |i| i as u32).into_iter().map(AtomicU32::new).collect())
    }

    #[inline]
    pub(crate) fn find(&self, mut element: u32) -> u32 {
        loop {
            let parent = self.0[element as usize].load(Relaxed);
            let grandparent = self.0[parent as usize].load(Relaxed);
            if parent == grandparent {
                return parent;
            }
            self.0[element as usize].store(grandparent, Relaxed);
            element = grandparent;
        }
    }

    #[inline]
    pub(crate) fn union(&self, mut a: u32, mut b: u32) {
        loop {
            (a, b) = (self.find(a), self.find(b));
            let (low, high) = (a.min(b), a.max(b));
            if low == high || self.0[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok() {
                return;
            }
        }
    }

    /// The classes, numbered in the order of their least elements.
    pub(crate) fn classes(self) -> Classes {
        let roots = Subset::new(self.0.len(), |i| self.0[i].load(Relaxed) as usize == i);
        let of = par::map(self.0.len(), |i| roots.rank(self.find(i as u32) as usize));
        Classes { of, firsts: roots.into_members() }
    }
}
