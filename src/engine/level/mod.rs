//! The stages of the recursion, on all the problems of one dimension at once.

mod contact;
mod enclose;
mod pieces;
mod problems;
mod space;

pub(super) use enclose::Subdivisions;
pub(super) use problems::{CornerTable, Problems};
