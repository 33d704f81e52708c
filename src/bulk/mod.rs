//! Flat arrays, and the parallel loops that fill them.
//!
//! Every result here is independent of the number of threads, and small jobs never reach rayon, so
//! the same code serves a model of a million facets and the handful of segments inside one of them.

mod budget;
mod classes;
mod distinct;
mod group;
mod lazy;
mod lists;
pub(crate) mod par;
mod sort;
mod subset;

pub(crate) use budget::{Budget, CAPACITY, Overflow};
pub(crate) use classes::{Classes, UnionFind};
pub(crate) use lazy::Lazy;
pub(crate) use lists::Lists;
pub(crate) use sort::{Keyed, ordered_bits, sort_points};
pub(crate) use subset::{Marks, Subset};

/// Stands for "no element" in a table of indices.
pub(crate) const NONE: u32 = u32::MAX;

/// Brings scattered data into the cache by reading a word of each, and discards the words.
///
/// In a loop that does nothing else, many reads wait for memory together. In the long loop that needs
/// the data, they would each wait in turn.
#[inline(always)]
pub(crate) fn warm(words: impl Iterator<Item = u64>) {
    std::hint::black_box(words.fold(0, |all, word| all ^ word));
}

/// Declares an index type that cannot be mistaken for another.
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
    };
}
pub(crate) use id;
