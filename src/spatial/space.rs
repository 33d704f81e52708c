//! Places and directions, to compute with.

pub(crate) type Place<const D: usize> = nalgebra::Point<f64, D>;
pub(crate) type Vector<const D: usize> = nalgebra::SVector<f64, D>;

/// The unit vector of an axis.
pub(crate) fn along<const D: usize>(axis: usize) -> Vector<D> {
    Vector::from_fn(|i, _| f64::from(i == axis))
}
