//! The outline of the recursion.

use super::cells::PerSide;
use super::context::Engine;
use super::level::{CornerTable, Problems, Subdivisions};
use super::pare::Judge;
use super::partition::{Partition, Skeleton};
use super::problem::Problem;
use crate::bulk::{Id, Job, Overflow, Paths, Subset};
use crate::exact::{Kernel, PieceId, PointId};
use crate::model::{Searched, Soup, SoupMetadata};
use crate::spatial::{Candidates, Sifted};

impl<const D: usize> Engine<'_, D> {
    /// The cells into which the pieces of a problem divide its flat.
    pub(super) fn arrange(
        &self,
        problem: Problem<D>,
        candidates: Candidates<D>,
    ) -> Result<Partition<D>, Overflow> {
        let Candidates { tree, sifted, .. } = candidates;
        let skeleton = if const { D <= 3 } && self.job.paths == Paths::Fast {
            self.skeleton_of_polygons(problem, &tree, sifted)?
        } else {
            self.skeleton(problem, sifted)?
        };
        let shells = self.wrap(&skeleton);
        Ok(self.nest(skeleton, shells, &tree))
    }

    /// The cells of all the pieces of space.
    fn skeleton(&self, mut space: Problem<D>, sifted: Vec<Sifted>) -> Result<Skeleton<D>, Overflow> {
        let (top, mut corners) = Problems::of_space(self.kernel, &mut space, sifted);
        let pieces = self.pieces(&corners, &top)?;
        let lower = self.contacts(&mut corners, &top, &pieces)?;
        self.job.begin("fragment");
        let facets = self.fragment(&mut corners, &lower)?;
        Ok(Skeleton::of_space(space, corners, (&pieces, &lower), facets))
    }

    /// The cells of all the problems of one dimension.
    ///
    /// Their distinct pieces are the problems of the next, so each face is found once, however many hold it.
    fn fragment(
        &self,
        corners: &mut CornerTable<D>,
        problems: &Problems<D>,
    ) -> Result<Subdivisions, Overflow> {
        if problems.dimension == 1 {
            return Ok(Subdivisions::glue(
                Subdivisions::default(),
                corners.points.len(),
                self.intervals(corners, problems),
            ));
        }
        let pieces = self.pieces(corners, problems)?;
        let lower = self.contacts(corners, problems, &pieces)?;
        let facets = self.fragment(corners, &lower)?;
        drop(lower);
        let cells = self.wrap_and_nest(corners, problems, &pieces, &facets)?;
        Ok(Subdivisions::glue(facets, corners.points.len(), cells))
    }
}

/// The arrangement of a soup.
pub(crate) struct Arranged<const D: usize> {
    pub(crate) kernel: Kernel<D>,
    pub(crate) partition: Partition<D>,
    pub(crate) metadata: SoupMetadata,
}

/// The cells into which a soup divides all of space.
pub(crate) fn arrange<const D: usize>(searched: Searched<D>, job: &Job) -> Result<Arranged<D>, Overflow> {
    arrange_among(searched, None, job)
}

/// The same for some pieces, which are those of the candidates. Above three dimensions they must be all.
pub(crate) fn arrange_among<const D: usize>(
    searched: Searched<D>,
    pieces: Option<&Subset<PieceId>>,
    job: &Job,
) -> Result<Arranged<D>, Overflow> {
    let Searched { soup: Soup { kernel, points, corners, walled, metadata, .. }, candidates } = searched;
    let problem = pieces.into_iter().fold(Problem::whole(points, corners, walled), Problem::among);
    let partition = Engine { kernel: &kernel, job }.arrange(problem, candidates)?;
    Ok(Arranged { kernel, partition, metadata })
}

/// Whether some segments in the plane or triangles in space meet only in faces of both.
pub(crate) fn is_conforming<const D: usize>(searched: Searched<D>, job: &Job) -> Result<bool, Overflow> {
    let Searched { soup: Soup { kernel, points, corners, walled, .. }, candidates } = searched;
    let mut problem = Problem::whole(points, corners, walled);
    let contacts =
        Engine { kernel: &kernel, job }.contact(&mut problem, &candidates.tree, candidates.sifted)?;
    Ok(PieceId::all(problem.pieces.len()).all(|piece| {
        let mut ends = contacts.on_polygon(piece).flat_map(|(ends, _)| ends);
        ends.all(|end| problem.pieces.corners[piece].contains(&end))
    }))
}

/// What is left of a soup once it is pared.
pub(crate) struct Peel<const D: usize> {
    pub(crate) arranged: Arranged<D>,
    /// Whether each side of it faces the inside.
    pub(crate) inside: PerSide<bool>,
    /// The ends of the edges, pared or not, that were shorter than the reach; each with a piece that had one.
    pub(crate) short_edges: Vec<(PointId, PieceId)>,
}

/// The cells into which the skin of a solid divides the plane or space.
///
/// All that touches the skin is among `pieces`, and the pairs that meet on it are among the candidates.
pub(crate) fn arrange_skin<const D: usize>(
    searched: Searched<D>,
    pieces: &Subset<PieceId>,
    (judge, reach): (&dyn Judge<D>, f64),
    job: &Job,
) -> Result<Option<Peel<D>>, Overflow> {
    let Searched { soup: Soup { kernel, points, corners, walled, metadata, .. }, candidates } = searched;
    let Candidates { tree, sifted, .. } = candidates;
    let engine = Engine { kernel: &kernel, job };
    let mut problem = Problem::whole(points, corners, walled).among(pieces);
    let contacts = engine.contact(&mut problem, &tree, sifted)?;
    let mut fragments = engine.fragment_polygons(&problem, contacts)?;
    engine.winnow(&problem, &mut fragments, judge);
    let skeleton = engine.glue(problem, fragments);
    let shells = engine.wrap(&skeleton);
    let (facets, short_edges) = (skeleton.facet_count(), skeleton.short_edges(reach));
    let Some((skin, inside)) = engine.pare(skeleton, &shells, judge) else { return Ok(None) };
    let shells = if skin.facet_count() == facets { shells } else { engine.wrap(&skin) };
    let partition = engine.nest(skin, shells, &tree);
    Ok(Some(Peel { arranged: Arranged { kernel, partition, metadata }, inside, short_edges }))
}
