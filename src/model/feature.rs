//! The objects within a shape.

use std::ops::Range;
use std::sync::Arc;

use super::fill::Fill;

/// A run of a shape's facets that belong together: an object of a mesh, or a feature of a map.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Feature {
    pub(crate) name: Option<Box<str>>,
    pub(crate) properties: Option<Box<str>>,
    /// As JSON.
    pub(crate) id: Option<Box<str>>,
    pub(crate) facets: Range<usize>,
    /// The contours of its map polygons, each shell before its holes.
    pub(crate) contours: Vec<Contour>,
    /// So many of its facets, the last, repeat outlines of earlier features. Beside those they bound nothing.
    pub(crate) repeats: usize,
}

/// Some segments that are filled together: a ring of a map polygon, or all the loops of a drawn shape.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Contour {
    pub(crate) facets: Range<usize>,
    pub(crate) is_hole: bool,
    /// The first rule that it may have.
    pub(crate) least_rule: Fill,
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

    /// Its GeoJSON id, as the text of a JSON string or number.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// The indices of its facets in its shape.
    pub fn facets(&self) -> Range<usize> {
        self.facets.clone()
    }
}

/// What a shape says about its facets. An arrangement keeps this for each operand.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// In order of their facets.
    pub(crate) features: Arc<[Feature]>,
    pub(crate) fill: Option<Fill>,
    pub(crate) name: Option<Box<str>>,
    /// The label that it is, if it is one of an image.
    #[cfg(feature = "formats")]
    pub(crate) label: Option<Box<str>>,
    /// So many of its facets, the last, were added to close holes.
    pub(crate) caps: usize,
    /// How far its segments may be from the curves that they stand for; 0 if it has none.
    pub(crate) curve_precision: f64,
    /// Whether its file holds `f32`s, which transforms may have hidden.
    pub(crate) is_single: bool,
    /// Whether its file gives no meaning to the direction of a line, so that it is filled even-odd at the least.
    pub(crate) is_unwound: bool,
    /// The same for all the operands of one file.
    #[cfg(feature = "formats")]
    pub(crate) world: Arc<World>,
}

impl Labels {
    /// Whether it has several named features, and no map polygons.
    pub(crate) fn has_groups(&self) -> bool {
        self.features.iter().filter(|feature| feature.name.is_some()).nth(1).is_some()
            && self.features.iter().all(|feature| feature.contours.is_empty())
    }
}

/// What a file says that its coordinates mean.
#[cfg(feature = "formats")]
#[derive(Clone, Debug, Default)]
pub(crate) struct World {
    /// Whether it is meant to be seen with its second axis pointing down, as drawings and images are.
    pub(crate) is_y_down: bool,
    /// The length of its unit.
    pub(crate) millimetres: Option<f64>,
    /// The corner and the size of a drawing's page.
    pub(crate) page: Option<[f64; 4]>,
    /// Its coordinate system, as GeoJSON gives that.
    pub(crate) crs: Option<serde_json::Value>,
}
