//! Projecting on to the cocycles, which are all that a stiffness takes to zero.

use std::sync::Arc;

use super::screened::{Unknowns, Usage};
use crate::algebra::Operator;
use crate::calculus::error::CalculusError;
use crate::calculus::inner::{Bilinear, Material};
use crate::linear::{Nullity, System, Unsolved, apply_transposed, diagonal_of, dot, greatest, scaled, sum};

/// The cocycles among some unknowns, in an inner product. A *load* is a cochain times that.
pub(super) struct Cocycles {
    pub(super) unknowns: Unknowns,
    /// The inner product, on all the cells; and its diagonal.
    pub(super) mass: Arc<Operator<f64>>,
    diagonal: Vec<f64>,
    /// That of the coboundaries, on the unknowns one degree down.
    pub(super) potentials: Option<System>,
    /// An orthonormal basis of those that are orthogonal to the coboundaries.
    pub(super) harmonic: Vec<Vec<f64>>,
    pub(super) dimension: usize,
}

impl Cocycles {
    /// `mass` is the star of the materials.
    pub(super) fn new(
        unknowns: Unknowns,
        materials: &[Material],
        mass: Arc<Operator<f64>>,
    ) -> Result<Self, CalculusError> {
        let (generators, exact) = unknowns.generators()?;
        let mut all = Self::exact(unknowns, materials, mass, Usage::Often)?;
        all.dimension = exact + generators.len();
        for [_, cocycle] in generators {
            // The second round takes away the round-off of the first.
            let rest = all.rest(&all.rest(&cocycle, None)?, None)?;
            all.harmonic.push(scaled(dot(&rest, &apply_transposed(&all.mass, &rest)).sqrt().recip(), &rest));
        }
        Ok(all)
    }

    /// Only the coboundaries.
    pub(super) fn exact(
        unknowns: Unknowns,
        materials: &[Material],
        mass: Arc<Operator<f64>>,
        usage: Usage,
    ) -> Result<Self, CalculusError> {
        let system = |below: Unknowns| {
            below.system(
                below.masked(below.assemble(materials, Bilinear::Untied)?),
                (Nullity::Some, usage),
                &|| Ok(None),
            )
        };
        let (potentials, diagonal) = (unknowns.below().map(system).transpose()?, diagonal_of(&mass));
        Ok(Self { unknowns, mass, diagonal, potentials, harmonic: Vec::new(), dimension: 0 })
    }

    /// The coboundary of a cochain one degree down.
    pub(super) fn up(&self, potential: &[f64]) -> Vec<f64> {
        apply_transposed(self.unknowns.cells.complex().boundary(self.unknowns.degree), potential)
    }

    /// The transpose of that.
    pub(super) fn down(&self, load: &[f64]) -> Vec<f64> {
        apply_transposed(self.unknowns.cells.complex().coboundary(self.unknowns.degree - 1), load)
    }

    /// About the size of the cochain that has some load.
    pub(super) fn size_of(&self, load: &[f64]) -> f64 {
        let held = self.unknowns.is_held();
        greatest(load.len(), |i| if held[i] { 0.0 } else { load[i] / self.diagonal[i] })
    }

    /// About its norm, in the cells that some unknowns have free.
    pub(super) fn norm_of(&self, load: &[f64], unknowns: &Unknowns) -> f64 {
        let free = load.iter().zip(&self.diagonal).zip(unknowns.is_held()).filter(|(_, is_held)| !**is_held);
        free.fold(0.0, |norm, ((load, mass), _)| f64::hypot(norm, load / mass.sqrt()))
    }

    /// A cochain whose coboundary is the nearest to the one with some load. With a share, it need only be that accurate,
    /// and tells no progress. In degree 0 it is empty.
    pub(super) fn potential(&self, load: &[f64], share: Option<f64>) -> Result<Vec<f64>, Unsolved> {
        let Some(system) = &self.potentials else { return Ok(Vec::new()) };
        match share {
            Some(share) => system.solve_to(share, self.down(load), self.size_of(load), &|_| {}),
            None => self.unknowns.solve(system, self.down(load), self.size_of(load)),
        }
    }

    /// Some values, plus the harmonic part of the cochain with some load.
    pub(super) fn plus_harmonic(&self, values: Vec<f64>, load: &[f64]) -> Vec<f64> {
        self.harmonic.iter().fold(values, |values, form| sum(&values, dot(form, load), form))
    }

    /// The cocycle that is nearest to the cochain with some load.
    pub(super) fn nearest(&self, load: &[f64], share: Option<f64>) -> Result<Vec<f64>, Unsolved> {
        Ok(self.plus_harmonic(self.up(&self.potential(load, share)?), load))
    }

    /// What is orthogonal to them of some values.
    pub(super) fn rest(&self, values: &[f64], share: Option<f64>) -> Result<Vec<f64>, Unsolved> {
        Ok(sum(values, -1.0, &self.nearest(&apply_transposed(&self.mass, values), share)?))
    }
}
