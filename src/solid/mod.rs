//! Solids as chains: operands, Boolean expressions over them, and what they select.

mod body;
mod expression;
mod operands;
mod parse;

pub use body::Solid;
pub use expression::Expression;
pub use parse::ExpressionError;
