//! Domains.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use cochain::nalgebra::SVector;
use cochain::{Domain as Of, Homology, Section, Sizes, Z, io};
use pyo3::prelude::*;

use crate::arrays::{Flat, Floats, Lists, Matrix, dense, values};
use crate::complex::{Chain, Cochain, Complex, nested};
use crate::dimension::{Any, all_of, any, dimension, with};
use crate::field::asking;
use crate::import::{dimension_of, warnings};
use crate::metric::Metric;
use crate::ring::{Residue, choose};
use crate::space::{Space, location};
use crate::topology::{Gluing, Groups};
use crate::work::{on, run};

#[pyclass(frozen, from_py_object, module = "cochain._native")]
#[derive(Clone)]
pub struct Domain(pub any!(Of));

/// The mass, the centre, the second moments and the tensor.
type Inertia = (f64, Flat<f64>, Flat<f64>, Flat<f64>);

/// The domain that an expression in `D` makes.
macro_rules! generate {
    ($py:expr, $vertices:ident, $domain:expr) => {
        run($py, move || Ok(Domain(with!(dimension($vertices.width)?, () => Same($domain)))))
    };
}

/// The values of the cochain that `$body` makes of a field.
macro_rules! of_field {
    ($self:ident, $function:ident, $domain:ident, $field:ident => $body:expr) => {{
        let this = $self.0.clone();
        asking($function, move |$field| Ok(values(&with!(&this, $domain => $body))))
    }};
}

fn coefficients(chain: &cochain::Chain<f64>) -> Flat<f64> {
    dense(chain, |&coefficient| coefficient)
}

fn rows<const D: usize>(vectors: impl IntoIterator<Item = SVector<f64, D>>) -> Flat<f64> {
    vectors.into_iter().flat_map(<[f64; D]>::from).collect()
}

/// A section, by the dimension of what it was cut from.
#[pyclass(frozen, module = "cochain._native")]
pub struct Cut(Any<Section<1>, Section<2>, Section<3>>);

#[pymethods]
impl Cut {
    /// Rows of the degree and the number of the cell that each `p`-cell was cut from.
    fn origins(&self, p: usize) -> Flat<isize> {
        with!(&self.0, section => (0..section.count(p)).flat_map(|cell| location(section.origin(p, cell))).collect())
    }

    fn restrict(&self, py: Python<'_>, cochain: Cochain) -> PyResult<Flat<f64>> {
        on!(py, self.0, section => values(&section.restrict(&cochain.0)?))
    }
}

#[pymethods]
impl Domain {
    #[staticmethod]
    fn from_simplices(py: Python<'_>, vertices: Floats, simplices: Lists) -> PyResult<Self> {
        generate!(py, vertices, Of::from_simplices(vertices.points::<D>()?, simplices.iter())?)
    }

    #[staticmethod]
    fn from_polygons(py: Python<'_>, vertices: Floats, polygons: Lists) -> PyResult<Self> {
        generate!(py, vertices, Of::from_polygons(vertices.points::<D>()?, polygons.iter())?)
    }

    #[staticmethod]
    fn from_cells(py: Python<'_>, vertices: Floats, cells: Lists) -> PyResult<Self> {
        generate!(py, vertices, Of::from_cells(vertices.points::<D>()?, cells.iter())?)
    }

    #[staticmethod]
    fn from_lar(py: Python<'_>, vertices: Floats, cells: Vec<Lists>) -> PyResult<Self> {
        generate!(py, vertices, Of::from_lar(vertices.points::<D>()?, &nested(&cells))?)
    }

    #[staticmethod]
    fn from_complex(py: Python<'_>, vertices: Floats, complex: &Complex) -> PyResult<Self> {
        let complex = complex.0.clone();
        generate!(py, vertices, Of::from_complex(vertices.points::<D>()?, &complex)?)
    }

