//! The segments of a map's lines and polygons.

use super::error::Fault;
use super::input::{Content, Skipped};
use super::text;
use crate::model::Facets;

#[derive(Default)]
pub(super) struct Outlines {
    coordinates: Vec<f64>,
    facets: Facets,
    pub(super) skipped: Skipped,
}

impl Outlines {
    pub(super) fn line(&mut self, points: impl IntoIterator<Item = [f64; 2]>) -> Result<(), Fault> {
        let first = self.vertex_count();
        for coordinate in points.into_iter().flatten() {
            self.coordinates.push(text::in_range(coordinate)?);
        }
        (first + 1..self.vertex_count()).for_each(|end| self.facets.push([end - 1, end]));
        Ok(())
    }

    /// A line that is closed, whether or not it repeats its first point.
    pub(super) fn ring(&mut self, points: impl IntoIterator<Item = [f64; 2]>) -> Result<(), Fault> {
        let first = self.vertex_count();
        self.line(points)?;
        if let [start, .., end] = self.coordinates[2 * first..].as_chunks::<2>().0
            && start != end
        {
            self.facets.push([self.vertex_count() - 1, first]);
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Content {
        Content { skipped: self.skipped, ..Content::new(2, self.coordinates, self.facets) }
    }

    fn vertex_count(&self) -> usize {
        self.coordinates.len() / 2
    }
}
