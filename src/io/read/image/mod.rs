//! Label images and volumes.

pub(super) mod nifti;
pub(super) mod npy;
pub(super) mod png;
mod raster;

pub(super) use raster::Raster;
