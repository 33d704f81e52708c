//! The names, features and fill rule of a shape.

use std::ops::Range;
use std::sync::Arc;

use super::facets::Facets;
use super::feature::{Contour, Feature, Labels};
use super::fill::Fill;
use super::shape::Shape;

impl<const D: usize> Shape<D> {
    /// The objects or map features of the file that it was read from.
    pub fn features(&self) -> &[Feature] {
        &self.labels.features
    }

    /// What pictures call it: the name that it was given, or that of its file or feature.
    pub fn name(&self) -> Option<&str> {
        self.labels.name.as_deref()
    }

    /// With a [name](Self::name).
    #[must_use]
    pub fn with_name(mut self, name: &str) -> Self {
        self.labels.name = Some(name.into());
        self
    }

    /// With a rule for its inside. Using that is an error if the rule does not apply to its facets.
    #[must_use]
    pub fn with_fill(mut self, fill: Fill) -> Self {
        self.labels.fill = Some(fill);
        self
    }

    /// A shape for each of its features, to be made an operand of its own; or itself, if it has none.
    ///
    /// Each has the name of its feature, or else that of the whole with a dot and a number after it.
    pub fn split(self) -> Vec<Self> {
        let alone = |(i, feature): (usize, &Feature)| {
            let mut used: Vec<_> =
                feature.facets().flat_map(|facet| self.facets.parts(facet)).flatten().copied().collect();
            used.sort_unstable();
            used.dedup();
            let mut facets = Facets::default();
            let local = |vertex: &u32| used.partition_point(|other| other < vertex);
            feature.facets().for_each(|facet| {
                facets.push_parts(self.facets.parts(facet).map(|part| part.iter().map(local)))
            });
            let shifted =
                |range: &Range<usize>| range.start - feature.facets.start..range.end - feature.facets.start;
            let contours = feature
                .contours
                .iter()
                .map(|ring| Contour { facets: shifted(&ring.facets), ..*ring })
                .collect();
            let features =
                Arc::from([Feature { facets: shifted(&feature.facets), contours, ..feature.clone() }]);
            let vertices = Arc::new(used.iter().map(|&vertex| self.vertices[vertex as usize]).collect());
            let name = feature.name.clone().or_else(|| Some(format!("{}.{i}", self.name()?).into()));
            Self { vertices, facets: facets.into(), labels: Labels { features, name, ..self.labels.clone() } }
        };
        if self.features().is_empty() {
            vec![self]
        } else {
            self.features().iter().enumerate().map(alone).collect()
        }
    }
}
