//! Meshes that are placed by nested transforms: glTF and 3MF.

mod accessor;
pub(super) mod gltf;
mod graph;
mod slicer;
pub(super) mod threemf;

pub(super) use graph::expect_bounded;
