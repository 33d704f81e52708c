//! The writers, one file a format.

mod escape;
mod export;
mod geo;
mod json;
mod legend;
mod map;
mod mtx;
mod npz;
mod number;
mod objects;
mod picture;
mod pieces;
mod rows;
mod subject;
mod surface;
mod vtu;

pub use export::{Export, check_output, write};
