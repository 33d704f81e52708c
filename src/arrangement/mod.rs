//! The public type. Its constructor, in `pipeline.rs`, takes a model through all the folders above.

mod advice;
mod check;
mod decompose;
mod faces;
mod geometry;
mod hyperplanes;
mod index;
mod locate;
mod membership;
mod options;
mod pipeline;
mod sample;
mod shape;
mod sources;
mod space;
mod symptoms;

#[cfg(test)]
mod tests;

pub(crate) use advice::{Rooms, at_its_precision};
pub use check::Violation;
pub(crate) use decompose::Decomposer;
#[cfg(feature = "formats")]
pub(crate) use faces::{fan, polygons_within};
pub(crate) use faces::{loops, polygons, triangles};
pub(crate) use geometry::Geometry;
pub use index::Location;
pub(crate) use membership::{Membership, Unit, UnitId, Weight};
pub use options::Options;
pub(crate) use options::Tolerance;
pub(crate) use pipeline::{arrange, better_tolerance, prepared, soup, whole};
pub(crate) use shape::{exact_shape, shape_of};
pub use space::Arrangement;
