//! Meshes and maps that are valid in the coordinates that they hold.
//!
//! `draw` rounds the facets, and `screen` mostly shows at once that no harm was done. If it cannot, `repair`
//! arranges them exactly, and rounds again, until nothing changes.

mod areas;
mod draw;
mod mesh;
mod pinches;
mod redraw;
mod repair;
mod rounding;
mod screen;
mod trial;

#[cfg(feature = "formats")]
pub(crate) use areas::Area;
#[cfg(feature = "formats")]
pub(crate) use draw::{Choice, mesh, mesh_of_cells};
pub use mesh::{Mesh, Repair};
pub use rounding::Rounding;
