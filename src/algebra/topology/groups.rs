//! The homology groups of a complex, of a pair, or of the transpose of either.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::reduction::reduce;
use crate::algebra::basis::{Basis, Identity};
use crate::algebra::chain::Chain;
use crate::algebra::complex::{ChainComplex, entries, from_columns};
use crate::algebra::rings::{Euclidean, Homological, Ring, Z};
use crate::bulk::Subset;

/// Given a degree and the number of a summand: the cells of its generator, with their coefficients.
type Expansion<R> = dyn Fn(usize, usize) -> (Vec<usize>, Vec<R>) + Send + Sync;

/// In each degree, a sum of cyclic modules. Those with torsion are numbered first.
#[derive(Clone)]
pub(super) struct Summands<R> {
    pub(super) betti: Vec<usize>,
    pub(super) torsion: Vec<Vec<R>>,
    /// It changes nothing, so no panic can spoil it.
    expansion: Arc<AssertUnwindSafe<Box<Expansion<R>>>>,
}

impl<R: fmt::Debug> fmt::Debug for Summands<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Summands")
            .field("betti", &self.betti)
            .field("torsion", &self.torsion)
            .finish_non_exhaustive()
    }
}

impl<R: Ring> Summands<R> {
    fn new(betti: Vec<usize>, torsion: Vec<Vec<R>>, expansion: Box<Expansion<R>>) -> Self {
        Self { betti, torsion, expansion: Arc::new(AssertUnwindSafe(expansion)) }
    }

    fn expand(&self, p: usize, summand: usize) -> (Vec<usize>, Vec<R>) {
        (self.expansion.0)(p, summand)
    }

    /// Those of the torsion, or else the free ones, if there is such a degree.
    pub(super) fn generators(
        &self,
        basis: Option<&Basis>,
        of_torsion: bool,
    ) -> impl Iterator<Item = Chain<R>> {
        basis.copied().into_iter().flat_map(move |basis| {
            let (p, twisted) = (basis.degree, self.torsion[basis.degree].len());
            (if of_torsion { 0..twisted } else { twisted..twisted + self.betti[p] }).map(move |summand| {
                let (cells, coefficients) = self.expand(p, summand);
                Chain::new(basis, cells.into_iter().zip(coefficients))
            })
        })
    }
}

impl<R: Homological> ChainComplex<R> {
    /// The homology, or the cohomology, of the cells that are kept. The others must include their walls.
    pub(super) fn summands(&self, kept: Vec<Subset>, is_cohomology: bool) -> Summands<R::Wide> {
        let top = self.dimension();
        let place = move |p: usize| if is_cohomology { top - p } else { p };
        let operator = |p: usize| {
            let (rows, columns) = (&kept[place(p - 1)], &kept[place(p)]);
            let matrix = if is_cohomology { self.coboundary(top - p) } else { self.boundary(p) };
            let column = |cell: usize| {
                let own = entries(matrix, cell).filter(|(row, _)| rows.contains(*row));
                own.map(|(row, entry)| (rows.rank(row) as usize, entry.to_exact()))
            };
            from_columns(rows.len(), columns.iter().map(column))
        };
        let exact =
            ChainComplex::assemble(Identity::new(), kept[place(0)].len(), (1..=top).map(operator).collect());
        let found = composite_modulus::<R::Exact>()
            .map_or_else(|| by_smith(&exact), |modulus| by_cone(&exact, modulus));
        Summands::new(
            (0..=top).map(|p| found.betti[place(p)]).collect(),
            (0..=top).map(|p| R::from_exact(found.torsion[place(p)].clone())).collect(),
            Box::new(move |p, summand| {
                let (cells, coefficients) = found.expand(place(p), summand);
                (cells.into_iter().map(|cell| kept[p].member(cell)).collect(), R::from_exact(coefficients))
            }),
        )
    }
}

fn by_smith<R: Euclidean>(complex: &ChainComplex<R>) -> Summands<R> {
    let degrees = reduce(complex);
    Summands::new(
        degrees.iter().map(|it| it.free.len()).collect(),
        degrees.iter().map(|it| it.torsion.iter().map(|(_, order)| order.clone()).collect()).collect(),
        Box::new(move |p, summand| {
            let own = &degrees[p];
            let element =
                own.torsion.get(summand).map_or_else(|| own.free[summand - own.torsion.len()], |it| it.0);
            own.expand(element).into_iter().map(|(cell, coefficient)| (cell as usize, coefficient)).unzip()
        }),
    )
}

fn composite_modulus<R: Euclidean>() -> Option<u32> {
    let (_, modulus) = R::one().as_residue()?;
    (2..=modulus.isqrt()).any(|factor| modulus % factor == 0).then_some(modulus)
}

/// Modulo `n`, Smith's reduction fails on divisors of zero. But lift the boundary to integers `d`, so that `d² = n h`.
/// Then `(x, y) ↦ (d x + n y, -h x - d y)` makes a complex of the pairs of a `p`-chain and a `(p - 1)`-chain, and
/// `(x, y) ↦ x` takes its homology to the one that is sought. Its summands of order `n` are the free ones.
fn by_cone<R: Euclidean>(complex: &ChainComplex<R>, modulus: u32) -> Summands<R> {
    let n = Z::from(i64::from(modulus));
    let lifted = complex.map(|entry| Z::from(entry.as_residue().map_or(0, |(value, _)| value)));
    let d = |p: usize, cell: usize| lifted.walls(p, cell).map(|(wall, entry)| (wall, entry.clone()));
    let operator = |p: usize| {
        let (split, below) = (lifted.count(p - 1), p.checked_sub(2).map_or(0, |q| lifted.count(q)));
        let of_x = |cell: usize| {
            let twice =
                d(p, cell).flat_map(|(wall, a)| d(p - 1, wall).map(move |(face, b)| (face, a.clone() * b)));
            let twice = Chain::new(lifted.basis(p.saturating_sub(2)), twice);
            Vec::from_iter(
                d(p, cell).chain(twice.terms().map(|(face, sum)| (split + face, -sum.quotient(&n)))),
            )
        };
        let of_y = |cell: usize| {
            let walls = d(p - 1, cell).map(|(wall, entry)| (split + wall, -entry));
            Vec::from_iter([(cell, n.clone())].into_iter().chain(walls))
        };
        from_columns(
            split + below,
            (0..lifted.count(p)).map(of_x).chain((0..split).map(of_y)).map(Vec::into_iter),
        )
    };
    let operators = (1..=complex.dimension() + 1).map(operator).collect();
    let cone = by_smith(&ChainComplex::assemble(Identity::new(), complex.count(0), operators));
    let lesser = |orders: &Vec<Z>| orders.iter().filter(|order| **order != n).map(Z::image).collect();
    let counts = complex.counts();
    Summands::new(
        cone.torsion.iter().map(|orders| orders.iter().filter(|order| **order == n).count()).collect(),
        cone.torsion.iter().map(lesser).collect(),
        Box::new(move |p, summand| {
            let (cells, coefficients) = cone.expand(p, summand);
            let terms = cells.into_iter().zip(coefficients.iter().map(Z::image::<R>));
            terms.filter(|(cell, coefficient)| *cell < counts[p] && !coefficient.is_zero()).unzip()
        }),
    )
}
