//! The lowest modes of a Laplacian.

use super::decompose::Potentials;
use super::eigen::{CLUSTER, descending, largest};
use super::factor::times;
use super::laplacian::{Laplacian, Mass};
use super::mixed::Mixed;
use crate::algebra::{Basis, Cochain};
use crate::bulk::Subset;
use crate::calculus::cohomology::generators;
use crate::calculus::error::CalculusError;
use crate::calculus::sparse::{apply, block, sum, transpose};

/// An eigenvalue under this share of the least that is expected is 0.
const ZERO: f64 = 1e-7;

/// An eigenvalue of a [`Laplacian`], with a cochain of norm 1. Its modes are orthogonal.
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

impl<const D: usize> Laplacian<'_, D> {
    /// The lowest modes, ascending, with their multiplicities. Sources and boundary values play no part.
    ///
    /// # Errors
    /// As [`Metric::star`](crate::Metric::star); if there are not so many; or if, above degree 0, a cell has a hole,
    /// which would add modes that the space has not.
    pub fn modes(&self, count: usize) -> Result<Vec<Mode>, CalculusError> {
        lowest(&self.mixed(Mass::Needed)?, self.domain().basis(self.degree), count, None)
    }

    /// The lowest [modes](Self::modes) in one part. The coexact ones of a 1-form are Maxwell's.
    ///
    /// # Errors
    /// As [`modes`](Self::modes).
    pub fn modes_in(&self, part: Part, count: usize) -> Result<Vec<Mode>, CalculusError> {
        if part == Part::Harmonic
            || (part == Part::Exact && self.degree == 0)
            || (part == Part::Coexact && self.degree == self.domain().dimension())
        {
            let all = if part == Part::Harmonic { self.harmonic()?.len() } else { 0 };
            return if count > all { Err(CalculusError::TooFewModes(all)) } else { self.modes(count) };
        }
        lowest(&self.mixed(Mass::Needed)?, self.domain().basis(self.degree), count, Some(part))
    }

    /// A basis of the cochains that are closed, coclosed, and 0 where a condition is essential. Without such a
    /// condition, each is 1 on one cycle of [`Domain::cohomology`](crate::Domain::cohomology), and 0 on the others.
    ///
    /// # Errors
    /// As [`Metric::star`](crate::Metric::star), or if a cell has a hole.
    pub fn harmonic(&self) -> Result<Vec<Cochain<f64>>, CalculusError> {
        self.fault.clone()?;
        let domain = self.domain();
        let p = self.degree;
        domain.expect_no_holes()?;
        let [free_below, free] = self.free();
        let own = block(domain.boundary(p), &free_below, &free);
        let above = block(domain.boundary(p + 1), &free, &Subset::new(domain.count(p + 1), |_| true));
        let cocycles = generators(&own, &above)?;
        if cocycles.is_empty() {
            return Ok(Vec::new());
        }
        let up = transpose(&own);
        let mass = block(&self.whole_mass()?, &free, &free);
        let potentials = Potentials::new(&up, &mass)?;
        let harmonic = |[_, cocycle]: [Vec<f64>; 2]| {
            Ok(spread(domain.basis(p), &free, &sum(&cocycle, -1.0, &apply(&up, &potentials.of(&cocycle)?))))
        };
        cocycles.into_iter().map(harmonic).collect()
    }
}

fn lowest(mixed: &Mixed, basis: Basis, count: usize, part: Option<Part>) -> Result<Vec<Mode>, CalculusError> {
    let size = mixed.free.len();
    if count == 0 {
        return Ok(Vec::new());
    } else if size == 0 {
        return Err(CalculusError::TooFewModes(0));
    }
    let shift = mixed.scale;
    let factor = mixed.shifted(shift)?;
    let mut tried = count;
    loop {
        let (inverses, vectors) =
            largest(&|block| factor.solve_all(&times(&mixed.mass, block)), &mixed.mass, tried.min(size))?;
        let mut modes = Vec::new();
        for same in inverses.chunk_by(|a, b| *b >= a * (1.0 - CLUSTER)) {
            // An eigenvalue may be repeated across the parts, which the stiffness tells apart.
            let mixture = vectors.subcols(modes.len(), same.len()).to_owned();
            let (energies, turns) =
                descending((mixture.transpose() * times(&mixed.stiffness, &mixture)).as_ref())?;
            let vectors = mixture * &turns;
            for (j, energy) in energies.into_iter().enumerate() {
                let inverse: f64 = same
                    .iter()
                    .zip(turns.col(j).iter())
                    .map(|(inverse, share)| inverse * share * share)
                    .sum();
                let (value, part) = match inverse.recip() - shift {
                    value if value < ZERO * shift => (0.0, Part::Harmonic),
                    value => (value, if energy > 0.5 * value { Part::Coexact } else { Part::Exact }),
                };
                modes.push(Mode {
                    value,
                    part,
                    cochain: spread(basis, &mixed.free, vectors.col_as_slice(j)),
                });
            }
        }
        modes.retain(|mode| part.is_none_or(|part| mode.part == part));
        if modes.len() >= count {
            modes.sort_by(|a, b| a.value.total_cmp(&b.value));
            modes.truncate(count);
            return Ok(modes);
        } else if tried >= size {
            return Err(CalculusError::TooFewModes(modes.len()));
        }
        tried *= 2;
    }
}

/// The cochain with some values on the free cells, and 0 on the others.
fn spread(basis: Basis, free: &Subset, values: &[f64]) -> Cochain<f64> {
    let value = |cell: usize| if free.contains(cell) { values[free.rank(cell) as usize] } else { 0.0 };
    Cochain::new(basis, (0..basis.count()).map(value).collect())
}
