//! The parallel loops, over ids.

use super::ids::{Id, Per, Table};
use super::lists::Lists;
use super::par;
use super::subset::Subset;

/// Each runs over the first `n` ids of a kind.
pub(crate) trait Loops: Id {
    #[inline]
    fn each(n: usize, job: impl Fn(Self) + Sync) {
        par::each(n, |i| job(Self::from_index(i)));
    }

    /// How many pass a test.
    fn count(n: usize, test: impl Fn(Self) -> bool + Sync) -> usize {
        par::count(n, |i| test(Self::from_index(i)))
    }

    /// Those that pass a test.
    fn those(n: usize, test: impl Fn(Self) -> bool + Sync) -> Subset<Self> {
        Subset::new(n, |i| test(Self::from_index(i))).of_ids()
    }

    #[inline]
    fn table<T: Send>(n: usize, entry: impl Fn(Self) -> T + Sync) -> Table<Self, T> {
        par::map(n, |i| entry(Self::from_index(i))).into()
    }

    /// As [`Lists::build`].
    fn lists<T: Copy + Default + Send + Sync>(
        n: usize,
        write: impl Fn(Self, &mut Vec<T>) + Sync,
    ) -> Per<Self, Lists<T>> {
        Lists::build(n, |i, items| write(Self::from_index(i), items)).into()
    }

    /// As [`Lists::group`].
    fn group<T: Copy + Default + Send + Sync>(
        keys: usize,
        n: usize,
        emit: impl Fn(Self, &mut Vec<(u32, T)>) + Sync,
    ) -> Lists<T> {
        Lists::group(keys, n, |i, pairs| emit(Self::from_index(i), pairs))
    }
}

impl<I: Id> Loops for I {}
