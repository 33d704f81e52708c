//! Parting a hole from a ring that it touches, where GEOS would misjudge that.
//!
//! It tests an edge that no other polygon shares against each ring alone. So if such an edge ends where two rings
//! of a neighbour touch, it is found to be inside one of them, and the coverage is called invalid.

use std::f64::consts::TAU;

use super::mesh::Mesh;
use super::rounding::Rounding;
use crate::bulk::{Lists, NONE, Reorder, Subset};
use crate::exact::turn_in_chart;
use crate::spatial::distance;

/// The corner of the hole is drawn back by so many steps of the rounding.
const STEPS: f64 = 2.0;

/// A valid map with those holes parted, and how far that moved them; unless it has none.
pub(super) fn part_holes<const D: usize>(mesh: &Mesh<D>, rounding: Rounding) -> Option<(Mesh<D>, f64)> {
    let faces_at = Lists::group(mesh.vertices.len(), mesh.faces.len(), |face, pairs| {
        pairs.extend(mesh.faces[face].iter().map(|&vertex| (vertex as u32, face)))
    });
    let is_misjudged = |vertex: usize| {
        let tags = || faces_at[vertex].iter().map(|&face| mesh.tags[face]);
        let Some(bare) = tags().find(|tag| tag.cells[1] == NONE) else { return false };
        let sides = tags().flat_map(|tag| tag.regions.into_iter().zip(tag.cells));
        let mut regions = Vec::from_iter(sides.filter(|&(_, cell)| cell != NONE).map(|(region, _)| region));
        regions.sort_unstable();
        let has_two_bare = tags().any(|tag| tag.cells[1] == NONE && tag.regions[0] != bare.regions[0]);
        regions
            .chunk_by(|a, b| a == b)
            .any(|same| same.len() > 2 && (has_two_bare || same[0] != bare.regions[0]))
    };
    let non_manifold = Subset::new(mesh.vertices.len(), is_misjudged);
    if non_manifold.len() == 0 {
        return None;
    }

    let at = |vertex: usize| [0, 1].map(|axis| mesh.vertices[vertex][axis]);
    let mut corners = Vec::new();
    for area in mesh.areas() {
        let mut seen = std::collections::BTreeSet::new();
        for ring in &area.rings {
            for i in (0..ring.len()).filter(|&i| non_manifold.contains(ring[i]) && !seen.insert(ring[i])) {
                // The hole is anticlockwise from the one to the other.
                let [from, vertex, to] = [i + ring.len() - 1, i, i + 1].map(|i| ring[i % ring.len()]);
                let is_ahead = |a: usize, b: usize| !turn_in_chart(at(vertex), at(a), at(b)).is_negative();
                let is_within = |&other: &usize| match is_ahead(from, to) {
                    true => is_ahead(from, other) && is_ahead(other, to),
                    false => is_ahead(from, other) || is_ahead(other, to),
                };
                let faces = faces_at[vertex].iter().filter(|&&face| mesh.faces[face].iter().all(is_within));
                let end =
                    |&face: &usize| mesh.faces.range(face).start + usize::from(mesh.faces[face][1] == vertex);
                let [first, last] =
                    [from, to].map(|end| (at(end)[1] - at(vertex)[1]).atan2(at(end)[0] - at(vertex)[0]));
                corners.push((Vec::from_iter(faces.map(end)), first + 0.5 * (last - first).rem_euclid(TAU)));
            }
        }
    }

    // All that is in a hole goes with it, and the holes in that go further.
    corners.order_by_key(|(within, _)| std::cmp::Reverse(within.len()));
    let (mut vertices, mut originals, mut ends) =
        (mesh.vertices.clone(), mesh.originals.clone(), mesh.faces.clone());
    let step = rounding.step(mesh.largest());
    for (within, angle) in corners {
        let (old, (y, x)) = (ends.items()[within[0]], angle.sin_cos());
        within.iter().for_each(|&end| ends.items_mut()[end] = vertices.len());
        vertices.push(std::array::from_fn(|axis| {
            rounding.nearest(vertices[old][axis] + STEPS * step * [x, y][axis % 2])
        }));
        originals.push(originals[old]);
    }
    let moves = ends
        .items()
        .iter()
        .zip(mesh.faces.items())
        .map(|(&new, &old)| distance(&vertices[new], &vertices[old]));
    let moved = moves.fold(0.0, f64::max);
    Some((Mesh { vertices, originals, faces: ends, ..mesh.clone() }, moved))
}
