//! The cup product, on cells that are balls.
//!
//! `(a ∪ b)(σ) = a(σ ∩ b)`. For a cell of the degree of `b`, the cap `σ ∩ b` is `b(σ)` times a point of it. For a
//! higher one it is what a contraction of `σ` to that point makes of the caps of its walls. Any contractions give
//! the rule of Leibniz, and the same product on cohomology.

use super::echelon::{Column, ColumnEchelon};
use crate::algebra::chain::Chain;
use crate::algebra::cochain::Cochain;
use crate::algebra::complex::ChainComplex;
use crate::algebra::error::AlgebraError;
use crate::algebra::rings::Ring;
use crate::bulk::par;

/// Cells of one dimension, with coefficients.
pub(crate) type Cap<R> = Vec<(usize, R)>;

/// Given the dimension and the number of a cell, and a chain in its boundary: its contraction, which has one degree more.
type Contraction<'a, R, E> = dyn Fn([usize; 2], &Chain<R>) -> Result<Cap<R>, E> + Sync + 'a;

impl<R: Ring> ChainComplex<R> {
    /// The cup product. It obeys `δ(a ∪ b) = δa ∪ b + (-1)ᵖ a ∪ δb` for `a` of degree `p`, and so is a product on
    /// cohomology. On [simplices](Self::from_simplices) it is Alexander and Whitney's. Elsewhere it is associative
    /// only up to a coboundary.
    ///
    /// ```
    /// use cochain::{ChainComplex, Z2};
    ///
    /// let fan_and_strip = (0..5).flat_map(|i| [[5, i, (i + 1) % 5], [i, (i + 1) % 5, (i + 3) % 5]]);
    /// let projective_plane = ChainComplex::<Z2>::from_simplices(fan_and_strip)?;
    /// let (a, whole) = (&projective_plane.cohomology().cocycles(1)[0], &projective_plane.homology().cycles(2)[0]);
    /// assert_eq!(projective_plane.cup(a, a)?.on(whole)?, Z2::ONE);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless both are cochains of this complex, and its cells up to the degree of the product are balls. Those of
    /// a torus that is glued from one square are not, and nothing in its matrices tells it from a sphere with two
    /// loops.
    pub fn cup(&self, a: &Cochain<R>, b: &Cochain<R>) -> Result<Cochain<R>, AlgebraError> {
        [a, b].iter().try_for_each(|cochain| self.basis(cochain.degree()).expect(cochain.basis))?;
        let (q, degree) = (b.degree(), a.degree().saturating_add(b.degree()));
        if self.count(degree) == 0 {
            return Ok(Cochain::new(self.basis(degree), Vec::new()));
        }
        self.expect_balls(q)?;
        let least_vertex = |cell: usize| vec![(self.faces(q, vec![cell])[0][0], b.values()[cell].clone())];
        let values =
            self.cup_by(a, q, par::map_costly(self.count(q), least_vertex), &|[degree, cell], rim| {
                self.contract([degree, cell], Some(rim)).ok_or(AlgebraError::NotABall { degree, cell })
            })?;
        Ok(Cochain::new(self.basis(degree), values))
    }

    /// The values of `a ∪ b`, given the degree of `b`, and the cap of each cell of that degree.
    pub(crate) fn cup_by<E: Send>(
        &self,
        a: &Cochain<R>,
        q: usize,
        mut caps: Vec<Cap<R>>,
        contraction: &Contraction<'_, R, E>,
    ) -> Result<Vec<R>, E> {
        for n in q + 1..=q + a.degree() {
            let cap = |cell: usize| {
                let terms = self.walls(n, cell).flat_map(|(wall, entry)| {
                    caps[wall].iter().map(|(face, times)| (*face, entry.clone() * times.clone()))
                });
                contraction([n, cell], &Chain::new(self.basis(n - q - 1), terms))
            };
            caps = par::map_costly(self.count(n), cap).into_iter().collect::<Result<_, _>>()?;
        }
        let value = |cap: &Cap<R>| {
            cap.iter().fold(R::zero(), |sum, (cell, times)| sum + a.values()[*cell].clone() * times.clone())
        };
        Ok(caps.iter().map(value).collect())
    }

    /// Fails at a cell of up to some dimension that cannot be contracted.
    pub(super) fn expect_balls(&self, top: usize) -> Result<(), AlgebraError> {
        (1..=top).try_for_each(|degree| {
            let are_balls =
                par::map_costly(self.count(degree), |cell| self.contract([degree, cell], None).is_some());
            are_balls
                .iter()
                .position(|is| !is)
                .map_or(Ok(()), |cell| Err(AlgebraError::NotABall { degree, cell }))
        })
    }

    /// The image of a chain, if one is given, under a contraction of a cell to its least vertex. Only a ball has one.
    ///
    /// Degree by degree, some faces are chosen whose boundaries are a basis on the *spare* faces one degree down:
    /// those that were not chosen. So first comes a spanning tree. The image is the chain on the chosen faces whose
    /// boundary agrees with the given one on the spare faces. Pivots are 1 or -1, so nothing is divided.
    fn contract(&self, [n, cell]: [usize; 2], chain: Option<&Chain<R>>) -> Option<Cap<R>> {
        if n == 1 && !self.walls(1, cell).fold(R::zero(), |sum, (_, entry)| sum + entry.clone()).is_zero() {
            return None;
        }
        let faces = self.faces(n, vec![cell]);
        let mut is_spare = vec![true; faces[0].len()];
        *is_spare.first_mut()? = false;
        let (mut column, mut image) = (Column::default(), Cap::new());
        for (p, [walls, cells]) in (1..).zip(faces.array_windows()) {
            // The first rows say which faces a column is the boundary of.
            let (first, chain) = (cells.len(), chain.filter(|chain| chain.degree() + 1 == p));
            let load = |column: &mut Column<R>, terms: &mut dyn Iterator<Item = (usize, &R)>| {
                column.clear();
                let places =
                    terms.filter_map(|(wall, entry)| Some((walls.binary_search(&wall).ok()?, entry)));
                places
                    .filter(|(i, _)| is_spare[*i])
                    .for_each(|(i, entry)| column.add(first + i, entry.clone()));
            };
            let (mut echelon, mut is_left) = (ColumnEchelon::new(first + walls.len()), vec![true; first]);
            let mut missing = is_spare.iter().filter(|is| **is).count();
            while missing > 0 {
                let before = missing;
                for (j, is_left) in is_left.iter_mut().enumerate().filter(|(_, is)| **is) {
                    load(&mut column, &mut self.walls(p, cells[j]));
                    chain.inspect(|_| column.add(j, R::one()));
                    let is_sign = |x: &R| *x == R::one() || *x == -R::one();
                    if let Some((row, sign)) =
                        echelon.reduce(&mut column).filter(|(row, x)| *row >= first && is_sign(x))
                    {
                        echelon.insert(row, sign, &mut column);
                        (*is_left, missing) = (false, missing - 1);
                    }
                }
                (missing < before).then_some(())?;
            }
            if let Some(chain) = chain {
                load(&mut column, &mut chain.terms());
                image.extend(
                    std::iter::from_fn(|| echelon.reduce(&mut column)).map(|(j, times)| (cells[j], -times)),
                );
            }
            is_spare = is_left;
        }
        (!is_spare[0]).then_some(image)
    }
}
