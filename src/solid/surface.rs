//! The Euler characteristic of a solid in three dimensions, from its skin.

use super::refine::Refiner;
use super::skin::Skin;
use crate::algebra::{Use, Z, cancel, fans, vertices_of};
use crate::arrangement::Index;
use crate::bulk::{Lists, Loops, Marks, Per, Subset, UnionFind, compact, par};
use crate::engine::{FacetId, go_round};
use crate::exact::{Flat, PointId};
use crate::finish::Finished;
use crate::model::Error;

/// So few faces round a vertex, with two at each edge, cannot make two cones.
const ONE_CONE: usize = 3;

/// A skin with every incidence that it has as a point set. Its faces are numbered as they come in the skin.
pub(super) struct Surface {
    /// The edges of each face, with those slits that are edges of the skin.
    faces: Lists<Use>,
    edges: Subset,
    /// Each facet with a vertex of the skin that lies alone in it.
    pub(super) dots: Vec<(FacetId, PointId)>,
}

impl Surface {
    pub(super) fn new<const D: usize>(skin: &Skin<'_, D>) -> Self {
        let fine = &skin.geometry.fine;
        let walls = |face: usize| fine.hinges(skin.facets[face]);
        let edges = Marks::new(fine.levels[0].len());
        par::each(skin.facets.len(), |face| cancel(walls(face)).for_each(|edge| edges.mark(edge.cell())));
        let faces = Lists::<Use>::build(skin.facets.len(), |face, kept| {
            kept.extend(walls(face).iter().filter(|edge| edges.has(edge.cell())))
        });

        // Only pieces that touch others can hide a vertex, or have one that is hidden.
        let touched = Subset::new(faces.len(), |face| fine.is_touched(skin.facets[face]));
        let index = Index::new(fine, touched.iter().map(|face| skin.facets[face]).collect());
        let listed = Lists::group(fine.points.len(), touched.len(), |i, pairs| {
            let face = touched.member(i);
            let corners = vertices_of::<u32>(&fine.levels[..1], faces[face].iter().map(|edge| edge.cell()));
            pairs.extend(corners.into_iter().map(|vertex| (vertex, skin.facets[face])));
        });
        let dots = par::concat(par::chunks(listed.len(), par::COSTLY_GRAIN, |vertices| {
            let hidden = |vertex: PointId| {
                let is_new = |facet: FacetId| !listed[vertex.index()].contains(&facet);
                index
                    .facets_at(skin.geometry, &fine.points[vertex], &is_new)
                    .into_iter()
                    .map(move |(facet, _)| (facet, vertex))
            };
            vertices.filter(|&vertex| !listed[vertex].is_empty()).map(PointId::new).flat_map(hidden).collect()
        }));
        Self { faces, edges: edges.subset(), dots }
    }

