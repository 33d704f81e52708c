//! The arrangement routine, and the [`Arrangement`] that it returns.
//!
//! `docs/architecture.md` defines the words used here.

mod advice;
mod arrangement;
mod check;
mod contact;
mod containers;
mod dissolve;
mod draft;
mod enclose;
mod faces;
mod fine;
mod finish;
mod fragment;
mod glue;
mod locate;
mod membership;
mod mosaic;
mod nest;
mod options;
mod pipeline;
mod polytope;
mod provenance;
mod rank;
mod refine;
mod regularize;
mod report;
mod shoot;
mod signs;
mod simplices;
mod slivers;
mod soup;
mod topology;
mod winding;
mod wrap;

#[cfg(test)]
mod tests;

pub use arrangement::Arrangement;
pub use check::Violation;
pub(crate) use faces::triangles;
#[cfg(feature = "formats")]
pub(crate) use faces::{area, fan, loops, polygons};
pub use locate::Location;
pub(crate) use membership::Membership;
pub use options::{Options, Progress};
pub use provenance::Source;
pub(crate) use regularize::{Regular, closure};
pub use report::Report;
pub(crate) use simplices::simplices;
pub(crate) use wrap::fans;

use crate::bulk::Overflow;
use crate::exact::Kernel;
use crate::spatial::Candidates;
use nest::Partition;
use soup::Soup;

/// What every level of the recursion shares.
struct Engine<'a, const D: usize> {
    kernel: &'a Kernel<D>,
    options: &'a Options,
}

impl<const D: usize> Engine<'_, D> {
    /// The cells into which the pieces of `soup` divide its flat.
    ///
    /// `fragment` calls this again inside each piece, one dimension down. The recursion ends on a
    /// line, whose cells are the intervals between its points.
    fn arrange(&self, mut soup: Soup<D>, candidates: Candidates<D>) -> Result<Partition<D>, Overflow> {
        let Candidates { tree, sifted } = candidates;
        let contacts = self.contact(&mut soup, &tree, sifted)?;
        let fragments = self.fragment(&soup, contacts)?;
        let skeleton = self.glue(soup, fragments);
        let shells = self.wrap(&skeleton);
        Ok(self.nest(skeleton, shells, &tree))
    }
}
