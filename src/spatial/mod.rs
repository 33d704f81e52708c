//! Finding the pieces that may be near each other, which only ever rules things out; figures on given vertices;
//! and cutting.

mod candidates;
mod cut;
mod figure;
mod hulls;
mod neighbours;
mod polygon;
mod sieve;
mod space;
mod tree;

pub(crate) use candidates::Candidates;
pub(crate) use cut::{Blade, Corner, Cutter, Form, Keep, Knife, Planes, Polytope, axis_sets};
pub(crate) use figure::{
    ConvexHull, Cover, Delaunay, Face, Frame, Slab, common, is_fan, least, maximal, net, triangulate,
};
pub(crate) use hulls::Hulls;
pub(crate) use neighbours::{Neighbours, distance};
pub(crate) use polygon::{Polygon, chart};
pub(crate) use sieve::Sifted;
pub(crate) use space::{Place, Vector, along};
pub(crate) use tree::{Bounds, Coarse, Tree};
