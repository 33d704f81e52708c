//! What an arrangement knows of hyperplanes: the signs of its cells, which are unbounded, and clipping to one.

use super::geometry::Geometry;
use super::space::Arrangement;
use crate::algebra::{Ring, Use, Z2, vertices_of};
use crate::bulk::{Lists, ascending, par, precompiled};
use crate::engine::FacetId;
use crate::exact::{Equation, PointId};
use crate::model::{Clipper, Error, Hyperplanes, Model, Shape};
use crate::spatial::Bounds;

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// For each `p`-cell, the sign of `a · x - b` on it for each [whole hyperplane](Hyperplanes) of the model: -1, 0 or 1.
    /// The hyperplanes are in order of operand, and then of row.
    ///
    /// # Errors
    /// If `p` is over `D`.
    pub fn sign_vectors(&self, p: usize) -> Result<Vec<Vec<i8>>, Error> {
        expect_degree(p, D)?;
        Ok(precompiled!(sign_vectors as fn(&Geometry<D>, usize) -> Vec<Vec<i8>>)(&self.geometry, p))
    }

    /// For each `p`-cell, whether it reaches the box round the [whole hyperplanes](Hyperplanes) of the model, and so
    /// stands for one that has no end.
    ///
    /// # Errors
    /// If `p` is over `D`.
    pub fn unbounded(&self, p: usize) -> Result<Vec<bool>, Error> {
        expect_degree(p, D)?;
        let core = self.geometry.model.shapes().iter().find_map(|shape| shape.whole()?.core.as_ref());
        let is_far =
            |at: &[f64; D]| core.is_some_and(|[low, high]| (0..D).any(|a| at[a] < low[a] || high[a] < at[a]));
        Ok(self.levels()[..p].iter().fold(
            self.vertices().iter().map(is_far).collect(),
            |walls: Vec<bool>, level| {
                level.iter().map(|cell| cell.iter().any(|wall| walls[wall.cell()])).collect()
            },
        ))
    }

    /// The parts of some hyperplanes that are in a convex top cell, exactly. There is a facet for each row, which has no
    /// vertices if that misses the cell or only grazes it.
    ///
    /// ```
    /// use cochain::{Arrangement, Hyperplanes, Model, Shape, Z2};
    ///
    /// let mut model = Model::from_iter([Shape::simplex([[0.0, 0.0], [1.0, 0.1], [0.1, 1.0]])]);
    /// let triangle = Arrangement::<2, Z2>::new(&model)?;
    /// model.add(triangle.clip(&Hyperplanes::new([[3, 0, 1], [0, 3, 1]])?, 0)?);
    /// assert_eq!(Arrangement::<2, Z2>::new(&model)?.count(2), 4);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such cell, or it is not convex to within the tolerance.
    pub fn clip(&self, hyperplanes: &Hyperplanes<D>, cell: usize) -> Result<Shape<D>, Error> {
        self.basis(D).expect_cell(cell)?;
        precompiled!(clip as fn(&Geometry<D>, &[Equation], usize) -> Result<Shape<D>, Error>)(
            &self.geometry,
            &hyperplanes.rows,
            cell,
        )
    }
}

impl<const D: usize> Hyperplanes<D> {
    /// Their parts in the convex polytope that a shape bounds, as [`Arrangement::clip`] gives them.
    ///
    /// # Errors
    /// Unless the shape encloses one cell, which is convex; or as [`Arrangement::new`].
    pub fn within(&self, polytope: &Shape<D>) -> Result<Shape<D>, Error> {
        let space = Arrangement::<D, Z2>::new(&Model::from_iter([polytope.clone()]))?;
        match space.count(D) {
            0 => Err(Error::NoVolume),
            1 => space.clip(self, 0),
            _ => Err(Error::NotConvex),
        }
    }
}

fn expect_degree(p: usize, dimension: usize) -> Result<(), Error> {
    if p <= dimension { Ok(()) } else { Err(Error::Argument("no cell has a degree over the dimension")) }
}

fn clip<const D: usize>(geometry: &Geometry<D>, rows: &[Equation], cell: usize) -> Result<Shape<D>, Error> {
    let kernel = &geometry.kernel;
    let vertices = vertices_of::<usize>(&geometry.levels, [cell]);
    let inward =
        |side: &Use| geometry.fine.plane(geometry.fine_facet(side.cell())).flipped_if(!side.is_negative());
    let walls = ascending(geometry.levels[D - 1][cell].iter().map(inward));
    let width = geometry.report.tolerance();
    let is_convex = walls.iter().map(|&wall| kernel.hyperplane(wall)).all(|wall| {
        let mut points = vertices.iter().map(|&vertex| geometry.point(vertex));
        points.all(|point| wall.is_within(&point.at, width) || !kernel.side(&wall, point).is_negative())
    });
    let walls = Vec::from_iter(walls.into_iter().map(|wall| kernel.equation(wall)));
    let largest = Bounds::around(vertices.iter().map(|&vertex| geometry.coordinates[vertex])).largest();
    is_convex.then(|| Clipper::new(rows, &walls, largest).shape()).ok_or(Error::NotConvex)
}

/// A vertex is on a hyperplane if it is one of its facets', which holds after healing too. No hyperplane goes through a
/// cell, so that has the sign of its vertex that is farthest from it.
fn sign_vectors<const D: usize>(geometry: &Geometry<D>, p: usize) -> Vec<Vec<i8>> {
    let fine = &geometry.fine;
    let mut rows = Vec::new();
    let mut row_of = vec![None; geometry.provenance.input_count()];
    for (shape, &first) in geometry.model.shapes().iter().zip(geometry.provenance.first_facets()) {
        for (facet, row) in shape.whole().iter().flat_map(|whole| &whole.rows).enumerate() {
            row_of[first + facet] = Some(rows.len() as u32);
            rows.push(row.clone());
        }
    }
    let origins = geometry.provenance.origins();
    let through = Lists::group(fine.points.len(), fine.facet_count(), |facet, pairs| {
        for row in origins[FacetId::new(facet)].iter().filter_map(|origin| row_of[origin.facet as usize]) {
            pairs.extend(
                fine.vertices(FacetId::new(facet)).into_iter().map(|vertex: PointId| (vertex.0, row)),
            );
        }
    });
    let mut kernel = geometry.kernel.clone();
    let planes = Vec::from_iter(kernel.state(rows).into_iter().map(|plane| kernel.hyperplane(plane)));
    let heights = par::map_costly(geometry.count(0), |vertex| {
        let point = geometry.point(vertex);
        let mut is_on = vec![false; planes.len()];
        through[geometry.point_id(vertex).index()].iter().for_each(|&row| is_on[row as usize] = true);
        Vec::from_iter(planes.iter().zip(is_on).map(|(plane, is_on)| match is_on {
            true => 0.0,
            false => {
                f64::from(kernel.side(plane, point) as i8) * plane.distance(&point.at).max(f64::MIN_POSITIVE)
            }
        }))
    });
    par::map_costly(geometry.count(p), |cell| {
        let mut farthest = vec![0.0f64; planes.len()];
        for vertex in vertices_of::<usize>(&geometry.levels[..p], [cell]) {
            let further =
                farthest.iter_mut().zip(&heights[vertex]).filter(|(most, height)| height.abs() > most.abs());
            further.for_each(|(most, height)| *most = *height);
        }
        farthest.into_iter().map(|height| i8::from(height > 0.0) - i8::from(height < 0.0)).collect()
    })
}
