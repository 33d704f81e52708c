//! The Hodge decomposition.

use super::factor::{Factor, unshifted};
use crate::algebra::{Cochain, Operator};
use crate::calculus::error::CalculusError;
use crate::calculus::metric::Metric;
use crate::calculus::sparse::{
    apply, apply_transposed, diagonal, diagonal_of, dot, largest, plus, sandwich, sum,
};

/// A singular matrix is factorised with this share of its diagonal added.
const SHIFT: f64 = 1e-5;

/// A part that is under this share of the whole is round-off.
const NOISE: f64 = 1e-13;

/// A harmonic part that is less closed or coclosed than this shows that a solver has failed.
const MAX_LEAK: f64 = 1e-6;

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
        let space = &self.domain;
        let p = cochain.degree();
        let values = cochain.values();
        space.expect_cochain(p, cochain)?;
        let star = self.star(p)?;

        // The exact part is the nearest coboundary.
        let up = crate::calculus::sparse::transpose(space.boundary(p));
        let potentials = Potentials::new(&up, &star)?;
        let potential = potentials.of(values)?;
        let exact = apply(&up, &potential);

        // The coexact part is the least cochain with the same coboundary, by whatever weights that is compared.
        let d = space.coboundary(p);
        let lightness = Vec::from_iter(diagonal_of(&star).into_iter().map(f64::recip));
        let weights =
            Vec::from_iter(apply(&d.map(|entry| entry.abs()), &lightness).into_iter().map(f64::recip));
        let curls = sandwich(&diagonal(&weights), d);
        let rest = sum(values, -1.0, &exact);
        let noise = NOISE * NOISE * dot(values, &apply(&star, values));
        let right = apply_transposed(d, &apply(&diagonal(&weights), &apply(d, &rest)));
        let coexact = Singular::new(&curls, star.map(|entry| SHIFT * entry))?.solve(&right, noise)?;
        let coexact = sum(&coexact, -1.0, &apply(&up, &potentials.of(&coexact)?));

        let harmonic = sum(&rest, -1.0, &coexact);
        let leaks = [
            largest(&apply(space.coboundary(p), &harmonic)),
            largest(&apply(space.boundary(p), &apply(&star, &harmonic))) / largest(star.data()),
        ];
        if leaks.iter().any(|leak| *leak > MAX_LEAK * largest(values)) {
            return Err(CalculusError::Unsolvable("its harmonic part is not harmonic to six digits"));
        }
        let potential = p.checked_sub(1).map(|below| Cochain::new(space.basis(below), potential));
        let [exact, coexact, harmonic] =
            [exact, coexact, harmonic].map(|part| Cochain::new(cochain.basis, part));
        Ok(Decomposition { exact, coexact, harmonic, potential })
    }
}

/// A positive semi-definite system.
struct Singular {
    factor: Factor,
    shift: Operator<f64>,
}

impl Singular {
    fn new(matrix: &Operator<f64>, shift: Operator<f64>) -> Result<Self, CalculusError> {
        Ok(Self { factor: Factor::new(plus(matrix, 1.0, &shift))?, shift })
    }

    /// The least solution, by the shift.
    fn solve(&self, right: &[f64], noise: f64) -> Result<Vec<f64>, CalculusError> {
        unshifted(&|right| self.factor.solve(right), &|values| apply(&self.shift, values), right, noise)
    }
}

/// Finds the coboundaries that are nearest to cochains.
pub(super) struct Potentials<'a> {
    up: &'a Operator<f64>,
    star: &'a Operator<f64>,
    system: Singular,
}

impl<'a> Potentials<'a> {
    /// For a coboundary operator, and the inner product of its results.
    pub(super) fn new(up: &'a Operator<f64>, star: &'a Operator<f64>) -> Result<Self, CalculusError> {
        let matrix = sandwich(star, up);
        let shift = Vec::from_iter(
            diagonal_of(&matrix).into_iter().map(|entry| if entry > 0.0 { SHIFT * entry } else { 1.0 }),
        );
        Ok(Self { up, star, system: Singular::new(&matrix, diagonal(&shift))? })
    }

    /// A cochain whose coboundary is the nearest.
    pub(super) fn of(&self, values: &[f64]) -> Result<Vec<f64>, CalculusError> {
        let weak = apply(self.star, values);
        self.system.solve(&apply_transposed(self.up, &weak), NOISE * NOISE * dot(values, &weak))
    }
}
