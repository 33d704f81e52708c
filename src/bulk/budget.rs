//! Stopping before a result outgrows its 32-bit numbers.
//!
//! Few stages can make much more than they are given. Each of those spends what it makes from a budget,
//! which leaves the tables of all later stages within their ids and offsets.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::par::GRAIN;

/// The most pairs, contacts, or points and uses of walls, in one problem. Lists are told apart by
/// 29-bit indices.
pub(crate) const CAPACITY: usize = (1 << 29) - 1;
const _: () = assert!(2 * CAPACITY < u32::MAX as usize, "a use has a cell and a sign, and is never `NONE`");

/// A budget has been overspent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overflow;

pub(crate) struct Budget {
    capacity: usize,
    spent: AtomicUsize,
}

impl Budget {
    pub(crate) fn new(capacity: usize) -> Self {
        Self { capacity, spent: AtomicUsize::new(0) }
    }

    /// Once this has failed, it fails in every thread, even for nothing.
    pub(crate) fn spend(&self, amount: usize) -> Result<(), Overflow> {
        if self.spent.fetch_add(amount, Relaxed) + amount <= self.capacity { Ok(()) } else { Err(Overflow) }
    }

    /// For one task, unless the budget is overspent already.
    pub(crate) fn tab(&self) -> Result<Tab<'_>, Overflow> {
        self.spend(0).map(|()| Tab { budget: self, total: 0, paid: 0 })
    }
}

/// What one task has made. It pays in large sums, so that threads seldom meet.
pub(crate) struct Tab<'a> {
    budget: &'a Budget,
    total: usize,
    paid: usize,
}

impl Tab<'_> {
    /// The task has now made so much in all.
    #[inline]
    pub(crate) fn reach(&mut self, total: usize) -> Result<(), Overflow> {
        self.total = total;
        if total - self.paid < GRAIN {
            return Ok(());
        }
        self.budget.spend(total - std::mem::replace(&mut self.paid, total))
    }

    pub(crate) fn close(self) -> Result<(), Overflow> {
        self.budget.spend(self.total - self.paid)
    }
}
