//! Shapes that are generated.

mod cells;
mod clipper;
mod convex;
mod curved;
mod polygon;
mod primitives;
mod staircase;
mod voxels;

pub(crate) use clipper::{Clipper, walls_of};
pub(crate) use staircase::staircases;
