//! Geometry on cells: measures, integrals, inner products and solvers.
//!
//! All of it is in `f64`, on the rounded vertices.

mod cells;
mod domain;
mod error;
mod fields;
mod inertia;
mod inner;
mod linearity;
mod locate;
mod measures;
mod solve;
mod transfer;
mod wedge;
mod whitney;

pub use domain::{Domain, Merged, Section, Sizes, SpaceHomology};
#[cfg(feature = "formats")]
pub(crate) use domain::{Group, Records, Slice, checked, indices, of_lar, of_polygons, of_simplices, slices};
pub use error::CalculusError;
pub use inertia::Inertia;
pub use inner::Metric;
pub use solve::{Decomposition, Laplacian, Mode, Part, Poisson, Solver, Stepper};
