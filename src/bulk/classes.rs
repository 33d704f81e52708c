//! Equivalence classes, by a union-find that threads can share.

use std::marker::PhantomData;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::ids::Id;
use super::par;
use super::subset::Subset;

/// A partition of the first `n` ids of one kind, into classes that have ids of another.
#[derive(Clone, Debug, Default)]
pub(crate) struct Classes<I = usize, C = usize> {
    /// The class of each element.
    of: Vec<u32>,
    /// The least element of each class.
    firsts: Vec<u32>,
    kinds: PhantomData<(I, C)>,
}

impl<I: Id, C: Id> Classes<I, C> {
    pub(super) fn new(of: Vec<u32>, firsts: Vec<u32>) -> Self {
        Self { of, firsts, kinds: PhantomData }
    }

    pub(crate) fn len(&self) -> usize {
        self.firsts.len()
    }

    #[inline]
    pub(crate) fn of(&self, element: I) -> C {
        C::from_index(self.of[element.to_index()] as usize)
    }

    /// The least element of a class.
    #[inline]
    pub(crate) fn first(&self, class: C) -> I {
        I::from_index(self.firsts[class.to_index()] as usize)
    }

    /// The least element of each class, as bare numbers.
    pub(crate) fn firsts(&self) -> &[u32] {
        &self.firsts
    }

    /// The class of each element.
    pub(crate) fn into_table(self) -> Vec<C> {
        self.of.into_iter().map(|class| C::from_index(class as usize)).collect()
    }
}

/// A parent is always less than its child. So there is no cycle however threads interleave, and
/// the root of a class is its least element whatever the order of the unions.
pub(crate) struct UnionFind<I = usize>(Vec<AtomicU32>, PhantomData<I>);

impl<I: Id> UnionFind<I> {
    pub(crate) fn new(n: usize) -> Self {
        Self(orphans(n), PhantomData)
    }

    #[inline]
    pub(crate) fn find(&self, element: I) -> I {
        I::from_index(root(&self.0, element.to_index() as u32) as usize)
    }

    #[inline]
    pub(crate) fn union(&self, a: I, b: I) {
        let mut roots = [a, b].map(|element| element.to_index() as u32);
        loop {
            roots = [root(&self.0, roots[0]), root(&self.0, roots[1])];
            let low = roots[0].min(roots[1]);
            let high = roots[0].max(roots[1]);
            if low == high || self.0[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok() {
                return;
            }
        }
    }

    /// The classes, numbered in the order of their least elements.
    pub(crate) fn classes<C: Id>(self) -> Classes<I, C> {
        let [of, firsts] = number(&self.0);
        Classes::new(of, firsts)
    }
}

/// The parents of elements that are each alone.
fn orphans(n: usize) -> Vec<AtomicU32> {
    par::map(n, |i| i as u32).into_iter().map(AtomicU32::new).collect()
}

#[inline]
fn root(parents: &[AtomicU32], mut element: u32) -> u32 {
    loop {
        let parent = parents[element as usize].load(Relaxed);
        let grandparent = parents[parent as usize].load(Relaxed);
        if parent == grandparent {
            return parent;
        }
        parents[element as usize].store(grandparent, Relaxed);
        element = grandparent;
    }
}

/// The class of each element, and the root of each class.
fn number(parents: &[AtomicU32]) -> [Vec<u32>; 2] {
    let roots = Subset::new(parents.len(), |i| parents[i].load(Relaxed) as usize == i);
    [par::map(parents.len(), |i| roots.rank(root(parents, i as u32) as usize)), roots.into_indices()]
}
