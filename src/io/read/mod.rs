//! The readers, one file or folder a format.

mod complex;
mod content;
mod curves;
mod domain;
mod dxf;
mod format;
mod geojson;
mod gmsh;
mod hyperplanes;
mod image;
mod import;
mod input;
mod json;
mod lar;
mod obj;
mod off;
mod outline;
mod ply;
mod scene;
mod stl;
mod svg;
mod table;
mod units;
mod wkt;

pub use import::{Import, read};
pub use input::Input;
