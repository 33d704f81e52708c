//! Nest: the outer shell of each component joins the cell that contains it.

mod components;
mod containers;
mod mosaic;
mod shells;
mod shoot;

pub(crate) use mosaic::{Mosaic, Mosaics};
pub(crate) use shoot::Targets;
