//! The chain complex.

use std::sync::Arc;

use sprs::CsMatI;

use super::basis::{Basis, Identity};
use super::chain::Chain;
use super::cochain::Cochain;
use super::error::AlgebraError;
use super::rings::Ring;
use super::uses::{Use, wall_count};
use crate::bulk::{Lazy, Lists, ascending, par};

/// A sparse matrix in compressed columns, with sorted indices and no stored zeros.
pub type Operator<R> = CsMatI<R, u32>;

/// Cells of each dimension, and the boundary operators between them, over the ring `R`.
///
/// An [`Arrangement`](crate::Arrangement) is one, and offers all these methods itself. One without
/// geometry comes [from matrices](Self::from_boundaries), [from simplices](Self::from_simplices) or
/// [from lists of vertices](Self::from_lar). It is cheap to clone.
#[derive(Clone, Debug)]
pub struct ChainComplex<R> {
    pub(super) identity: Identity,
    /// One for each dimension, and two zeros.
    counts: Vec<usize>,
    /// One for each dimension, then the zero maps above the top: one with rows, and one without.
    boundaries: Arc<[Lazy<Operator<R>>]>,
    coboundaries: Arc<[Lazy<Operator<R>>]>,
    /// What those that are made on first use are made from.
    pub(super) levels: Arc<[Lists<Use>]>,
}

impl<R: Ring> ChainComplex<R> {
    /// The complex with these boundaries of the cells of dimension 1 and up, which must make one.
    pub(super) fn assemble(identity: Identity, vertices: usize, operators: Vec<Operator<R>>) -> Self {
        let complex = Self::unbuilt(identity, vertices, operators.iter().map(Operator::cols));
        let all = [Lazy::default()].into_iter().chain(operators.into_iter().map(Lazy::from));
        Self { boundaries: all.chain([Lazy::default(), Lazy::default()]).collect(), ..complex }
    }

    fn unbuilt(identity: Identity, vertices: usize, others: impl Iterator<Item = usize>) -> Self {
        let counts = Vec::from_iter([vertices].into_iter().chain(others).chain([0, 0]));
        let [boundaries, coboundaries] = [(); 2].map(|()| counts.iter().map(|_| Lazy::default()).collect());
        Self { identity, counts, boundaries, coboundaries, levels: Arc::default() }
    }

    /// As [`from_uses`](Self::from_uses), with each matrix made on first use. They are thrice the size of the lists.
    pub(crate) fn on_demand(vertices: usize, levels: Arc<[Lists<Use>]>) -> Self {
        let complex = Self::unbuilt(Identity::new(), vertices, levels.iter().map(Lists::len));
        Self { levels, ..complex }
    }

    /// The complex in which `levels[p - 1]` lists the boundary of each `p`-cell, sorted by cell.
    pub(crate) fn from_uses(vertices: usize, levels: &[Lists<Use>]) -> Self {
        let matrix = |level: usize| matrix(wall_count(&levels[..=level], vertices), &levels[level]);
        let operators = par::chunks(levels.len(), 1, |range| range.map(matrix).next());
        Self::assemble(Identity::new(), vertices, operators.into_iter().flatten().collect())
    }

    /// Declares that it has the same cells as another complex.
    pub(crate) fn with_cells_of<S>(self, other: &ChainComplex<S>) -> Self {
        Self { identity: other.identity, ..self }
    }

    /// The dimension of the top cells.
    pub fn dimension(&self) -> usize {
        self.boundaries.len() - 3
    }

    /// The number of `p`-cells.
    pub fn count(&self, p: usize) -> usize {
        self.counts.get(p).copied().unwrap_or(0)
    }

    /// The numbers of vertices, edges, faces and so on, up to the top cells.
    pub fn counts(&self) -> Vec<usize> {
        (0..=self.dimension()).map(|p| self.count(p)).collect()
    }

