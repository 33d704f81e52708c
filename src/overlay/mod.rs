//! Cutting the cells of a complex by arranging them with hyperplanes, and joining the parts again.
//!
//! The cells that users have are rounded, and may be bent. So the work is done on a [`Backing`]: exactly flat cells, each
//! of which knows the user's cell that it lies in.

mod agglomerate;
mod backing;
mod ball;
mod carried;
mod coarsen;
mod cutting_planes;
mod grid;
mod image;
mod non_manifold;
mod notch;
mod opening;
mod pinches;
mod refine;
mod rounded;
mod section;
mod settle;
mod slits;
mod stock;
mod surroundings;

pub(crate) use agglomerate::Groups;
pub(crate) use backing::{Backing, Uncuttable, Wholes};
pub(crate) use ball::is_a_ball;
pub(crate) use carried::{Carried, Carrier, Cell, Joined, boxes, closure};
pub(crate) use coarsen::CoarseCells;
pub(crate) use grid::{Stops, exceeds};
pub(crate) use non_manifold::spare_touches;
pub(crate) use settle::Goal;
