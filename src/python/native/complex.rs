//! Chain complexes, and the chains and cochains that belong to them.

use std::ops::Deref;
use std::sync::Arc;

use cochain::{ChainComplex, Operator};
use pyo3::prelude::*;

use crate::arrays::{Array, Flat, Floats, Indices, Lists, Matrix};
use crate::failure::{Outcome, guarded};
use crate::ring::over;
use crate::topology::{Gluing, Groups, Persistence, cup, quotient};
use crate::work::run;

/// Whatever has a complex: a domain, or a box.
type Holder = dyn Deref<Target = ChainComplex<f64>> + Send + Sync;

#[pyclass(frozen, module = "cochain._native")]
pub struct Complex(pub Arc<Holder>);

#[pyclass(frozen, from_py_object, module = "cochain._native")]
#[derive(Clone)]
pub struct Chain(pub Arc<cochain::Chain<f64>>);

#[pyclass(frozen, from_py_object, module = "cochain._native")]
#[derive(Clone)]
pub struct Cochain(pub Arc<cochain::Cochain<f64>>);

/// The data, indices and starts of a matrix in compressed columns, and how many rows it has.
type Columns = (Floats, Array<u32>, Array<u32>, usize);

impl Complex {
    fn new(complex: ChainComplex<f64>) -> Self {
        Self(Arc::new(Box::new(complex)))
    }

    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&ChainComplex<f64>) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        let complex = self.0.clone();
        run(py, move || work(&complex))
    }
}

pub fn nested(cells: &[Lists]) -> Vec<Vec<Vec<usize>>> {
    cells.iter().map(|level| level.iter().map(<[_]>::to_vec).collect()).collect()
}

#[pymethods]
impl Complex {
    #[staticmethod]
    fn from_boundaries(py: Python<'_>, boundaries: Vec<Columns>) -> PyResult<Self> {
        let operator = |(data, indices, starts, rows): Columns| {
            let shape = (rows, starts.items.len() - 1);
            Ok(Operator::try_new_csc(shape, starts.items, indices.items, data.items)
                .map_err(|(.., error)| error)?)
        };
        run(py, move || {
            let operators = boundaries.into_iter().map(operator).collect::<Outcome<Vec<_>>>()?;
            Ok(Self::new(ChainComplex::from_boundaries(operators)?))
        })
    }

    #[staticmethod]
    fn from_simplices(py: Python<'_>, simplices: Lists) -> PyResult<Self> {
        run(py, move || Ok(Self::new(ChainComplex::from_simplices(simplices.iter())?)))
    }

    #[staticmethod]
    fn from_lar(py: Python<'_>, vertices: usize, cells: Vec<Lists>) -> PyResult<Self> {
        run(py, move || Ok(Self::new(ChainComplex::from_lar(vertices, &nested(&cells))?)))
    }

    fn counts(&self) -> Vec<usize> {
        self.0.counts()
    }

    fn boundary(&self, py: Python<'_>, p: usize) -> PyResult<Matrix> {
        self.run(py, move |complex| Ok(Matrix::of(complex.boundary(p))))
    }

    fn skeleton(&self, py: Python<'_>, p: usize) -> PyResult<Self> {
        self.run(py, move |complex| Ok(Self::new(complex.skeleton(p))))
    }

    fn incident(&self, py: Python<'_>, p: usize, cells: Indices, q: usize) -> PyResult<Matrix> {
        self.run(py, move |complex| Ok(Matrix::new(&complex.incident(p, cells.items, q)?, |&n| n.into())))
    }

    fn adjacent(&self, py: Python<'_>, p: usize, cells: Indices, via: usize) -> PyResult<Matrix> {
        self.run(py, move |complex| Ok(Matrix::new(&complex.adjacent(p, cells.items, via)?, |&n| n.into())))
    }

    /// Relative to some chains.
    fn homology(&self, py: Python<'_>, ring: u32, part: Vec<Chain>) -> PyResult<Groups> {
        self.run(py, move |complex| {
            let part = part.iter().map(|chain| &*chain.0);
            Ok(over!(complex, ring, own => Groups::of_homology(ring, own.counts(), own.relative_homology(part)?)))
        })
    }

    fn cohomology(&self, py: Python<'_>, ring: u32, part: Vec<Chain>) -> PyResult<Groups> {
        self.run(py, move |complex| {
            let part = part.iter().map(|chain| &*chain.0);
            Ok(over!(complex, ring, own => Groups::of_cohomology(ring, own.counts(), own.relative_cohomology(part)?)))
        })
    }

    fn cup(&self, py: Python<'_>, ring: u32, a: (usize, Floats), b: (usize, Floats)) -> PyResult<Flat<f64>> {
        self.run(
            py,
            move |complex| over!(complex, ring, own => cup(&own, [(a.0, &a.1.items), (b.0, &b.1.items)])),
        )
    }

    fn persistence(&self, py: Python<'_>, ring: u32, values: Vec<Floats>) -> PyResult<Persistence> {
        let values = Vec::from_iter(values.into_iter().map(|array| array.items));
        self.run(py, move |complex| over!(complex, ring, own => Persistence::new(ring, &own, &values)))
    }

    fn quotient(&self, py: Python<'_>, gluings: Vec<Gluing>) -> PyResult<(Self, Vec<Matrix>)> {
        self.run(py, move |complex| quotient(complex, gluings))
    }

    fn dual(&self, py: Python<'_>) -> PyResult<Self> {
        self.run(py, move |complex| Ok(Self::new(complex.dual()?)))
    }

    /// From a coefficient for each cell.
    fn chain(&self, p: usize, coefficients: Floats) -> Outcome<Chain> {
        let terms = coefficients.items.into_iter().enumerate().filter(|&(_, x)| x != 0.0);
        guarded(|| Ok(Chain(self.0.chain(p, terms)?.into())))
    }

    fn cochain(&self, p: usize, values: Floats) -> Outcome<Cochain> {
        guarded(|| Ok(Cochain(self.0.cochain(p, values.items)?.into())))
    }
}
