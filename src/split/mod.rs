//! Splitting facets into convex pieces, along seams; and moving shapes, which may need those pieces.

mod faces;
mod facets;
mod polygon;
mod polytope;
mod transform;

pub(crate) use faces::{faces, join_faces};
pub(crate) use facets::split;
pub(crate) use polygon::split_convex;
