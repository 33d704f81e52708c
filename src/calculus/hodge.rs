//! The Hodge decomposition.

use super::error::CalculusError;
use super::metric::Metric;
use super::sparse::{Definiteness, apply, assemble, minus, sandwich, selection, solve, transpose};
use crate::algebra::{Cochain, Signed};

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
    /// As [`star`](Self::star), or unless the cochain is finite and of this arrangement.
    pub fn decompose(&self, cochain: &Cochain<f64>) -> Result<Decomposition, CalculusError> {
        let space = self.space;
        let p = cochain.degree();
        let values = cochain.values();
        self.expect_cochain(p, cochain)?;
        let star = self.star(p)?;
        let n = values.len();
        // Both systems below would be singular but for keeping to independent columns. Those are
        // found exactly, modulo 3: what is independent there is independent over the reals.
        let pivots = space.over::<Signed>().pivots();
        let independent = |q: usize, side: usize| {
            let cells = pivots.get(q).into_iter().flatten().map(|pivot| pivot[side] as usize);
            selection([space.boundary(q).rows(), space.count(q)][side], cells)
        };

        // The exact part is the nearest coboundary.
        let unknowns = independent(p, 0);
        let up = &transpose(space.boundary(p)) * &unknowns;
        let solution = solve(
            &sandwich(&star, &up),
            &apply(&transpose(&up), &apply(&star, values)),
            Definiteness::PositiveDefinite,
        )?;
        let exact = apply(&up, &solution);

        // The coexact part is the least cochain with the same coboundary: a saddle point. The
        // constraints are scaled to the inner product, which keeps the pivots in proportion.
        let constraints = space.boundary(p.saturating_add(1)) * &independent(p.saturating_add(1), 1);
        let scale = star.diag().data().iter().sum::<f64>() / n as f64;
        let both_ways =
            |(&x, (i, j)): (&f64, (u32, u32))| [(i, n as u32 + j, scale * x), (n as u32 + j, i, scale * x)];
        let entries = star.iter().map(|(&x, (i, j))| (i, j, x)).chain(constraints.iter().flat_map(both_ways));
        let targets = apply(&transpose(&constraints), values).into_iter().map(|x| scale * x);
        let right: Vec<_> = std::iter::repeat_n(0.0, n).chain(targets).collect();
        let mut coexact = solve(&assemble(right.len(), entries), &right, Definiteness::Indefinite)?;
        coexact.truncate(n);

        let harmonic = minus(&minus(values, &exact), &coexact);
        let largest = |values: &[f64]| values.iter().fold(0.0, |a: f64, x| a.max(x.abs()));
        let leaks = [
            largest(&apply(space.coboundary(p), &harmonic)),
            largest(&apply(space.boundary(p), &apply(&star, &harmonic))) / largest(star.data()),
        ];
        if leaks.iter().any(|leak| *leak > MAX_LEAK * largest(values)) {
            return Err(CalculusError::Unsolvable("its harmonic part is not harmonic to six digits"));
        }
        let potential =
            p.checked_sub(1).map(|below| Cochain::new(space.basis(below), apply(&unknowns, &solution)));
        let [exact, coexact, harmonic] =
            [exact, coexact, harmonic].map(|part| Cochain::new(cochain.basis, part));
        Ok(Decomposition { exact, coexact, harmonic, potential })
    }
}
