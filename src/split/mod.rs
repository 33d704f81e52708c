//! Splitting facets into convex pieces, along seams; and moving shapes, which may need those pieces.

mod facets;
mod polygon;
mod polytope;
mod transform;

pub(crate) use facets::split;
