//! Sparse column reduction that keeps the order of the rows. The *pivot* of a column is its last row.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::algebra::rings::Ring;
use crate::bulk::{Lists, NONE, checkpoint};

/// So many columns are subtracted between checkpoints.
const STRIDE: usize = 1 << 12;

/// A row and a coefficient, ordered by the row.
#[derive(Debug)]
struct Entry<R>(u32, R);

impl<R> PartialEq for Entry<R> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<R> Eq for Entry<R> {}

impl<R> PartialOrd for Entry<R> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<R> Ord for Entry<R> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

/// A column under reduction. The terms of a row are added up only when it comes last.
#[derive(Debug, Default)]
pub(super) struct Column<R>(BinaryHeap<Entry<R>>);

impl<R: Ring> Column<R> {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub(super) fn add(&mut self, row: usize, coefficient: R) {
        self.0.push(Entry(row as u32, coefficient));
    }

    /// Takes out its pivot.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<(usize, R)> {
        loop {
            let Entry(row, mut sum) = self.0.pop()?;
            while self.0.peek().is_some_and(|next| next.0 == row) {
                sum = sum + self.0.pop()?.1;
            }
            if !sum.is_zero() {
                return Some((row as usize, sum));
            }
        }
    }
}

/// Columns with distinct pivots. Each is kept without its pivot, and scaled so that this would be -1.
#[derive(Debug)]
pub(super) struct ColumnEchelon<R> {
    /// For each row, the column whose pivot it is.
    owners: Vec<u32>,
    columns: Lists<(u32, R)>,
}

impl<R: Ring> ColumnEchelon<R> {
    pub(super) fn new(rows: usize) -> Self {
        Self { owners: vec![NONE; rows], columns: Lists::default() }
    }

    /// The rest of the column whose pivot a row is.
    #[inline]
    pub(super) fn column(&self, row: usize) -> Option<&[(u32, R)]> {
        (self.owners[row] != NONE).then(|| &self.columns[self.owners[row] as usize])
    }

    /// Subtracts its columns from another, until that has a pivot of its own, and takes that out.
    #[inline]
    pub(super) fn reduce(&self, column: &mut Column<R>) -> Option<(usize, R)> {
        for step in 1.. {
            let (row, factor) = column.pop()?;
            let Some(rest) = self.column(row) else { return Some((row, factor)) };
            rest.iter().for_each(|(row, entry)| column.add(*row as usize, factor.clone() * entry.clone()));
            if step % STRIDE == 0 {
                checkpoint();
            }
        }
        None
    }

    /// Takes in a column that has been reduced, given the row and the inverse of the pivot that was taken out of it.
    #[inline]
    pub(super) fn insert(&mut self, row: usize, inverse: R, column: &mut Column<R>) {
        self.owners[row] = self.columns.len() as u32;
        let rest = std::iter::from_fn(|| column.pop());
        self.columns.push(rest.map(|(row, entry)| (row as u32, -(entry * inverse.clone()))));
    }
}
