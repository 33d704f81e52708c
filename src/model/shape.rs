//! One operand: vertices, and facets over them.

use std::sync::Arc;

use nalgebra::Point;

use super::error::Error;
use super::exact::{Exact, WholeRows};
use super::facets::Facets;
use super::feature::{Feature, Labels};
use crate::exact::MAX_COORDINATE;

/// A soup of facets: segments in the plane, polygons in space, convex hulls in higher dimensions.
///
/// Nothing is asked of the facets: they may cross, overlap, repeat, leave gaps or have no size.
///
/// ```
/// use cochain::{Shape, nalgebra::{Isometry3, Vector3}};
///
/// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
/// let sheet = Shape::new(corners, [[0, 1, 2, 3]])?;
/// let tilted = sheet.transformed(&Isometry3::new(Vector3::z(), 0.3 * Vector3::x()));
/// assert_eq!(tilted.facet(0), Some(vec![vec![0, 1, 2, 3]]));
/// assert_eq!(tilted.vertices()[0], [0.0, 0.0, 1.0]);
/// # Ok::<(), cochain::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Shape<const D: usize> {
    /// These two are shared with each arrangement, which needs them again to try out its advice.
    pub(crate) vertices: Arc<Vec<[f64; D]>>,
    pub(crate) facets: Arc<Facets>,
    pub(crate) labels: Labels,
    pub(crate) exact: Option<Arc<Exact>>,
}

/// Whether a coordinate is acceptable. NaN is not.
pub(crate) fn is_in_range(coordinate: f64) -> bool {
    coordinate.abs() <= MAX_COORDINATE
}

impl<const D: usize> Shape<D> {
    /// A shape whose facets are lists of indices into `vertices`.
    ///
    /// In the plane a facet is a segment. In space it is a loop, which may be concave or bent. In
    /// higher dimensions it is the convex hull of its vertices, and must be flat to within the tolerance.
    ///
    /// # Errors
    /// If a coordinate is out of range, an index is past the end, or a segment has too many ends.
    pub fn new(
        vertices: impl IntoIterator<Item = impl Into<Point<f64, D>>>,
        facets: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self, Error> {
        Self::checked(coordinates(vertices), facets.into_iter().collect())
    }

    /// For indices that are right by construction. Arranging checks the coordinates.
    pub(crate) fn unchecked(vertices: Vec<[f64; D]>, facets: Facets) -> Self {
        const { assert!(2 <= D, "the dimension must be at least 2") };
        Self { vertices: vertices.into(), facets: facets.into(), labels: Labels::default(), exact: None }
    }

    pub(crate) fn with_features(mut self, features: Vec<Feature>) -> Self {
        self.labels.features = features.into();
        self
    }

    pub(crate) fn checked(vertices: Vec<[f64; D]>, facets: Facets) -> Result<Self, Error> {
        let shape = Self::unchecked(vertices, facets);
        shape.check_coordinates()?;
        shape.facets.check(D, shape.vertices.len())?;
        Ok(shape)
    }

    /// Only its rounded vertices are kept.
    pub(crate) fn with_vertices_at(mut self, place: impl Fn([f64; D]) -> [f64; D]) -> Self {
        Arc::make_mut(&mut self.vertices).iter_mut().for_each(|vertex| *vertex = place(*vertex));
        self.rounded()
    }

    /// As its vertices have it.
    pub(crate) fn rounded(self) -> Self {
        Self { exact: None, ..self }
    }

    /// Whether a facet is given by its hyperplanes, and its vertices only show it.
    #[inline]
    pub(crate) fn is_exact(&self, facet: usize) -> bool {
        self.exact.as_ref().is_some_and(|exact| exact.has_facet[facet])
    }

    /// Its whole hyperplanes, if it is made of those.
    pub(crate) fn whole(&self) -> Option<&WholeRows> {
        self.exact.as_ref()?.whole.as_ref()
    }

    #[cfg(feature = "formats")]
    pub(crate) fn moved(self, place: impl Fn([f64; D]) -> [f64; D]) -> Result<Self, Error> {
        let moved = self.with_vertices_at(place);
        moved.check_coordinates().map(|()| moved)
    }

    /// The coordinates of the vertices. Those of an exact shape are rounded, and whole hyperplanes have none.
    pub fn vertices(&self) -> &[[f64; D]] {
        &self.vertices
    }

    /// The number of facets.
    pub fn facet_count(&self) -> usize {
        self.facets.len()
    }

    /// The vertex indices of a facet, if it exists: one list, or one for each loop of a polygon with holes.
    pub fn facet(&self, facet: usize) -> Option<Vec<Vec<usize>>> {
        let indices = |part: &[u32]| part.iter().map(|&vertex| vertex as usize).collect();
        (facet < self.facets.len()).then(|| self.facets.parts(facet).map(indices).collect())
    }

    pub(crate) fn check_coordinates(&self) -> Result<(), Error> {
        let coordinates = self.vertices.as_flattened();
        match coordinates.iter().position(|&x| !is_in_range(x)) {
            Some(at) => Err(Error::Coordinate { vertex: at / D, value: coordinates[at] }),
            None => Ok(()),
        }
    }
}

impl Shape<3> {
    /// A shape whose facets are polygons with holes: each is a list of loops, wound either way.
    ///
    /// ```
    /// let square = |r: f64| [[-r, -r, 0.0], [r, -r, 0.0], [r, r, 0.0], [-r, r, 0.0]];
    /// let vertices = [square(2.0), square(1.0)].concat();
    /// let frame = cochain::Shape::from_loops(vertices, [[[0, 1, 2, 3], [4, 5, 6, 7]]])?;
    /// assert_eq!(frame.facet_count(), 1);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a coordinate is out of range or an index is past the end.
    pub fn from_loops(
        vertices: impl IntoIterator<Item = impl Into<Point<f64, 3>>>,
        polygons: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<[usize]>>>,
    ) -> Result<Self, Error> {
        let mut facets = Facets::default();
        for loops in polygons {
            facets.push_parts(loops.into_iter().map(|ring| ring.as_ref().to_vec()));
        }
        Self::checked(coordinates(vertices), facets)
    }
}

pub(super) fn coordinates<const D: usize>(
    points: impl IntoIterator<Item = impl Into<Point<f64, D>>>,
) -> Vec<[f64; D]> {
    points.into_iter().map(|point| point.into().into()).collect()
}
