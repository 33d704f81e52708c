//! Meshes and maps that are valid in the coordinates that they hold.
//!
//! `draw` rounds the facets, and `screen` mostly shows at once that no harm was done. If it cannot, `repair` takes
//! the `patch` round the faces in doubt through `rounds`, which arrange it exactly and round it again until nothing
//! changes, and `nudge` what is left.

mod areas;
mod draw;
mod folds;
mod mesh;
mod non_manifold;
mod nudge;
mod patch;
mod redraw;
mod repair;
mod rounding;
mod rounds;
mod screen;
mod trial;

#[cfg(feature = "formats")]
pub(crate) use areas::Area;
#[cfg(feature = "formats")]
pub(crate) use draw::{Choice, mesh, mesh_of_cells};
pub use mesh::{Mesh, Repair};
pub use rounding::Rounding;
