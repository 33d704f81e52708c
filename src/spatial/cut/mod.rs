//! Cutting by hyperplanes, in any dimension: one convex polytope, or the cells of a complex.

mod blade;
mod cutter;
mod shells;

pub(crate) use blade::{Blade, Form, axis_sets};
pub(crate) use cutter::{Cutter, Knife};
