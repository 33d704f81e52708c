//! The outline of the recursion.

use super::context::Engine;
use super::partition::Partition;
use super::problem::Problem;
use crate::bulk::{Job, Overflow};
use crate::exact::Kernel;
use crate::model::{Ledger, Searched, Soup};
use crate::spatial::Candidates;

/// The arrangement of a soup.
pub(crate) struct Arranged<const D: usize> {
    pub(crate) kernel: Kernel<D>,
    pub(crate) partition: Partition<D>,
    pub(crate) ledger: Ledger,
}

/// The cells into which a soup divides all of space.
pub(crate) fn arrange<const D: usize>(searched: Searched<D>, job: &Job) -> Result<Arranged<D>, Overflow> {
    let Searched { soup: Soup { kernel, points, corners, ridges, ledger }, candidates } = searched;
    let engine = Engine { kernel: &kernel, job };
    let partition = engine.arrange(engine.whole(points, corners, &ridges), candidates)?;
    Ok(Arranged { kernel, partition, ledger })
}

impl<const D: usize> Engine<'_, D> {
    /// The cells into which the pieces of `problem` divide its flat.
    ///
    /// `fragment` calls this again inside each piece, one dimension down. The recursion ends on a
    /// line, whose cells are the intervals between its points.
    pub(super) fn arrange(
        &self,
        mut problem: Problem<D>,
        candidates: Candidates<D>,
    ) -> Result<Partition<D>, Overflow> {
        let Candidates { tree, sifted } = candidates;
        let contacts = self.contact(&mut problem, &tree, sifted)?;
        let fragments = self.fragment(&problem, contacts)?;
        let skeleton = self.glue(problem, fragments);
        let shells = self.wrap(&skeleton);
        Ok(self.nest(skeleton, shells, &tree))
    }
}
