//! Solving `(K + B N⁻¹ Bᵀ + s M) u = f`, the Hodge Laplacian above degree 0.
//!
//! `K` is the stiffness, `B = M d` comes up from one degree down, and `N` is the inner product there. That is dense, but
//! with `σ = δu` it is two sparse equations:
//!
//! ```text
//! N σ = Bᵀ u          B σ + (K + s M) u = f
//! ```
//!
//! Since `K d = 0`, the second times `dᵀ` is `(dᵀ M d + s N) σ = dᵀ f`. So it *splits* into two screened problems, each in
//! its own units. A Robin condition spoils that, and then the two stay *coupled*.

use std::sync::Arc;

use super::cocycles::Cocycles;
use super::problem::BoundaryProblem;
use super::screened::{Screened, Unknowns, Usage};
use crate::algebra::Operator;
use crate::calculus::error::CalculusError;
use crate::calculus::inner::{Bilinear, Material};
use crate::linear::{
    Nullity, System, Unsolved, apply_transposed, build, column, largest, retained, scaled, sum, transpose,
};

pub(super) struct Split {
    unknowns: Unknowns,
    mass: Arc<Operator<f64>>,
    shift: f64,
    /// With no shift, the potentials of the cocycles serve for the lower one.
    lower: Option<System>,
    upper: System,
    /// What the fixed values put on the left of the second equation.
    pushed: Vec<f64>,
    /// One degree down and here, if the shift is too weak to fix them.
    cocycles: Option<[Cocycles; 2]>,
}

pub(super) struct Coupled {
    unknowns: Unknowns,
    /// On `σ`, in the units of `u`, and then on `u`.
    system: System,
    pushed: Vec<f64>,
}

fn times(materials: &[Material], factor: f64) -> Vec<Material> {
    materials.iter().filter(|_| factor > 0.0).map(|material| material.times(factor)).collect()
}

impl Split {
    /// `mass` is `M`.
    pub(super) fn new(
        problem: &BoundaryProblem,
        below: &Unknowns,
        mass: Arc<Operator<f64>>,
        shift: f64,
    ) -> Result<Self, CalculusError> {
        let (unknowns, shifted) = (&problem.unknowns, times(&problem.mass, shift));
        let lower = Screened { unknowns: below, stiffness: &problem.mass, mass: &shifted };
        let upper = Screened { unknowns, stiffness: &problem.stiffness, mass: &shifted };
        let mut cocycles = None;
        if shift == 0.0 || lower.is_weak() || upper.is_weak() {
            let own = Cocycles::new(unknowns.clone(), &problem.mass, mass.clone())?;
            if shift == 0.0 && !own.harmonic.is_empty() {
                return Err(CalculusError::Harmonic(unknowns.degree));
            }
            let star = Arc::new(below.assemble(&problem.mass, Bilinear::Star)?);
            cocycles = Some([Cocycles::new(below.clone(), &problem.mass, star)?, own]);
        }
        let nullity = if cocycles.is_some() { Nullity::Some } else { Nullity::Zero };
        let lower =
            (shift > 0.0).then(|| lower.system(lower.matrix()?, nullity, Usage::Often)).transpose()?;
        let matrix = upper.matrix()?;
        let pushed = problem.pushed(&matrix);
        let upper = upper.system(matrix, nullity, Usage::Often)?;
        Ok(Self { unknowns: unknowns.clone(), mass, shift, lower, upper, pushed, cocycles })
    }

    /// With the fixed values.
    pub(super) fn solve(&self, load: &[f64], values: &[f64]) -> Result<Vec<f64>, Unsolved> {
        let Self { unknowns, mass, shift, upper, .. } = self;
        let (complex, p) = (unknowns.cells.complex(), unknowns.degree);
        let down = apply_transposed(complex.coboundary(p - 1), load);
        let mut sigma = match (&self.lower, &self.cocycles) {
            (Some(lower), cocycles) => {
                unknowns.solve(lower, down, cocycles.as_ref().map_or(0.0, |it| it[1].size_of(load)))?
            }
            (None, cocycles) => cocycles.as_ref().map_or(Ok(down), |[_, own]| own.potential(load, None))?,
        };
        if let Some([below, _]) = &self.cocycles {
            sigma = below.rest(&sigma, None)?;
        }
        let rest = sum(load, -1.0, &apply_transposed(mass, &apply_transposed(complex.boundary(p), &sigma)));
        let size = if self.cocycles.is_some() { upper.size_for(load) } else { 0.0 };
        let solution = sum(&unknowns.solve(upper, sum(&rest, -1.0, &self.pushed), size)?, 1.0, values);
        let Some([below, own @ Cocycles { potentials: Some(potentials), .. }]) = &self.cocycles else {
            return Ok(solution);
        };

        // The first equation says what its exact part is, and the second what its harmonic part is.
        let weighed = apply_transposed(mass, &solution);
        let missed = sum(&apply_transposed(&below.mass, &sigma), -1.0, &own.down(&weighed));
        let solution = sum(&solution, 1.0, &own.up(&unknowns.solve(potentials, missed, largest(&solution))?));
        Ok(if *shift > 0.0 {
            own.plus_harmonic(solution, &sum(&scaled(shift.recip(), load), -1.0, &weighed))
        } else {
            solution
        })
    }
}

