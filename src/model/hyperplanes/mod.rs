//! Whole hyperplanes as input, and the box that they are arranged in.

mod boxing;
mod extremes;
mod rows;
mod size;

pub use rows::Hyperplanes;
