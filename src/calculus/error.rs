//! Why a computation on cells has no answer.

use crate::algebra::AlgebraError;
use crate::linear::Unsolved;
use crate::model::Error;

/// A problem that cannot be solved on these cells, or with these data.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CalculusError {
    /// A top cell of a given mesh is so thin that its vertices do not tell whether it has any size.
    #[error("cell {0} is too thin to compute on in f64; `merged` joins such cells to their neighbours")]
    DegenerateCell(usize),
    /// A cell of a given mesh cannot be cut exactly.
    #[error(
        "{degree}-cell {cell} has no size, or crosses itself; arrange the facets of the mesh, and cut that"
    )]
    #[non_exhaustive]
    Uncuttable {
        /// Its dimension.
        degree: usize,
        /// Its index.
        cell: usize,
    },
    /// A top cell has too many lower cells for a dense block.
    #[error("cell {cell} has {count} {degree}-cells, too many for dense blocks; subdivide the domain")]
    #[non_exhaustive]
    CellTooLarge {
        /// The largest top cell.
        cell: usize,
        /// The dimension of the cells counted.
        degree: usize,
        /// How many of them it has.
        count: usize,
    },
    /// A cell bounds no top cell, so it has no inner product.
    #[error(
        "{degree}-cell {cell} bounds no top cell; subdivide the domain, or leave out dangling facets and unused vertices"
    )]
    #[non_exhaustive]
    Dangling {
        /// Its dimension.
        degree: usize,
        /// Its index.
        cell: usize,
    },
    /// The material coefficient of this top cell is not positive and finite.
    #[error("the coefficient of cell {0} must be positive and finite")]
    Coefficient(usize),
    /// The data are NaN or infinite on this cell.
    #[error("the data on {degree}-cell {cell} are not finite")]
    #[non_exhaustive]
    NotFinite {
        /// Its dimension.
        degree: usize,
        /// Its index.
        cell: usize,
    },
    /// No value is fixed in the connected part that holds this vertex, so any constant could be added.
    #[error("the problem is singular: no value is fixed in the part that holds vertex {0}")]
    Singular(usize),
    /// The Laplacian has a harmonic form, of which any multiple could be added to a solution.
    #[error("the problem is singular: with these conditions, the domain has a harmonic {0}-form")]
    Harmonic(usize),

    /// A cell has a hole, or touches itself, so the topology of the cells is not that of the space.
    #[error("{degree}-cell {cell} has a hole; subdivide the domain")]
    #[non_exhaustive]
    Holed {
        /// Its dimension.
        degree: usize,
        /// Its index.
        cell: usize,
    },

    /// A length, a time step or a rate of transfer is out of range.
    #[error("the {name} must be positive and finite, but is {value}")]
    #[non_exhaustive]
    Parameter {
        /// What it is.
        name: &'static str,
        /// What was given.
        value: f64,
    },

    /// A subdivision would have too many cells.
    #[error("cells of size {0:e} would be too many to number")]
    TooFine(f64),

    /// More modes were asked for than there are.
    #[error("there are only {0} such modes on these cells")]
    TooFewModes(usize),

    /// Nothing has this name.
    #[error("no operand, label, feature or group is named {0:?}")]
    NoSuchName(String),

    /// The cells, or the operand, that were given are at fault.
    #[error(transparent)]
    Input(#[from] Error),

    /// An iteration has stopped short of the accuracy that it must reach.
    #[error(
        "the solver has not converged: its relative residual is {residual:.1e}; `merged` may mend the cells"
    )]
    #[non_exhaustive]
    NotConverged {
        /// The most that is left of an equation, over the sizes of its terms. For a mode, its relative error.
        residual: f64,
    },

    /// A matrix or its factor cannot be allocated, or has more entries than 32 bits can number.
    #[error("a matrix does not fit in memory: there is no room for {} MB more", bytes.div_ceil(1 << 20))]
    #[non_exhaustive]
    OutOfMemory {
        /// At least so many more were needed.
        bytes: usize,
    },

    /// Where an operator has no mass, a source must have no part in its kernel: a current must have no divergence, and
    /// sources of heat must add up to nothing.
    #[error(
        "the source has no solution: {:.0}% of it is in the kernel, as when a current has a divergence; `least_squares` \
        leaves that part out",
        100.0 * share
    )]
    #[non_exhaustive]
    NoSolution {
        /// The norm of that part, over that of the whole.
        share: f64,
    },

    /// Values were to be interpolated or shared out, in a ring that has no fractions for that.
    #[error("values must be interpolated or shared between cells here, which needs `f64` or `Complex<f64>`")]
    NeedsReals,

    /// The linear system cannot be solved in `f64`.
    #[error("the linear system cannot be solved: {0}")]
    Unsolvable(&'static str),
    /// A chain of top cells has no mass, and so no centre.
    #[error("the chain has no mass, and so no centre")]
    NoMass,
    /// A chain or cochain does not fit.
    #[error(transparent)]
    Algebra(#[from] AlgebraError),
}

impl From<Unsolved> for CalculusError {
    fn from(cause: Unsolved) -> Self {
        match cause {
            Unsolved::OutOfMemory(bytes) => Self::OutOfMemory { bytes },
            Unsolved::NotConverged(residual) => Self::NotConverged { residual },
            Unsolved::Breakdown => Self::Unsolvable("its factorisation failed"),
        }
    }
}

/// Fails at the first of some values on `degree`-cells that is not finite.
pub(super) fn expect_finite(degree: usize, values: &[f64]) -> Result<(), CalculusError> {
    values
        .iter()
        .position(|x| !x.is_finite())
        .map_or(Ok(()), |cell| Err(CalculusError::NotFinite { degree, cell }))
}

pub(super) fn expect_positive(name: &'static str, value: f64) -> Result<(), CalculusError> {
    if value.is_finite() && value > 0.0 { Ok(()) } else { Err(CalculusError::Parameter { name, value }) }
}