    /// The boundary operator on `p`-chains: a row for each `(p - 1)`-cell, a column for each `p`-cell.
    ///
    /// For `p = 0`, and above the top dimension, it is the zero map of the right shape.
    pub fn boundary(&self, p: usize) -> &Operator<R> {
        let p = p.min(self.boundaries.len() - 1);
        self.boundaries[p].get_or_compute(|| {
            let (rows, columns) = (p.checked_sub(1).map_or(0, |below| self.counts[below]), self.counts[p]);
            match self.levels.get(p.wrapping_sub(1)) {
                Some(level) => matrix(rows, level),
                None => Operator::new_csc((rows, columns), vec![0; columns + 1], Vec::new(), Vec::new()),
            }
        })
    }

    /// The coboundary operator on `p`-cochains: the transpose of `boundary(p + 1)`, built on first use.
    pub fn coboundary(&self, p: usize) -> &Operator<R> {
        let above = p.saturating_add(1).min(self.boundaries.len() - 1);
        self.coboundaries[above].get_or_compute(|| self.boundary(above).transpose_view().to_csc())
    }

    /// The `p`-chain that is the sum of `terms`, each a cell and its coefficient.
    ///
    /// # Errors
    /// If a cell does not exist.
    pub fn chain(
        &self,
        p: usize,
        terms: impl IntoIterator<Item = (usize, R)>,
    ) -> Result<Chain<R>, AlgebraError> {
        let basis = self.basis(p);
        let terms = Vec::from_iter(terms);
        terms.iter().try_for_each(|(cell, _)| basis.expect_cell(*cell))?;
        Ok(Chain::new(basis, terms))
    }

    /// The `p`-cochain with these values, one for each `p`-cell.
    ///
    /// # Errors
    /// If there are too few or too many.
    pub fn cochain(&self, p: usize, values: impl IntoIterator<Item = R>) -> Result<Cochain<R>, AlgebraError> {
        let values = Vec::from_iter(values);
        self.basis(p).expect_count(values.len())?;
        Ok(Cochain::new(self.basis(p), values))
    }

    /// The boundary of a chain, in time proportional to the size of the chain.
    ///
    /// # Errors
    /// If the chain belongs to another complex, or is a 0-chain.
    pub fn boundary_of(&self, chain: &Chain<R>) -> Result<Chain<R>, AlgebraError> {
        let p = chain.degree();
        self.basis(p).expect(chain.basis)?;
        let below = self.basis(p.checked_sub(1).ok_or(AlgebraError::BelowDegreeZero)?);
        let terms = chain.terms().flat_map(|(cell, coefficient)| {
            self.walls(p, cell).map(move |(wall, entry)| (wall, entry.clone() * coefficient.clone()))
        });
        Ok(Chain::new(below, terms))
    }

    /// The coboundary of a cochain: on each cell one dimension up, its integral over the boundary.
    ///
    /// # Errors
    /// If the cochain belongs to another complex.
    pub fn coboundary_of(&self, cochain: &Cochain<R>) -> Result<Cochain<R>, AlgebraError> {
        self.basis(cochain.degree()).expect(cochain.basis)?;
        let above = self.basis(cochain.degree().saturating_add(1));
        let integral = |cell: usize| {
            let mut sum = R::zero();
            self.walls(above.degree, cell)
                .for_each(|(wall, entry)| sum.mul_acc(entry, &cochain.values()[wall]));
            sum
        };
        Ok(Cochain::new(above, par::map(above.count, integral)))
    }

    /// The gradient of values at vertices: their difference along each edge.
    ///
    /// # Errors
    /// Unless it is a 0-cochain of this complex.
    pub fn grad(&self, values: &Cochain<R>) -> Result<Cochain<R>, AlgebraError> {
        self.differential(0, values)
    }

    /// The curl of circulations along edges: their sum round each face.
    ///
    /// # Errors
    /// Unless it is a 1-cochain of this complex.
    pub fn curl(&self, circulations: &Cochain<R>) -> Result<Cochain<R>, AlgebraError> {
        self.differential(1, circulations)
    }

