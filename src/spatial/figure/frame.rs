//! The flat that fits some points best.
//!
//! A fit only chooses how a facet is split, and whether its seams will show. It decides no sign.

use std::array;

use faer::Mat;

/// An orthonormal frame at the centroid of some points, its axes in order of falling spread.
pub(crate) struct Frame<const D: usize> {
    /// The centroid is `first + centre`, which keeps its digits far from the origin.
    first: [f64; D],
    centre: [f64; D],
    axes: [[f64; D]; D],
}

impl<const D: usize> Frame<D> {
    /// The least-squares frame of at least one point.
    pub(crate) fn fit(points: &[[f64; D]]) -> Self {
        let first = points[0];
        let n = points.len();
        let centre = array::from_fn(|a| points.iter().map(|p| p[a] - first[a]).sum::<f64>() / n as f64);
        let identity = array::from_fn(|i| array::from_fn(|j| f64::from(i == j)));
        let mut frame = Self { first, centre, axes: identity };
        let scale =
            points.iter().flat_map(|p| frame.offset(p)).fold(f64::MIN_POSITIVE, |a, x| a.max(x.abs()));
        // Rows of zeros make sure of a full set of axes.
        let spread =
            Mat::from_fn(n.max(D), D, |i, a| points.get(i).map_or(0.0, |p| frame.offset(p)[a] / scale));
        // Should this fail, the coordinate axes only overstate how bent the points are.
        if let Ok(svd) = spread.thin_svd() {
            frame.axes = array::from_fn(|i| array::from_fn(|a| svd.V()[(a, i)]));
        }
        frame
    }

    /// The coordinates of a point in this frame.
    pub(crate) fn coordinates(&self, point: &[f64; D]) -> [f64; D] {
        let offset = self.offset(point);
        self.axes.map(|axis| axis.iter().zip(offset).map(|(a, x)| a * x).sum())
    }

    /// The direction of least spread.
    pub(crate) fn normal(&self) -> [f64; D] {
        self.axes[D - 1]
    }

    /// The greatest distance of a point from the flat of the first `dimension` axes.
    pub(crate) fn deviation(&self, points: &[[f64; D]], dimension: usize) -> f64 {
        let distance = |point| self.coordinates(point)[dimension..].iter().fold(0.0, |a: f64, &x| a.hypot(x));
        points.iter().map(distance).fold(0.0, f64::max)
    }

    fn offset(&self, point: &[f64; D]) -> [f64; D] {
        array::from_fn(|a| point[a] - self.first[a] - self.centre[a])
    }
}
