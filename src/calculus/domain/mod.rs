//! The cells that calculus is done on.

mod body;
mod given;
mod holes;
mod named;
mod parts;
mod section;
mod subdivide;

pub use body::Domain;
#[cfg(feature = "formats")]
pub(crate) use body::{Group, Records};
pub(super) use body::{Lineage, on_any_cells};
#[cfg(feature = "formats")]
pub(crate) use given::{checked, indices, of_lar, of_polygons, of_simplices};
pub use section::Section;
#[cfg(feature = "formats")]
pub(crate) use section::section;
