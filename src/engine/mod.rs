//! The recursion. It is exact, and takes its input literally.
//!
//! `recursion.rs` has the outline, and each of its stages has a file or a folder of the same name.

mod cells;
mod contact;
mod context;
mod fragment;
mod fragments;
mod given;
mod glue;
mod level;
mod nest;
mod pare;
mod partition;
mod problem;
mod recursion;
mod simplices;
mod small;
mod wrap;

pub(crate) use cells::{CellId, FacetId, Slits, TopCells};
pub(crate) use given::Facetted;
pub(crate) use glue::congruent;
pub(crate) use nest::{FacetTree, FacetTrees, Targets};
pub(crate) use pare::{Judge, Probe};
pub(crate) use partition::{Partition, Skeleton};
pub(crate) use problem::Problem;
pub(crate) use recursion::{Arranged, Peel, arrange, arrange_among, arrange_skin, is_conforming};
pub(crate) use simplices::{Sides, for_each_simplex, simplices};
pub(crate) use wrap::go_round;
