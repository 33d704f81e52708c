//! From the exact cells of the engine to those that a user sees.
//!
//! In order: [`measure`], [`merge_slivers`], [`dissolve_seams`], [`merge_faces`], [`regularize`] and [`inherit_sources`].

mod areas;
mod dissolve;
mod draft;
mod fine;
mod finished;
mod flats;
mod heirs;
mod join;
mod knots;
mod merge;
mod provenance;
mod regularize;
mod report;
mod slivers;

pub(crate) use areas::{Areas, CELLS_A_TASK};
pub(crate) use dissolve::dissolve_seams;
pub(crate) use draft::{Draft, measure};
pub(crate) use fine::Fine;
pub(crate) use finished::Finished;
pub(crate) use flats::{Coplanar, merge_faces};
pub(crate) use heirs::inherit_sources;
pub(crate) use join::join;
pub(crate) use knots::Knots;
pub(crate) use merge::{Coarsened, Joints, merge_down};
pub(crate) use provenance::Origins;
pub use provenance::Source;
pub(crate) use regularize::{Dangling, regularize};
pub use report::Report;
pub(crate) use slivers::merge_slivers;
