//! The imprint in four and more dimensions, where a facet has no constrained triangulation.
//!
//! Space is partitioned into convex cells along the facets, with the tolerance for the width of each cut. That is one
//! complex, so its cells conform whatever was decided. Those that lie in a facet are coned into simplices.

mod bsp;
mod cones;
mod contacts;
mod cutter;
mod imprint;
mod panels;
mod triangulate;

pub(super) use imprint::imprint;
pub(crate) use triangulate::{Triangulation, triangulate};
