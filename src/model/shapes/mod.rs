//! Shapes that are generated.

mod cells;
mod convex;
mod curved;
mod polygon;
mod primitives;
mod staircase;
mod voxels;

pub(crate) use staircase::staircases;
