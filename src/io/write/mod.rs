//! The writers, one file a format.

mod escape;
mod export;
mod json;
mod map;
mod mesh;
mod mtx;
mod npz;
mod picture;
mod subject;
mod vtu;

pub use export::{Export, check_output, write};