    /// The divergence of fluxes through facets: their sum out of each top cell.
    ///
    /// # Errors
    /// Unless it is a cochain of this complex, of one degree less than its dimension.
    pub fn div(&self, fluxes: &Cochain<R>) -> Result<Cochain<R>, AlgebraError> {
        self.differential(self.dimension().saturating_sub(1), fluxes)
    }

    fn differential(&self, p: usize, cochain: &Cochain<R>) -> Result<Cochain<R>, AlgebraError> {
        self.basis(p).expect(cochain.basis)?;
        self.coboundary_of(cochain)
    }

    /// The column of a `p`-cell in its boundary operator.
    pub(super) fn walls(&self, p: usize, cell: usize) -> impl ExactSizeIterator<Item = (usize, &R)> + Clone {
        entries(self.boundary(p), cell)
    }

    /// For each dimension up to `p`, the cells of that dimension that some `p`-cells have, ascending.
    pub(super) fn faces(&self, p: usize, cells: Vec<usize>) -> Vec<Vec<usize>> {
        (1..=p).rev().fold(vec![cells], |mut faces, q| {
            let walls = faces[0].iter().flat_map(|&cell| self.walls(q, cell)).map(|(wall, _)| wall);
            faces.insert(0, ascending(walls));
            faces
        })
    }

    /// The `p`-chain that takes each of these cells once, with its sign.
    pub(crate) fn chain_of_uses(&self, p: usize, uses: impl Iterator<Item = Use>) -> Chain<R> {
        Chain::new(self.basis(p), uses.map(|u| (u.cell(), R::from_integer(u.sign().into()))))
    }

    pub(crate) fn basis(&self, degree: usize) -> Basis {
        Basis { complex: self.identity, degree, count: self.count(degree) }
    }
}

fn matrix<R: Ring>(rows: usize, columns: &Lists<Use>) -> Operator<R> {
    let uses = columns.items();
    let units = [R::one(), -R::one()];
    let indices = par::map(uses.len(), |i| uses[i].cell() as u32);
    let data = par::map(uses.len(), |i| units[usize::from(uses[i].is_negative())].clone());
    Operator::new_csc((rows, columns.len()), columns.starts().to_vec(), indices, data)
}

/// Those of a column, each after its row.
#[inline]
pub(crate) fn entries<R>(
    matrix: &Operator<R>,
    column: usize,
) -> impl ExactSizeIterator<Item = (usize, &R)> + Clone {
    matrix.indptr().outer_inds_sz(column).map(|at| (matrix.indices()[at] as usize, &matrix.data()[at]))
}

/// The matrix with these columns, each in order of row. Zeros are left out.
pub(crate) fn from_columns<T: num_traits::Zero>(
    rows: usize,
    columns: impl Iterator<Item = impl Iterator<Item = (usize, T)>>,
) -> Operator<T> {
    let mut starts = vec![0];
    let mut entries = (Vec::new(), Vec::new());
    for column in columns {
        entries.extend(column.filter(|(_, entry)| !entry.is_zero()).map(|(row, entry)| (row as u32, entry)));
        starts.push(entries.0.len() as u32);
    }
    Operator::new_csc((rows, starts.len() - 1), starts, entries.0, entries.1)
}

/// A matrix with each entry passed through `change(row, column, entry)`. Zeros are left out.
pub(crate) fn changed<S, T: num_traits::Zero>(
    matrix: &Operator<S>,
    change: impl Fn(usize, usize, &S) -> T,
) -> Operator<T> {
    let column = |j: usize| {
        let change = &change;
        matrix.indptr().outer_inds_sz(j).map(move |at| {
            let row = matrix.indices()[at] as usize;
            (row, change(row, j, &matrix.data()[at]))
        })
    };
    from_columns(matrix.rows(), (0..matrix.cols()).map(column))
}
