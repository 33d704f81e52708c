//! Triangles that fill some loops, on the loops' own vertices.

use super::delaunay::Delaunay;
use crate::exact::{Sign, VertexId, turn_in_chart};

/// How the boundaries of the triangles must add up to the rings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cover {
    /// Modulo 2, so that rings may be wound either way. The triangles face as the first ring does.
    Odd,
    /// With their signs, so that an oriented surface stays closed.
    Signed,
}

/// Emits triangles whose boundaries add up to exactly the edges of `rings`, so that the facet stays
/// sealed to its neighbours whatever the rings do. Returns whether the rings cross.
/// `vertices` are those of the rings, ascending.
pub(crate) fn triangulate<'a>(
    vertices: &[VertexId],
    rings: impl Iterator<Item = &'a [VertexId]> + Clone,
    cover: Cover,
    seen: impl Fn(VertexId) -> [f64; 2],
    mut emit: impl FnMut([VertexId; 3]),
) -> bool {
    // The order of insertion breaks ties, so it must not depend on where the rings start or which way they run.
    let mut walks: Vec<_> = rings.clone().map(from_least).collect();
    walks.sort_unstable();
    let mut mesh = Delaunay::new(vertices, walks.into_iter().flatten(), &seen);
    let around = |ring: &'a [VertexId]| (0..ring.len()).map(move |i| [ring[i], ring[(i + 1) % ring.len()]]);
    let reduced = |times: i32| if cover == Cover::Odd { times & 1 } else { times };
    let mut emit = |[a, b, c]: [VertexId; 3], times: i32| {
        (0..times.abs()).for_each(|_| emit(if times > 0 { [a, b, c] } else { [a, c, b] }))
    };
    let mut edges = net(rings.clone().flat_map(around));
    edges.retain_mut(|(_, times)| {
        *times = reduced(*times);
        *times != 0
    });
    let cross = mesh.constrain(edges.iter().map(|&(edge, _)| edge));
    let filling = mesh.fill(&edges, &mut emit);

    let origin = seen(vertices[0]);
    let area = |edge: [VertexId; 2]| {
        let [[ax, ay], [bx, by]] = edge.map(|vertex| [0, 1].map(|axis| seen(vertex)[axis] - origin[axis]));
        ax * by - ay * bx
    };
    let is_flipped = cover == Cover::Odd && rings.take(1).flat_map(around).map(area).sum::<f64>() < 0.0;
    for (triangle, times) in filling.triangles() {
        emit(triangle, if is_flipped { -reduced(times) } else { reduced(times) });
    }
    cross
}

/// The sum of some directed edges: each from its lesser end, ascending, with how many times it is taken.
/// An edge that is walked there and back, as to reach a hole, is left out.
pub(crate) fn net(edges: impl IntoIterator<Item = [VertexId; 2]>) -> Vec<([VertexId; 2], i32)> {
    let upwards = |[a, b]: [VertexId; 2]| ([a.min(b), a.max(b)], i32::from(a < b) - i32::from(b < a));
    let mut edges = Vec::from_iter(edges.into_iter().map(upwards));
    edges.sort_unstable_by_key(|&([a, b], _)| u64::from(a.0) << 32 | u64::from(b.0));
    edges.dedup_by(|next, sum| {
        sum.1 += next.1 * i32::from(next.0 == sum.0);
        next.0 == sum.0
    });
    edges.retain(|&(_, times)| times != 0);
    edges
}

/// A ring from its least vertex, towards the lesser neighbour.
fn from_least(ring: &[VertexId]) -> Vec<VertexId> {
    let mut ring = ring.to_vec();
    let start = least(&ring);
    ring.rotate_left(start);
    if ring.last() < ring.get(1) {
        ring[1..].reverse();
    }
    ring
}

/// Where the least vertex is.
#[inline]
pub(crate) fn least(vertices: &[VertexId]) -> usize {
    (0..vertices.len()).min_by_key(|&i| vertices[i]).unwrap_or(0)
}

/// Whether the triangles from the first vertex all turn one way, and make less than a full turn.
pub(crate) fn is_fan(ring: &[VertexId], seen: impl Fn(VertexId) -> [f64; 2]) -> bool {
    let turn = |i: usize, j: usize| turn_in_chart(seen(ring[0]), seen(ring[i]), seen(ring[j]));
    let way = turn(1, 2);
    let mut past_half = (3..ring.len()).map(|i| turn(1, i) * way).skip_while(|&sign| sign != Sign::Negative);
    !way.is_zero() && (3..ring.len()).all(|i| turn(i - 1, i) == way) && past_half.all(Sign::is_negative)
}
