//! Inner products.

use cochain::nalgebra::SMatrix;
use pyo3::prelude::*;

use crate::arrays::{Flat, Floats, Matrix, values};
use crate::complex::{Chain, Cochain};
use crate::dimension::{all_of, any, with};
use crate::problem::{Laplacian, Poisson};
use crate::work::{herald, on};

type Of<const D: usize> = cochain::Metric<'static, D>;

#[pyclass(frozen, from_py_object, module = "cochain._native")]
#[derive(Clone)]
pub struct Metric(pub any!(Of));

/// The exact, coexact and harmonic parts, and the potential.
type Parts = (Flat<f64>, Flat<f64>, Flat<f64>, Option<Flat<f64>>);

#[pymethods]
impl Metric {
    fn with_coefficients(&self, py: Python<'_>, coefficients: Floats) -> PyResult<Self> {
        on!(py, self.0, metric => Self(Same(metric.with_coefficients(coefficients.items)?)))
    }

    fn with_tensors(&self, py: Python<'_>, tensors: Floats) -> PyResult<Self> {
        on!(py, self.0, metric => Self(Same(metric.with_tensors(tensors.items.chunks(D * D).map(SMatrix::from_row_slice))?)))
    }

    fn with_riemannian(&self, py: Python<'_>, tensors: Floats) -> PyResult<Self> {
        on!(py, self.0, metric => Self(Same(metric.with_riemannian(tensors.items.chunks(D * D).map(SMatrix::from_row_slice))?)))
    }

    fn with_facets(&self, py: Python<'_>, facets: Chain, coefficient: f64) -> PyResult<Self> {
        on!(py, self.0, metric => Self(Same(metric.with_facets(&facets.0, coefficient)?)))
    }

    fn within(&self, py: Python<'_>, cells: Chain) -> PyResult<Self> {
        on!(py, self.0, metric => Self(Same(metric.within(&cells.0)?)))
    }

    fn on_progress(&self, listener: Py<PyAny>) -> Self {
        Self(with!(self.0.clone(), metric => Same(metric.on_progress(herald(listener)))))
    }

    fn star(&self, py: Python<'_>, p: usize) -> PyResult<Matrix> {
        on!(py, self.0, metric => Matrix::taking(metric.star(p)?))
    }

    fn stiffness(&self, py: Python<'_>, p: usize) -> PyResult<Matrix> {
        on!(py, self.0, metric => Matrix::taking(metric.stiffness(p)?))
    }

    fn inner(&self, py: Python<'_>, a: Cochain, b: Cochain) -> PyResult<f64> {
        on!(py, self.0, metric => metric.inner(&a.0, &b.0)?)
    }

    fn decompose(&self, py: Python<'_>, cochain: Cochain) -> PyResult<Parts> {
        on!(py, self.0, metric => {
            let parts = metric.decompose(&cochain.0)?;
            (values(parts.exact()), values(parts.coexact()), values(parts.harmonic()), parts.potential().map(values))
        })
    }

    fn hodge(&self, py: Python<'_>, p: usize) -> PyResult<Laplacian> {
        on!(py, self.0, metric => Laplacian(Same(metric.hodge(p))))
    }

    fn screened(&self, py: Python<'_>, p: usize, mass: Option<Metric>) -> PyResult<Laplacian> {
        on!(py, self.0, metric => Laplacian(Same(metric.screened(p, all_of!(Same, mass.into_iter().map(|it| it.0))?.first()))))
    }

    fn poisson(&self, py: Python<'_>) -> PyResult<Poisson> {
        on!(py, self.0, metric => Poisson(Same(metric.poisson())))
    }
}
