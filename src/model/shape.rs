//! One operand: vertices, and facets over them.

use std::ops::Mul;
use std::sync::Arc;

use nalgebra::Point;

use super::error::Error;
use super::facets::Facets;
use super::feature::{Feature, Labels};
use crate::exact::MAX_COORDINATE;
use crate::spatial::distance;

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
    pub(super) vertices: Arc<Vec<[f64; D]>>,
    pub(crate) facets: Arc<Facets>,
    pub(crate) labels: Labels,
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
        Self { vertices: vertices.into(), facets: facets.into(), labels: Labels::default() }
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

    /// The shape with each vertex moved by an nalgebra translation, rotation, isometry, similarity,
    /// affine or projective transform, or square matrix.
    #[must_use]
    pub fn transformed<T>(mut self, transform: &T) -> Self
    where
        for<'a> &'a T: Mul<Point<f64, D>, Output = Point<f64, D>>,
    {
        let place = |at: [f64; D]| -> [f64; D] { (transform * Point::from(at)).into() };
        if let Some(&at) = self.vertices.first().filter(|_| self.labels.curve_precision > 0.0) {
            let step = |axis: usize| {
                std::array::from_fn(|a| at[a] + f64::from(a == axis) * self.labels.curve_precision)
            };
            self.labels.curve_precision =
                (0..D).map(|axis| distance(&place(at), &place(step(axis)))).fold(0.0, f64::max);
        }
        Arc::make_mut(&mut self.vertices).iter_mut().for_each(|vertex| *vertex = place(*vertex));
        self
    }

    #[cfg(feature = "formats")]
    pub(crate) fn moved(mut self, place: impl Fn([f64; D]) -> [f64; D]) -> Result<Self, Error> {
        Arc::make_mut(&mut self.vertices).iter_mut().for_each(|vertex| *vertex = place(*vertex));
        self.check_coordinates().map(|()| self)
    }

    /// The coordinates of the vertices.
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
