//! Figures on given vertices: triangulations, convex hulls and fitted flats.

mod delaunay;
mod frame;
mod groups;
mod hull;
mod slab;
mod triangulate;

pub(crate) use delaunay::Delaunay;
pub(crate) use frame::Frame;
pub(crate) use groups::flat_groups;
pub(crate) use hull::common;
pub(crate) use hull::{ConvexHull, Face, maximal};
pub(crate) use slab::Slab;
pub(crate) use triangulate::{Cover, is_fan, least, net, triangulate};
