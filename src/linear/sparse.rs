//! Sparse matrices, in parallel. A column is the unit of work, so the quick product is that with the transpose.

use super::error::{Unsolved, expect_room};
use super::vectors::update_by;
use crate::algebra::{Operator, from_columns};
use crate::bulk::par;

/// So many entries repay a task.
const GRAIN: usize = 8 * par::GRAIN;

/// The bytes of an entry, with its row.
const ENTRY: usize = size_of::<u32>() + size_of::<f64>();

/// The rows and the entries of a column.
#[inline(always)]
pub(crate) fn column(matrix: &Operator<f64>, j: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
    let range = matrix.indptr().outer_inds_sz(j);
    matrix.indices()[range.clone()]
        .iter()
        .zip(&matrix.data()[range])
        .map(|(&row, &entry)| (row as usize, entry))
}

/// `job` on each column.
#[inline(always)]
pub(super) fn by_column(matrix: &Operator<f64>, job: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
    par::map_by(matrix.cols(), grain(matrix), job)
}

/// Gives the entry of a vector for each column the value that `change` makes of its place and its old one.
#[inline(always)]
pub(super) fn update_by_column(
    matrix: &Operator<f64>,
    values: &mut [f64],
    change: impl Fn(usize, f64) -> f64 + Sync,
) {
    update_by(grain(matrix), values, change);
}

fn grain(matrix: &Operator<f64>) -> usize {
    matrix.cols().div_ceil(1 + matrix.nnz() / GRAIN).max(1)
}

/// For each column, what `finish` makes of its number and its product with a vector.
#[inline(always)]
pub(super) fn apply_with(
    matrix: &Operator<f64>,
    vector: &[f64],
    finish: impl Fn(usize, f64) -> f64 + Sync,
) -> Vec<f64> {
    let starts = matrix.proper_indptr();
    let (starts, rows, entries) = (&starts[..], matrix.indices(), matrix.data());
    by_column(matrix, |j| {
        let range = starts[j] as usize..starts[j + 1] as usize;
        let terms = rows[range.clone()].iter().zip(&entries[range]);
        finish(j, terms.fold(0.0, |sum, (&row, entry)| sum + entry * vector[row as usize]))
    })
}

/// For a symmetric matrix this is its own product, and the quick way to it.
pub(crate) fn apply_transposed(matrix: &Operator<f64>, vector: &[f64]) -> Vec<f64> {
    apply_with(matrix, vector, |_, product| product)
}

pub(crate) fn apply(matrix: &Operator<f64>, vector: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; matrix.rows()];
    sprs::prod::mul_acc_mat_vec_csc(matrix.view(), vector, &mut product[..]);
    product
}

pub(crate) fn transpose(matrix: &Operator<f64>) -> Result<Operator<f64>, Unsolved> {
    expect_room(ENTRY * matrix.nnz())?;
    Ok(matrix.transpose_view().to_csc())
}

pub(crate) fn diagonal(values: &[f64]) -> Operator<f64> {
    from_columns(values.len(), values.iter().enumerate().map(|(i, &value)| std::iter::once((i, value))))
}

pub(crate) fn diagonal_of(matrix: &Operator<f64>) -> Vec<f64> {
    by_column(matrix, |j| column(matrix, j).find(|&(row, _)| row == j).map_or(0.0, |(_, entry)| entry))
}

/// With each entry passed through `change(row, column, entry)`, in the same memory. Zeros are left out.
pub(crate) fn retained(matrix: Operator<f64>, change: impl Fn(usize, usize, f64) -> f64) -> Operator<f64> {
    let shape = matrix.shape();
    let (mut starts, mut rows, mut entries) = matrix.into_raw_storage();
    let (mut from, mut kept) = (0, 0);
    for (j, end) in starts[1..].iter_mut().enumerate() {
        for at in std::mem::replace(&mut from, *end as usize)..*end as usize {
            (rows[kept], entries[kept]) = (rows[at], change(rows[at] as usize, j, entries[at]));
            kept += usize::from(entries[kept] != 0.0);
        }
        *end = kept as u32;
    }
    rows.truncate(kept);
    rows.shrink_to_fit();
    entries.truncate(kept);
    entries.shrink_to_fit();
    Operator::new_csc(shape, starts, rows, entries)
}

/// A sparse column that is being added up.
pub(crate) struct Accumulator {
    sums: Vec<f64>,
    is_used: Vec<bool>,
    /// The first `count` are those that are used. There is a spare place, so that adding needs no branch.
    rows: Vec<u32>,
    count: usize,
}

