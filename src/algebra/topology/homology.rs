//! Cycles that do not bound, and cocycles that are no coboundaries.

use super::groups::Summands;
use crate::algebra::basis::Basis;
use crate::algebra::chain::Chain;
use crate::algebra::cochain::Cochain;
use crate::algebra::complex::ChainComplex;
use crate::algebra::error::AlgebraError;
use crate::algebra::rings::{Homological, Ring};
use crate::bulk::{Marks, Subset};

/// The homology of a chain complex, or of a pair: in each degree, its cycles less its boundaries.
///
/// ```
/// use cochain::{Arrangement, Model, Shape, Z};
///
/// let plane = Arrangement::<2, Z>::new(&Model::from_iter([Shape::grid([3, 3])?]))?;
/// let all_but_the_middle = plane.chain(2, (0..9).filter(|&cell| cell != 4).map(|cell| (cell, Z::from(1))))?;
/// let ring = plane.closure(&all_but_the_middle)?;
/// let homology = ring.homology();
/// assert_eq!(homology.betti(), [1, 1, 0]);
/// assert!(ring.boundary_of(&homology.cycles(1)[0])?.is_zero());
/// # Ok::<(), cochain::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Homology<R> {
    bases: Vec<Basis>,
    summands: Summands<R>,
}

/// The cohomology of a chain complex, or of a pair: in each degree, its cocycles less its coboundaries.
///
/// ```
/// use cochain::{ChainComplex, Z};
///
/// let fan_and_strip = (0..5).flat_map(|i| [[5, i, (i + 1) % 5], [i, (i + 1) % 5, (i + 3) % 5]]);
/// let projective_plane = ChainComplex::<Z>::from_simplices(fan_and_strip)?;
/// assert_eq!(projective_plane.homology().torsion(1), [Z::from(2)]);
/// assert_eq!(projective_plane.cohomology().torsion(2), [Z::from(2)]);
/// # Ok::<(), cochain::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cohomology<R>(Homology<R>);

impl<R: Homological> ChainComplex<R> {
    /// The homology of its cells, **which is that of the space only if no cell has a hole**. A face with a hole is one
    /// cell all the same, and nothing joins its outlines, so a square in a square has two components here. For the space
    /// itself, there is [`homology_of_space`](crate::Arrangement::homology_of_space).
    ///
    /// It is found by sparse Smith reduction, in an [exact ring](Homological).
    pub fn homology(&self) -> Homology<R::Wide> {
        self.groups(self.all_cells(), false)
    }

    /// The cohomology of its cells. As with [`homology`](Self::homology), holes in cells count.
    pub fn cohomology(&self) -> Cohomology<R::Wide> {
        Cohomology(self.groups(self.all_cells(), true))
    }

    /// The homology of a pair: of its cells, relative to those of some chains and all that bounds them. The
    /// boundary of each of its cycles lies in that part.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape, Z};
    ///
    /// let disc = Arrangement::<2, Z>::new(&Model::from_iter([Shape::grid([2, 2])?]))?;
    /// assert_eq!(disc.relative_homology([&disc.outer_cell()])?.betti(), [0, 0, 1]);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a chain belongs to another complex.
    pub fn relative_homology<'a, S: Ring>(
        &self,
        part: impl IntoIterator<Item = &'a Chain<S>>,
    ) -> Result<Homology<R::Wide>, AlgebraError> {
        Ok(self.groups(self.outside(part)?, false))
    }

    /// The cohomology of [a pair](Self::relative_homology). Its cocycles are zero on the part.
    ///
    /// # Errors
    /// If a chain belongs to another complex.
    pub fn relative_cohomology<'a, S: Ring>(
        &self,
        part: impl IntoIterator<Item = &'a Chain<S>>,
    ) -> Result<Cohomology<R::Wide>, AlgebraError> {
        Ok(Cohomology(self.groups(self.outside(part)?, true)))
    }

    fn groups(&self, kept: Vec<Subset>, is_cohomology: bool) -> Homology<R::Wide> {
        let bases = (0..=self.dimension()).map(|p| self.basis(p)).collect();
        Homology { bases, summands: self.summands(kept, is_cohomology) }
    }

    fn all_cells(&self) -> Vec<Subset> {
        self.counts().into_iter().map(|count| Subset::new(count, |_| true)).collect()
    }

    /// The cells of each dimension that are not in the closure of some chains.
    fn outside<'a, S: Ring>(
        &self,
        part: impl IntoIterator<Item = &'a Chain<S>>,
    ) -> Result<Vec<Subset>, AlgebraError> {
        let within = Vec::from_iter(self.counts().into_iter().map(Marks::<usize>::new));
        for chain in part {
            self.basis(chain.degree()).expect(chain.basis)?;
            let faces = self
                .faces(chain.degree().min(self.dimension()), chain.terms().map(|(cell, _)| cell).collect());
            faces
                .iter()
                .zip(&within)
                .for_each(|(cells, marks)| cells.iter().for_each(|&cell| marks.mark(cell)));
        }
        Ok(within
            .iter()
            .enumerate()
            .map(|(p, marks)| Subset::new(self.count(p), |cell| !marks.has(cell)))
            .collect())
    }
}

impl<R: Ring> Homology<R> {
    /// The Betti numbers: the rank in each degree, from 0 to the dimension of the complex.
    pub fn betti(&self) -> Vec<usize> {
        self.summands.betti.clone()
    }

    /// The orders of the torsion in degree `p`, each dividing the next. A field has none.
    pub fn torsion(&self, p: usize) -> Vec<R> {
        self.summands.torsion.get(p).cloned().unwrap_or_default()
    }

    /// As many `p`-cycles as the Betti number, of which no combination bounds. They need not be short.
    pub fn cycles(&self, p: usize) -> Vec<Chain<R>> {
        self.summands.generators(self.bases.get(p), false).collect()
    }

    /// For each order of [`torsion`](Self::torsion), a `p`-cycle that bounds only when taken so many times.
    pub fn torsion_cycles(&self, p: usize) -> Vec<Chain<R>> {
        self.summands.generators(self.bases.get(p), true).collect()
    }
}

impl<R: Ring> Cohomology<R> {
    /// The rank in each degree, from 0 to the dimension of the complex.
    pub fn betti(&self) -> Vec<usize> {
        self.0.betti()
    }

    /// The orders of the torsion in degree `p`, each dividing the next. Over the integers, they are those of the homology
    /// one degree down.
    pub fn torsion(&self, p: usize) -> Vec<R> {
        self.0.torsion(p)
    }

    /// As many `p`-cocycles as the rank, of which no combination is a coboundary.
    pub fn cocycles(&self, p: usize) -> Vec<Cochain<R>> {
        self.0.cycles(p).iter().map(Cochain::of_terms).collect()
    }

    /// For each order of [`torsion`](Self::torsion), a `p`-cocycle that is a coboundary only when taken so many times.
    pub fn torsion_cocycles(&self, p: usize) -> Vec<Cochain<R>> {
        self.0.torsion_cycles(p).iter().map(Cochain::of_terms).collect()
    }
}
