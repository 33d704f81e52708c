//! Reading shapes from files, and writing arrangements to them.
//!
//! The extension names the format. Numbers in text are always read as `f64`.
//!
//! | Extension | Read | Written |
//! |---|---|---|
//! | `obj`, `off`, `stl`, `ply` | polygons in space | a solid's boundary, or each cell |
//! | `wkt`, `geojson` | lines and polygons in the plane | polygons with holes |
//! | `json` | a soup, LAR lists, a complex, or GeoJSON | the complex |
//! | `vtu` | | cells, with cochains as data |
//! | `npz`, `mtx` | | the vertices, and a file for each operator |
//!
//! ```no_run
//! use cochain::{Arrangement, Model, Signed, io};
//!
//! let model = Model::from_iter([io::read("model.obj")?.into_shape::<3>()?]);
//! io::write("complex.json", &Arrangement::<3, Signed>::new(&model)?)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod complex;
mod draft;
mod error;
mod export;
mod faces;
mod geojson;
mod input;
mod json;
mod lar;
mod map;
mod mesh;
mod mtx;
mod npz;
mod obj;
mod off;
mod outline;
mod ply;
mod stl;
mod text;
mod vtu;
mod wkt;

use std::path::Path;

pub use error::{FileError, FileErrorKind};
pub use export::{Export, check_output, write};
pub use input::{Input, read};

/// The extension of a path, in lower case.
fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