    /// With `χ` of open cells counted by compact supports, and `ℓ` the Euler characteristic of the
    /// solid's interior close to a cell, that of the solid is `Σ χ (1 - ℓ / 2)` over the skin's cells.
    pub(super) fn euler_characteristic_of_solid<const D: usize>(
        &self,
        skin: &Skin<'_, D>,
    ) -> Result<i64, Error> {
        let fine = &skin.geometry.fine;
        let ends = &fine.levels[0];
        let faces_at = fans(&self.faces, ends.len());
        // A face has ℓ = 1, and χ = 2 less the number of its outlines and dots.
        let outlines = |face: usize| match &self.faces[face] {
            [_, _, _] => 1,
            edges => {
                components(edges.iter().map(|edge| [0, 1].map(|end| ends[edge.cell()][end].cell())).collect())
            }
        };
        let outlines: usize = par::map(self.faces.len(), outlines).into_iter().sum();
        let mut twice = 2 * self.faces.len() as i64 - (outlines + self.dots.len()) as i64;
        // An edge has χ = -1, and a wedge of the solid for each two faces.
        twice -= 2 * self.edges.len() as i64 - self.faces.items().len() as i64 / 2;

        // A vertex has χ = 1. If the faces round it hang together, they cut a small sphere into discs, and
        // ℓ counts those that are in the solid.
        let edges_at =
            Per::<PointId, _>::from(Lists::group(fine.points.len(), self.edges.len(), |i, pairs| {
                let edge = self.edges.member(i);
                pairs.extend(ends[edge].iter().map(|end| (end.cell() as u32, edge)));
            }));
        let is_dot = Marks::new(fine.points.len());
        self.dots.iter().for_each(|&(_, vertex)| is_dot.mark(vertex));
        let discs = |vertex: PointId| {
            let fans = || edges_at[vertex].iter().map(|&edge| &faces_at[edge]);
            let mut faces: Vec<_> = fans().flatten().map(|face| face.cell()).collect();
            faces.sort_unstable();
            let link = fans().flat_map(|fan| fan.array_windows().map(|pair| pair.map(Use::cell)));
            let has_plain_edges = fans().all(|fan| fan.len() == 2);
            let is_simple = !is_dot.has(vertex)
                && faces.chunk_by(|a, b| a == b).all(|same| same.len() == 2)
                && (faces.len() <= 2 * ONE_CONE && has_plain_edges || components(link.collect()) == 1);
            is_simple.then(|| {
                if has_plain_edges {
                    1
                } else {
                    components(fans().flat_map(|fan| wedges(skin, fan)).collect())
                }
            })
        };
        let vertices = PointId::those(fine.points.len(), |vertex| !edges_at[vertex].is_empty());
        let discs = par::map_costly(vertices.len(), |i| discs(vertices.member(i)));
        twice += discs.iter().flatten().map(|&discs| 2 - discs as i64).sum::<i64>();
        let pinches = Vec::from_iter(
            vertices.iter().zip(discs).filter_map(|(vertex, discs)| discs.is_none().then_some(vertex)),
        );
        if !pinches.is_empty() {
            let refiner = Refiner::new(skin.geometry);
            skin.geometry.index();
            for part in par::chunks(pinches.len(), 1, |i| outside_of_link(skin, &refiner, pinches[i.start])) {
                twice += part?;
            }
        }
        Ok(twice / 2)
    }
}

/// The pairs of faces that have a wedge of the solid between them, of those that use one edge.
fn wedges<const D: usize>(skin: &Skin<'_, D>, fan: &[Use]) -> Vec<[usize; 2]> {
    let Finished { kernel, fine, .. } = &**skin.geometry;
    let facet = |side: Use| skin.facets[side.cell()];
    let mut wedges = Vec::new();
    go_round(
        (kernel, &Flat::SPACE),
        &mut fan.to_vec(),
        |side| fine.plane(facet(side)),
        |a, b| {
            if skin.has(fine.cells.facing(a.of(facet(a)))) {
                wedges.push([a.cell(), b.cell()]);
            }
        },
    );
    wedges
}

/// The Euler characteristic, `2 - ℓ`, of the closed part of a small sphere round a vertex that is
/// not inside the solid.
fn outside_of_link<const D: usize>(
    skin: &Skin<'_, D>,
    refiner: &Refiner<'_, D>,
    vertex: PointId,
) -> Result<i64, Error> {
    let tip = &skin.geometry.fine.points[vertex];
    let facets = skin.geometry.index().facets_at(skin.geometry, tip, &|facet| skin.holds(facet));
    let cones = refiner.refine(&Vec::from_iter(facets.into_iter().map(|(facet, _)| facet)), Some(tip))?;
    let outside = cones.rim.iter().filter(|&&(_, cell)| !skin.has(cell));
    let outside = cones.complex.chain(D - 1, outside.map(|&(facet, _)| (facet, Z::from(1))))?;
    Ok(cones.complex.closure(&outside)?.counts().into_iter().rev().fold(0, |sum, count| count as i64 - sum))
}

/// The number of connected parts of a graph, given by its edges.
fn components(mut edges: Vec<[usize; 2]>) -> usize {
    let nodes = compact(edges.as_flattened_mut()).len();
    let parts = UnionFind::new(nodes);
    edges.iter().for_each(|&[a, b]| parts.union(a, b));
    (0..nodes).filter(|&node| parts.find(node) == node).count()
}
