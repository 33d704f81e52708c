//! Flat arrays, typed ids, and the parallel loops that fill them.
//!
//! Every result here is independent of the number of threads, and small jobs never reach rayon, so
//! the same code serves a model of a million facets and the handful of segments inside one of them.

mod bits;
mod budget;
mod cache;
mod classes;
mod distinct;
mod group;
mod ids;
mod interrupt;
mod job;
mod lazy;
mod lists;
mod loops;
mod order;
pub(crate) mod par;
mod precompiled;
mod sort;
mod subset;
mod tasks;

pub(crate) use bits::{fibonacci_hash, mixed, power_of_two};
pub(crate) use budget::{Budget, CAPACITY, Overflow};
pub(crate) use cache::warm;
pub(crate) use classes::{Classes, UnionFind};
pub(crate) use ids::{Id, NONE, Per, Table, compact, id};
pub use interrupt::Interrupt;
pub(crate) use interrupt::checkpoint;
pub use job::Progress;
pub(crate) use job::{Job, Meter, Paths};
pub(crate) use lazy::Lazy;
pub(crate) use lists::Lists;
pub(crate) use loops::Loops;
pub(crate) use order::{Reorder, ascending};
pub(crate) use precompiled::precompiled;
pub(crate) use sort::{Keyed, order_of, ordered_bits, sort_points};
pub(crate) use subset::{Marks, Subset};
