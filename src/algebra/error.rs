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
    /// A cell has a hole, or is glued to itself, where balls are needed.
    #[error("{degree}-cell {cell} is not a ball: it has a hole, or is glued to itself; subdivide it first")]
    #[non_exhaustive]
    NotABall {
        /// Its dimension.
        degree: usize,
        /// Its index.
        cell: usize,
    },
    /// The cells round one do not make a ball, or half of one.
    #[error("the cells do not make a manifold round {degree}-cell {cell}")]
    #[non_exhaustive]
    NotAManifold {
        /// Its dimension.
        degree: usize,
        /// Its index.
        cell: usize,
    },
    /// The value of a filtration is NaN.
    #[error("the value of {degree}-cell {cell} is NaN")]
    #[non_exhaustive]
    NotANumber {
        /// The dimension of the cell.
        degree: usize,
        /// Its index.
        cell: usize,
    },
    /// In a filtration, a cell has a lower value than one of its walls.
    #[error("{degree}-cell {cell} comes before its wall, {}-cell {wall}", degree - 1)]
    #[non_exhaustive]
    BeforeItsWall {
        /// The dimension of the cell.
        degree: usize,
        /// Its index.
        cell: usize,
        /// That of the wall.
        wall: usize,
    },
    /// Persistence was asked for over a ring in which it must divide by an element that has no inverse.
    #[error("the ring is not a field, and at {degree}-cell {cell} the bars depend on which field is taken")]
    #[non_exhaustive]
    NotAField {
        /// The dimension of the cell.
        degree: usize,
        /// Its index.
        cell: usize,
    },
    /// A gluing takes some cells to no one cell.
    #[error("in gluing {gluing}, {}", unmatched(*degree, cells))]
    #[non_exhaustive]
    Unmatched {
        /// Its place among those that were given.
        gluing: usize,
        /// The dimension of the cells.
        degree: usize,
        /// All their indices.
        cells: Vec<usize>,
    },
    /// The boundary of a 0-chain was asked for.
    #[error("there are no chains below degree 0")]
    BelowDegreeZero,
    /// The operands belong to different complexes.
    #[error("the operands belong to different complexes")]
    DifferentComplexes,
}

fn unmatched(degree: usize, cells: &[usize]) -> String {
    const NAMED: usize = 8;
    let named = Vec::from_iter(cells.iter().take(NAMED).map(usize::to_string)).join(", ");
    match cells.len() {
        1 => format!("{degree}-cell {named} has no match"),
        ..=NAMED => format!("{degree}-cells {named} have no match"),
        count => format!("{degree}-cells {named} and {} more have no match", count - NAMED),
    }
}