impl Coupled {
    pub(super) fn new(
        problem: &BoundaryProblem,
        below: &Unknowns,
        mass: &Operator<f64>,
        shift: f64,
    ) -> Result<Self, CalculusError> {
        let (unknowns, stiffness) = (&problem.unknowns, &problem.stiffness[..]);
        if shift == 0.0 && !problem.far_from_robin().generators()?.0.is_empty() {
            return Err(CalculusError::Harmonic(unknowns.degree));
        }
        // With this for the unit of σ, the blocks of Arnold, Falk and Winther precondition it at any size.
        let scale = shift + problem.least_eigenvalue();
        let own = Screened { unknowns, stiffness, mass: &problem.shifted(shift) }.matrix()?;
        let d = unknowns.cells.complex().coboundary(below.degree);
        let lifted = apply_transposed(d, &apply_transposed(mass, &problem.values));
        let pushed = [scaled(scale, &lifted), problem.pushed(&own)].concat();

        let (own, star) =
            (unknowns.masked(own), below.masked(below.assemble(&problem.mass, Bilinear::Star)?));
        let up = retained(
            mass * d,
            |i, j, x| {
                if unknowns.is_held()[i] | below.is_held()[j] { 0.0 } else { scale * x }
            },
        );
        let (down, first) = (transpose(&up)?, below.len());
        let matrix = build((pushed.len(), pushed.len()), &|| {
            Box::new(|j, sum| {
                let ([top, bottom], j, factor) = j
                    .checked_sub(first)
                    .map_or(([&star, &up], j, -scale * scale), |j| ([&down, &own], j, 1.0));
                sum.add_column(factor, top, j);
                column(bottom, j).for_each(|(row, entry)| sum.add(first + row, entry));
            })
        })?;
        let block = |block: Screened<'_>| block.system(block.matrix()?, Nullity::Zero, Usage::Often);
        let (lower, square) = (times(&problem.mass, scale), times(&problem.mass, scale * scale));
        let blocks = [
            block(Screened { unknowns: below, stiffness: &lower, mass: &square })?,
            block(Screened { unknowns, stiffness, mass: &problem.shifted(scale) })?,
        ];
        Ok(Self {
            unknowns: unknowns.clone(),
            system: System::of_blocks(matrix, Nullity::Zero, blocks),
            pushed,
        })
    }

    /// With the fixed values.
    pub(super) fn solve(&self, load: &[f64], values: &[f64]) -> Result<Vec<f64>, Unsolved> {
        let both = self.unknowns.solve(&self.system, sum(&self.padded(load), -1.0, &self.pushed), 0.0)?;
        Ok(sum(&both[both.len() - load.len()..], 1.0, values))
    }

    /// To a few digits, with the fixed values taken for 0.
    pub(super) fn estimate(&self, load: &[f64]) -> Result<Vec<f64>, Unsolved> {
        Ok(self
            .system
            .solve_to(1e-3, self.padded(load), 0.0, &|_| {})?
            .split_off(self.pushed.len() - load.len()))
    }

    fn padded(&self, load: &[f64]) -> Vec<f64> {
        [&vec![0.0; self.pushed.len() - load.len()], load].concat()
    }
}

impl BoundaryProblem {
    /// About the least eigenvalue but 0, of either term.
    pub(super) fn least_eigenvalue(&self) -> f64 {
        let least =
            |unknowns, stiffness| Screened { unknowns, stiffness, mass: &self.mass }.least_eigenvalue();
        let below = self.unknowns.below().filter(|_| self.is_mixed());
        let own = (self.unknowns.degree < self.unknowns.top() || below.is_none())
            .then(|| least(&self.unknowns, &self.stiffness));
        own.into_iter()
            .chain(below.as_ref().map(|below| least(below, &self.mass)))
            .fold(f64::INFINITY, f64::min)
    }
}
