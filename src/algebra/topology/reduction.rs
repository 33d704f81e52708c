//! Sparse Smith reduction of a chain complex, from the top degree down.
//!
//! One operation does all the work: a cell's place in the basis is taken by itself plus a multiple
//! of another. That adds columns in its own boundary matrix, and subtracts rows in the one above.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use crate::algebra::complex::ChainComplex;
use crate::algebra::rings::{Euclidean, Ring};
use crate::bulk::checkpoint;

/// What is left of the cells of one dimension.
#[derive(Clone, Debug)]
pub(super) struct Reduced<R> {
    /// The basis elements that are cycles, of which no multiple bounds.
    pub(super) free: Vec<u32>,
    /// Those of which a multiple bounds, with the least such. Each order divides the next.
    pub(super) torsion: Vec<(u32, R)>,
    /// For each basis element, what was added to it: when, which other, and how many times.
    history: Vec<Vec<(usize, u32, R)>>,
}

impl<R: Ring> Reduced<R> {
    /// A basis element as a sum of the original cells, by undoing the changes, the latest first.
    pub(super) fn expand(&self, element: u32) -> BTreeMap<u32, R> {
        let mut sum = BTreeMap::from([(element, R::one())]);
        let before = |time: usize, cell: u32| {
            let steps = self.history[cell as usize].iter().enumerate();
            steps.take_while(move |(_, step)| step.0 < time).map(move |(i, step)| (step.0, cell, i))
        };
        let mut pending: BinaryHeap<_> = before(usize::MAX, element).collect();
        while let Some((time, cell, i)) = pending.pop() {
            let (_, source, factor) = &self.history[cell as usize][i];
            let weight = sum[&cell].clone();
            let total = sum.entry(*source).or_insert_with(|| {
                pending.extend(before(time, *source));
                R::zero()
            });
            total.mul_acc(factor, &weight);
        }
        sum
    }
}

/// A boundary matrix under reduction.
struct Reduction<R> {
    columns: Vec<BTreeMap<u32, R>>,
    /// The columns that have an entry in each row.
    rows: Vec<BTreeSet<u32>>,
    is_paired: Vec<bool>,
    reduced: Reduced<R>,
    time: usize,
}

impl<R: Euclidean> Reduction<R> {
    fn new(complex: &ChainComplex<R>, p: usize) -> Self {
        let (height, width) = complex.boundary(p).shape();
        let column =
            |cell| complex.walls(p, cell).map(|(wall, entry)| (wall as u32, entry.clone())).collect();
        let columns: Vec<BTreeMap<_, _>> = (0..width).map(column).collect();
        let mut rows = vec![BTreeSet::new(); height];
        for (j, column) in (0..).zip(&columns) {
            column.keys().for_each(|&i| _ = rows[i as usize].insert(j));
        }
        let reduced = Reduced { free: Vec::new(), torsion: Vec::new(), history: vec![Vec::new(); width] };
        Self { columns, rows, is_paired: vec![false; width], reduced, time: 0 }
    }

    fn add_to_entry(&mut self, row: u32, column: u32, amount: R) {
        let entries = &mut self.columns[column as usize];
        let sum = entries.remove(&row).map_or_else(|| amount.clone(), |entry| entry + amount.clone());
        if sum.is_zero() {
            self.rows[row as usize].remove(&column);
        } else {
            entries.insert(row, sum);
            self.rows[row as usize].insert(column);
        }
    }

    fn add_column(&mut self, target: u32, factor: R, source: u32) {
        checkpoint();
        let added = std::mem::take(&mut self.columns[source as usize]);
        added.iter().for_each(|(&row, entry)| self.add_to_entry(row, target, factor.clone() * entry.clone()));
        self.columns[source as usize] = added;
        self.time += 1;
        self.reduced.history[target as usize].push((self.time, source, factor));
    }

    fn remove_column(&mut self, column: u32) -> BTreeMap<u32, R> {
        self.is_paired[column as usize] = true;
        let entries = std::mem::take(&mut self.columns[column as usize]);
        entries.keys().for_each(|&row| _ = self.rows[row as usize].remove(&column));
        entries
    }

    fn entry(&self, [row, column]: [u32; 2]) -> R {
        self.columns[column as usize][&row].clone()
    }

