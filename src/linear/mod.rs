//! Large symmetric systems and their spectra, in `f64`. Nothing here knows any geometry.
//!
//! Every sum is taken in a fixed order, so results have the same bits on any number of threads.

mod dense;
mod eigen;
mod error;
mod factor;
mod minres;
mod multigrid;
mod sparse;
mod system;
mod vectors;

pub(crate) use eigen::{Pencil, lowest};
pub(crate) use error::{Unsolved, expect_room};
pub(crate) use multigrid::{Auxiliary, Coboundaries, Incident};
pub(crate) use sparse::{
    apply, apply_transposed, build, column, diagonal, diagonal_of, plus, retained, sandwich, transpose,
};
pub(crate) use system::{Nullity, System};
pub(crate) use vectors::{dot, greatest, largest, scaled, sum};
