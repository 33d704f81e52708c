//! Cocycles that are no coboundaries. They are found in integers, so no rounding decides how many there are.

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;

use super::screened::Unknowns;
use crate::algebra::{Chain, ChainComplex, Cochain, Morse, Operator, Z, from_columns};
use crate::bulk::{UnionFind, par};
use crate::calculus::domain::Domain;
use crate::calculus::error::CalculusError;
use crate::linear::{apply, apply_transposed, expect_room, transpose};

/// An entry of the inverse of a matrix of integers is taken for whole if it is so near.
const WHOLE: f64 = 1e-9;

/// A cycle, and a cocycle that is 1 on it.
type Generators = (Chain<f64>, Cochain<f64>);

impl<const D: usize> Domain<D> {
    /// As many `p`-cycles as the space has holes of that dimension, each with a cocycle that is 1 on it and 0 on
    /// the others. For harmonic ones, see [`Laplacian::harmonic`](crate::Laplacian::harmonic). For another ring,
    /// with torsion, take [`over`](ChainComplex::over) and then [`cohomology`](ChainComplex::cohomology).
    ///
    /// # Errors
    /// Above degree 0, if a cell has a hole, which would add to them. A [subdivision](Self::subdivided) has none.
    pub fn cohomology(&self, p: usize) -> Result<Vec<Generators>, CalculusError> {
        if p > self.dimension() {
            return self.expect_no_holes().map(|()| Vec::new());
        }
        let pairs = Unknowns::new(self.discretisation(), Default::default(), p).generators()?.0.into_iter();
        pairs
            .map(|[cycle, cocycle]| {
                Ok((self.chain(p, cycle.into_iter().enumerate())?, self.cochain(p, cocycle)?))
            })
            .collect()
    }
}

/// A cycle, and the cocycle that is 1 on it.
type DualPair = [Vec<f64>; 2];

impl Unknowns {
    /// Dual bases of the cycles and the cocycles of the space; and the dimension of the coboundaries.
    pub(super) fn generators(&self) -> Result<(Vec<DualPair>, usize), CalculusError> {
        let (p, n) = (self.degree, self.len());
        if p == 0 {
            let parts = self.loose_parts();
            let firsts = Vec::from_iter((0..n).filter(|&vertex| parts[vertex] == Some(vertex)));
            expect_room(2 * firsts.len() * n * size_of::<f64>())?;
            let pair = |first: usize| {
                [par::map(n, |i| f64::from(i == first)), par::map(n, |i| f64::from(parts[i] == Some(first)))]
            };
            return Ok((firsts.into_iter().map(pair).collect(), 0));
        }
        self.cells.expect_no_holes()?;
        let morse = self.morse();
        let homology = morse.complex.homology();
        let free = |q: usize| self.held[q].iter().filter(|&&is| !is).count();
        let exact =
            homology.betti()[..p].iter().enumerate().fold(0, |exact, (q, betti)| free(q) - exact - betti);
        let (cycles, count) = (homology.cycles(p), homology.betti()[p]);
        expect_room(2 * count * n * size_of::<f64>())?;

        let cocycles = cocycles(&morse, p)?;
        let pairings = &transpose(&columns(morse.complex.count(p), &cycles))? * &cocycles;
        let inverse = Mat::from_fn(count, count, |i, j| pairings.get(i, j).copied().unwrap_or(0.0))
            .partial_piv_lu()
            .inverse();
        let (whole, images) =
            (|x: &f64| if (x - x.round()).abs() < WHOLE { x.round() } else { *x }, morse.images());
        let pair = |i: usize| {
            let cocycle = apply(&cocycles, &Vec::from_iter(inverse.col(i).iter().map(whole)));
            [morse.cycle(&cycles[i], self.cells.complex().count(p - 1)), apply_transposed(&images, &cocycle)]
        };
        Ok(((0..count).map(pair).collect(), exact))
    }

    /// As columns, cocycles of the chain complex that with its coboundaries span them all. They are sparse.
    pub(super) fn sparse_cocycles(&self) -> Result<Operator<f64>, CalculusError> {
        let morse = self.morse();
        Ok(&transpose(&morse.images())? * &cocycles(&morse, self.degree)?)
    }

    /// For each vertex, the first of its connected part, unless one there is held. A cell joins its holes to itself.
    pub(super) fn loose_parts(&self) -> Vec<Option<usize>> {
        let (top, held) = (self.top(), &self.held[0]);
        // The first element stands for all that is held.
        let parts = UnionFind::new(1 + held.len());
        par::each(held.len(), |vertex| parts.union(1 + vertex, usize::from(!held[vertex]) * (1 + vertex)));
        par::each(self.cells.complex().count(top), |cell| {
            self.cells.faces(top, cell, 0).array_windows().for_each(|&[a, b]| parts.union(1 + a, 1 + b))
        });
        par::map(held.len(), |vertex| parts.find(1 + vertex).checked_sub(1))
    }

    fn morse(&self) -> Morse<'_> {
        Morse::new(self.held[0].len(), self.cells.levels(), self.degree, &|q, cell| self.held[q][cell])
    }
}

/// As columns, a basis of the cohomology of the critical cells.
fn cocycles(morse: &Morse<'_>, p: usize) -> Result<Operator<f64>, CalculusError> {
    let dual = ChainComplex::from_boundaries(
        [p + 1, p].map(|q| morse.complex.boundary(q).transpose_view().to_csc()),
    )?;
    Ok(columns(morse.complex.count(p), &dual.homology().cycles(1)))
}

fn columns(rows: usize, chains: &[Chain<Z>]) -> Operator<f64> {
    from_columns(rows, chains.iter().map(|chain| chain.terms().map(|(cell, times)| (cell, times.to_f64()))))
}
