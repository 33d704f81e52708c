//! Inner products of cochains: a dense block for each cell, and their sum.

mod assembly;
mod blocks;
mod discretisation;
mod material;
mod metric;
mod moments;
mod projection;
mod simplex;
mod ties;

pub(super) use discretisation::Discretisation;
pub(super) use material::{Bilinear, Material, terms};
pub use metric::Metric;
pub(super) use moments::{AllMoments, CellMoments};
pub(super) use projection::Projector;
