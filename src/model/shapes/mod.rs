//! Shapes that are generated.

mod cells;
mod polygon;
mod primitives;
mod voxels;
