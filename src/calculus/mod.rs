//! Geometry on the cells of an arrangement: measures, integrals, inner products and solvers.
//!
//! All of it is in `f64`, on the rounded vertices. Nothing here decides any topology.

mod blade;
mod cells;
mod error;
mod fields;
mod hodge;
mod inertia;
mod metric;
mod poisson;
mod projection;
mod sparse;

pub use error::CalculusError;
pub use hodge::Decomposition;
pub use inertia::Inertia;
pub use metric::Metric;
pub use poisson::Poisson;
