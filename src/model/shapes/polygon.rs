//! Map polygons.

use nalgebra::Point;

use crate::model::error::Error;
use crate::model::facets::Facets;
use crate::model::feature::{Contour, Feature};
use crate::model::fill::Fill;
use crate::model::shape::{Shape, coordinates};

impl Shape<2> {
    /// A map polygon, as one feature: the first ring is its shell and the others are its holes.
    /// They may be wound either way, and are closed if they are not already.
    ///
    /// # Errors
    /// If a coordinate is out of range.
    pub fn polygon(
        rings: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point<f64, 2>>>>,
    ) -> Result<Self, Error> {
        let mut vertices = Vec::new();
        let mut facets = Facets::default();
        let mut feature = Feature::default();
        for ring in rings {
            let first = vertices.len();
            vertices.extend(coordinates(ring));
            let ends = first..vertices.len();
            ends.clone().zip(ends.clone().cycle().skip(1)).for_each(|(from, to)| facets.push([from, to]));
            feature.contours.push(Contour {
                facets: ends,
                is_hole: !feature.contours.is_empty(),
                least_rule: Fill::NonZero,
            });
        }
        feature.facets = 0..facets.len();
        Ok(Self::checked(vertices, facets)?.with_features(vec![feature]))
    }
}
