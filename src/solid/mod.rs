//! Solids as chains: operands, Boolean expressions over them, and what they select.

mod betti;
mod body;
mod enclose;
mod expression;
mod membership;
mod operands;
mod parse;
mod refine;
mod skin;
mod surface;
mod winding;

pub use body::Solid;
#[cfg(feature = "formats")]
pub(crate) use body::parts;
pub use expression::Expression;
pub use parse::ExpressionError;
