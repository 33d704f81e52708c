//! The lowest modes of a Laplacian, part by part.
//!
//! Homology gives the harmonic ones. The coexact ones are those of the stiffness, away from the cocycles. The exact ones are
//! the coboundaries of the coexact ones one degree down. So no threshold tells them apart, and each has its own units.

use std::sync::Arc;

use super::cocycles::Cocycles;
use super::hodge::Coupled;
use super::problem::BoundaryProblem;
use super::screened::{Screened, Unknowns, Usage};
use crate::algebra::{Cochain, Operator};
use crate::calculus::error::CalculusError;
use crate::calculus::inner::{Bilinear, Material};
use crate::linear::{Nullity, Pencil, System, Unsolved, apply_transposed, dot, lowest, scaled, sum};

/// An eigenvalue of a [`Laplacian`](crate::Laplacian), with a cochain of norm 1. Its modes are orthogonal.
#[derive(Clone, Debug)]
pub struct Mode {
    value: f64,
    part: Part,
    cochain: Cochain<f64>,
}

/// One of the three parts of the Hodge decomposition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// Of the eigenvalue 0.
    Harmonic,
    /// A coboundary: for a 1-form, a gradient.
    Exact,
    /// Orthogonal to both: for a 1-form, a mode of `curl curl`. All other modes of a 0-form are so.
    Coexact,
}

impl Mode {
    /// The eigenvalue.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The part that it lies in.
    pub fn part(&self) -> Part {
        self.part
    }

    /// The eigenvector. It is 0 where a condition is essential.
    pub fn cochain(&self) -> &Cochain<f64> {
        &self.cochain
    }
}

/// Eigenvalues, each with its vector.
type Eigenpairs = Vec<(f64, Vec<f64>)>;

impl BoundaryProblem {
    /// In one part, or in all.
    pub(super) fn modes(&self, part: Option<Part>, count: usize) -> Result<Vec<Mode>, CalculusError> {
        self.expect_to_be_sound(true)?;
        let (unknowns, zeroth) = (&self.unknowns, self.shifted(0.0));
        let mass = Arc::new(unknowns.assemble(&self.mass, Bilinear::Star)?);
        if count == 0 {
            return Ok(Vec::new());
        }
        let below = unknowns.below().filter(|_| self.is_mixed());
        let is_coupled = below.is_some() && !self.robin.is_empty();
        let loose = if is_coupled { Some(self.far_from_robin()) } else { self.unweighed(&zeroth) };
        let cocycles = loose.map(|loose| Cocycles::new(loose, &self.mass, mass.clone())).transpose()?;

        let mut modes = Vec::new();
        let mut add = |part: Part, pairs: Eigenpairs| {
            let mode = |(value, values)| Mode { value, part, cochain: Cochain::new(self.basis(), values) };
            modes.extend(pairs.into_iter().map(mode));
        };
        let wants = |own: Part| part.is_none_or(|part| part == own);
        let harmonic =
            cocycles.iter().flat_map(|it| &it.harmonic).filter(|_| wants(Part::Harmonic)).take(count);
        let rest = if part == Some(Part::Harmonic) { 0 } else { count - harmonic.clone().count() };
        add(Part::Harmonic, harmonic.map(|form| (0.0, form.clone())).collect());
        match (&below, &cocycles) {
            _ if rest == 0 => {}
            (Some(below), Some(cocycles)) if is_coupled => {
                let [exact, coexact] = self.coupled_modes(below, cocycles, part, rest)?;
                add(Part::Exact, exact);
                add(Part::Coexact, coexact);
            }
            _ => {
                if wants(Part::Coexact) {
                    let screened = Screened { unknowns, stiffness: &self.stiffness, mass: &zeroth };
                    add(Part::Coexact, screened.modes((&self.mass, &mass), cocycles.as_ref(), rest)?);
                }
                if let Some((below, own)) =
                    below.as_ref().zip(cocycles.as_ref()).filter(|_| wants(Part::Exact))
                {
                    add(Part::Exact, self.exact_modes(below, own, rest)?);
                }
            }
        }
        modes.retain(|mode| wants(mode.part));
        modes.sort_by(|a, b| a.value.total_cmp(&b.value));
        modes.truncate(count);
        if modes.len() == count { Ok(modes) } else { Err(CalculusError::TooFewModes(modes.len())) }
    }

