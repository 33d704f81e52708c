//! Finding the pieces that may be near each other, which only ever rules things out; and figures on given vertices.

mod candidates;
mod figure;
mod hulls;
mod neighbours;
mod polygon;
mod sieve;
mod space;
mod tree;

pub(crate) use candidates::Candidates;
pub(crate) use figure::{ConvexHull, Cover, Delaunay, Face, Frame, is_fan, least, maximal, net, triangulate};
pub(crate) use hulls::Hulls;
pub(crate) use neighbours::{Neighbours, distance};
pub(crate) use polygon::{Polygon, chart};
pub(crate) use sieve::Sifted;
pub(crate) use space::{Place, Vector, along};
pub(crate) use tree::{Bounds, Tree};
