//! The segments of a map's lines and polygons.

use super::error::Fault;
use super::input::{Content, Skipped};
use super::text;
use crate::model::{Facets, Feature, Ring};

#[derive(Default)]
pub(super) struct Outlines {
    coordinates: Vec<f64>,
    facets: Facets,
    features: Vec<Feature>,
    /// Those of the feature that is being read.
    rings: Vec<Ring>,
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

    /// Ring `i` of a polygon, the first being its shell. It need not repeat its first point.
    pub(super) fn ring(&mut self, i: usize, points: impl IntoIterator<Item = [f64; 2]>) -> Result<(), Fault> {
        let (first, first_facet) = (self.vertex_count(), self.facets.len());
        self.line(points)?;
        if let [start, .., end] = self.coordinates[2 * first..].as_chunks::<2>().0
            && start != end
        {
            self.facets.push([self.vertex_count() - 1, first]);
        }
        self.rings.push(Ring { facets: first_facet..self.facets.len(), is_hole: i > 0 });
        Ok(())
    }

    /// Makes a feature of all that was added since the last one.
    pub(super) fn end_feature(&mut self, name: Option<Box<str>>, properties: Option<Box<str>>) {
        let facets = self.features.last().map_or(0, |last| last.facets.end)..self.facets.len();
        self.features.push(Feature { name, properties, facets, rings: std::mem::take(&mut self.rings) });
    }

    pub(super) fn finish(self) -> Content {
        Content {
            features: self.features,
            skipped: self.skipped,
            ..Content::new(2, self.coordinates, self.facets)
        }
    }

    fn vertex_count(&self) -> usize {
        self.coordinates.len() / 2
    }
}
