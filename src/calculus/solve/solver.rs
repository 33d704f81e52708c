//! Problems that are made ready once, to be solved for many sources.

use std::fmt;
use std::sync::Arc;

use super::cocycles::Cocycles;
use super::hodge::{Coupled, Split};
use super::problem::BoundaryProblem;
use super::screened::{Screened, Unknowns, Usage};
use crate::algebra::{Cochain, Operator};
use crate::calculus::error::{CalculusError, expect_positive};
use crate::calculus::inner::{Bilinear, terms};
use crate::linear::{Nullity, System, apply_transposed, dot, largest, sum};

/// The weight of each stage in Alexander's two-stage method, which is of second order and damps every stiff mode.
const STAGE: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;

/// A field with no divergence has a little as a cochain. So much of a source may have no solution, and is left out.
const DISCRETISATION: f64 = 0.01;

/// Solves one [`Laplacian`](crate::Laplacian) for many sources, with one factorisation or one multigrid.
#[derive(Debug)]
pub struct Solver(Prepared);

/// Steps `∂u/∂t + Δu = f` through time, with one factorisation or one multigrid.
#[derive(Debug)]
pub struct Stepper(Prepared);

/// A problem plus a multiple of its mass.
pub(super) struct Prepared {
    problem: BoundaryProblem,
    shift: f64,
    method: Method,
    /// Without this, each source is weighed cell by cell. That takes less than multigrid does, and no memory.
    mass: Option<Arc<Operator<f64>>>,
}

enum Method {
    Single(Box<Single>),
    Split(Box<Split>),
    Coupled(Box<Coupled>),
}

/// For `δ κ d + m`.
struct Single {
    system: System,
    /// What the fixed values put on the left.
    pushed: Vec<f64>,
    /// Those that the system cannot fix. Either it takes them to zero, or it is *weak*, and its mass alone decides them.
    cocycles: Option<Cocycles>,
    is_weak: bool,
}

impl fmt::Debug for Prepared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prepared").field("degree", &self.problem.unknowns.degree).finish_non_exhaustive()
    }
}

impl BoundaryProblem {
    pub(super) fn solver(&self) -> Result<Solver, CalculusError> {
        Ok(Solver(Prepared::new(self, 0.0, Usage::Often)?))
    }

    pub(super) fn stepper(&self, duration: f64) -> Result<Stepper, CalculusError> {
        expect_positive("time step", duration)?;
        Ok(Stepper(Prepared::new(self, (STAGE * duration).recip(), Usage::Often)?))
    }

    /// For its own sources.
    pub(super) fn solve(&self) -> Result<Cochain<f64>, CalculusError> {
        Prepared::new(self, 0.0, Usage::Once)?.solve(&[])
    }
}

impl Solver {
    /// The `u` for which `Δu` is a source, added to any that the problem has already. The source is a cochain of the
    /// same degree: for a 0-form, its density at the vertices.
    ///
    /// # Errors
    /// Unless it is a finite cochain of that degree and domain; if it has [no solution](CalculusError::NoSolution); or
    /// if the iteration does [not converge](CalculusError::NotConverged).
    pub fn solve(&self, source: &Cochain<f64>) -> Result<Cochain<f64>, CalculusError> {
        self.0.problem.expect(source)?;
        self.0.solve(source.values())
    }
}

impl Stepper {
    /// The cochain one step later.
    ///
    /// # Errors
    /// Unless it is a finite cochain of the problem's degree and domain; or as [`Solver::solve`].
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
        [now, source].into_iter().try_for_each(|cochain| self.0.problem.expect(cochain))?;
        let stage = |from: &[f64]| self.0.solve(&sum(source.values(), self.0.shift, from));
        let change = sum(stage(now.values())?.values(), -1.0, now.values());
        stage(&sum(now.values(), (1.0 - STAGE) / STAGE, &change))
    }
}

impl Prepared {
    fn new(problem: &BoundaryProblem, shift: f64, usage: Usage) -> Result<Self, CalculusError> {
        problem.expect_to_be_sound(problem.is_mixed())?;
        let (unknowns, is_kept) = (&problem.unknowns, matches!(usage, Usage::Often));
        let needs_mass = problem.is_mixed() || shift > 0.0 || (is_kept && unknowns.is_factorised(usage));
        let mass =
            needs_mass.then(|| unknowns.assemble(&problem.mass, Bilinear::Star).map(Arc::new)).transpose()?;
        let method = match unknowns.below().filter(|_| problem.is_mixed()).zip(mass.clone()) {
            None => Method::Single(Single::new(problem, shift, usage)?.into()),
            Some((below, mass)) if problem.robin.is_empty() => {
                Method::Split(Split::new(problem, &below, mass, shift)?.into())
            }
            Some((below, mass)) => Method::Coupled(Coupled::new(problem, &below, &mass, shift)?.into()),
        };
        Ok(Self { problem: problem.clone(), shift, method, mass })
    }

