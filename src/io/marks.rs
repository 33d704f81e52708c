//! How a file is known: what readers and writers must agree on.

use std::path::Path;

use serde::{Deserialize, Serialize};

/// The version of the format in which a complex is written as JSON.
pub(super) const VERSION: u64 = 1;

/// The first line of the OBJ files written here, which tells an empty solid from a file of another kind.
pub(super) const HEADING: &str = "# cochain";

/// A boundary operator in compressed columns.
#[derive(Deserialize, Serialize)]
pub(super) struct Matrix {
    pub(super) shape: [usize; 2],
    pub(super) indptr: Vec<u32>,
    pub(super) indices: Vec<u32>,
    pub(super) data: Vec<i8>,
}

/// The extension of a path, in lower case.
pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Each with its length in millimetres.
pub(super) const UNITS_OF_3MF: [(&str, f64); 6] = [
    ("micron", 0.001),
    ("millimeter", 1.0),
    ("centimeter", 10.0),
    ("inch", 25.4),
    ("foot", 304.8),
    ("meter", 1000.0),
];

/// A shape is off the page of a drawing if it passes the edge by this share of the size.
pub(super) const BLEED: f64 = 0.01;
