//! Which cell of a filtration ends the class that each other one starts.
//!
//! The pivots of a boundary matrix, with its cells in order, are those pairs. So are those of its transpose in the
//! reverse order. A cell that is paired in one matrix is left out of the next: as a column that is *clearing*, and
//! as a row *compression*. The transposes go from the low degrees up, which leaves few columns that come to zero.
//! Where no column has more than two entries, as with the edges and with the facets of a manifold, the reduction is
//! a union-find.

use super::echelon::{Column, ColumnEchelon};
use crate::algebra::complex::ChainComplex;
use crate::algebra::error::AlgebraError;
use crate::algebra::rings::{Euclidean, Homological};
use crate::bulk::{Lists, NONE, checkpoint, par};

/// The cells of one dimension, in the order in which they come.
#[derive(Debug)]
pub(super) struct Filtration {
    pub(super) cells: Vec<u32>,
    /// The place of each cell in that order.
    pub(super) ranks: Vec<u32>,
    /// For each cell, the one of a dimension more that ends the class that it starts, if any.
    pub(super) deaths: Vec<u32>,
    pub(super) is_paired: Vec<bool>,
}

impl Filtration {
    pub(super) fn new(values: &[f64]) -> Self {
        let cells = crate::bulk::order_of(values);
        let ranks = par::scatter(cells.len(), cells.len(), |rank| (cells[rank] as usize, rank as u32));
        Self { deaths: par::filled(cells.len(), NONE), is_paired: vec![false; cells.len()], cells, ranks }
    }
}

/// The entries 1 and -1 are known by their place in a list, and any other by its place in the matrix, after those.
const SIGNS: usize = 2;

impl<R: Homological> ChainComplex<R> {
    pub(super) fn pair_off(&self, degrees: &mut [Filtration]) -> Result<(), AlgebraError> {
        let top = self.dimension();
        let mut users = vec![0u8; self.count(top.saturating_sub(1))];
        self.boundary(top)
            .indices()
            .iter()
            .for_each(|&facet| users[facet as usize] = users[facet as usize].min(2) + 1);
        let mut order = Vec::from_iter(1..=top);
        if top > 2 && users.iter().all(|&count| count <= 2) {
            order[1..].rotate_right(1);
        }
        for p in order {
            let [below, above] = &mut degrees[p - 1..=p] else { unreachable!("the range has two") };
            self.pair_with_walls(p, below, above)?;
        }
        Ok(())
    }

    fn pair_with_walls(
        &self,
        p: usize,
        below: &mut Filtration,
        above: &mut Filtration,
    ) -> Result<(), AlgebraError> {
        let (matrix, signs) = (self.boundary(p), [R::one(), -R::one()]);
        let (height, width) = matrix.shape();
        let is_transposed = p > 1;
        let shape = if is_transposed { [height, width] } else { [width, height] };
        let columns = Lists::group(shape[0], width, |cell, entries| {
            for at in matrix.indptr().outer_inds_sz(cell).filter(|_| !above.is_paired[cell]) {
                let wall = matrix.indices()[at] as usize;
                if !below.is_paired[wall] {
                    let code =
                        signs.iter().position(|sign| *sign == matrix.data()[at]).unwrap_or(SIGNS + at) as u32;
                    let (i, j) = (below.ranks[wall], above.ranks[cell]);
                    entries.push(match is_transposed {
                        true => (height as u32 - 1 - i, [width as u32 - 1 - j, code]),
                        false => (j, [i, code]),
                    });
                }
            }
        });
        let cells = |column: usize, row: usize| {
            let (i, j) = if is_transposed { (height - 1 - column, width - 1 - row) } else { (row, column) };
            [below.cells[i], above.cells[j]].map(|cell| cell as usize)
        };
        let entry = |code: u32| {
            signs.get(code as usize).unwrap_or_else(|| &matrix.data()[code as usize - SIGNS]).to_exact()
        };
        let pivots = match columns.iter().all(|column| column.len() <= 2) {
            true => by_union_find(&columns, shape[1], entry),
            false => by_echelon(&columns, shape[1], entry),
        };
        let pivots = pivots
            .map_err(|[column, row]| AlgebraError::NotAField { degree: p, cell: cells(column, row)[1] })?;
        for [wall, cell] in par::map(pivots.len(), |i| cells(pivots[i][0] as usize, pivots[i][1] as usize)) {
            (below.deaths[wall], below.is_paired[wall], above.is_paired[cell]) = (cell as u32, true, true);
        }
        Ok(())
    }
}

/// The column and the row of each pivot, or of one that has no inverse.
type Pivots = Result<Vec<[u32; 2]>, [usize; 2]>;

fn inverse<R: Euclidean>(x: &R) -> Option<R> {
    Some(R::one().quotient(x)).filter(|inverse| inverse.clone() * x.clone() == R::one())
}

fn by_echelon<R: Euclidean>(columns: &Lists<[u32; 2]>, rows: usize, entry: impl Fn(u32) -> R) -> Pivots {
    let (mut echelon, mut column, mut pivots) = (ColumnEchelon::new(rows), Column::default(), Vec::new());
    for (j, entries) in columns.iter().enumerate() {
        entries.iter().for_each(|&[row, code]| column.add(row as usize, entry(code)));
        if let Some((row, pivot)) = echelon.reduce(&mut column) {
            echelon.insert(row, inverse(&pivot).ok_or([j, row])?, &mut column);
            pivots.push([j, row].map(|i| i as u32));
        }
        if j % par::GRAIN == 0 {
            checkpoint();
        }
    }
    Ok(pivots)
}

/// Modulo the columns so far, each row is a multiple of its parent, which is earlier; or zero times a spare row at
/// the end. A root is its own parent.
fn by_union_find<R: Euclidean>(columns: &Lists<[u32; 2]>, rows: usize, entry: impl Fn(u32) -> R) -> Pivots {
    let mut parents = par::map(rows + 1, |row| (row as u32, R::one()));
    let zero = || (rows as u32, R::zero());
    let mut pivots = Vec::new();
    for (j, entries) in columns.iter().enumerate().filter(|(_, entries)| !entries.is_empty()) {
        let mut root = |&[mut row, code]: &[u32; 2]| {
            let mut times = entry(code);
            while parents[row as usize].0 != row && !times.is_zero() {
                let (parent, near) = parents[row as usize].clone();
                let (grandparent, far) = parents[parent as usize].clone();
                parents[row as usize] = (grandparent, near * far);
                (row, times) = (grandparent, times * parents[row as usize].1.clone());
            }
            (!times.is_zero()).then_some((row, times))
        };
        let (pivot, rest) = match (root(&entries[0]), entries.get(1).and_then(root)) {
            (Some(a), Some(b)) if a.0 == b.0 => ((a.0, a.1 + b.1), zero()),
            (Some(a), Some(b)) => {
                if a.0 > b.0 {
                    (a, b)
                } else {
                    (b, a)
                }
            }
            (Some(only), None) | (None, Some(only)) => (only, zero()),
            (None, None) => continue,
        };
        if !pivot.1.is_zero() {
            let inverse = inverse(&pivot.1).ok_or([j, pivot.0 as usize])?;
            parents[pivot.0 as usize] = (rest.0, -(rest.1 * inverse));
            pivots.push([j as u32, pivot.0]);
        }
        if j % par::GRAIN == 0 {
            checkpoint();
        }
    }
    Ok(pivots)
}
