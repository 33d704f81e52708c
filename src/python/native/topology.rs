//! Homology, cohomology, persistence and quotients, whatever their ring.

use std::sync::Arc;

use cochain::{ChainComplex, Homological};
use pyo3::prelude::*;

use crate::arrays::{Flat, Indices, Matrix, optional};
use crate::complex::{Chain, Complex};
use crate::failure::{Outcome, refuse};
use crate::ring::{Crossing, choose};
use crate::work::run;

/// The generators of a degree: those of its torsion, or else the free ones.
type Generators = dyn Fn(usize, bool) -> Outcome<Matrix> + Send + Sync;

/// Homology or cohomology.
#[pyclass(frozen, module = "cochain._native")]
pub struct Groups {
    #[pyo3(get)]
    betti: Vec<usize>,
    /// The orders in each degree, in decimal.
    #[pyo3(get)]
    torsion: Vec<Vec<String>>,
    ring: u32,
    generators: Arc<Generators>,
}

fn column<'a, R: Crossing>(terms: impl Iterator<Item = (usize, &'a R)>) -> Outcome<Vec<(usize, f64)>> {
    terms.filter(|(_, x)| !x.is_zero()).map(|(cell, x)| Ok((cell, x.to_float()?))).collect()
}

impl Groups {
    fn new<R: Crossing>(
        ring: u32,
        betti: Vec<usize>,
        torsion: &dyn Fn(usize) -> Vec<R>,
        generators: Arc<Generators>,
    ) -> Self {
        let torsion = (0..betti.len()).map(|p| torsion(p).iter().map(R::to_decimal).collect()).collect();
        Self { betti, torsion, ring, generators }
    }

    pub fn of_homology<R: Crossing>(ring: u32, counts: Vec<usize>, homology: cochain::Homology<R>) -> Self {
        let own = homology.clone();
        let cycles = move |p: usize, of_torsion: bool| {
            let cycles = if of_torsion { own.torsion_cycles(p) } else { own.cycles(p) };
            Matrix::of_columns(
                counts.get(p).copied().unwrap_or(0),
                cycles.iter().map(|cycle| column(cycle.terms())),
            )
        };
        Self::new(ring, homology.betti(), &|p| homology.torsion(p), Arc::new(cycles))
    }

    pub fn of_cohomology<R: Crossing>(
        ring: u32,
        counts: Vec<usize>,
        cohomology: cochain::Cohomology<R>,
    ) -> Self {
        let own = cohomology.clone();
        let cocycles = move |p: usize, of_torsion: bool| {
            let all = if of_torsion { own.torsion_cocycles(p) } else { own.cocycles(p) };
            Matrix::of_columns(
                counts.get(p).copied().unwrap_or(0),
                all.iter().map(|it| column(it.values().iter().enumerate())),
            )
        };
        Self::new(ring, cohomology.betti(), &|p| cohomology.torsion(p), Arc::new(cocycles))
    }
}

#[pymethods]
impl Groups {
    fn generators(&self, py: Python<'_>, p: usize, of_torsion: bool) -> PyResult<Matrix> {
        let (ring, generators) = (self.ring, self.generators.clone());
        run(py, move || {
            choose(ring);
            generators(p, of_torsion)
        })
    }
}

pub fn cup<R: Crossing>(complex: &ChainComplex<R>, factors: [(usize, &[f64]); 2]) -> Outcome<Flat<f64>> {
    let [a, b] = factors.map(|(p, values)| -> Outcome<_> {
        Ok(complex.cochain(p, values.iter().map(|&x| R::from_float(x)).collect::<Outcome<Vec<_>>>()?)?)
    });
    complex.cup(&a?, &b?)?.values().iter().map(R::to_float).collect()
}

trait Barcode: Send + Sync {
    fn bars(&self, p: usize) -> &[cochain::Bar];
    fn cycle(&self, bar: &cochain::Bar) -> Outcome<Vec<(usize, f64)>>;
    fn to_svg(&self) -> String;
}

impl<R: Homological<Wide: Crossing>> Barcode for cochain::Persistence<R> {
    fn bars(&self, p: usize) -> &[cochain::Bar] {
        self.bars(p)
    }

    fn cycle(&self, bar: &cochain::Bar) -> Outcome<Vec<(usize, f64)>> {
        column(self.cycle(bar)?.terms())
    }

    fn to_svg(&self) -> String {
        self.to_svg()
    }
}

#[pyclass(frozen, module = "cochain._native")]
pub struct Persistence {
    ring: u32,
    barcode: Arc<dyn Barcode>,
}

impl Persistence {
    /// With one list of values, they are at the vertices.
    pub fn new<R: Homological<Wide: Crossing>>(
        ring: u32,
        complex: &ChainComplex<R>,
        values: &[Vec<f64>],
    ) -> Outcome<Self> {
        let barcode = if let [values] = values {
            complex.persistence(values)
        } else {
            complex.persistence_of_cells(values)
        };
        Ok(Self { ring, barcode: Arc::new(barcode?) })
    }
}

#[pymethods]
impl Persistence {
    /// Rows of a birth and a death.
    fn diagram(&self, p: usize) -> Flat<f64> {
        self.barcode.bars(p).iter().flat_map(|bar| [bar.birth(), bar.death()]).collect()
    }

    /// Rows of the cells that give those.
    fn cells(&self, p: usize) -> Flat<isize> {
        self.barcode
            .bars(p)
            .iter()
            .flat_map(|bar| [Some(bar.birth_cell()), bar.death_cell()])
            .map(optional)
            .collect()
    }

    fn cycles(&self, py: Python<'_>, p: usize, bars: Indices, rows: usize) -> PyResult<Matrix> {
        let (ring, barcode) = (self.ring, self.barcode.clone());
        run(py, move || {
            choose(ring);
            let cycle = |&i: &usize| {
                barcode
                    .bars(p)
                    .get(i)
                    .map_or_else(|| refuse(format!("there is no bar {i}")), |bar| barcode.cycle(bar))
            };
            Matrix::of_columns(rows, bars.items.iter().map(cycle))
        })
    }

    fn to_svg(&self, py: Python<'_>) -> PyResult<String> {
        let barcode = self.barcode.clone();
        run(py, move || Ok(barcode.to_svg()))
    }
}

#[pyclass(frozen, from_py_object, module = "cochain._native")]
#[derive(Clone)]
pub struct Gluing(pub cochain::Gluing);

#[pymethods]
impl Gluing {
    #[new]
    fn new(pairs: Indices, cells: Option<Chain>) -> Self {
        let gluing = cochain::Gluing::new(pairs.items.as_chunks::<2>().0.iter().copied());
        Self(cells.into_iter().fold(gluing, |gluing, cells| gluing.on(&cells.0)))
    }
}

/// The complex, and the chain map in each degree.
pub fn quotient(complex: &ChainComplex<f64>, gluings: Vec<Gluing>) -> Outcome<(Complex, Vec<Matrix>)> {
    let quotient = complex.quotient(&Vec::from_iter(gluings.into_iter().map(|gluing| gluing.0)))?;
    let maps = (0..).map_while(|p| quotient.chain_map(p)).map(Matrix::of).collect();
    Ok((Complex(Arc::new(quotient)), maps))
}
