//! What is inside each operand.

mod flaws;
mod membership;
mod regions;
mod units;
mod vote;
mod winding;

pub use flaws::Flaw;
pub(super) use flaws::flaws;
pub(super) use membership::{fills, rule};
pub(super) use units::{Grouping, Units, units};
pub(super) use winding::Windings;
