//! Laplacians and Poisson problems, and what solves them.

use std::sync::Arc;

use cochain::Part;
use pyo3::prelude::*;

use crate::arrays::{Flat, values};
use crate::complex::{Chain, Cochain};
use crate::dimension::{all_of, any, with};
use crate::failure::named;
use crate::field::asking;
use crate::metric::Metric;
use crate::work::{on, run};

type Hodge<const D: usize> = cochain::Laplacian<'static, D>;
type Problem<const D: usize> = cochain::Poisson<'static, D>;

const PARTS: [(&str, Part); 3] =
    [("harmonic", Part::Harmonic), ("exact", Part::Exact), ("coexact", Part::Coexact)];

#[pyclass(frozen, module = "cochain._native")]
pub struct Laplacian(pub any!(Hodge));

#[pyclass(frozen, module = "cochain._native")]
pub struct Poisson(pub any!(Problem));

#[pyclass(frozen, module = "cochain._native")]
pub struct Solver(Arc<cochain::Solver>);

#[pyclass(frozen, module = "cochain._native")]
pub struct Stepper(Arc<cochain::Stepper>);

#[pymethods]
impl Laplacian {
    fn with_mass(&self, py: Python<'_>, mass: Metric) -> PyResult<Self> {
        on!(py, self.0, problem => Self(Same(problem.with_mass(&all_of!(Same, std::iter::once(mass.0))?[0]))))
    }

    fn essential_values(&self, py: Python<'_>, facets: Chain, values: Cochain) -> PyResult<Self> {
        on!(py, self.0, problem => Self(Same(problem.essential_values(&facets.0, &values.0))))
    }

    fn natural(&self, py: Python<'_>, facets: Chain, data: Cochain) -> PyResult<Self> {
        on!(py, self.0, problem => Self(Same(problem.natural(&facets.0, &data.0))))
    }

    fn robin(&self, py: Python<'_>, facets: Chain, rate: f64, ambient: Cochain) -> PyResult<Self> {
        on!(py, self.0, problem => Self(Same(problem.robin(&facets.0, rate, &ambient.0))))
    }

    fn source_in(&self, py: Python<'_>, cells: Chain, source: Cochain) -> PyResult<Self> {
        on!(py, self.0, problem => Self(Same(problem.source_in(&cells.0, &source.0))))
    }

    fn least_squares(&self, py: Python<'_>) -> PyResult<Self> {
        on!(py, self.0, problem => Self(Same(problem.least_squares())))
    }

    fn flux(&self, py: Python<'_>, solution: Cochain, facets: Chain) -> PyResult<f64> {
        on!(py, self.0, problem => problem.flux(&solution.0, &facets.0)?)
    }

    fn solver(&self, py: Python<'_>) -> PyResult<Solver> {
        on!(py, self.0, problem => Solver(problem.solver()?.into()))
    }

    fn stepper(&self, py: Python<'_>, duration: f64) -> PyResult<Stepper> {
        on!(py, self.0, problem => Stepper(problem.stepper(duration)?.into()))
    }

    /// The values, the cochains end to end, and the parts.
    fn modes(
        &self,
        py: Python<'_>,
        count: usize,
        part: Option<&str>,
    ) -> PyResult<(Flat<f64>, Flat<f64>, Vec<String>)> {
        let part = part.map(|name| named("part", name, &PARTS)).transpose()?;
        let modes = on!(py, self.0, problem => part.map_or_else(|| problem.modes(count), |part| problem.modes_in(part, count))?)?;
        Ok((
            modes.iter().map(|mode| mode.value()).collect(),
            modes.iter().flat_map(|mode| mode.cochain().values()).copied().collect(),
            modes.iter().map(|mode| format!("{:?}", mode.part()).to_lowercase()).collect(),
        ))
    }

    fn harmonic(&self, py: Python<'_>) -> PyResult<Vec<Flat<f64>>> {
        on!(py, self.0, problem => problem.harmonic()?.iter().map(values).collect())
    }
}

/// The problem that `$body` makes with a field.
macro_rules! given {
    ($self:ident, $function:ident, $problem:ident, $field:ident => $body:expr) => {{
        let this = $self.0.clone();
        asking($function, move |$field| Ok(Poisson(with!(this.clone(), $problem => Same($body)))))
    }};
}

#[pymethods]
impl Poisson {
    fn source(&self, density: &Bound<'_, PyAny>) -> PyResult<Self> {
        given!(self, density, problem, field => problem.source(|point| field.scalar(point)))
    }

    fn source_in_cells(&self, py: Python<'_>, totals: Cochain) -> PyResult<Self> {
        on!(py, self.0, problem => Self(Same(problem.source_in_cells(&totals.0))))
    }

    fn dirichlet_on(&self, facets: Chain, value: &Bound<'_, PyAny>) -> PyResult<Self> {
        given!(self, value, problem, field => problem.dirichlet_on(&facets.0, |point| field.scalar(point)))
    }

    /// `inflow` is asked of a point, and then a normal.
    fn neumann_on(&self, facets: Chain, inflow: &Bound<'_, PyAny>) -> PyResult<Self> {
        given!(self, inflow, problem, field => {
            problem.neumann_on(&facets.0, |point, normal| field.at::<1>(&[point.coords.as_slice(), normal.as_slice()])[0])
        })
    }

    fn robin_on(&self, facets: Chain, rate: f64, ambient: &Bound<'_, PyAny>) -> PyResult<Self> {
        given!(self, ambient, problem, field => problem.robin_on(&facets.0, rate, |point| field.scalar(point)))
    }

    fn fix(&self, py: Python<'_>, vertex: usize, value: f64) -> PyResult<Self> {
        on!(py, self.0, problem => Self(Same(problem.fix(vertex, value))))
    }

    fn solve(&self, py: Python<'_>) -> PyResult<Flat<f64>> {
        on!(py, self.0, problem => values(&problem.solve()?))
    }

    fn laplacian(&self, py: Python<'_>) -> PyResult<Laplacian> {
        on!(py, self.0, problem => Laplacian(Same(problem.laplacian())))
    }
}

#[pymethods]
impl Solver {
    fn solve(&self, py: Python<'_>, source: Cochain) -> PyResult<Flat<f64>> {
        let solver = self.0.clone();
        run(py, move || Ok(values(&solver.solve(&source.0)?)))
    }
}

#[pymethods]
impl Stepper {
    fn step(&self, py: Python<'_>, now: Cochain, source: Option<Cochain>) -> PyResult<Flat<f64>> {
        let stepper = self.0.clone();
        run(py, move || {
            Ok(values(
                &source
                    .map_or_else(|| stepper.step(&now.0), |source| stepper.step_with(&now.0, &source.0))?,
            ))
        })
    }
}
