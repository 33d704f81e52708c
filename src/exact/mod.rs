//! The exact kernel. Every sign is decided here.
//!
//! A hyperplane passes through input vertices or is given by its equation. A point is a recipe over input vertices and
//! hyperplanes, never over other constructed points, so every formula has a bounded degree. Each
//! formula is written once over the trait `Number`, and answered by the cheapest tier that is
//! certain: by name, in `f64` with a bound, exactly in `f64`, in two `f64`s, or in integers.

mod affine;
mod basis;
mod equation;
mod filter;
mod flat;
mod ids;
mod input;
mod kernel;
mod linear;
mod number;
mod perturbation;
mod plane;
mod point;
mod predicates;
mod ray;
mod sign;
mod simplex;
mod stated;
mod ties;
mod volume;

#[cfg(test)]
mod tests;

pub(crate) use affine::AffineMap;
pub(crate) use basis::AffineBasis;
pub(crate) use equation::Equation;
pub(crate) use filter::{Clearance, Echelon, Estimate, SeparatingSlab, Slope};
pub(crate) use flat::Flat;
pub(crate) use ids::{PieceId, PointId, VertexId};
pub(crate) use input::turn_in_chart;
pub use kernel::MAX_COORDINATE;
pub(crate) use kernel::{Kernel, round_off};
pub(crate) use linear::area_vector;
pub(crate) use perturbation::Generic;
pub(crate) use plane::{FilteredPlane, Hyperplane, Plane, Span, steepest_axis};
pub(crate) use point::{Point, Points};
pub(crate) use ray::Ray;
pub(crate) use sign::Sign;
pub(crate) use volume::Cycle;
