//! Faces as other programs want them: simple loops, and triangles where a loop will not do.
//!
//! The choices here are made by exact predicates on the rounded vertices, which are what is written.

use std::collections::{BTreeMap, HashMap};

use crate::algebra::Use;
use crate::bulk::Lists;
use crate::exact::{VertexId, steepest_axis};
use crate::model::{Cover, is_fan, triangulate};

/// Longer outlines are triangulated without a search for a corner to fan them from.
const MAX_FAN: usize = 64;

/// Loops that repeat no vertex, and together take each of some oriented edges, which make a cycle.
pub(super) fn loops(edges: &Lists<Use>, cycle: impl Iterator<Item = Use>) -> Vec<Vec<usize>> {
    let mut ways = BTreeMap::<usize, Vec<usize>>::new();
    for edge in cycle {
        let [from, to] = [0, 1].map(|end| edges[edge.cell()][end ^ usize::from(edge.is_negative())].cell());
        ways.entry(from).or_default().push(to);
    }
    let (mut loops, mut walk, mut places) = (Vec::new(), Vec::new(), HashMap::new());
    for mut vertex in Vec::from_iter(ways.keys().copied()) {
        while let Some(next) = ways.get_mut(&vertex).and_then(Vec::pop) {
            places.insert(vertex, walk.len());
            walk.push(std::mem::replace(&mut vertex, next));
            if let Some(&place) = places.get(&vertex) {
                let ring = walk.split_off(place);
                ring.iter().for_each(|vertex| _ = places.remove(vertex));
                loops.push(ring);
            }
        }
    }
    loops
}

/// Twice the signed area of a loop on two axes.
pub(super) fn area<const D: usize>(vertices: &[[f64; D]], ring: &[usize], [x, y]: [usize; 2]) -> f64 {
    let offset = |vertex: usize, axis: usize| vertices[vertex][axis] - vertices[ring[0]][axis];
    ring.windows(2)
        .map(|edge| offset(edge[0], x) * offset(edge[1], y) - offset(edge[0], y) * offset(edge[1], x))
        .sum()
}

/// Polygons that add up to an oriented face, in two or three dimensions. Each is a fan of triangles
/// from its first vertex, as readers assume; a face with a hole or a deep bay comes as triangles.
pub(super) fn polygons<const D: usize>(
    vertices: &[[f64; D]],
    levels: &[Lists<Use>],
    face: Use,
) -> Vec<Vec<usize>> {
    let edges = &levels[1][face.cell()];
    let rings = loops(&levels[0], edges.iter().map(|edge| edge.negated_if(face.is_negative())));
    if edges.len() == 3 {
        return rings;
    }
    let across = |axis: usize| if D == 2 { [0, 1] } else { [(axis + 1) % D, (axis + 2) % D] };
    let normal: [f64; 3] =
        [0, 1, 2].map(|axis| rings.iter().map(|ring| area(vertices, ring, across(axis))).sum());
    let (chart, whole) = (across(steepest_axis(&normal)), normal[steepest_axis(&normal)]);
    let seen = |vertex: VertexId| chart.map(|axis| vertices[vertex.index()][axis]);
    let ids = |ring: &Vec<usize>| Vec::from_iter(ring.iter().copied().map(VertexId::new));

    if let [ring] = &rings[..]
        && ring.len() <= MAX_FAN
    {
        let is_sturdy = |fan: &Vec<usize>| {
            fan[1..].windows(2).all(|e| area(vertices, &[fan[0], e[0], e[1]], chart) / whole > 1e-9)
        };
        let mut fans = (0..ring.len()).map(|start| [&ring[start..], &ring[..start]].concat());
        if let Some(fan) = fans.find(|fan| is_sturdy(fan) && is_fan(&ids(fan), seen)) {
            return vec![fan];
        }
    }
    let (rings, mut triangles) = (Vec::from_iter(rings.iter().map(ids)), Vec::new());
    let corners = Vec::from_iter(std::collections::BTreeSet::from_iter(rings.concat()));
    triangulate(&corners, rings.iter().map(Vec::as_slice), Cover::Signed, seen, |triangle| {
        triangles.push(triangle.map(VertexId::index).to_vec());
    });
    triangles
}
