//! Stopping before a result outgrows its 32-bit numbers.
//!
//! Only two stages can make much more than they are given: contact and fragment. Each spends what it
//! makes from a budget, which leaves the tables of all later stages within their ids and offsets.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::model::Error;

/// The most contacts, and the most points and uses of walls, in one problem. Lists are told apart by
/// 29-bit indices.
pub(super) const CAPACITY: usize = (1 << 29) - 1;

/// A budget has been overspent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Overflow;

impl From<Overflow> for Error {
    fn from(_: Overflow) -> Self {
        Self::TooLarge("cells")
    }
}

pub(super) struct Budget {
    capacity: usize,
    spent: AtomicUsize,
}

impl Budget {
    pub(super) fn new(capacity: usize) -> Self {
        Self { capacity, spent: AtomicUsize::new(0) }
    }

    /// Once this has failed, it fails in every thread, even for nothing.
    pub(super) fn spend(&self, amount: usize) -> Result<(), Overflow> {
        if self.spent.fetch_add(amount, Relaxed) + amount <= self.capacity { Ok(()) } else { Err(Overflow) }
    }
}
