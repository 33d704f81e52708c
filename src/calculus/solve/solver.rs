//! Factorisations that are kept.

use super::factor::{KERNEL, unshifted};
use super::laplacian::{Laplacian, Mass};
use super::mixed::{Mixed, Shifted};
use crate::algebra::{Basis, Cochain, Operator};
use crate::bulk::Subset;
use crate::calculus::error::{CalculusError, expect_finite, expect_positive};
use crate::calculus::sparse::{apply, dot, sum};

/// Above degree 0 the factor is of the Laplacian plus this share of its expected least eigenvalue, which keeps it
/// stable. Iterating takes that out again.
const SHIFT: f64 = 1e-2;

/// So many steps of inverse iteration show a kernel.
const PROBES: usize = 5;

/// The weight of each stage in Alexander's two-stage method, which is of second order and damps every stiff mode.
const STAGE: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;

/// Solves one [`Laplacian`] for many sources, with one factorisation.
#[derive(Debug)]
pub struct Solver(System);

/// Steps `∂u/∂t + Δu = f` through time, with one factorisation.
#[derive(Debug)]
pub struct Stepper(System);

#[derive(Debug)]
struct System {
    basis: Basis,
    factor: Shifted,
    shift: f64,
    /// On all the cells, and on the free ones.
    whole_mass: Operator<f64>,
    mass: Operator<f64>,
    free: Subset,
    /// The fixed ones, with 0 elsewhere.
    values: Vec<f64>,
    /// As [`Mixed`] has them.
    loads: Vec<f64>,
}

impl<const D: usize> Laplacian<'_, D> {
    /// Factorises it, to solve `Δu = f` with its conditions.
    ///
    /// # Errors
    /// As [`Metric::star`](crate::Metric::star); if its data are at fault; if it is singular, which it is when it has
    /// [harmonic](Self::harmonic) forms; or if, above degree 0, a cell has a hole.
    pub fn solver(&self) -> Result<Solver, CalculusError> {
        self.solver_for(Mass::Needed)
    }

    /// Factorises it, to take steps of some duration. They are of second order, and stable however long.
    ///
    /// # Errors
    /// As [`solver`](Self::solver), but that it is never singular; or unless the duration is positive.
    pub fn stepper(&self, duration: f64) -> Result<Stepper, CalculusError> {
        expect_positive("time step", duration)?;
        Ok(Stepper(self.system(self.mixed(Mass::Needed)?, (STAGE * duration).recip())?))
    }

    pub(super) fn solver_for(&self, need: Mass) -> Result<Solver, CalculusError> {
        let mixed = self.mixed(need)?;
        if self.degree == 0 {
            self.expect_to_be_held(&mixed)?;
            return Ok(Solver(self.system(mixed, 0.0)?));
        }
        let shift = SHIFT * mixed.scale;
        let system = self.system(mixed, shift)?;
        if system.has_a_kernel()? { Err(CalculusError::Harmonic(self.degree)) } else { Ok(Solver(system)) }
    }

    fn system(&self, mixed: Mixed, shift: f64) -> Result<System, CalculusError> {
        let factor = mixed.shifted(shift)?;
        let Mixed { mass, whole_mass, free, loads, .. } = mixed;
        Ok(System {
            basis: self.domain().basis(self.degree),
            factor,
            shift,
            whole_mass,
            mass,
            free,
            values: self.values(),
            loads,
        })
    }
}

impl Solver {
    /// The `u` for which `Δu` is a source, added to any that the problem has already. The source is a cochain of the
    /// same degree: for a 0-form, its density at the vertices.
    ///
    /// # Errors
    /// Unless it is a finite cochain of that degree and domain, or if the system is too ill-conditioned.
    pub fn solve(&self, source: &Cochain<f64>) -> Result<Cochain<f64>, CalculusError> {
        self.0.expect(source)?;
        self.solve_for(source.values())
    }

    pub(super) fn solve_for(&self, source: &[f64]) -> Result<Cochain<f64>, CalculusError> {
        let System { factor, shift, mass, .. } = &self.0;
        let first = self.0.solve(source)?;
        if *shift == 0.0 {
            return Ok(self.0.whole(&first));
        }
        let shifted = |values: &[f64]| Vec::from_iter(apply(mass, values).into_iter().map(|x| shift * x));
        let rest = unshifted(&|right| factor.solve(right), &shifted, &shifted(&first), 0.0)?;
        Ok(self.0.whole(&sum(&first, 1.0, &rest)))
    }
}

impl Stepper {
    /// The cochain one step later.
    ///
    /// # Errors
    /// Unless it is a finite cochain of the problem's degree and domain.
    pub fn step(&self, now: &Cochain<f64>) -> Result<Cochain<f64>, CalculusError> {
        self.step_with(now, &now.map(|_| 0.0))
    }

    /// As [`step`](Self::step), with one more source. If that varies, give it at the middle of the step.
    ///
    /// # Errors
    /// As [`step`](Self::step), for both.
    pub fn step_with(
        &self,
        now: &Cochain<f64>,
        source: &Cochain<f64>,
    ) -> Result<Cochain<f64>, CalculusError> {
        let system = &self.0;
        [now, source].into_iter().try_for_each(|cochain| system.expect(cochain))?;
        let stage = |from: &[f64]| {
            let right = sum(source.values(), system.shift, &sum(from, -1.0, &system.values));
            Ok::<_, CalculusError>(system.whole(&system.solve(&right)?))
        };
        let change = sum(stage(now.values())?.values(), -1.0, now.values());
        stage(&sum(now.values(), (1.0 - STAGE) / STAGE, &change))
    }
}

impl System {
    fn expect(&self, cochain: &Cochain<f64>) -> Result<(), CalculusError> {
        self.basis.expect(cochain.basis)?;
        expect_finite(cochain.degree(), cochain.values())
    }

    /// The free values, for the shifted operator and a source on all the cells.
    fn solve(&self, source: &[f64]) -> Result<Vec<f64>, CalculusError> {
        let weak = apply(&self.whole_mass, source);
        let mut right = self.loads.clone();
        right
            .iter_mut()
            .rev()
            .zip(self.free.indices().iter().rev())
            .for_each(|(load, &cell)| *load += weak[cell as usize]);
        self.factor.solve(&right)
    }

    fn whole(&self, free: &[f64]) -> Cochain<f64> {
        let mut values = self.values.clone();
        self.free.iter().zip(free).for_each(|(cell, &value)| values[cell] = value);
        Cochain::new(self.basis, values)
    }

    fn has_a_kernel(&self) -> Result<bool, CalculusError> {
        let mut probe = Vec::from_iter((0..self.free.len()).map(super::eigen::noise));
        let mut growth = 0.0;
        for _ in 0..PROBES {
            let weak = apply(&self.mass, &probe);
            let next = self.factor.solve(&weak)?;
            growth = self.shift * dot(&next, &weak) / dot(&probe, &weak);
            probe = next.into_iter().map(|x| self.shift * x).collect();
        }
        Ok(growth > 1.0 - KERNEL)
    }
}
