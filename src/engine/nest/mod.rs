//! Nest: the outer shell of each component joins the cell that contains it.

mod components;
mod containers;
mod facet_tree;
mod shells;
mod shoot;

pub(crate) use facet_tree::{FacetTree, FacetTrees};
pub(crate) use shoot::Targets;
