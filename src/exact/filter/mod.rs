//! Ways to settle many signs at once in `f64`, each with a proven bound.

mod cones;
mod echelon;
mod estimate;
mod slab;

pub(super) use cones::{Bound, ChartCones, blur, norm};
pub(crate) use echelon::{Echelon, Slope};
pub(crate) use estimate::Estimate;
pub(crate) use slab::{Clearance, SeparatingSlab};
