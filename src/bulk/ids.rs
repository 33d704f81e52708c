//! Ids that cannot be mistaken for each other, and the tables that they index.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

/// Stands for "no element" in a table of indices.
pub(crate) const NONE: u32 = u32::MAX;

/// The number of one element among those of its kind.
pub(crate) trait Id: Copy + Send + Sync {
    fn from_index(index: usize) -> Self;
    fn to_index(self) -> usize;

    /// The first `n`.
    #[inline]
    fn all(n: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..n).map(Self::from_index)
    }
}

impl Id for usize {
    #[inline]
    fn from_index(index: usize) -> Self {
        index
    }

    #[inline]
    fn to_index(self) -> usize {
        self
    }
}

impl Id for u32 {
    #[inline]
    fn from_index(index: usize) -> Self {
        index as u32
    }

    #[inline]
    fn to_index(self) -> usize {
        self as usize
    }
}

/// Declares an [`Id`] of 32 bits.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub(crate) u32);

        impl $name {
            #[inline]
            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl $crate::bulk::Id for $name {
            #[inline]
            fn from_index(index: usize) -> Self {
                Self::new(index)
            }

            #[inline]
            fn to_index(self) -> usize {
                self.index()
            }
        }
    };
}
pub(crate) use id;

/// A container with an entry for each `I`, which nothing else can index.
#[derive(Clone, Debug)]
pub(crate) struct Per<I, C>(C, PhantomData<I>);

/// A `T` for each `I`.
pub(crate) type Table<I, T> = Per<I, Vec<T>>;

impl<I, C> Per<I, C> {
    pub(crate) fn into_inner(self) -> C {
        self.0
    }
}

impl<I, C> From<C> for Per<I, C> {
    fn from(container: C) -> Self {
        Self(container, PhantomData)
    }
}

impl<I, C: Default> Default for Per<I, C> {
    fn default() -> Self {
        C::default().into()
    }
}

impl<I, T, C: FromIterator<T>> FromIterator<T> for Per<I, C> {
    fn from_iter<A: IntoIterator<Item = T>>(entries: A) -> Self {
        C::from_iter(entries).into()
    }
}

impl<I: Id, C: Index<usize>> Index<I> for Per<I, C> {
    type Output = C::Output;

    #[inline(always)]
    fn index(&self, id: I) -> &C::Output {
        &self.0[id.to_index()]
    }
}

impl<I: Id, C: IndexMut<usize>> IndexMut<I> for Per<I, C> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut C::Output {
        &mut self.0[id.to_index()]
    }
}

impl<I, C> Deref for Per<I, C> {
    type Target = C;

    #[inline(always)]
    fn deref(&self) -> &C {
        &self.0
    }
}

impl<I, C> DerefMut for Per<I, C> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut C {
        &mut self.0
    }
}

/// Numbers some ids afresh from 0, keeping their order, and returns the old ones.
pub(crate) fn compact<I: Id + Ord>(ids: &mut [I]) -> Vec<I> {
    let mut old = ids.to_vec();
    old.sort_unstable();
    old.dedup();
    ids.iter_mut().for_each(|id| *id = I::from_index(old.partition_point(|other| other < id)));
    old
}
