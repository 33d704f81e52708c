//! Splitting facets into convex pieces, along seams.

mod facets;
mod polygon;
mod polytope;

pub(crate) use facets::split;
