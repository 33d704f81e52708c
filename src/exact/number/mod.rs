//! The tiers of arithmetic, from the cheapest to the one that always answers.

mod arithmetic;
mod coefficient;
mod decide;
mod dyadic;
mod rough;
mod short;
mod twofold;

pub(super) use arithmetic::{EPSILON, Number, SAFETY, UNDERFLOW};
pub(super) use coefficient::Coefficient;
pub(super) use decide::decide;
pub(super) use dyadic::Dyadic;
pub(super) use rough::Rough;
pub(super) use short::{Short, width};
pub(super) use twofold::Twofold;
