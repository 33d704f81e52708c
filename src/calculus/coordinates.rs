//! Places and directions, as users give them.

pub(super) type Place<const D: usize> = nalgebra::Point<f64, D>;
pub(super) type Vector<const D: usize> = nalgebra::SVector<f64, D>;
