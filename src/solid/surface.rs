//! Some fine facets in space, with every incidence that they have as a point set.

use crate::algebra::{Use, cancel, vertices_of};
use crate::bulk::{Lists, Loops, Marks, Subset, par};
use crate::engine::{FacetId, FacetTree};
use crate::exact::{Flat, Generic, PieceId, PointId, Ray};
use crate::finish::Finished;

/// Its faces are numbered as the facets were given.
pub(super) struct Surface {
    /// The edges of each face, with those slits that are edges of another.
    pub(super) faces: Lists<Use>,
    pub(super) edges: Subset,
    /// Each facet, ascending, with each vertex of another that lies alone in it.
    pub(super) dots: Vec<(FacetId, PointId)>,
}

impl Surface {
    /// `facets` ascend.
    pub(super) fn new<const D: usize>(finished: &Finished<D>, facets: &[FacetId]) -> Self {
        let fine = &finished.fine;
        let ends = &fine.levels[..1];
        let walls = |face: usize| fine.hinges(facets[face]);
        let edges = Marks::new(ends[0].len());
        let vertices = Marks::new(fine.points.len());
        par::each(facets.len(), |face| {
            for edge in cancel(walls(face)) {
                edges.mark(edge.cell());
                ends[0][edge.cell()].iter().for_each(|end| vertices.mark(PointId::new(end.cell())));
            }
        });
        let faces = Lists::<Use>::build(facets.len(), |face, kept| {
            kept.extend(walls(face).iter().filter(|edge| edges.has(edge.cell())))
        });

        let on_lost_slits = Lists::build(facets.len(), |face, dots| {
            if faces[face].len() < walls(face).len() {
                let kept = vertices_of::<PointId>(ends, faces[face].iter().map(|edge| edge.cell()));
                let is_a_dot =
                    |vertex: &PointId| vertices.has(*vertex) && kept.binary_search(vertex).is_err();
                dots.extend(
                    fine.vertices(facets[face]).into_iter().filter(is_a_dot).map(|dot| (facets[face], dot)),
                );
            }
        });
        let mut dots = lone_dots(finished, &vertices);
        dots.retain(|(facet, _)| facets.binary_search(facet).is_ok());
        dots.extend(on_lost_slits.items());
        dots.sort_unstable();
        dots.dedup();
        Self { faces, edges: edges.subset(), dots }
    }

    pub(super) fn dots_in(&self, facet: FacetId) -> impl Iterator<Item = PointId> {
        let from = &self.dots[self.dots.partition_point(|dot| dot.0 < facet)..];
        from.iter().take_while(move |dot| dot.0 == facet).map(|dot| dot.1)
    }
}

/// Those of some vertices that touch a fine facet and none of its edges, each with the facet.
fn lone_dots<const D: usize>(finished: &Finished<D>, wanted: &Marks<PointId>) -> Vec<(FacetId, PointId)> {
    let Finished { kernel, fine, provenance, .. } = finished;
    let Some(dots) = &fine.dots else { return Vec::new() };
    let hosts = PieceId::those(dots.len(), |piece| dots[piece].iter().any(|&dot| wanted.has(dot)));
    par::concat(par::map_costly(hosts.len(), |i| {
        let piece = hosts.member(i);
        let facets = provenance.facets_of(piece);
        let on_edges = vertices_of::<PointId>(&fine.levels, facets.iter().map(|facet| facet.index()));
        let is_alone = |dot: &PointId| wanted.has(*dot) && on_edges.binary_search(dot).is_err();
        let mut alone = Vec::from_iter(dots[piece].iter().copied().filter(is_alone));
        alone.sort_unstable();
        alone.dedup();
        let is_whole = facets.len() == 1 && !fine.is_pared;
        let facet_tree =
            (!alone.is_empty() && !is_whole).then(|| FacetTree::new(&fine.points, &fine.levels, facets));
        let facet_at = |dot: PointId| {
            let Some(facet_tree) = &facet_tree else { return Some(facets[0]) };
            let corners = fine.corners[piece].iter().map(|&corner| fine.points[corner]);
            facet_tree.facet_on(&Ray::new(
                kernel,
                &Flat::SPACE,
                fine.walled.support(piece),
                Generic::new([fine.points[dot]].into_iter().chain(corners)),
            ))
        };
        alone.into_iter().filter_map(|dot| Some((facet_at(dot)?, dot))).collect()
    }))
}
