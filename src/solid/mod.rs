//! Solids as chains: operands, Boolean expressions over them, and what they select.

mod body;
mod boolean;
mod expression;
mod inside;
mod operands;
mod parse;
mod peers;
mod product;
mod round;
mod surface;
mod topology;
mod truth;

pub use body::Solid;
pub use boolean::{Boolean, Route};
pub use expression::Expression;
pub use inside::Flaw;
pub use parse::ExpressionError;
#[cfg(feature = "formats")]
pub(crate) use round::{Area, Choice, mesh, mesh_of_cells};
pub use round::{Mesh, Repair, Rounding};
