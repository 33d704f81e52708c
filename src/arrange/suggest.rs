//! Signs in a result that the tolerance was too small.

use super::Arrangement;
use super::fine::vertices_of;
use super::slivers::Areas;
use super::wrap::fans;
use crate::algebra::Ring;
use crate::bulk::par;
use crate::model::Neighbours;

/// A gap or a sliver looks like an accident if it is under this share of the largest coordinate, which
/// covers the round-off of `f32`, and under this share of what is next to it.
const OF_COORDINATES: f64 = 1e-6;
const OF_NEIGHBOURS: f64 = 1e-3;

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// A larger tolerance to try, if open borders have vertices a hair apart or some cells are slivers.
    /// It is a power of ten, at least twice the widest of those.
    pub fn suggested_tolerance(&self) -> Option<f64> {
        let limit = OF_COORDINATES * self.geometry.kernel.largest();
        let widest = self.widest_gap(limit).max(self.thickest_sliver(limit));
        let suggestion = format!("1e{}", (2.0 * widest).log10().ceil()).parse().ok()?;
        (suggestion > self.report().tolerance()).then_some(suggestion)
    }

    fn widest_gap(&self, limit: f64) -> f64 {
        let fine = &self.geometry.fine;
        if self.report().dangling_facets() == 0 {
            return 0.0;
        }
        let lower = &fine.levels[..D - 2];
        let fans = fans(fine.facets(), lower.last().map_or(fine.points.len(), |hinges| hinges.len()));
        let border = vertices_of(lower, (0..fans.len()).filter(|&hinge| fans[hinge].len() == 1));
        let neighbours =
            Neighbours::new(border.iter().map(|&vertex| fine.points[vertex].at).collect(), limit);
        let gaps =
            par::map(border.len(), |i| neighbours.of(i).map(|(_, gap)| gap).fold(f64::INFINITY, f64::min));
        // A vertex with a short edge is only part of a fine mesh.
        let mut shortest = vec![f64::INFINITY; fine.points.len()];
        for [a, b] in fine.levels[0]
            .iter()
            .map(|ends| [0, 1].map(|end| ends[end].cell()))
            .take_while(|_| !border.is_empty())
        {
            let length = (0..D).map(|axis| (fine.points[a].at[axis] - fine.points[b].at[axis]).abs()).sum();
            [a, b].into_iter().for_each(|end| shortest[end] = shortest[end].min(length));
        }
        border
            .into_iter()
            .zip(gaps)
            .filter(|&(vertex, gap)| gap < OF_NEIGHBOURS * shortest[vertex])
            .map(|(_, gap)| gap)
            .fold(0.0, f64::max)
    }

    fn thickest_sliver(&self, limit: f64) -> f64 {
        let (levels, vertices) = (self.levels(), self.vertices());
        let areas = Areas {
            kernel: &self.geometry.kernel,
            levels: &levels[..D - 1],
            at: |vertex: usize| vertices[vertex],
        };
        // To be thin, a cell this large would need an implausible boundary, so that is not measured.
        let bulky = 1e3 * limit * self.geometry.kernel.diameter().powi(D as i32 - 1);
        let thickness = |cell: usize| {
            let (sides, measure) = (&levels[D - 1][cell], self.measures()[cell]);
            if measure > bulky {
                return 0.0;
            }
            let is_flat = |&(thickness, area): &(f64, f64)| {
                thickness < OF_COORDINATES * area.powf(1.0 / (D - 1) as f64)
            };
            areas.thickness(measure, sides, limit).filter(is_flat).map_or(0.0, |(thickness, _)| thickness)
        };
        par::map(self.count(D), thickness).into_iter().fold(0.0, f64::max)
    }
}
