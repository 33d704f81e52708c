//! Linear systems, spectra and time steps.

mod decompose;
mod eigen;
mod factor;
mod laplacian;
mod mixed;
mod poisson;
mod solver;
mod spectrum;

pub use decompose::Decomposition;
pub use laplacian::Laplacian;
pub use poisson::Poisson;
pub use solver::{Solver, Stepper};
pub use spectrum::{Mode, Part};
