//! The public type. Its constructor, in `pipeline.rs`, takes a model through all the folders above.

mod advice;
mod check;
mod faces;
mod geometry;
mod index;
mod locate;
mod membership;
mod options;
mod pipeline;
mod space;
mod symptoms;

#[cfg(test)]
mod tests;

pub use check::Violation;
pub(crate) use faces::triangles;
#[cfg(feature = "formats")]
pub(crate) use faces::{area, fan, loops, polygons};
pub(crate) use geometry::Geometry;
pub(crate) use index::Index;
pub use index::Location;
pub(crate) use membership::{Membership, Unit, UnitId, Weight};
pub use options::Options;
pub use space::Arrangement;
