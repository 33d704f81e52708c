//! The Euler characteristic of a solid in three dimensions, from its skin.

use smallvec::SmallVec;

use super::skin::Skin;
use crate::algebra::{Use, fans};
use crate::bulk::{Lists, Loops, Marks, Per, UnionFind, compact, par};
use crate::engine::go_round;
use crate::exact::{Flat, Generic, PointId};
use crate::finish::Finished;
use crate::solid::surface::Surface;

/// Up to so many edges at a vertex, it is quickest to look through them all for the next.
const FEW_EDGES: usize = 16;

/// With `χ` of open cells counted by compact supports, and `ℓ` the Euler characteristic of the
/// solid's interior close to a cell, that of the solid is `Σ χ (1 - ℓ / 2)` over the skin's cells.
pub(super) fn euler_characteristic<const D: usize>(skin: &Skin<'_, D>, surface: &Surface) -> i64 {
    let Surface { faces, edges, dots } = surface;
    let fine = &skin.geometry.fine;
    let ends = &fine.levels[0];

    // A face has ℓ = 1, and χ = 2 less the number of its outlines and dots.
    let outlines = |face: usize| match &faces[face] {
        [_, _, _] => 1,
        edges => {
            components(edges.iter().map(|edge| [0, 1].map(|end| ends[edge.cell()][end].cell())).collect())
        }
    };
    let outlines: usize = par::map(faces.len(), outlines).into_iter().sum();
    let mut twice = 2 * faces.len() as i64 - (outlines + dots.len()) as i64;

    // An edge has χ = -1, and a wedge of the solid for each two faces.
    twice -= 2 * edges.len() as i64 - faces.items().len() as i64 / 2;

    // A vertex has χ = 1. If the faces round it hang together, they cut a small sphere into discs, and
    // ℓ counts those that are in the solid.
    let faces_at = fans(faces, ends.len());
    let edges_at = Per::<PointId, _>::from(Lists::group(fine.points.len(), edges.len(), |i, pairs| {
        pairs.extend(ends[edges.member(i)].iter().map(|end| (end.cell() as u32, edges.member(i))));
    }));
    let fans = |vertex: PointId| {
        SmallVec::<[_; FEW_EDGES]>::from_iter(edges_at[vertex].iter().map(|&edge| &faces_at[edge]))
    };
    let is_dot = Marks::new(fine.points.len());
    dots.iter().for_each(|&(_, vertex)| is_dot.mark(vertex));
    let vertices = PointId::those(fine.points.len(), |vertex| !edges_at[vertex].is_empty());
    let links = par::map_costly(vertices.len(), |i| {
        let vertex = vertices.member(i);
        discs(skin, &fans(vertex)).filter(|_| !is_dot.has(vertex))
    });
    if links.contains(&None) {
        skin.geometry.index();
    }
    let link = |i: usize| {
        links[i].unwrap_or_else(|| {
            link_at_a_non_manifold_vertex(skin, vertices.member(i), &fans(vertices.member(i)))
        })
    };
    (twice + par::map_costly(vertices.len(), link).into_iter().map(|link| 2 - link).sum::<i64>()) / 2
}

/// Given the faces at each edge of a vertex: `ℓ`, if those hang together and each comes to it once.
fn discs<const D: usize>(skin: &Skin<'_, D>, fans: &[&[Use]]) -> Option<i64> {
    if is_one_cone(fans) {
        return Some(1);
    }
    let mut faces = Vec::from_iter(fans.iter().copied().flatten().map(|face| face.cell()));
    faces.sort_unstable();
    let link = fans.iter().flat_map(|fan| fan.array_windows().map(|pair| pair.map(Use::cell)));
    let has_plain_edges = fans.iter().all(|fan| fan.len() == 2);
    let is_simple =
        faces.chunk_by(|a, b| a == b).all(|same| same.len() == 2) && components(link.collect()) == 1;
    is_simple.then(|| match has_plain_edges {
        true => 1,
        false => {
            components(wedges(skin, fans).into_iter().map(|sides| sides.map(Use::cell)).collect()) as i64
        }
    })
}

/// Whether it is plain that a few faces go once round a vertex, as at most vertices they do.
fn is_one_cone(fans: &[&[Use]]) -> bool {
    if fans.len() > FEW_EDGES || fans.iter().any(|fan| fan.len() != 2) {
        return false;
    }
    let (mut edge, mut side) = (0, 0);
    for step in 1..=fans.len() {
        let face = fans[edge][side].cell();
        let places = (0..fans.len()).flat_map(|edge| [(edge, 0), (edge, 1)]);
        let mut others =
            places.filter(|&place| place != (edge, side) && fans[place.0][place.1].cell() == face);
        let (Some(next), None) = (others.next(), others.next()) else { return false };
        (edge, side) = (next.0, 1 - next.1);
        if edge == 0 {
            return step == fans.len();
        }
    }
    false
}

/// The pairs of sides of faces that have a wedge of the solid between them, round some edges.
fn wedges<const D: usize>(skin: &Skin<'_, D>, fans: &[&[Use]]) -> Vec<[Use; 2]> {
    let Finished { kernel, fine, .. } = &**skin.geometry;
    let facet = |side: Use| skin.facets[side.cell()];
    let mut wedges = Vec::new();
    for fan in fans {
        let plane = |side: Use| fine.plane(facet(side));
        go_round(
            &mut fan.to_vec(),
            |from, to| kernel.turn(&Flat::SPACE, plane(from), plane(to)),
            |a, b| {
                wedges.extend(skin.has(fine.cells.facing(a.of(facet(a)))).then_some([a, b]));
            },
        );
    }
    wedges
}

/// `ℓ` at any vertex, given the faces at each of its edges.
///
/// It is the Euler characteristic of what the solid covers of a small sphere. Spin the sphere about a generic
/// axis. By the theorem of Poincaré and Hopf, each pole in the solid counts 1, and each place where the outline
/// turns back counts a half: plus if it is convex there, and minus if not. A face crosses all meridians one way,
/// so those places are on edges.
fn link_at_a_non_manifold_vertex<const D: usize>(
    skin: &Skin<'_, D>,
    vertex: PointId,
    fans: &[&[Use]],
) -> i64 {
    let Finished { kernel, fine, .. } = &**skin.geometry;
    let north = Generic::beside(fine.points[vertex]);
    let plane = |side: Use| fine.plane(skin.facets[side.cell()]);
    let faces_north = |side: Use| {
        let hyperplane = kernel.hyperplane(plane(side));
        north.sign(|corner| kernel.side(&hyperplane, corner)).negated_if(side.is_negative())
    };
    let turn = |[a, b]: [Use; 2]| {
        let turns_on = kernel.turn(&Flat::SPACE, plane(a), plane(b)).is_positive();
        if turns_on == (a.is_negative() != b.is_negative()) { 1 } else { -1 }
    };
    let turns: i64 =
        wedges(skin, fans).into_iter().filter(|&[a, b]| faces_north(a) != faces_north(b)).map(turn).sum();
    let is_inside = |pole: Generic<D>| i64::from(skin.has(skin.geometry.index().cell_at(kernel, fine, pole)));
    turns / 2 + is_inside(north.clone()) + is_inside(north.mirrored())
}

/// The number of connected parts of a graph, given by its edges.
fn components(mut edges: Vec<[usize; 2]>) -> usize {
    let nodes = compact(edges.as_flattened_mut()).len();
    let parts = UnionFind::new(nodes);
    edges.iter().for_each(|&[a, b]| parts.union(a, b));
    (0..nodes).filter(|&node| parts.find(node) == node).count()
}
