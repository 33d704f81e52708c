//! Linear systems, spectra and time steps.

mod cocycles;
mod cohomology;
mod decompose;
mod flux;
mod hodge;
mod laplacian;
mod poisson;
mod problem;
mod screened;
mod solver;
mod spectrum;

pub use decompose::Decomposition;
pub use laplacian::Laplacian;
pub use poisson::Poisson;
pub use solver::{Solver, Stepper};
pub use spectrum::{Mode, Part};
