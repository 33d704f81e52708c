//! The input that all recipes refer to.

use super::ids::{PieceId, VertexId};
use super::number::Coefficient;
use crate::bulk::{Lists, Per, Table};

/// The largest magnitude that an input coordinate may have.
pub const MAX_COORDINATE: f64 = 1e60;

/// Some hundreds of ulps: room for a chain of transforms, and far under any feature that is meant.
const ROUND_OFF: f64 = 1e-13;

/// Under so many ulps, a distance from a flat is lost in the round-off of measuring it.
const LEAST_ULPS: f64 = 8.0;

/// A distance that covers the round-off in computing coordinates up to some magnitude.
pub(crate) fn round_off(largest: f64) -> f64 {
    ROUND_OFF * largest
}

/// An equation, divided by the power of two that makes its normal a scaled one.
#[derive(Clone, Debug)]
pub(super) struct Stated<const D: usize> {
    pub(super) normal: [Coefficient; D],
    pub(super) offset: Coefficient,
    /// The nearest `f64`s to where it meets its steepest axis.
    pub(super) anchor: [f64; D],
    pub(super) has_exact_anchor: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Kernel<const D: usize> {
    pub(super) vertices: Vec<[f64; D]>,
    /// What each hyperplane passes through: see [`with_planes`](Self::with_planes).
    pub(super) outlines: Per<PieceId, Lists<VertexId>>,
    /// The hyperplanes that are given by their equations. They are numbered on from the outlines.
    pub(super) stated: Vec<Stated<D>>,
    /// The scaled normal of each hyperplane.
    pub(super) normals: Table<PieceId, [f64; D]>,
    /// The largest magnitude of a coordinate.
    pub(super) largest: f64,
    /// The box round the vertices and any other corners, and its diagonal.
    extent: Option<[[f64; D]; 2]>,
    diameter: f64,
}

impl<const D: usize> Kernel<D> {
    /// A kernel without hyperplanes, over vertices that are finite and in range. The engine needs them sorted and distinct.
    pub(crate) fn new(vertices: Vec<[f64; D]>) -> Self {
        const { assert!(D <= 8, "the dimension must be at most 8") };
        let mut kernel = Self {
            vertices: Vec::new(),
            outlines: Per::default(),
            stated: Vec::new(),
            normals: Per::default(),
            largest: 0.0,
            extent: None,
            diameter: 0.0,
        };
        kernel.cover(&vertices);
        Self { vertices, ..kernel }
    }

    /// Takes its size from some more points too: the corners of pieces that are given by their walls.
    pub(crate) fn cover(&mut self, points: &[[f64; D]]) {
        let Some([mut low, mut high]) = self.extent.or(points.first().map(|&at| [at; 2])) else { return };
        for at in points {
            low = std::array::from_fn(|a| if at[a] < low[a] { at[a] } else { low[a] });
            high = std::array::from_fn(|a| if at[a] > high[a] { at[a] } else { high[a] });
        }
        self.extent = Some([low, high]);
        self.largest = low.iter().chain(&high).fold(0.0, |a: f64, x| a.max(x.abs()));
        self.diameter = low.iter().zip(high).fold(0.0, |length: f64, (low, high)| length.hypot(high - low));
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

    /// Whether a distance stands out from the round-off in measuring it.
    pub(crate) fn can_measure(&self, distance: f64) -> bool {
        distance > LEAST_ULPS * self.ulp()
    }

    pub(crate) fn vertices(&self) -> &[[f64; D]] {
        &self.vertices
    }

    /// The [`round_off`] of its vertices.
    pub(crate) fn round_off(&self) -> f64 {
        round_off(self.largest)
    }

    /// Numbers the hyperplanes. `Plane::new(i)` is the [`Span`](super::Span) that `outlines[i]` starts with, and
    /// `normals` covers the first ones, which are the supports of pieces.
    ///
    /// Up to three dimensions an outline is a whole segment or polygon, which gives its
    /// [walls](super::Plane::wall) too, at no cost in memory.
    pub(crate) fn with_planes(self, outlines: Lists<VertexId>, normals: Vec<[f64; D]>) -> Self {
        Self { outlines: outlines.into(), normals: normals.into(), ..self }
    }

    /// Up to three dimensions, the corners of each piece.
    pub(crate) fn pieces(&self) -> &Per<PieceId, Lists<VertexId>> {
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