impl Accumulator {
    pub(super) fn new(rows: usize) -> Self {
        Self { sums: vec![0.0; rows], is_used: vec![false; rows], rows: vec![0; rows + 1], count: 0 }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, row: usize, amount: f64) {
        self.rows[self.count] = row as u32;
        self.count += usize::from(!std::mem::replace(&mut self.is_used[row], true));
        self.sums[row] += amount;
    }

    #[inline(always)]
    pub(crate) fn add_column(&mut self, factor: f64, matrix: &Operator<f64>, j: usize) {
        column(matrix, j).for_each(|(row, entry)| self.add(row, factor * entry));
    }

    /// Empties it.
    #[inline(always)]
    pub(super) fn drain(&mut self) -> impl Iterator<Item = (usize, f64)> {
        self.rows[..std::mem::take(&mut self.count)].iter().map(|&row| {
            self.is_used[row as usize] = false;
            (row as usize, std::mem::take(&mut self.sums[row as usize]))
        })
    }
}

/// Adds up one column, given its number.
pub(crate) type ColumnWriter<'a> = Box<dyn FnMut(usize, &mut Accumulator) + 'a>;

/// The matrix of some shape whose columns are added up by writers. Each task makes one of those. Zeros are left out.
pub(crate) fn build<'a>(
    (rows, columns): (usize, usize),
    writer: &(dyn Fn() -> ColumnWriter<'a> + Sync),
) -> Result<Operator<f64>, Unsolved> {
    let grain = columns.div_ceil(4 * rayon::current_num_threads()).max(par::COSTLY_GRAIN);
    let parts = par::chunks(columns, grain, |some| {
        expect_room((ENTRY + 1) * rows)?;
        let (mut write, mut sum) = (writer(), Accumulator::new(rows));
        let (mut lengths, mut places, mut entries) = (Vec::with_capacity(some.len()), Vec::new(), Vec::new());
        for j in some {
            write(j, &mut sum);
            sum.rows[..sum.count].sort_unstable();
            let room = places.try_reserve(sum.count).and_then(|()| entries.try_reserve(sum.count));
            room.map_err(|_| Unsolved::OutOfMemory(ENTRY * places.len()))?;
            for (row, entry) in sum.drain().filter(|&(_, entry)| entry != 0.0) {
                places.push(row as u32);
                entries.push(entry);
            }
            lengths.push(places.len());
        }
        Ok((lengths, places, entries))
    });
    let parts = parts.into_iter().collect::<Result<Vec<_>, _>>()?;
    let total: usize = parts.iter().map(|(_, places, _)| places.len()).sum();
    u32::try_from(total).map_err(|_| Unsolved::OutOfMemory(ENTRY * total))?;
    expect_room(ENTRY * total)?;
    let (mut starts, mut places, mut entries) =
        (vec![0], Vec::with_capacity(total), Vec::with_capacity(total));
    for part in parts {
        starts.extend(part.0.iter().map(|end| (places.len() + end) as u32));
        places.extend(part.1);
        entries.extend(part.2);
    }
    Ok(Operator::new_csc((rows, columns), starts, places, entries))
}

/// `a + factor b`.
pub(crate) fn plus(a: &Operator<f64>, factor: f64, b: &Operator<f64>) -> Result<Operator<f64>, Unsolved> {
    build(a.shape(), &|| {
        Box::new(|j, sum| {
            sum.add_column(1.0, a, j);
            sum.add_column(factor, b, j);
        })
    })
}

/// `down (inner + diag(extra)) up`. Without `extra`, that is empty.
pub(super) fn triple_product(
    [down, inner, up]: [&Operator<f64>; 3],
    extra: &[f64],
) -> Result<Operator<f64>, Unsolved> {
    build((down.rows(), up.cols()), &|| {
        let mut middle = Accumulator::new(inner.rows());
        Box::new(move |j, sum| {
            for (k, factor) in column(up, j) {
                middle.add_column(factor, inner, k);
                extra.get(k).into_iter().for_each(|entry| middle.add(k, factor * entry));
            }
            middle.drain().for_each(|(k, factor)| sum.add_column(factor, down, k));
        })
    })
}

/// `outerᵀ inner outer`, exactly symmetric.
pub(crate) fn sandwich(inner: &Operator<f64>, outer: &Operator<f64>) -> Result<Operator<f64>, Unsolved> {
    let mut half = triple_product([&transpose(outer)?, inner, outer], &[])?;
    half.scale(0.5);
    plus(&half, 1.0, &transpose(&half)?)
}
