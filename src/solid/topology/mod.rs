//! The topology of a solid as a point set.

mod betti;
mod euler;
mod skin;

pub(super) use betti::betti;
