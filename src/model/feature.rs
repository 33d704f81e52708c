//! The objects within a shape, and what counts as its inside.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use nalgebra::Point;

use super::shape::coordinates;
use super::{Error, Facets, Shape};

/// A rule for which cells are inside an operand.
///
/// Unless one is [chosen](Shape::with_fill), an operand has the first of these that applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Fill {
    /// Within the shell of a map polygon and none of its holes, however those are wound. This applies
    /// if the shape has polygons, and then its other lines bound nothing.
    Polygons,
    /// Where the winding number is not zero. This applies if the facets are a cycle.
    NonZero,
    /// Behind an odd number of facets. This applies if they are a cycle modulo 2, as when some are flipped.
    EvenOdd,
    /// Wherever the facets cut off from the outside, whatever inner walls or fins they have.
    Enclosed,
}

impl Fill {
    /// What is wrong with a shape that this rule does not apply to.
    pub(super) fn lack(self) -> &'static str {
        match self {
            Self::Polygons => "it has no map polygons",
            Self::NonZero => "its facets are open, or not all wound one way",
            Self::EvenOdd | Self::Enclosed => "its facets are open, or have inner walls",
        }
    }
}

impl fmt::Display for Fill {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Polygons => "polygons",
            Self::NonZero => "non-zero",
            Self::EvenOdd => "even-odd",
            Self::Enclosed => "enclosed",
        })
    }
}

/// A run of a shape's facets that belong together: an object of a mesh, or a feature of a map.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Feature {
    pub(crate) name: Option<Box<str>>,
    pub(crate) properties: Option<Box<str>>,
    pub(crate) facets: Range<usize>,
    /// The rings of its map polygons, each shell before its holes.
    pub(crate) rings: Vec<Ring>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ring {
    pub(crate) facets: Range<usize>,
    pub(crate) is_hole: bool,
    /// Whether it is filled by the even-odd rule even if the non-zero rule applies.
    pub(crate) is_even_odd: bool,
}

impl Feature {
    /// Its name in the file, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its GeoJSON properties, as the text of a JSON object.
    pub fn properties(&self) -> Option<&str> {
        self.properties.as_deref()
    }

    /// The indices of its facets in its shape.
    pub fn facets(&self) -> Range<usize> {
        self.facets.clone()
    }
}

/// What a shape says about its facets. An arrangement keeps this for each operand.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// In order of their facets. There are none in a shape that was not read from a file.
    pub(crate) features: Arc<[Feature]>,
    pub(crate) fill: Option<Fill>,
    pub(crate) name: Option<Box<str>>,
    /// How far its segments may be from the curves that they stand for; 0 if it has none.
    pub(crate) curve_precision: f64,
    /// Whether it is meant to be seen with its second axis pointing down, as drawings and images are.
    #[cfg(feature = "formats")]
    pub(crate) is_y_down: bool,
}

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
            let (mut facets, local) =
                (Facets::default(), |vertex: &u32| used.partition_point(|other| other < vertex));
            feature.facets().for_each(|facet| {
                facets.push_parts(self.facets.parts(facet).map(|part| part.iter().map(local)))
            });
            let shifted =
                |range: &Range<usize>| range.start - feature.facets.start..range.end - feature.facets.start;
            let rings =
                feature.rings.iter().map(|ring| Ring { facets: shifted(&ring.facets), ..*ring }).collect();
            let features =
                Arc::from([Feature { facets: shifted(&feature.facets), rings, ..feature.clone() }]);
            let vertices = Arc::new(used.iter().map(|&vertex| self.vertices[vertex as usize]).collect());
            let name = feature.name.clone().or_else(|| Some(format!("{}.{i}", self.name()?).into()));
            Self { vertices, facets: facets.into(), labels: Labels { features, name, ..self.labels } }
        };
        if self.features().is_empty() {
            vec![self]
        } else {
            self.features().iter().enumerate().map(alone).collect()
        }
    }
}

impl Shape<2> {
    /// A map polygon, as one feature: the first ring is its shell and the others are its holes.
    /// They may be wound either way, and are closed if they are not already.
    ///
    /// # Errors
    /// If a coordinate is out of range.
    pub fn polygon(
        rings: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point<f64, 2>>>>,
    ) -> Result<Self, Error> {
        let (mut vertices, mut facets, mut feature) = (Vec::new(), Facets::default(), Feature::default());
        for ring in rings {
            let first = vertices.len();
            vertices.extend(coordinates(ring));
            let ends = first..vertices.len();
            ends.clone().zip(ends.clone().cycle().skip(1)).for_each(|(from, to)| facets.push([from, to]));
            feature.rings.push(Ring { facets: ends, is_hole: !feature.rings.is_empty(), is_even_odd: false });
        }
        feature.facets = 0..facets.len();
        Ok(Self::checked(vertices, facets)?.with_features(vec![feature]))
    }
}
