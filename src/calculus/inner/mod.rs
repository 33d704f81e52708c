//! Inner products of cochains: a dense block for each cell, and their sum.

mod assembly;
mod blocks;
mod discretisation;
mod forms;
mod material;
mod metric;
mod projection;
mod simplex;
mod ties;

pub(super) use discretisation::Discretisation;
pub(super) use forms::{AllForms, Forms};
pub(super) use material::{Bilinear, Material, terms};
pub use metric::Metric;
pub(super) use projection::Projector;
