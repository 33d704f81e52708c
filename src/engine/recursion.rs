//! The outline of the recursion.

use super::cells::PerSide;
use super::context::Engine;
use super::pare::Judge;
use super::partition::Partition;
use super::problem::Problem;
use crate::bulk::{Job, Overflow, Subset};
use crate::exact::{Kernel, PieceId};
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

/// The cells into which the skin of a solid divides the plane or space, and whether each side of it faces the inside.
///
/// All that touches the skin is among `pieces`, and the pairs that meet on it are among the candidates.
pub(crate) fn arrange_skin<const D: usize>(
    searched: Searched<D>,
    pieces: &Subset<PieceId>,
    judge: &dyn Judge<D>,
    job: &Job,
) -> Result<Option<(Arranged<D>, PerSide<bool>)>, Overflow> {
    let Searched { soup: Soup { kernel, points, corners, ridges, ledger }, candidates } = searched;
    let Candidates { tree, sifted } = candidates;
    let engine = Engine { kernel: &kernel, job };
    let mut problem = engine.whole(points, corners, &ridges).among(pieces);
    let contacts = engine.contact(&mut problem, &tree, sifted)?;
    let mut fragments = engine.fragment(&problem, contacts)?;
    engine.winnow(&problem, &mut fragments, judge);
    let skeleton = engine.glue(problem, fragments);
    let shells = engine.wrap(&skeleton);
    let facets = skeleton.facet_count();
    let Some((skin, inside)) = engine.pare(skeleton, &shells, judge) else { return Ok(None) };
    let shells = if skin.facet_count() == facets { shells } else { engine.wrap(&skin) };
    let partition = engine.nest(skin, shells, &tree);
    Ok(Some((Arranged { kernel, partition, ledger }, inside)))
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
