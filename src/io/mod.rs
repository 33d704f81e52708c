//! Reading shapes from files, and writing arrangements to them.
//!
//! A file that is read is known by its content, and one that is written by its extension. Numbers in
//! text are always read as `f64`. `docs/formats.md` has the details and the limits.
//!
//! | Extension | Read | Written |
//! |---|---|---|
//! | `obj`, `off`, `stl`, `ply`, `3mf`, `glb` | polygons in space | a solid's boundary, or each cell |
//! | `gltf` | the triangles of a scene | |
//! | `dxf` | the lines of a drawing, or its faces | |
//! | `msh` | the elements of a Gmsh mesh | |
//! | `wkt`, `geojson` | lines and polygons in the plane | polygons with holes, or edges |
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

mod bytes;
mod error;
mod marks;
mod read;
mod write;

pub use error::{FileError, FileErrorKind};
pub use read::{Import, Input, read};
pub use write::{Export, check_output, write};
