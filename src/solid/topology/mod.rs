//! The topology of a solid as a point set.

mod betti;
mod carved;
mod euler;
mod refine;
mod skin;

pub(super) use betti::betti;
