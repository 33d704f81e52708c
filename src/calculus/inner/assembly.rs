//! Adding up the blocks of elements: straight into the pattern of a sparse matrix, or into its product with a vector.
//!
//! Each entry is added up in the order of the elements. So it is exactly symmetric, and the same on any threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::blocks::Blocks;
use super::discretisation::Discretisation;
use super::material::{Bilinear, Integrand};
use crate::algebra::Operator;
use crate::bulk::{Job, Lists, Meter, NONE, par};
use crate::calculus::error::CalculusError;
use crate::linear::{Unsolved, expect_room, largest, retained};

/// The most rows in the dense block of one cell.
const MAX_BLOCK: usize = 2048;

/// Blocks with about so many entries are made by one task, and so many tasks' are held at once.
const TASK: usize = 1 << 14;
const TASKS: usize = 32;

/// Runs of so many rows are dealt out to the threads in turn.
const RUN: usize = 64;

impl dyn Discretisation {
    /// The matrix on `p`-cochains that is the sum of some terms.
    pub(in crate::calculus) fn assemble(
        &self,
        p: usize,
        terms: &[Integrand<'_>],
        job: &Job,
    ) -> Result<Operator<f64>, CalculusError> {
        let n = self.complex().count(p);
        let terms = self.checked(p, terms)?;
        if terms.is_empty() {
            return Ok(Operator::new_csc((n, n), vec![0; n + 1], Vec::new(), Vec::new()));
        }
        let (pattern, grain) = self.pattern(p)?;
        let (starts, rows) = pattern.into_parts();
        let sums = Vec::from_iter(par::filled(rows.len(), 0).into_iter().map(AtomicU64::new));
        let meter = Meter::new(Some(job), "assemble", terms.iter().map(|(material, _)| material.count).sum());
        let threads = if n > par::GRAIN { rayon::current_num_threads() } else { 1 };
        for term in terms {
            self.batches(p, term, grain, &mut |batches| {
                // Only one thread ever adds to a column.
                par::chunks(threads, 1, |thread| {
                    let blocks =
                        batches.iter().flat_map(|blocks| blocks.cells.iter().zip(blocks.entries.iter()));
                    for (cells, entries) in blocks {
                        let own = cells
                            .iter()
                            .enumerate()
                            .filter(|&(_, &j)| j as usize / RUN % threads == thread.start);
                        for (i, &j) in own {
                            let column = starts[j as usize] as usize..starts[j as usize + 1] as usize;
                            let (rows, sums) = (&rows[column.clone()], &sums[column]);
                            for (row, entry) in cells.iter().zip(&entries[i * cells.len()..]) {
                                let sum = &sums[rows.partition_point(|other| other < row)];
                                sum.store((f64::from_bits(sum.load(Relaxed)) + entry).to_bits(), Relaxed);
                            }
                        }
                    }
                });
                meter.advance(batches.iter().map(|blocks| blocks.cells.len()).sum());
            })?;
        }
        let entries = Vec::from_iter(sums.into_iter().map(|sum| f64::from_bits(sum.into_inner())));
        if !largest(&entries).is_finite() {
            return Err(CalculusError::Unsolvable("its entries overflow"));
        }
        let has_zeros = par::count(entries.len(), |i| entries[i] == 0.0) > 0;
        let matrix = Operator::new_csc((n, n), starts, rows, entries);
        Ok(if has_zeros { retained(matrix, |_, _, entry| entry) } else { matrix })
    }

    /// The product of that matrix with some values.
    pub(in crate::calculus) fn apply(
        &self,
        p: usize,
        terms: &[Integrand<'_>],
        values: &[f64],
    ) -> Result<Vec<f64>, CalculusError> {
        let mut product = vec![0.0; values.len()];
        let terms = self.checked(p, terms)?;
        let grain = if terms.is_empty() { 1 } else { self.grain(p)? };
        for term in terms {
            self.batches(p, term, grain, &mut |batches| {
                let value = |cell: usize| values[cell];
                let parts = par::map_by(batches.len(), 1, |i| Vec::from_iter(batches[i].products(&value)));
                parts.into_iter().flatten().for_each(|(_, cell, amount)| product[cell] += amount);
            })?;
        }
        Ok(product)
    }

    /// Those of some terms that weigh anything, if the cells that they weigh all bound top cells.
    fn checked<'a>(&self, p: usize, terms: &[Integrand<'a>]) -> Result<Vec<Integrand<'a>>, CalculusError> {
        let weighed = |(_, order): &Integrand<'_>| p.saturating_add(usize::from(*order != Bilinear::Star));
        let terms = Vec::from_iter(terms.iter().copied().filter(|term| weighed(term) <= term.0.degree));
        for term in &terms {
            self.expect_no_dangling(weighed(term))?;
            if term.0.degree < self.complex().dimension() && term.0.count > 0 {
                self.expect_no_dangling(term.0.degree)?;
            }
        }
        self.prepare()?;
        Ok(terms)
    }

    /// Hands on the blocks of all the elements, in order, a few tasks' at a time.
    fn batches(
        &self,
        p: usize,
        term: Integrand<'_>,
        grain: usize,
        take: &mut dyn FnMut(&[Blocks]),
    ) -> Result<(), CalculusError> {
        for first in (0..term.0.count).step_by(grain * TASKS) {
            let count = (term.0.count - first).min(grain * TASKS);
            let batches =
                par::chunks(count, grain, |some| self.blocks(p, term, &mut some.map(|i| first + i)));
            take(&batches.into_iter().collect::<Result<Vec<_>, _>>()?);
        }
        Ok(())
    }

    /// How many elements make a task, unless a block is too large.
    fn grain(&self, p: usize) -> Result<usize, CalculusError> {
        let top = self.complex().dimension();
        grain(p, &par::map(self.complex().count(top), |cell| self.faces(top, cell, p).len() as u32))
    }

    /// For each `p`-cell, those that share a top cell with it, ascending; and the [grain](Self::grain). There must be
    /// room for a value at each.
    fn pattern(&self, p: usize) -> Result<(Lists<u32>, usize), CalculusError> {
        let (top, n) = (self.complex().dimension(), self.complex().count(p));
        let count = self.complex().count(top);
        expect_room(6 * size_of_val(self.levels()[top - 1].items()))?;
        let faces =
            Lists::build(count, |cell, own| own.extend(self.faces(top, cell, p).iter().map(|&it| it as u32)));
        let grain = grain(p, &par::map(count, |cell| faces[cell].len() as u32))?;
        expect_room(4 * size_of_val(faces.items()))?;
        let fans = Lists::group(n, count, |cell, pairs| {
            pairs.extend(faces[cell].iter().map(|&face| (face, cell as u32)))
        });

        let parts =
            par::chunks(n, n.div_ceil(4 * rayon::current_num_threads()).max(par::COSTLY_GRAIN), |some| {
                // The last column that each row was seen in.
                let (mut seen, mut part, mut rows) = (vec![NONE; n], Lists::default(), Vec::new());
                for j in some {
                    rows.resize(
                        rows.len().max(fans[j].iter().map(|&cell| faces[cell as usize].len()).sum()),
                        0,
                    );
                    let mut found = 0;
                    for &row in fans[j].iter().flat_map(|&cell| &faces[cell as usize]) {
                        rows[found] = row;
                        found +=
                            usize::from(std::mem::replace(&mut seen[row as usize], j as u32) != j as u32);
                    }
                    rows[..found].sort_unstable();
                    part.try_push(&rows[..found]).ok_or(Unsolved::OutOfMemory(size_of_val(part.items())))?;
                }
                Ok::<_, Unsolved>(part)
            });
        drop((faces, fans));
        let parts = parts.into_iter().collect::<Result<Vec<_>, _>>()?;
        let total: usize = parts.iter().map(|part| part.items().len()).sum();
        let bytes = total * (size_of::<u32>() + size_of::<f64>());
        u32::try_from(total).map_err(|_| Unsolved::OutOfMemory(bytes))?;
        expect_room(bytes)?;
        Ok((Lists::concat(parts), grain))
    }
}

/// The same, from the number of `p`-cells of each top cell.
fn grain(p: usize, counts: &[u32]) -> Result<usize, CalculusError> {
    match counts.iter().map(|&count| count as usize).enumerate().max_by_key(|&(_, count)| count) {
        Some((cell, count)) if count > MAX_BLOCK => {
            Err(CalculusError::CellTooLarge { cell, degree: p, count })
        }
        _ => Ok((TASK * counts.len())
            .div_ceil(1 + counts.iter().map(|&n| (n * n) as usize).sum::<usize>())
            .max(1)),
    }
}