    pub(super) fn harmonic(&self) -> Result<Vec<Cochain<f64>>, CalculusError> {
        self.fault.clone()?;
        let unknowns = &self.unknowns;
        let (generators, _) = unknowns.generators()?;
        let mut forms = Vec::from_iter(generators.into_iter().map(|[_, cocycle]| cocycle));
        if unknowns.degree > 0 && !forms.is_empty() {
            self.expect_to_be_sound(true)?;
            let exact = Cocycles::exact(
                unknowns.clone(),
                &self.mass,
                unknowns.assemble(&self.mass, Bilinear::Star)?.into(),
                Usage::Often,
            )?;
            forms = forms.iter().map(|cocycle| exact.rest(cocycle, None)).collect::<Result<_, _>>()?;
        }
        Ok(forms.into_iter().map(|form| Cochain::new(self.basis(), form)).collect())
    }

    fn exact_modes(
        &self,
        below: &Unknowns,
        own: &Cocycles,
        count: usize,
    ) -> Result<Eigenpairs, CalculusError> {
        let star = Arc::new(below.assemble(&self.mass, Bilinear::Star)?);
        let cocycles = Cocycles::new(below.clone(), &self.mass, star.clone())?;
        let lower = Screened { unknowns: below, stiffness: &self.mass, mass: &[] };
        let raised = |(value, potential): (f64, Vec<f64>)| {
            let vector = own.up(&potential);
            (value, scaled(dot(&vector, &apply_transposed(&own.mass, &vector)).sqrt().recip(), &vector))
        };
        Ok(lower.modes((&self.mass, &star), Some(&cocycles), count)?.into_iter().map(raised).collect())
    }

    /// A Robin condition mixes the parts. A mode is then said to be in the one that has more of its energy.
    fn coupled_modes(
        &self,
        below: &Unknowns,
        cocycles: &Cocycles,
        part: Option<Part>,
        count: usize,
    ) -> Result<[Eigenpairs; 2], CalculusError> {
        let (unknowns, shift) = (&self.unknowns, self.least_eigenvalue());
        let star = Screened { unknowns: below, stiffness: &[], mass: &self.mass };
        let pencil = Mixed {
            upper: unknowns.masked(
                Screened { unknowns, stiffness: &self.stiffness, mass: &self.shifted(shift) }.matrix()?,
            ),
            star: star.system(star.matrix()?, Nullity::Zero, Usage::Often)?,
            inverse: Coupled::new(self, below, &cocycles.mass, shift)?,
            dimension: unknowns.free_count() - cocycles.harmonic.len(),
            cocycles,
        };
        let mut tried = count;
        loop {
            let pairs = unshifted(&pencil, unknowns, shift, tried)?.into_iter();
            let energy = |vector: &[f64]| dot(vector, &apply_transposed(&pencil.upper, vector)) - shift;
            let (exact, coexact): (Vec<_>, Vec<_>) =
                pairs.partition(|(value, vector)| energy(vector) <= 0.5 * value);
            let found =
                part.map_or(count, |part| if part == Part::Exact { exact.len() } else { coexact.len() });
            if found >= count || tried >= pencil.dimension {
                return Ok([exact, coexact]);
            }
            tried *= 2;
        }
    }
}

