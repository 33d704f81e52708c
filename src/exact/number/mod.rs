//! The tiers of arithmetic, from the cheapest to the one that always answers.

mod arithmetic;
mod coefficient;
mod decide;
mod double_double;
mod dyadic;
mod filtered;
mod short;

pub(super) use arithmetic::{EPSILON, Number, SAFETY, UNDERFLOW};
pub(super) use coefficient::Coefficient;
pub(super) use decide::decide;
pub(super) use double_double::DoubleDouble;
pub(super) use dyadic::Dyadic;
pub(super) use filtered::Filtered;
pub(super) use short::{Short, width};
