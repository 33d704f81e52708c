//! The coefficients of chains.

mod homological;
mod integer;
mod modular;
mod ring;
mod standard;

pub use homological::Homological;
pub use integer::Z;
pub use modular::{Signed, Z2, Zn};
pub use ring::{Euclidean, Ring};
