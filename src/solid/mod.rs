//! Solids as chains: operands, Boolean expressions over them, and what they select.

mod body;
mod expression;
mod inside;
mod operands;
mod parse;
mod round;
mod surface;
mod topology;

pub use body::Solid;
pub use expression::Expression;
pub use inside::Flaw;
pub use parse::ExpressionError;
#[cfg(feature = "formats")]
pub(crate) use round::{Area, Choice, mesh};
pub use round::{Mesh, Repair, Rounding};
