//! Homology, with the ring as a value.

use std::sync::Arc;

use cochain::{ChainComplex, Euclidean, Signed, Z, Z2};
use pyo3::prelude::*;

use crate::arrays::Matrix;
use crate::failure::{Outcome, named, refuse};
use crate::work::run;

/// Beyond this, an `f64` does not hold every integer.
const MAX_ENTRY: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// The cycles of a degree: those of its torsion, or else the free ones.
type Cycles = dyn Fn(usize, bool) -> Outcome<Matrix> + Send + Sync;

#[pyclass(frozen, module = "cochain._native")]
pub struct Homology {
    #[pyo3(get)]
    betti: Vec<usize>,
    /// The orders in each degree, in decimal.
    #[pyo3(get)]
    torsion: Vec<Vec<String>>,
    cycles: Arc<Cycles>,
}

impl Homology {
    pub fn new(complex: &ChainComplex<f64>, ring: &str) -> Outcome<Self> {
        type Over = fn(&ChainComplex<f64>) -> Outcome<Homology>;
        let rings: [(&str, Over); 3] =
            [("Z", Self::over::<Z>), ("Z2", Self::over::<Z2>), ("Signed", Self::over::<Signed>)];
        named("ring", ring, &rings)?(complex)
    }

    fn over<R: Euclidean + Into<Z>>(complex: &ChainComplex<f64>) -> Outcome<Self> {
        let counts = complex.counts();
        // The first is needed even if it is empty, to say how many vertices there are.
        let operators = (1..counts.len().max(2)).map(|p| complex.boundary(p));
        let mut entries = operators.clone().flat_map(|operator| operator.data());
        if let Some(entry) = entries.find(|entry| entry.fract() != 0.0 || entry.abs() > MAX_ENTRY) {
            return refuse(format!(
                "homology needs entries that are integers up to 2^53, but one is {entry}"
            ));
        }
        let operators = operators.map(|operator| operator.map(|&entry| R::from_integer(entry as i64)));
        let homology = ChainComplex::from_boundaries(operators)?.homology();
        let integer = |x: &R| -> Z { x.clone().into() };
        let orders = |p: usize| homology.torsion(p).iter().map(|order| integer(order).to_string()).collect();
        Ok(Self {
            betti: homology.betti()[..counts.len()].to_vec(),
            torsion: (0..counts.len()).map(orders).collect(),
            cycles: Arc::new(move |p, of_torsion| {
                let cycles = if of_torsion { homology.torsion_cycles(p) } else { homology.cycles(p) };
                Matrix::of_chains(counts.get(p).copied().unwrap_or(0), &cycles, |x| integer(x).to_f64())
            }),
        })
    }
}

#[pymethods]
impl Homology {
    fn cycles(&self, py: Python<'_>, p: usize, of_torsion: bool) -> PyResult<Matrix> {
        let cycles = self.cycles.clone();
        run(py, move || cycles(p, of_torsion))
    }
}
