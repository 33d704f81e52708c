//! Rings, chains and chain complexes. Nothing here knows any geometry.

mod chain;
mod complex;
mod error;
mod integer;
mod modular;
#[cfg(feature = "formats")]
mod outlines;
mod ring;
mod uses;

pub use chain::Chain;
pub use complex::{ChainComplex, Operator};
pub use error::AlgebraError;
pub use integer::Z;
pub use modular::{Signed, Z2};
#[cfg(feature = "formats")]
pub(crate) use outlines::{edges_of_faces, loops};
pub use ring::Ring;
pub(crate) use uses::{Use, cancel, is_cycle};
