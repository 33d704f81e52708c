//! Places and directions, to compute with.

pub(crate) type Place<const D: usize> = nalgebra::Point<f64, D>;
pub(crate) type Vector<const D: usize> = nalgebra::SVector<f64, D>;
