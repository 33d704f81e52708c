//! Reading shapes from files, and writing arrangements to them.
//!
//! A file that is read is known by its content, and one that is written by its extension. Numbers in
//! text are always read as `f64`. `docs/formats.md` has the details and the limits.
//!
//! | Extension | Read | Written |
//! |---|---|---|
//! | `obj`, `off`, `stl`, `ply` | polygons in space | a solid's boundary, or each cell |
//! | `msh` | the elements of a Gmsh mesh | |
//! | `wkt`, `geojson` | lines and polygons in the plane | polygons with holes |
//! | `svg` | the outlines of a drawing | a picture of the plane |
//! | `csv` | a table of segments | |
//! | `png`, `npy`, `nii` | a label image or volume | |
//! | `json` | a soup, LAR lists, a complex, or GeoJSON | the complex |
//! | `html` | | a page to explore the cells in |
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
mod content;
mod cursor;
mod draft;
mod encoding;
mod error;
mod export;
mod format;
mod geojson;
mod gmsh;
mod import;
mod input;
mod json;
mod lar;
mod map;
mod mesh;
mod mtx;
mod nifti;
mod npy;
mod npz;
mod obj;
mod off;
mod outline;
mod picture;
mod ply;
mod png;
mod raster;
mod stl;
mod svg;
mod table;
mod text;
mod vtu;
mod wkt;

use std::path::Path;

pub use error::{FileError, FileErrorKind};
pub use export::{Export, check_output, write};
pub use import::{Import, read};
pub use input::Input;

/// The extension of a path, in lower case.
fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
