//! The names, features and fill rule of a shape.

use std::ops::Range;
use std::sync::Arc;

use super::error::Error;
use super::exact::Exact;
use super::facets::Facets;
use super::feature::{Contour, Feature, Labels};
use super::fill::Fill;
use super::shape::Shape;

impl<const D: usize> Shape<D> {
    /// The objects or map features of the file that it was read from, or [that it was made of](Self::from_features).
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

    /// One shape in which each of some shapes is a feature, with its name and its map polygons. It is the
    /// reverse of [`split`](Self::split).
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape, Z2};
    ///
    /// let square = |x: f64| Shape::polygon([[[x, 0.0], [x + 2.0, 0.0], [x + 2.0, 2.0], [x, 2.0]]]);
    /// let mut model = Model::new();
    /// let parks = model.add(Shape::from_features([square(0.0)?.with_name("west"), square(1.0)?])?);
    /// let plane = Arrangement::<2, Z2>::new(&model)?;
    /// assert_eq!(plane.features_at(1)?, [(parks, 0), (parks, 1)]);
    /// assert_eq!(plane.features(parks)?[0].name(), Some("west"));
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a coordinate is out of range, there is too much to number, or a part is made of whole hyperplanes.
    pub fn from_features(parts: impl IntoIterator<Item = Self>) -> Result<Self, Error> {
        let mut vertices = Vec::new();
        let mut facets = Facets::default();
        let mut features = Vec::new();
        let mut labels = Labels::default();
        let mut exact = Exact::default();
        for part in parts {
            let first = facets.len();
            if part.whole().is_some() {
                return Err(Error::Argument("whole hyperplanes cannot be a feature"));
            }
            part.exact.iter().for_each(|own| exact.append(own, first));
            facets.append(&part.facets, vertices.len());
            vertices.extend_from_slice(&part.vertices);
            let shifted = |ring: &Contour| Contour {
                facets: first + ring.facets.start..first + ring.facets.end,
                ..*ring
            };
            let contours =
                part.features().iter().flat_map(|feature| &feature.contours).map(shifted).collect();
            let sole = if let [feature] = part.features() { feature.clone() } else { Feature::default() };
            let name = part.labels.name.or(sole.name);
            features.push(Feature { name, facets: first..facets.len(), contours, ..sole });
            labels.curve_precision = labels.curve_precision.max(part.labels.curve_precision);
            labels.is_single |= part.labels.is_single;
            labels.is_unwound |= part.labels.is_unwound;
        }
        let exact = (!exact.parts.is_empty()).then(|| {
            exact.has_facet.resize(facets.len(), false);
            Arc::new(exact)
        });
        Ok(Self { labels, exact, ..Self::checked(vertices, facets)? }.with_features(features))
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
            let features = Arc::from([Feature {
                facets: shifted(&feature.facets),
                contours,
                repeats: 0,
                ..feature.clone()
            }]);
            let vertices = Arc::new(used.iter().map(|&vertex| self.vertices[vertex as usize]).collect());
            let name = feature.name.clone().or_else(|| Some(format!("{}.{i}", self.name()?).into()));
            let exact = self.exact.as_ref().map(|exact| Arc::new(exact.only(feature.facets())));
            Self {
                vertices,
                facets: facets.into(),
                labels: Labels { features, name, ..self.labels.clone() },
                exact,
            }
        };
        if self.features().is_empty() {
            vec![self]
        } else {
            self.features().iter().enumerate().map(alone).collect()
        }
    }
}