    /// With what there is to warn of.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, as_stored: bool) -> PyResult<(Self, Vec<String>)> {
        run(py, move || {
            let input = io::read(path)?;
            // A domain has those as groups.
            let mut warnings = warnings(&input);
            warnings.retain(|warning| !warning.contains("skipped elements of a lower dimension"));
            let domain = with!(dimension_of(&input)?, () => {
                Same(if as_stored { input.into_complex::<D>() } else { input.into_domain() }?)
            });
            Ok((Self(domain), warnings))
        })
    }

    #[getter]
    fn width(&self) -> usize {
        with!(&self.0, _ => D)
    }

    fn complex(&self) -> Complex {
        with!(&self.0, domain => Complex(Arc::new(domain.clone())))
    }

    fn metric(&self) -> Metric {
        Metric(with!(&self.0, domain => Same(domain.metric())))
    }

    fn vertices(&self) -> Flat<f64> {
        Flat(with!(&self.0, domain => domain.vertices().as_flattened().to_vec()))
    }

    fn measure(&self, py: Python<'_>, p: usize) -> PyResult<Flat<f64>> {
        on!(py, self.0, domain => values(&domain.measure(p)))
    }

    fn centroids(&self, py: Python<'_>, p: usize) -> PyResult<Flat<f64>> {
        on!(py, self.0, domain => rows(domain.centroids(p).into_iter().map(|point| point.coords)))
    }

    fn normals(&self, py: Python<'_>) -> PyResult<Flat<f64>> {
        on!(py, self.0, domain => rows(domain.normals()))
    }

    fn blades(&self, py: Python<'_>, p: usize) -> PyResult<Flat<f64>> {
        on!(py, self.0, domain => Flat(domain.blades(p).concat()))
    }

    /// The mass, the centre, the second moments and the tensor.
    fn inertia(&self, py: Python<'_>, body: Chain) -> PyResult<Inertia> {
        on!(py, self.0, domain => {
            let inertia = domain.inertia(&body.0)?;
            let [moments, tensor] = [inertia.second_moments(), inertia.tensor()].map(|matrix| Flat(matrix.as_slice().to_vec()));
            (inertia.mass(), rows([inertia.centre().coords]), moments, tensor)
        })
    }

    fn integrate(&self, p: usize, density: &Bound<'_, PyAny>) -> PyResult<Flat<f64>> {
        of_field!(self, density, domain, field => domain.integrate(p, |point| field.scalar(point)))
    }

    /// `form` is asked of each point once for each set of axes.
    fn integrate_form(&self, p: usize, form: &Bound<'_, PyAny>) -> PyResult<Flat<f64>> {
        of_field!(self, form, domain, field => domain.integrate_form(p, |point, _| field.scalar(point)))
    }

    fn circulation(&self, vectors: &Bound<'_, PyAny>) -> PyResult<Flat<f64>> {
        of_field!(self, vectors, domain, field => domain.circulation(|point| field.at(&[point.coords.as_slice()]).into()))
    }

    fn flux(&self, vectors: &Bound<'_, PyAny>) -> PyResult<Flat<f64>> {
        of_field!(self, vectors, domain, field => domain.flux(|point| field.at(&[point.coords.as_slice()]).into()))
    }

    fn vectors_from_circulation(&self, py: Python<'_>, circulations: Cochain) -> PyResult<Flat<f64>> {
        on!(py, self.0, domain => rows(domain.vectors_from_circulation(&circulations.0)?))
    }

    fn vectors_from_flux(&self, py: Python<'_>, fluxes: Cochain) -> PyResult<Flat<f64>> {
        on!(py, self.0, domain => rows(domain.vectors_from_flux(&fluxes.0)?))
    }

    /// So many values for each point, which are NaN outside.
    fn evaluate(
        &self,
        py: Python<'_>,
        cochain: Cochain,
        points: Floats,
        width: usize,
    ) -> PyResult<Flat<f64>> {
        on!(py, self.0, domain => {
            let found = domain.evaluate(&cochain.0, points.points::<D>()?)?;
            found.into_iter().flat_map(|row| row.unwrap_or_else(|| vec![f64::NAN; width])).collect()
        })
    }

    fn wedge(&self, py: Python<'_>, a: Cochain, b: Cochain) -> PyResult<Flat<f64>> {
        on!(py, self.0, domain => values(&domain.wedge(&a.0, &b.0)?))
    }

    /// The cycles, and the cocycles end to end.
    fn cohomology(&self, py: Python<'_>, p: usize) -> PyResult<(Matrix, Flat<f64>)> {
        on!(py, self.0, domain => {
            let (cycles, cocycles): (Vec<_>, Vec<_>) = domain.cohomology(p)?.into_iter().unzip();
            let cocycles = cocycles.iter().flat_map(|cocycle| cocycle.values()).copied().collect();
            (Matrix::of_chains(domain.count(p), &cycles, |&coefficient| coefficient)?, cocycles)
        })
    }

    /// With the cells that its cycles lie on.
    fn homology_of_space(&self, py: Python<'_>, ring: u32) -> PyResult<(Groups, Self)> {
        macro_rules! in_ring {
            ($domain:ident, $ring:ty) => {{
                let found = $domain.homology_of_space::<$ring>()?;
                (
                    Groups::of_homology(ring, found.cells().counts(), Homology::clone(&found)),
                    found.cells().clone(),
                )
            }};
        }
        on!(py, self.0, domain => {
            choose(ring);
            let (groups, cells) = match ring {
                0 => in_ring!(domain, Z),
                1 => in_ring!(domain, f64),
                _ => in_ring!(domain, Residue),
            };
            (groups, Self(Same(cells)))
        })
    }

    /// Its degree and its number, or -1 for both.
    fn cell_with_a_hole(&self, py: Python<'_>) -> PyResult<[isize; 2]> {
        on!(py, self.0, domain => location(domain.cell_with_a_hole()))
    }

    fn gluing(&self, cells: Chain, map: &Bound<'_, PyAny>) -> PyResult<Gluing> {
        let this = self.0.clone();
        asking(map, move |map| {
            Ok(Gluing(
                with!(&this, domain => domain.gluing(&cells.0, |point| map.at::<D>(&[point.coords.as_slice()]))?),
            ))
        })
    }

    fn subdomain(&self, py: Python<'_>, chain: Chain) -> PyResult<Self> {
        on!(py, self.0, domain => Self(Same(domain.subdomain(&chain.0)?)))
    }

    /// `function` is given points end to end, and returns a size for each.
    fn subdivided(
        &self,
        py: Python<'_>,
        size: f64,
        function: Option<Py<PyAny>>,
        near: Vec<(Chain, f64)>,
        growth: f64,
    ) -> PyResult<Self> {
        let raised = Arc::new(Mutex::new(None));
        let slot = raised.clone();
        let ask = move |function: &Py<PyAny>, points: Vec<f64>| {
            let answers = Python::attach(|py| function.call1(py, (Flat(points),))?.extract::<Floats>(py));
            answers
                .map_err(|error| slot.lock().map(|mut slot| *slot = Some(error)).is_ok())
                .map_or(Vec::new(), |it| it.items)
        };
        let fine = on!(py, self.0, domain => {
            let mut sizes = near.iter().fold(Sizes::<D>::new(size).growth(growth), |all, (it, size)| all.near(&it.0, *size));
            if let Some(function) = &function {
                sizes = sizes.by_many(|points| ask(function, rows(points.iter().map(|at| at.coords)).0));
            }
            Self(Same(domain.graded(&sizes)?))
        });
        raised.lock().ok().and_then(|mut slot| slot.take()).map_or(fine, Err)
    }

    /// With how many cells were merged, and how many are left small.
    fn merged(
        &self,
        py: Python<'_>,
        across: Vec<(PyRef<'_, Space>, usize)>,
    ) -> PyResult<(Self, usize, usize)> {
        let across =
            across.iter().map(|(space, operand)| space.operand(*operand)).collect::<Result<Vec<_>, _>>()?;
        on!(py, self.0, domain => {
            let merged = domain.merged(&across)?;
            (Self(Same(Of::clone(&merged))), merged.merged_cells(), merged.small_cells())
        })
    }

    fn locate(&self, py: Python<'_>, points: Floats) -> PyResult<Flat<isize>> {
        on!(py, self.0, domain => {
            domain.locate(points.points::<D>()?).into_iter().map(|cell| cell.map_or(-1, |it| it as isize)).collect()
        })
    }

    /// That of the plane is laid along the first axis of another plane.
    fn section(&self, py: Python<'_>, normal: Floats, offset: f64) -> PyResult<(Self, Cut)> {
        let this = self.0.clone();
        run(py, move || match this {
            Any::Two(domain) => {
                let section = domain.section::<1>(normal.point::<2>()?, offset)?;
                let vertices = section.vertices().iter().map(|&[x]| [x, 0.0]);
                Ok((Self(Any::Two(Of::from_complex(vertices, &section)?)), Cut(Any::Two(section))))
            }
            Any::Three(domain) => {
                let section = domain.section::<2>(normal.point::<3>()?, offset)?;
                Ok((Self(Any::Two(Of::clone(&section))), Cut(Any::Three(section))))
            }
            Any::Four(domain) => {
                let section = domain.section::<3>(normal.point::<4>()?, offset)?;
                Ok((Self(Any::Three(Of::clone(&section))), Cut(Any::Four(section))))
            }
        })
    }

    fn transfer(&self, py: Python<'_>, p: usize, to: Self) -> PyResult<Matrix> {
        on!(py, self.0, domain => Matrix::taking(domain.transfer(p, &all_of!(Same, std::iter::once(to.0))?[0])?))
    }

    fn chain_map(&self, py: Python<'_>, p: usize) -> PyResult<Option<Matrix>> {
        on!(py, self.0, domain => domain.chain_map(p).map(Matrix::of))
    }

    fn inherit(&self, py: Python<'_>, chain: Chain) -> PyResult<Flat<f64>> {
        on!(py, self.0, domain => coefficients(&domain.inherit(&chain.0)?))
    }

    fn restrict(&self, py: Python<'_>, cochain: Cochain) -> PyResult<Flat<f64>> {
        on!(py, self.0, domain => values(&domain.restrict(&cochain.0)?))
    }

    fn extend(&self, py: Python<'_>, cochain: Cochain, ancestor: &Complex) -> PyResult<Flat<f64>> {
        let ancestor = ancestor.0.clone();
        on!(py, self.0, domain => values(&domain.extend(&cochain.0, &ancestor)?))
    }

    fn border(&self, py: Python<'_>) -> PyResult<Flat<f64>> {
        on!(py, self.0, domain => coefficients(&domain.border()))
    }

    fn facets_from(&self, py: Python<'_>, space: &Space, operand: usize) -> PyResult<Flat<f64>> {
        let operand = space.operand(operand)?;
        on!(py, self.0, domain => coefficients(&domain.facets_from(operand)?))
    }

    fn facets_named(&self, py: Python<'_>, name: String) -> PyResult<Flat<f64>> {
        on!(py, self.0, domain => coefficients(&domain.facets_named(&name)?))
    }

    fn cells_named(&self, py: Python<'_>, name: String) -> PyResult<Flat<f64>> {
        on!(py, self.0, domain => coefficients(&domain.cells_named(&name)?))
    }
}
