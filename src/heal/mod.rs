//! Healing: vertices are welded, and then a soup is imprinted, so that whatever nearly touched shares vertices.
//!
//! All of this is in floating point, and only proposes an input to the engine. If it proposes badly
//! there are slivers, but never an invalid complex. `docs/tolerance.md` has the method.
//!
//! A model in the plane is healed as the inside of one facet in space is.

mod clear;
mod crumple;
mod faces;
mod gaps;
mod grain;
mod higher;
mod holes;
mod imprint;
mod meeting;
mod plates;
mod pool;
mod precision;
mod remake;
mod ruler;
mod sketch;
mod survey;
mod touch;
mod weld;

pub(crate) use gaps::{Gap, gaps};
pub(crate) use higher::{Triangulation, triangulate};
pub(crate) use holes::close_holes;
pub(crate) use imprint::{
    Among, has_near_misses, imprint, imprint_among, is_clear, reach, search, search_among,
};
pub(crate) use meeting::Look;
pub use precision::Precision;
pub(crate) use precision::{Noise, Noises, precision};
pub(crate) use survey::close_and_unclear;
pub(crate) use weld::{Welded, weld, weld_points};
