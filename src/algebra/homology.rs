//! Cycles that do not bound.

use num_traits::Float;

use super::basis::Basis;
use super::chain::Chain;
use super::complex::ChainComplex;
use super::integer::Z;
use super::reduction::{Reduced, reduce};
use super::ring::{Euclidean, Ring};

/// The homology of a chain complex: in each degree, its cycles less its boundaries.
///
/// This is the homology of the space only if no cell has a hole. A face with a hole in it is one
/// cell all the same, and nothing in the complex joins its two outlines.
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
    degrees: Degrees<R>,
}

#[derive(Clone, Debug)]
enum Degrees<R> {
    Own(Vec<Reduced<R>>),
    /// Found over the integers, for a field that contains them.
    Rational(Vec<Reduced<Z>>),
}

impl<R: Euclidean> ChainComplex<R> {
    /// Its homology, by sparse Smith reduction.
    pub fn homology(&self) -> Homology<R> {
        Homology { bases: self.bases(), degrees: Degrees::Own(reduce(self)) }
    }
}

impl ChainComplex<f64> {
    /// Its homology over the reals. No rounding decides a rank: the work is done in integers.
    pub fn homology(&self) -> Homology<f64> {
        // One power of two makes every entry whole, and changes no kernel or image.
        let parts = |entry: &f64| {
            let (bits, exponent, sign) = entry.integer_decode();
            (
                (bits >> bits.trailing_zeros()) as i64 * i64::from(sign),
                i32::from(exponent) + bits.trailing_zeros() as i32,
            )
        };
        let entries = (1..=self.dimension()).flat_map(|p| self.boundary(p).data());
        let least = entries.map(|entry| parts(entry).1).min().unwrap_or(0);
        let whole = self.map(|entry| Z::from(parts(entry).0).doubled((parts(entry).1 - least) as usize));
        Homology { bases: self.bases(), degrees: Degrees::Rational(reduce(&whole)) }
    }
}

impl<R: Ring> ChainComplex<R> {
    fn bases(&self) -> Vec<Basis> {
        (0..=self.dimension()).map(|p| self.basis(p)).collect()
    }
}

impl<R: Ring> Homology<R> {
    /// The Betti numbers: the rank in each degree, from 0 to the dimension of the complex.
    pub fn betti(&self) -> Vec<usize> {
        (0..self.bases.len()).map(|p| self.free(p).len()).collect()
    }

    /// The orders of the torsion in degree `p`, each dividing the next. A field has none.
    pub fn torsion(&self, p: usize) -> Vec<R> {
        self.twisted(p).iter().map(|(_, order)| order.clone()).collect()
    }

    /// As many `p`-cycles as the Betti number, of which no combination bounds. They need not be short.
    pub fn cycles(&self, p: usize) -> Vec<Chain<R>> {
        self.free(p).iter().map(|&element| self.cycle(p, element)).collect()
    }

    /// For each order of [`torsion`](Self::torsion), a `p`-cycle that bounds only when taken so many times.
    pub fn torsion_cycles(&self, p: usize) -> Vec<Chain<R>> {
        self.twisted(p).iter().map(|&(element, _)| self.cycle(p, element)).collect()
    }

    fn free(&self, p: usize) -> &[u32] {
        match &self.degrees {
            Degrees::Own(degrees) => degrees.get(p).map_or(&[], |reduced| &reduced.free),
            Degrees::Rational(degrees) => degrees.get(p).map_or(&[], |reduced| &reduced.free),
        }
    }

    fn twisted(&self, p: usize) -> &[(u32, R)] {
        match &self.degrees {
            Degrees::Own(degrees) => degrees.get(p).map_or(&[], |reduced| &reduced.torsion),
            Degrees::Rational(_) => &[],
        }
    }

    fn cycle(&self, p: usize, element: u32) -> Chain<R> {
        let terms = match &self.degrees {
            Degrees::Own(degrees) => degrees[p].expand(element),
            Degrees::Rational(degrees) => {
                degrees[p].expand(element).into_iter().map(|(cell, n)| (cell, n.image())).collect()
            }
        };
        Chain::new(self.bases[p], terms.into_iter().map(|(cell, coefficient)| (cell as usize, coefficient)))
    }
}
