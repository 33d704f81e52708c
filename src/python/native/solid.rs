//! Some top cells of an arrangement, or all of them, as a body and as a mesh.

use std::sync::Arc;

use cochain::{Arrangement, Mesh, Repair, Rounding, Signed};
use pyo3::prelude::*;

use crate::arrays::{Flat, Indices, indices, optional};
use crate::dimension::{Any, with};
use crate::failure::{Outcome, refuse};
use crate::shape::Shape;
use crate::space::Space;
use crate::work::{on, run};

#[pyclass(frozen, from_py_object, module = "cochain._native")]
#[derive(Clone)]
pub struct Solid {
    pub space: Space,
    /// Without any, it is all the cells, apart.
    cells: Option<Arc<[usize]>>,
}

/// Those of a mesh: its vertices, its simplices, and the two cells of each of those.
type Arrays = (Flat<f64>, Flat<isize>, Flat<isize>, Repaired);

/// Whether coordinates are `f32`, and the step of their grid.
#[derive(FromPyObject)]
pub struct Coarseness(bool, Option<f64>);

impl Coarseness {
    pub fn rounding(&self) -> Rounding {
        let rounding = if self.0 { Rounding::F32 } else { Rounding::F64 };
        self.1.map_or(rounding, |step| rounding.on_grid(step))
    }
}

/// How far things were moved, and how many cells were lost.
pub type Repaired = Option<(f64, usize)>;

pub fn repaired(repair: Option<Repair>) -> Repaired {
    repair.map(|repair| (repair.distance(), repair.lost_cells()))
}

/// Points; where each ring starts among those, and each polygon among the rings; and the cell of each polygon.
type Polygons = (Flat<f64>, Flat<isize>, Flat<isize>, Flat<isize>, Repaired);

impl Solid {
    pub fn of<'a, const D: usize>(
        &self,
        space: &'a Arrangement<D, Signed>,
    ) -> Outcome<Option<cochain::Solid<'a, D, Signed>>> {
        let Some(cells) = &self.cells else { return Ok(None) };
        Ok(Some(space.solid(&space.chain(D, cells.iter().map(|&cell| (cell, Signed::ONE)))?)?))
    }

    fn body<'a, const D: usize>(
        &self,
        space: &'a Arrangement<D, Signed>,
    ) -> Outcome<cochain::Solid<'a, D, Signed>> {
        self.of(space)?.map_or_else(|| refuse("no cells were chosen"), Ok)
    }

    fn rounded<const D: usize>(
        &self,
        space: &Arrangement<D, Signed>,
        rounding: Rounding,
    ) -> Outcome<Mesh<D>> {
        Ok(self.of(space)?.map_or_else(|| space.mesh(rounding), |solid| solid.mesh(rounding))?)
    }
}

#[pymethods]
impl Solid {
    #[new]
    fn new(space: Space, cells: Option<Indices>) -> Self {
        Self { space, cells: cells.map(|cells| cells.items.into()) }
    }

    fn counts(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        let this = self.clone();
        on!(py, self.space.cells, space => this.body(&space)?.counts())
    }

    fn betti(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        let this = self.clone();
        on!(py, self.space.cells, space => this.body(&space)?.betti()?)
    }

    fn to_shape(&self, py: Python<'_>) -> PyResult<Shape> {
        let this = self.clone();
        on!(py, self.space.cells, space => Shape(Same(this.body(&space)?.to_shape())))
    }

    fn mesh(&self, py: Python<'_>, coarseness: Coarseness) -> PyResult<Arrays> {
        let this = self.clone();
        run(py, move || {
            with!(&this.space.cells, space => {
                let mesh = this.rounded(space, coarseness.rounding())?;
                let cells = mesh.cells().into_iter().flatten().map(optional).collect();
                let vertices = Flat(mesh.vertices().as_flattened().to_vec());
                Ok((vertices, indices(mesh.simplices().into_flattened()), cells, repaired(mesh.repair())))
            })
        })
    }

    /// Each ring ends with its first point.
    fn polygons(&self, py: Python<'_>, coarseness: Coarseness) -> PyResult<Polygons> {
        let this = self.clone();
        run(py, move || {
            let Any::Two(space) = &this.space.cells else { return refuse("polygons are only in the plane") };
            let mesh = this.rounded(space, coarseness.rounding())?;
            let mut points = Vec::new();
            let mut rings = vec![0];
            let mut polygons = vec![0];
            let mut cells = Vec::new();
            for (cell, polygon) in mesh.polygons() {
                for ring in polygon {
                    points.extend(ring.iter().chain(ring.first()).map(|&vertex| mesh.vertices()[vertex]));
                    rings.push(points.len());
                }
                polygons.push(rings.len() - 1);
                cells.push(cell);
            }
            Ok((
                Flat(points.into_flattened()),
                indices(rings),
                indices(polygons),
                indices(cells),
                repaired(mesh.repair()),
            ))
        })
    }
}
