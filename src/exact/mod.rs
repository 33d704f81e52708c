//! The exact kernel. Every sign is decided here.
//!
//! A hyperplane passes through input vertices, and a point is a recipe over input vertices and
//! hyperplanes, never over other constructed points, so every formula has a bounded degree. Each
//! formula is written once over [`number::Number`], and answered by the cheapest tier that is
//! certain: by name, in `f64` with a bound, exactly in `f64`, in two `f64`s, or in integers.

mod dyadic;
mod fence;
mod fine;
mod flat;
mod input;
mod linear;
mod number;
mod plane;
mod point;
mod predicates;
mod ray;
mod rough;
mod short;
mod sign;
mod simplex;
mod volume;

#[cfg(test)]
mod tests;

pub(crate) use fence::Fence;
pub(crate) use flat::Flat;
pub(crate) use input::turn_in_chart;
pub(crate) use linear::area_vector;
pub(crate) use plane::{Gauge, Plane, Slope, Span, steepest_axis};
pub(crate) use point::Point;
pub(crate) use ray::Ray;
pub(crate) use sign::Sign;
pub(crate) use volume::Surface;

use crate::bulk::{Lists, id};

/// The largest magnitude that an input coordinate may have.
pub const MAX_COORDINATE: f64 = 1e60;

/// A distance that covers the round-off in computing coordinates up to some magnitude: the default tolerance.
pub(crate) fn round_off(largest: f64) -> f64 {
    1e-13 * largest
}

id! {
    /// An input vertex. They are distinct, and numbered in lexicographic order.
    VertexId
}

id! {
    /// A point of one problem. They too are distinct, and numbered in lexicographic order.
    PointId
}

/// The input that all recipes refer to.
#[derive(Clone, Debug)]
pub(crate) struct Kernel<const D: usize> {
    vertices: Vec<[f64; D]>,
    /// What each hyperplane passes through: see [`with_planes`](Self::with_planes).
    outlines: Lists<VertexId>,
    /// The scaled normal of each support. Those of walls are cheap, and seldom needed.
    normals: Vec<[f64; D]>,
    /// The largest magnitude of a coordinate.
    largest: f64,
    /// The diagonal of the box round the vertices.
    diameter: f64,
}

impl<const D: usize> Kernel<D> {
    /// A kernel without hyperplanes, over vertices that are finite, in range, sorted and distinct.
    pub(crate) fn new(vertices: Vec<[f64; D]>) -> Self {
        const { assert!(2 <= D && D <= 8, "the dimension must be from 2 to 8") };
        let (mut low, mut high) =
            (vertices.first().copied().unwrap_or([0.0; D]), vertices.first().copied().unwrap_or([0.0; D]));
        for at in &vertices {
            low = std::array::from_fn(|a| if at[a] < low[a] { at[a] } else { low[a] });
            high = std::array::from_fn(|a| if at[a] > high[a] { at[a] } else { high[a] });
        }
        let largest = low.iter().chain(&high).fold(0.0, |a: f64, x| a.max(x.abs()));
        let diameter = low.iter().zip(high).fold(0.0, |length: f64, (low, high)| length.hypot(high - low));
        Self { vertices, outlines: Lists::default(), normals: Vec::new(), largest, diameter }
    }

    pub(crate) fn largest(&self) -> f64 {
        self.largest
    }

    pub(crate) fn diameter(&self) -> f64 {
        self.diameter
    }

    /// The most that rounding can move a coordinate, twice over.
    pub(crate) fn ulp(&self) -> f64 {
        f64::EPSILON * self.largest
    }

    pub(crate) fn vertices(&self) -> &[[f64; D]] {
        &self.vertices
    }

    /// The [`round_off`] of its vertices.
    pub(crate) fn round_off(&self) -> f64 {
        round_off(self.largest)
    }

    /// Numbers the hyperplanes. `Plane::new(i)` is the [`Span`] that `outlines[i]` starts with, and
    /// `normals` covers the first ones, which are the supports of pieces.
    ///
    /// Up to three dimensions an outline is a whole segment or polygon, which gives its
    /// [walls](Plane::wall) too, at no cost in memory.
    pub(crate) fn with_planes(self, outlines: Lists<VertexId>, normals: Vec<[f64; D]>) -> Self {
        Self { outlines, normals, ..self }
    }

    /// A copy with a box round all the vertices, and the box's low and high side on each axis, facing in.
    pub(crate) fn boxed(&self) -> (Self, [[Plane; 2]; D]) {
        let (mut kernel, reach) = (self.clone(), if self.largest > 0.0 { 2.0 * self.largest } else { 1.0 });
        let mut side = |axis: usize, at: f64| {
            let first = kernel.vertices.len();
            let corner =
                |i: usize| std::array::from_fn(|a| if a == axis { at } else { f64::from(a == i) * reach });
            kernel.vertices.extend((0..D).map(corner));
            kernel.outlines.push((first..first + D).map(VertexId::new));
            let plane = Plane::new(kernel.outlines.len() - 1);
            plane.flipped_if((kernel.scaled_normal(plane)[axis] > 0.0) == (at > 0.0))
        };
        let sides = std::array::from_fn(|axis| [side(axis, -reach), side(axis, reach)]);
        (kernel, sides)
    }

    /// Up to three dimensions, the corners of each piece.
    pub(crate) fn pieces(&self) -> &Lists<VertexId> {
        &self.outlines
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    #[inline]
    pub(crate) fn vertex(&self, id: VertexId) -> &[f64; D] {
        &self.vertices[id.index()]
    }
}
