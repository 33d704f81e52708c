//! Verifying a result.

mod crossing;
mod invariants;
mod sides;
mod violation;

#[cfg(test)]
pub(super) use invariants::{check, check_levels};
pub use violation::Violation;