    /// With a source on all the cells, or an empty one.
    fn solve(&self, source: &[f64]) -> Result<Cochain<f64>, CalculusError> {
        let Self { problem, mass, .. } = self;
        let Unknowns { cells, degree, .. } = &problem.unknowns;
        let weighed = match mass {
            _ if largest(source) == 0.0 => vec![0.0; problem.loads.len()],
            Some(mass) => apply_transposed(mass, source),
            None => cells.apply(*degree, &Vec::from_iter(terms(&problem.mass, Bilinear::Star)), source)?,
        };
        let load = sum(&{ weighed }, 1.0, &problem.loads);
        let solution = match &self.method {
            Method::Single(single) => single.solve(problem, load)?,
            Method::Split(split) => split.solve(&load, &problem.values)?,
            Method::Coupled(coupled) => coupled.solve(&load, &problem.values)?,
        };
        Ok(Cochain::new(problem.basis(), solution))
    }
}

impl Single {
    fn new(problem: &BoundaryProblem, shift: f64, usage: Usage) -> Result<Self, CalculusError> {
        let (unknowns, mass) = (&problem.unknowns, problem.shifted(shift));
        let screened = Screened { unknowns, stiffness: &problem.stiffness, mass: &mass };
        let matrix = screened.matrix()?;
        let pushed = problem.pushed(&matrix);
        let cocycles = |among, materials| {
            Cocycles::new(among, materials, unknowns.assemble(materials, Bilinear::Star)?.into())
        };

        let (rest, plain) = (problem.unweighed(&mass), [problem.plain.clone()]);
        let is_weak = rest.is_none() && screened.is_weak();
        let loose = |rest: &Unknowns| rest.loose_parts().into_iter().flatten().next();
        let cocycles = match rest {
            None => is_weak.then(|| cocycles(unknowns.clone(), &mass)).transpose()?,
            Some(rest) if unknowns.degree > 0 => Some(cocycles(rest, &plain)?),
            Some(rest) => match loose(&rest) {
                None => None,
                Some(_) if problem.screen.is_some() || problem.is_lenient => Some(cocycles(rest, &plain)?),
                Some(vertex) => {
                    return unknowns.cells.expect_no_dangling(0).and(Err(CalculusError::Singular(vertex)));
                }
            },
        };
        let nullity =
            if cocycles.as_ref().is_some_and(|it| it.dimension > 0) { Nullity::Some } else { Nullity::Zero };
        Ok(Self { system: screened.system(matrix, nullity, usage)?, pushed, cocycles, is_weak })
    }

    /// With the fixed values.
    fn solve(&self, problem: &BoundaryProblem, load: Vec<f64>) -> Result<Vec<f64>, CalculusError> {
        let (unknowns, values, right) = (&problem.unknowns, &problem.values, sum(&load, -1.0, &self.pushed));
        let Some(cocycles) = &self.cocycles else {
            drop(load);
            return Ok(sum(&unknowns.solve(&self.system, right, 0.0)?, 1.0, values));
        };
        let load = &load[..];
        let unmet = |values: &[f64]| sum(load, -1.0, &apply_transposed(&cocycles.mass, values));
        let closed = cocycles.nearest(&if self.is_weak { unmet(values) } else { load.to_vec() }, None)?;
        let weighed = apply_transposed(&cocycles.mass, &closed);
        let share = dot(&closed, &weighed).sqrt() / cocycles.norm_of(load, unknowns);
        if share > DISCRETISATION && !self.is_weak && !problem.is_lenient {
            return Err(CalculusError::NoSolution { share: share.min(1.0) });
        }
        let free = unknowns.solve(&self.system, sum(&right, -1.0, &weighed), self.system.size_for(load))?;
        let solution = sum(&free, 1.0, values);
        Ok(match self.is_weak {
            true => sum(&solution, 1.0, &cocycles.nearest(&unmet(&solution), None)?),
            false => cocycles.rest(&solution, None)?,
        })
    }
}
