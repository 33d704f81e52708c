//! Finding the pieces that may be near each other, which only ever rules things out; figures on given vertices;
//! convex polytopes; and oriented volumes.

mod blade;
mod candidates;
mod convex;
mod figure;
mod hulls;
mod neighbours;
mod polygon;
mod rank;
mod slab_filter;
mod space;
mod tree;

pub(crate) use blade::{Blade, Moments, axis_sets, minor};
pub(crate) use candidates::Candidates;
pub(crate) use convex::{
    Clipped, Corner, Cut, Estimated, Incidence, Keep, Planes, Polytope, Walled, dimension_of, has, is_a_face,
};
pub(crate) use figure::{
    ConvexHull, Cover, Delaunay, Face, Frame, Slab, common, flat_groups, is_fan, least, maximal, net,
    triangulate,
};
pub(crate) use hulls::Hulls;
pub(crate) use neighbours::{Neighbours, distance};
pub(crate) use polygon::{Polygon, chart};
pub(crate) use rank::{Renumbering, rank};
pub(crate) use slab_filter::Sifted;
pub(crate) use space::{Place, Vector, along};
pub(crate) use tree::{Bounds, Coarse, Tree};
