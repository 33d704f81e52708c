//! Why an input is refused.

use super::fill::Fill;
use super::operand::Operand;
use crate::algebra::AlgebraError;
use crate::bulk::Overflow;
use crate::exact::MAX_COORDINATE;

/// Bad input. Vertices, facets and operands are counted from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is not a number, or is larger in magnitude than [`MAX_COORDINATE`].
    #[error(
        "vertex {vertex}: the coordinate {value:e} is not a number between -{MAX_COORDINATE:e} and {MAX_COORDINATE:e}"
    )]
    #[non_exhaustive]
    Coordinate {
        /// The vertex that has it.
        vertex: usize,
        /// The coordinate.
        value: f64,
    },
    /// A facet or a cell names a vertex that does not exist.
    #[error("{kind} {element}: there is no vertex {index}, as there are only {count}")]
    #[non_exhaustive]
    Index {
        /// `"facet"` or `"cell"`.
        kind: &'static str,
        /// Which facet or cell.
        element: usize,
        /// The index that it gives.
        index: usize,
        /// The number of vertices.
        count: usize,
    },
    /// A facet in the plane has more than two vertices.
    #[error("facet {facet}: in the plane a facet is a segment, but this has {vertices} vertices")]
    #[non_exhaustive]
    NotASegment {
        /// Which facet.
        facet: usize,
        /// How many vertices it has.
        vertices: usize,
    },
    /// In four or more dimensions, a facet is not flat to within the tolerance.
    #[error(
        "facet {facet}: its vertices are up to {deviation:e} from one hyperplane, and the tolerance is {tolerance:e}"
    )]
    #[non_exhaustive]
    NotFlat {
        /// Which facet.
        facet: usize,
        /// The greatest distance of a vertex from the hyperplane that fits best.
        deviation: f64,
        /// The tolerance in force.
        tolerance: f64,
    },
    /// Never returned, as such facets are healed. It is kept for the programs that name it.
    #[error("facet {facet}: in four or more dimensions, a concave facet must be exactly flat")]
    #[non_exhaustive]
    ConcaveAndRounded {
        /// Which facet.
        facet: usize,
    },
    /// An argument of a generator, or of a stage of the paper, is out of range.
    #[error("{0}")]
    Argument(&'static str),

    /// Some points, or the intersection of some half-spaces, have no volume.
    #[error("the polytope has no volume")]
    NoVolume,

    /// The intersection of some half-spaces has no end.
    #[error("the half-spaces do not bound a polytope on all sides")]
    Unbounded,

    /// A row of [`Hyperplanes`](crate::Hyperplanes) is no hyperplane, or has a vertex that is out of range.
    #[error("hyperplane {row}: {fault}")]
    #[non_exhaustive]
    Hyperplane {
        /// Which row.
        row: usize,
        /// What is wrong with it.
        fault: String,
    },

    /// Hyperplanes can be clipped only to a convex cell.
    #[error("the cell or the polytope is not convex")]
    NotConvex,

    /// The tolerance is negative or not finite.
    #[error("the tolerance must be finite and not negative, but is {0}")]
    Tolerance(f64),
    /// There is too much to number with 32 bits.
    #[error("too many {0} to number with 32 bits")]
    TooLarge(&'static str),
    /// The rule that was chosen for an operand needs what its facets lack.
    #[error("the {0} rule does not apply: {lack}", lack = .0.lack())]
    Unfillable(Fill),
    /// An operand is not one of this arrangement's.
    #[error("there is no operand {}", .0.index())]
    NoSuchOperand(Operand),
    /// An operand has no feature with this index.
    #[error("there is no feature {0}")]
    NoSuchFeature(usize),
    /// The arrangement is that of a [`Boolean`](crate::Boolean), whose top cells are not divided by operand.
    #[error("only the boundary of a solid was arranged, so its cells are not divided by operand")]
    BoundaryOnly,
    /// No call returns this. It is here for the programs that name it.
    #[error(
        "the boundary of the solid lies in too many hyperplanes, and has near misses; try another tolerance"
    )]
    TooIntricate,
    /// This is done only in two and three dimensions.
    #[error("{0} only in two and three dimensions")]
    TooManyDimensions(&'static str),

    /// The step of a grid is not a positive number.
    #[error("the step of a grid must be a positive number, but is {0}")]
    Grid(f64),

    /// A coordinate is too large for the numbers that it is to be rounded to.
    #[error("the coordinate {0:e} is too large to be rounded so")]
    OutOfRange(f64),

    /// No valid [`Mesh`](crate::Mesh) was found in the coordinates that were asked for.
    #[error(
        "rounding makes the result cross itself near {near:?}, and that could not be repaired; try finer coordinates"
    )]
    #[non_exhaustive]
    Unroundable {
        /// A place where it still did.
        near: Vec<f64>,
    },

    /// One operand of a model is at fault.
    #[error("operand {}: {cause}", operand.index())]
    #[non_exhaustive]
    Operand {
        /// Which operand.
        operand: Operand,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// A chain does not fit what it was used with.
    #[error(transparent)]
    Algebra(#[from] AlgebraError),
}

impl From<Overflow> for Error {
    fn from(_: Overflow) -> Self {
        Self::TooLarge("cells")
    }
}

impl Error {
    pub(crate) fn within(self, operand: usize) -> Self {
        Self::Operand { operand: Operand(operand), cause: Box::new(self) }
    }
}