    /// Reduces the rest of a pivot's row to remainders, and returns the place of one that is not zero.
    fn clear_row(&mut self, [row, column]: [u32; 2]) -> Option<[u32; 2]> {
        let pivot = self.entry([row, column]);
        for other in self.rows[row as usize].clone().into_iter().filter(|&other| other != column) {
            self.add_column(other, -self.entry([row, other]).quotient(&pivot), column);
        }
        self.rows[row as usize].iter().find(|&&other| other != column).map(|&other| [row, other])
    }

    /// The same for its column, once its row is clear. That changes the basis of the cells `below`.
    fn clear_column(&mut self, [row, column]: [u32; 2], below: &mut Self) -> Option<[u32; 2]> {
        let pivot = self.entry([row, column]);
        for (other, entry) in
            self.columns[column as usize].clone().into_iter().filter(|(other, _)| *other != row)
        {
            let factor = entry.quotient(&pivot);
            self.add_to_entry(other, column, -(factor.clone() * pivot.clone()));
            below.add_column(row, factor, other);
        }
        self.columns[column as usize].keys().find(|&&other| other != row).map(|&other| [other, column])
    }

    /// Takes out a pivot whose row is clear. Its row's cell is a cycle, and needs no more work.
    fn pair(&mut self, [row, column]: [u32; 2], below: &mut Self) -> BTreeMap<u32, R> {
        below.remove_column(row);
        self.remove_column(column)
    }

    /// Pivots on units, in the shortest row first and its shortest column, which keeps fill-in low.
    fn reduce_by_units(&mut self, below: &mut Self) {
        let mut queue: BinaryHeap<_> =
            (0..).zip(&self.rows).map(|(row, entries)| Reverse((entries.len(), row))).collect();
        while let Some(Reverse((length, row))) = queue.pop() {
            let entries = &self.rows[row as usize];
            if entries.len() != length {
                continue;
            }
            let units = entries.iter().filter(|&&column| self.entry([row, column]).is_unit());
            if let Some(&column) = units.min_by_key(|&&column| self.columns[column as usize].len()) {
                self.clear_row([row, column]);
                let changed = self.pair([row, column], below);
                queue.extend(changed.into_keys().map(|row| Reverse((self.rows[row as usize].len(), row))));
            }
        }
    }

    /// Euclid's algorithm on what is left. Each move of the pivot is to a smaller remainder.
    fn reduce_by_remainders(&mut self, below: &mut Self) {
        let left: Vec<u32> =
            (0..).zip(&self.columns).filter(|(_, entries)| !entries.is_empty()).map(|(j, _)| j).collect();
        let find = |matrix: &Self, test: &dyn Fn(&R) -> bool| {
            left.iter().find_map(|&j| {
                matrix.columns[j as usize].iter().find(|(_, entry)| test(entry)).map(|(&i, _)| [i, j])
            })
        };
        while let Some(mut pivot) = find(self, &|_| true) {
            loop {
                if let Some(smaller) = self.clear_row(pivot).or_else(|| self.clear_column(pivot, below)) {
                    pivot = smaller;
                    continue;
                }
                // The pivot must divide all that is left, or else take in a column that it does not.
                let order = self.entry(pivot);
                let Some([_, other]) = find(self, &|entry| !order.divides(entry)) else { break };
                self.add_column(pivot[1], R::one(), other);
            }
            let order = self.entry(pivot);
            below.reduced.torsion.extend((!order.is_unit()).then(|| (pivot[0], order.canonical())));
            self.pair(pivot, below);
        }
    }
}

/// What is left in each dimension.
pub(super) fn reduce<R: Euclidean>(complex: &ChainComplex<R>) -> Vec<Reduced<R>> {
    let mut matrix = Reduction::new(complex, complex.dimension());
    let mut all = Vec::new();
    for p in (0..=complex.dimension()).rev() {
        let mut below = Reduction::new(complex, p.checked_sub(1).unwrap_or(usize::MAX));
        matrix.reduce_by_units(&mut below);
        matrix.reduce_by_remainders(&mut below);
        let free = (0..)
            .zip(&matrix.is_paired)
            .filter(|(_, is_paired)| !**is_paired)
            .map(|(cell, _)| cell)
            .collect();
        all.insert(0, Reduced { free, ..std::mem::replace(&mut matrix, below).reduced });
    }
    all
}
