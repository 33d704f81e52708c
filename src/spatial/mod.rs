//! Finding the pieces that may be near each other. Everything here only ever rules things out.

mod apart;
mod bounds;
mod build;
mod bundle;
mod candidates;
mod hulls;
mod polygon;
mod tree;

pub(crate) use bounds::{Bounds, Others};
pub(crate) use candidates::{Candidates, Sifted};
pub(crate) use hulls::{Hulls, PieceId, compact};
pub(crate) use polygon::{Polygon, chart};
pub(crate) use tree::Tree;
