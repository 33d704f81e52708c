//! The writers, one file a format.

mod escape;
mod export;
mod json;
mod legend;
mod map;
mod mesh;
mod mtx;
mod npz;
mod objects;
mod picture;
mod rows;
mod subject;
mod vtu;

pub use export::{Export, check_output, write};
