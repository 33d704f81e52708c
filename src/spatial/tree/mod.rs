//! A tree of boxes over the pieces of a problem, with tilted bounds where they crowd.

mod bounds;
mod build;
mod bundle;
mod search;

#[cfg(test)]
mod tests;

pub(super) use bounds::Others;
pub(crate) use bounds::{Bounds, Coarse};
pub(crate) use search::Tree;
