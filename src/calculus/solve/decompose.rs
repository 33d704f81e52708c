//! The Hodge decomposition.

use std::sync::Arc;

use super::cocycles::Cocycles;
use super::screened::{Unknowns, Usage};
use crate::algebra::{Cochain, Operator};
use crate::calculus::error::CalculusError;
use crate::calculus::inner::{Bilinear, Material, Metric};
use crate::linear::{Nullity, System, apply, apply_transposed, build, largest, sandwich, sum};

/// A cochain as the sum of three parts that are orthogonal in a [`Metric`].
#[derive(Clone, Debug)]
pub struct Decomposition {
    exact: Cochain<f64>,
    coexact: Cochain<f64>,
    harmonic: Cochain<f64>,
    potential: Option<Cochain<f64>>,
}

impl Decomposition {
    /// The part that is a coboundary: for a 1-cochain, a gradient.
    pub fn exact(&self) -> &Cochain<f64> {
        &self.exact
    }

    /// The part that is orthogonal to every cocycle: for a 1-cochain, what carries the curl.
    pub fn coexact(&self) -> &Cochain<f64> {
        &self.coexact
    }

    /// The part that is a cocycle, and orthogonal to every coboundary. Such cochains have as many
    /// dimensions as the Betti number of the chain complex, to which a cell with a hole adds.
    pub fn harmonic(&self) -> &Cochain<f64> {
        &self.harmonic
    }

    /// One of the cochains whose coboundary is the exact part. In degree 0 there is none.
    pub fn potential(&self) -> Option<&Cochain<f64>> {
        self.potential.as_ref()
    }
}

impl<const D: usize> Metric<'_, D> {
    /// Splits a cochain into its exact, coexact and harmonic parts.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape};
    ///
    /// let plane = Arrangement::<2, f64>::new(&Model::from_iter([Shape::grid([2, 2])?]))?;
    /// let slope = plane.grad(&plane.sample(|p| p.x * p.y))?;
    /// let parts = plane.metric().decompose(&slope)?;
    /// assert!(parts.coexact().values().iter().all(|x| x.abs() < 1e-12)); // a gradient has no curl
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`star`](Self::star), or unless the cochain is finite and of these cells.
    pub fn decompose(&self, cochain: &Cochain<f64>) -> Result<Decomposition, CalculusError> {
        self.domain.expect_cochain(cochain.degree(), cochain)?;
        let unknowns = Unknowns::new(self.domain.discretisation(), self.job(), cochain.degree());
        decompose(unknowns, &self.materials(), cochain)
    }
}

fn decompose(
    unknowns: Unknowns,
    materials: &[Material],
    cochain: &Cochain<f64>,
) -> Result<Decomposition, CalculusError> {
    let basis = unknowns.below().map(|below| below.cells.complex().basis(below.degree));
    let (values, mut potential) = (cochain.values(), vec![0.0; basis.map_or(0, |basis| basis.count())]);
    let [mut exact, mut harmonic] = [values.to_vec(), values.to_vec()];
    if !values.is_empty() {
        materials[0].expect_everywhere()?;
        let mass = Arc::new(unknowns.assemble(materials, Bilinear::Star)?);
        let coboundaries = Cocycles::exact(unknowns, materials, mass, Usage::Once)?;
        potential = coboundaries.potential(&apply_transposed(&coboundaries.mass, values), None)?;
        exact = coboundaries.up(&potential);
        harmonic = nearest_cocycle(coboundaries, &sum(values, -1.0, &exact), largest(values))?;
    }
    let coexact = sum(&sum(values, -1.0, &exact), -1.0, &harmonic);
    let [exact, coexact, harmonic] = [exact, coexact, harmonic].map(|part| Cochain::new(cochain.basis, part));
    Ok(Decomposition {
        exact,
        coexact,
        harmonic,
        potential: basis.map(|basis| Cochain::new(basis, potential)),
    })
}

/// To some values that are left of a cochain of some size, and have no exact part. It is one solution, however many holes
/// there are: for a potential, and a coefficient for each hole.
fn nearest_cocycle(coboundaries: Cocycles, values: &[f64], size: f64) -> Result<Vec<f64>, CalculusError> {
    let Cocycles { unknowns, mass, potentials, .. } = coboundaries;
    let holes = unknowns.sparse_cocycles()?;
    if holes.cols() == 0 {
        return Ok(vec![0.0; values.len()]);
    }
    let (below, none) = (unknowns.below(), Operator::zero((values.len(), 0)).into_csc());
    let up = below.as_ref().map_or(&none, |below| unknowns.cells.complex().coboundary(below.degree));
    let both = build((values.len(), up.cols() + holes.cols()), &|| {
        Box::new(|j, sum| match j.checked_sub(up.cols()) {
            Some(hole) => sum.add_column(1.0, &holes, hole),
            None => sum.add_column(1.0, up, j),
        })
    })?;
    let matrix = sandwich(&mass, &both)?;
    let system = match potentials.filter(|_| below.is_some_and(|below| !below.is_factorised(Usage::Once))) {
        Some(potentials) => System::of_blocks(
            matrix,
            Nullity::Some,
            [potentials, System::new(sandwich(&mass, &holes)?, Nullity::Zero, None)?],
        ),
        None => System::new(matrix, Nullity::Some, None)?,
    };
    Ok(apply(
        &both,
        &unknowns.solve(&system, apply_transposed(&both, &apply_transposed(&mass, values)), size)?,
    ))
}
