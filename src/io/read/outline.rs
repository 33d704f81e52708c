//! The segments of a map's lines and polygons.

use super::content::{Content, Skipped};
use super::curves::Curves;
use crate::io::bytes::text;
use crate::io::error::Fault;
use crate::model::{Contour, Facets, Feature, Fill, Labels, World};

/// What a warning calls the ordinates after the second.
pub(super) const HEIGHTS: &str = "Z and M values";

#[derive(Default)]
pub(super) struct Outlines {
    coordinates: Vec<f64>,
    facets: Facets,
    features: Vec<Feature>,
    /// Those of the feature that is being read.
    contours: Vec<Contour>,
    pub(super) skipped: Skipped,
    pub(super) curves: Curves,
    pub(super) world: World,
}

impl Outlines {
    pub(super) fn new(curves: Curves) -> Self {
        Self { curves, ..Self::default() }
    }

    pub(super) fn line(&mut self, points: impl IntoIterator<Item = [f64; 2]>) -> Result<(), Fault> {
        let first = self.vertex_count();
        for coordinate in points.into_iter().flatten() {
            self.coordinates.push(text::in_range(coordinate)?);
        }
        (first + 1..self.vertex_count()).for_each(|end| self.facets.push([end - 1, end]));
        Ok(())
    }

    /// Contour `i` of a polygon, the first being its shell. It need not repeat its first point.
    pub(super) fn ring(&mut self, i: usize, points: impl IntoIterator<Item = [f64; 2]>) -> Result<(), Fault> {
        let first = self.vertex_count();
        let first_facet = self.facets.len();
        self.line(points)?;
        if let [start, .., end] = self.coordinates[2 * first..].as_chunks::<2>().0
            && start != end
        {
            self.facets.push([self.vertex_count() - 1, first]);
        }
        self.contours.push(Contour {
            facets: first_facet..self.facets.len(),
            is_hole: i > 0,
            least_rule: Fill::NonZero,
        });
        Ok(())
    }

    /// Some closed lines that are filled together, as the subpaths of a drawing are.
    pub(super) fn loops(&mut self, loops: Vec<Vec<[f64; 2]>>, least_rule: Fill) -> Result<(), Fault> {
        let first = self.facets.len();
        loops.into_iter().try_for_each(|points| self.line(points))?;
        let facets = first..self.facets.len();
        self.contours.extend((!facets.is_empty()).then_some(Contour { facets, is_hole: false, least_rule }));
        Ok(())
    }

    /// Makes a feature of all that was added since the last one, with the name, id and properties of another.
    pub(super) fn end_feature(&mut self, labelled: Feature) {
        let facets = self.features.last().map_or(0, |last| last.facets.end)..self.facets.len();
        self.features.push(Feature { facets, contours: std::mem::take(&mut self.contours), ..labelled });
    }

    pub(super) fn finish(self) -> Content {
        Content {
            features: self.features,
            skipped: self.skipped,
            world: self.world,
            labels: Labels { curve_precision: self.curves.coarsest, ..Labels::default() },
            ..Content::new(2, self.coordinates, self.facets)
        }
    }

    fn vertex_count(&self) -> usize {
        self.coordinates.len() / 2
    }
}
