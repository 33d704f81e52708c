//! The cells that calculus is done on.

mod backed;
mod body;
mod given;
mod gluing;
mod holes;
mod merge;
mod named;
mod parts;
mod section;
mod sizes;
mod subdivide;

pub use body::Domain;
#[cfg(feature = "formats")]
pub(crate) use body::{Group, Records};
pub(super) use body::{Link, on_any_cells};
#[cfg(feature = "formats")]
pub(crate) use given::{checked, indices, of_lar, of_polygons, of_simplices};
pub use holes::SpaceHomology;
pub use merge::Merged;
pub use section::Section;
#[cfg(feature = "formats")]
pub(crate) use section::{Slice, slices};
pub use sizes::Sizes;