impl Screened<'_> {
    /// Up to so many of the lowest, over some materials and their star, that are orthogonal to the cocycles in its kernel.
    fn modes(
        &self,
        (materials, mass): (&[Material], &Operator<f64>),
        cocycles: Option<&Cocycles>,
        count: usize,
    ) -> Result<Eigenpairs, CalculusError> {
        let (unknowns, dimension) =
            (self.unknowns, self.unknowns.free_count() - cocycles.map_or(0, |it| it.dimension));
        if dimension == 0 {
            return Ok(Vec::new());
        }
        let shift = Screened { mass: materials, ..*self }.least_eigenvalue();
        let all = Vec::from_iter(materials.iter().map(|it| it.times(shift)).chain(self.mass.iter().cloned()));
        // With no mass of its own, its coboundaries are projected away, and need no correction.
        let matrix = Screened { mass: &all, ..*self }.matrix()?;
        let system = match self.mass.is_empty() {
            true => unknowns.system(unknowns.masked(matrix), (Nullity::Some, Usage::Often), &|| Ok(None))?,
            false => Screened { mass: &all, ..*self }.system(matrix, Nullity::Some, Usage::Often)?,
        };
        unshifted(&Coexact { system, mass, cocycles, dimension }, unknowns, shift, count)
    }
}

/// Up to so many pairs of a pencil that has a multiple of its mass added, less that.
fn unshifted(
    pencil: &dyn Pencil,
    unknowns: &Unknowns,
    shift: f64,
    count: usize,
) -> Result<Eigenpairs, CalculusError> {
    unknowns.job.begin("modes");
    let pairs = lowest(pencil, count.min(pencil.dimension()), &|share| unknowns.job.tell("modes", share))?;
    Ok(pairs.into_iter().map(|(value, vector)| ((value - shift).max(f64::EPSILON * shift), vector)).collect())
}

struct Coexact<'a> {
    system: System,
    mass: &'a Operator<f64>,
    cocycles: Option<&'a Cocycles>,
    dimension: usize,
}

impl Pencil for Coexact<'_> {
    fn mass(&self) -> &Operator<f64> {
        self.mass
    }

    fn stiffness(&self) -> &Operator<f64> {
        self.system.matrix()
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn apply(&self, vector: &[f64]) -> Result<Vec<f64>, Unsolved> {
        Ok(apply_transposed(self.system.matrix(), vector))
    }

    fn precondition(&self, residual: &[f64]) -> Result<Vec<f64>, Unsolved> {
        Ok(self.system.guess(residual))
    }

    fn project(&self, vector: Vec<f64>, share: f64) -> Result<Vec<f64>, Unsolved> {
        self.cocycles.map_or_else(|| Ok(vector.clone()), |cocycles| cocycles.rest(&vector, Some(share)))
    }
}

/// The whole Laplacian, away from its harmonic forms.
struct Mixed<'a> {
    /// All but the term `d δ`.
    upper: Operator<f64>,
    /// One degree down.
    star: System,
    inverse: Coupled,
    cocycles: &'a Cocycles,
    dimension: usize,
}

impl Pencil for Mixed<'_> {
    fn mass(&self) -> &Operator<f64> {
        &self.cocycles.mass
    }

    fn stiffness(&self) -> &Operator<f64> {
        &self.upper
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn apply(&self, vector: &[f64]) -> Result<Vec<f64>, Unsolved> {
        let sigma =
            self.star.solve(self.cocycles.down(&apply_transposed(self.mass(), vector)), 0.0, &|_| {})?;
        Ok(sum(
            &apply_transposed(&self.upper, vector),
            1.0,
            &apply_transposed(self.mass(), &self.cocycles.up(&sigma)),
        ))
    }

    fn precondition(&self, residual: &[f64]) -> Result<Vec<f64>, Unsolved> {
        self.inverse.estimate(residual)
    }

    fn project(&self, vector: Vec<f64>, _: f64) -> Result<Vec<f64>, Unsolved> {
        let load = scaled(-1.0, &apply_transposed(self.mass(), &vector));
        Ok(self.cocycles.plus_harmonic(vector, &load))
    }
}
