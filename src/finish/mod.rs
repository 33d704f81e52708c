//! From the exact cells of the engine to those that a user sees.
//!
//! In order: [`measure`], [`merge_slivers`], [`finish`] and [`inherit_sources`].

mod areas;
mod degeneracies;
mod dissolve;
mod draft;
mod fine;
mod finished;
mod flats;
mod join;
mod merge;
mod provenance;
mod regularize;
mod report;
mod slivers;
mod steps;
mod successors;

pub(crate) use areas::{Areas, CELLS_A_TASK};
pub(crate) use degeneracies::Degeneracies;
pub(crate) use dissolve::dissolve_seams;
pub(crate) use draft::measure;
pub(crate) use fine::Fine;
pub(crate) use finished::Finished;
pub(crate) use flats::Coplanar;
pub(crate) use join::join;
pub(crate) use merge::{Coarsened, Joints, merge_down};
pub(crate) use provenance::Origins;
pub use provenance::Source;
pub(crate) use regularize::Dangling;
pub use report::Report;
pub(crate) use slivers::merge_slivers;
pub(crate) use steps::finish;
pub(crate) use successors::inherit_sources;
