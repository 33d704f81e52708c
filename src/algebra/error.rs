//! What can go wrong with chains.

/// A chain that does not fit what it was used with.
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
    /// The boundary of a 0-chain was asked for.
    #[error("there are no chains below degree 0")]
    BelowDegreeZero,
    /// The operands belong to different complexes.
    #[error("the operands belong to different complexes")]
    DifferentComplexes,
}
