//! Exact point location.

use super::geometry::Geometry;
use super::index::Location;
use super::space::Arrangement;
use crate::algebra::Ring;
use crate::bulk::{par, precompiled};
use crate::exact::{Generic, Point};
use crate::model::Error;

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// The lowest cell that holds a point, exactly. The first call builds an index.
    ///
    /// A vertex that had to be rounded is not exactly at its rounded coordinates.
    ///
    /// ```
    /// use cochain::{Arrangement, Location, Model, Shape, Z2};
    ///
    /// let plane = Arrangement::<2, Z2>::new(&Model::from_iter([Shape::grid([2, 1])?]))?;
    /// assert_eq!(plane.locate([1.5, 0.5])?, Location::Cell { degree: 2, index: 1 });
    /// assert_eq!(plane.locate([0.0, 0.5])?, Location::Cell { degree: 1, index: 0 });
    /// assert_eq!(plane.locate([3.0, 0.5])?, Location::Outside);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a coordinate is NaN.
    pub fn locate(&self, point: impl Into<nalgebra::Point<f64, D>>) -> Result<Location, Error> {
        Ok(self.locate_all([point])?[0])
    }

    /// [`locate`](Self::locate) for many points, in parallel.
    ///
    /// # Errors
    /// If a coordinate is NaN. The error counts the points as vertices.
    pub fn locate_all(
        &self,
        points: impl IntoIterator<Item = impl Into<nalgebra::Point<f64, D>>>,
    ) -> Result<Vec<Location>, Error> {
        let points: Vec<[f64; D]> = points.into_iter().map(|point| point.into().into()).collect();
        if let Some(vertex) = points.iter().position(|at| at.iter().any(|x| x.is_nan())) {
            return Err(Error::Coordinate { vertex, value: f64::NAN });
        }
        Ok(precompiled!(locate_all as fn(&Geometry<D>, &[[f64; D]]) -> Vec<Location>)(
            &self.geometry,
            &points,
        ))
    }
}

fn locate_all<const D: usize>(geometry: &Geometry<D>, points: &[[f64; D]]) -> Vec<Location> {
    let index = geometry.index();
    let locate = |at: [f64; D]| {
        if !index.holds(&at) {
            return Location::Outside;
        }
        let point = Point::given(at);
        index.lowest_cell(geometry, &point).unwrap_or_else(|| {
            let cell = index.cell_at(&geometry.kernel, &geometry.fine, Generic::beside(point)).bounded();
            cell.map_or(Location::Outside, |index| Location::Cell { degree: D, index })
        })
    };
    par::map_costly(points.len(), |i| locate(points[i]))
}
