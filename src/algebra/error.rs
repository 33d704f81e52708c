//! What can go wrong with chains.

/// A chain, cochain or matrix that does not fit what it was used with, or cells that make no complex.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AlgebraError {
    /// A cell index is past the end.
    #[error("there is no {degree}-cell {cell}: the complex has {count}")]
    #[non_exhaustive]
    NoSuchCell {
        /// The dimension of the cell.
        degree: usize,
        /// The index given.
        cell: usize,
        /// How many cells of that dimension there are.
        count: usize,
    },
    /// The degree is not the one that the operation needs.
    #[error("expected degree {expected}, found degree {found}")]
    #[non_exhaustive]
    WrongDegree {
        /// The degree needed.
        expected: usize,
        /// The degree given.
        found: usize,
    },
    /// There is not one value, or one row, for each cell.
    #[error("there are {count} {degree}-cells, but {found} values or rows were given for them")]
    #[non_exhaustive]
    WrongLength {
        /// The dimension of the cells.
        degree: usize,
        /// How many there are.
        count: usize,
        /// How many values or rows were given.
        found: usize,
    },
    /// A cell, as it was described, cannot be part of a complex.
    #[error("{degree}-cell {cell} {reason}")]
    #[non_exhaustive]
    BadCell {
        /// Its dimension.
        degree: usize,
        /// Its place in the list or the matrix that was given.
        cell: usize,
        /// What is wrong with it.
        reason: &'static str,
    },
    /// The boundary of a 0-chain was asked for.
    #[error("there are no chains below degree 0")]
    BelowDegreeZero,
    /// The operands belong to different complexes.
    #[error("the operands belong to different complexes")]
    DifferentComplexes,
}
