//! The readers, one file or folder a format.

mod complex;
mod content;
mod domain;
mod format;
mod geojson;
mod gmsh;
mod image;
mod import;
mod input;
mod json;
mod lar;
mod obj;
mod off;
mod outline;
mod ply;
mod stl;
mod svg;
mod table;
mod wkt;

pub use import::{Import, read};
pub use input::Input;
