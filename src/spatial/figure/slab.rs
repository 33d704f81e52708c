//! A flat through some points, quicker to find than the one that fits best.

use smallvec::SmallVec;

use crate::spatial::neighbours::distance;
use crate::spatial::space::{Vector, along};

/// A flat through some points that are far apart.
pub(crate) struct Slab<const D: usize> {
    pub(crate) origin: Vector<D>,
    /// Orthonormal.
    axes: SmallVec<[Vector<D>; 2]>,
    /// The logarithm of the product of their spreads.
    pub(crate) log_size: f64,
}

impl<const D: usize> Slab<D> {
    pub(crate) fn through(points: impl Iterator<Item = Vector<D>> + Clone, dimension: usize) -> Self {
        let origin = points.clone().next().unwrap_or_else(Vector::zeros);
        let mut slab = Self { origin, axes: SmallVec::new(), log_size: 0.0 };
        for _ in 0..dimension {
            let offsets = points.clone().map(|at| slab.across(at - origin));
            let farthest = offsets.map(|offset| (offset, length(&offset))).max_by(|a, b| a.1.total_cmp(&b.1));
            // Once more, as what is left of a thin figure is mostly round-off.
            let axis = slab.across(farthest.map_or_else(Vector::zeros, |(offset, _)| offset));
            let spread = length(&axis);
            slab.log_size += spread.ln();
            slab.axes.extend((spread > 0.0).then(|| axis / spread));
        }
        slab
    }

    /// The part of a vector that leaves it.
    pub(crate) fn across(&self, vector: Vector<D>) -> Vector<D> {
        self.axes.iter().fold(vector, |rest, axis| rest - axis * axis.dot(&rest))
    }

    /// A unit vector that is square to it.
    pub(crate) fn normal(&self) -> Vector<D> {
        let ways = (0..D).map(|axis| self.across(along(axis)));
        self.across(ways.fold(Vector::zeros(), |a, b| if b.norm() > a.norm() { b } else { a })).normalize()
    }

    pub(crate) fn holds(&self, mut points: impl Iterator<Item = Vector<D>>, tolerance: f64) -> bool {
        points.all(|at| length(&self.across(at - self.origin)) <= tolerance)
    }
}

fn length<const D: usize>(vector: &Vector<D>) -> f64 {
    let square = vector.norm_squared();
    if square.is_normal() { square.sqrt() } else { distance(&(*vector).into(), &[0.0; D]) }
}
