//! Sparse factorisation, through faer.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::{LdltRef, SymbolicCholesky, factorize_symbolic_cholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

use super::error::{Unsolved, expect_room};
use super::sparse::{diagonal, diagonal_of, plus};
use crate::algebra::Operator;

/// `L D Lᵀ` of a positive semi-definite matrix plus a share of its diagonal. Empty rows are passed over.
#[derive(Debug)]
pub(crate) struct Factor {
    pattern: SymbolicCholesky<u32>,
    values: Vec<f64>,
    empty: Vec<usize>,
}

impl Factor {
    pub(super) fn new(matrix: &Operator<f64>, shift: f64) -> Result<Self, Unsolved> {
        let n = matrix.rows();
        let own = diagonal_of(matrix);
        let empty = Vec::from_iter((0..n).filter(|&row| own[row] == 0.0));
        let extra = Vec::from_iter(own.iter().map(|&entry| if entry == 0.0 { 1.0 } else { shift * entry }));
        let matrix = plus(matrix, 1.0, &diagonal(&extra))?;

        let starts = matrix.proper_indptr().into_owned();
        let shape = SymbolicSparseColMatRef::new_checked(n, n, &starts, None, matrix.indices());
        let pattern = factorize_symbolic_cholesky(shape, Side::Lower, Default::default(), Default::default())
            .map_err(|_| Unsolved::OutOfMemory(size_of_val(matrix.data())))?;
        let scratch = pattern.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
        let bytes = pattern.len_val() * size_of::<f64>() + scratch.size_bytes();
        expect_room(bytes)?;
        let mut values = vec![0.0; pattern.len_val()];
        let mut scratch = MemBuffer::try_new(scratch).map_err(|_| Unsolved::OutOfMemory(bytes))?;
        pattern
            .factorize_numeric_ldlt(
                &mut values,
                SparseColMatRef::new(shape, matrix.data()),
                Side::Lower,
                Default::default(),
                Par::Seq,
                MemStack::new(&mut scratch),
                Default::default(),
            )
            .map_err(|_| Unsolved::Breakdown)?;
        Ok(Self { pattern, values, empty })
    }

    pub(super) fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut solution = right.to_vec();
        self.empty.iter().for_each(|&row| solution[row] = 0.0);
        let mut scratch = MemBuffer::new(self.pattern.solve_in_place_scratch::<f64>(1, Par::Seq));
        LdltRef::new(&self.pattern, &self.values).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(&mut solution, right.len(), 1),
            Par::Seq,
            MemStack::new(&mut scratch),
        );
        solution
    }
}
