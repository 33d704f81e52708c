//! Triangles that fill some loops, on the loops' own vertices.

use spade::handles::FixedVertexHandle;
use spade::{
    ConstrainedDelaunayTriangulation, HasPosition, Intersection, LineIntersectionIterator, Point2,
    Triangulation,
};

use super::pieces::least;
use crate::exact::{VertexId, turn_in_chart};

struct Corner {
    position: Point2<f64>,
    vertex: VertexId,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

type Mesh = ConstrainedDelaunayTriangulation<Corner>;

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
///
/// Each edge of a ring is followed by a path in a constrained Delaunay triangulation. Normally that
/// is the edge itself; where it is not, a fan fills the gap between the two. `vertices` are those
/// of the rings, ascending.
pub(crate) fn triangulate<'a>(
    vertices: &[VertexId],
    rings: impl Iterator<Item = &'a [VertexId]> + Clone,
    cover: Cover,
    seen: impl Fn(VertexId) -> [f64; 2],
    mut emit: impl FnMut([VertexId; 3]),
) -> bool {
    let (mut mesh, handles) = delaunay(vertices, rings.clone(), &seen);
    let handle = |vertex: VertexId| handles[vertices.partition_point(|&other| other < vertex)];
    let around = |ring: &'a [VertexId]| (0..ring.len()).map(move |i| [ring[i], ring[(i + 1) % ring.len()]]);
    let reduced = |times: i32| if cover == Cover::Odd { times & 1 } else { times };
    let mut emit = |[a, b, c]: [VertexId; 3], times: i32| {
        (0..times.abs()).for_each(|_| emit(if times > 0 { [a, b, c] } else { [a, c, b] }))
    };
    let upwards = |[a, b]: [VertexId; 2]| ([a.min(b), a.max(b)], if a < b { 1 } else { -1 });
    let mut edges: Vec<_> = rings.clone().flat_map(around).map(upwards).collect();
    edges.sort_unstable();
    // An edge that is walked there and back, to reach a hole, bounds nothing.
    let net = edges
        .chunk_by(|a, b| a.0 == b.0)
        .map(|same| (same[0].0, reduced(same.iter().map(|(_, times)| times).sum())));
    let edges: Vec<_> = net.filter(|&(_, times)| times != 0).collect();

    // In order, each of many long edges might cross all that the one before it did.
    let mut cross = false;
    for ([a, b], _) in in_rounds(edges.iter().copied()).filter(|&([a, b], _)| handle(a) != handle(b)) {
        cross |= mesh.try_add_constraint(handle(a), handle(b)).is_empty();
    }
    let mut crossings = vec![0; mesh.num_directed_edges()];
    for &([a, b], times) in &edges {
        let path = path(&mesh, handle(a), handle(b));
        for edge in path.windows(2).filter_map(|step| mesh.get_edge_from_neighbors(step[0], step[1])) {
            crossings[edge.index()] += times;
            crossings[edge.rev().index()] -= times;
        }
        let mut stops: Vec<_> = path.iter().map(|&stop| mesh.vertex(stop).data().vertex).chain([b]).collect();
        stops.dedup();
        stops.windows(2).filter(|step| step[0] != a).for_each(|step| emit([a, step[0], step[1]], -times));
    }

    let origin = seen(vertices[0]);
    let area = |edge: [VertexId; 2]| {
        let [[ax, ay], [bx, by]] = edge.map(|vertex| [0, 1].map(|axis| seen(vertex)[axis] - origin[axis]));
        ax * by - ay * bx
    };
    let is_flipped = cover == Cover::Odd && rings.take(1).flat_map(around).map(area).sum::<f64>() < 0.0;
    let windings = windings(&mesh, &crossings);
    for face in mesh.inner_faces() {
        let times = reduced(windings[face.index()].unwrap_or(0));
        emit(face.vertices().map(|corner| corner.data().vertex), if is_flipped { -times } else { times });
    }
    cross
}

/// The triangulation of the vertices, and the handle of each. Those seen at one place share one.
fn delaunay<'a>(
    vertices: &[VertexId],
    rings: impl Iterator<Item = &'a [VertexId]>,
    seen: impl Fn(VertexId) -> [f64; 2],
) -> (Mesh, Vec<FixedVertexHandle>) {
    // spade takes magnitudes from 2^-142 to 2^201. Scaling by a power of two changes no sign.
    let largest = vertices.iter().flat_map(|&vertex| seen(vertex)).fold(1e-200, |a: f64, x| a.max(x.abs()));
    let scale = f64::from_bits((2046 + 150 - (largest.to_bits() >> 52)) << 52);
    let position = |vertex: VertexId| {
        let [x, y] = seen(vertex).map(|x| x * scale + 0.0);
        spade::mitigate_underflow(Point2::new(x, y))
    };
    // Each insertion is near the last few, and flips few edges. Their order breaks ties, so it must not depend
    // on where the rings start or which way they run.
    let mut walks: Vec<_> = rings.map(from_least).collect();
    walks.sort_unstable();
    let (mut mesh, mut handles) = (Mesh::new(), vec![FixedVertexHandle::from_index(0); vertices.len()]);
    // While all its vertices are on a line, spade sorts them at each insertion. So start with a triangle.
    let ends = [vertices[0], vertices[vertices.len() - 1]];
    let is_aside = |&vertex: &VertexId| !turn_in_chart(seen(ends[0]), seen(ends[1]), seen(vertex)).is_zero();
    let first = ends.into_iter().chain(vertices.iter().copied().find(is_aside));
    for vertex in first.chain(in_rounds(walks.into_iter().flatten())) {
        let corner = Corner { position: position(vertex), vertex };
        // The very last may be at the other end of a spike.
        let gap =
            |&near: &FixedVertexHandle| mesh.vertex(near).position().distance_2(corner.position).to_bits();
        let hint = mesh.fixed_vertices().rev().take(8).min_by_key(gap);
        let handle = match hint {
            Some(hint) => mesh.insert_with_hint(corner, hint),
            None => mesh.insert(corner),
        };
        let handle = handle.expect("the position is in spade's range");
        handles[vertices.partition_point(|&other| other < vertex)] = handle;
    }
    (mesh, handles)
}

/// Some items in rounds, each in their own order and about twice as long as the one before.
///
/// They are drawn by a fixed lot. A stride would not do: every second vertex of a star is on one circle.
fn in_rounds<T>(items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    // The factor is 2⁶⁴ over the golden ratio.
    let stir = |bits: u64| (bits ^ bits >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mut drawn = Vec::from_iter((0..).zip(items).map(|(i, item)| (stir(stir(i)).leading_zeros(), item)));
    drawn.sort_by_key(|&(round, _)| std::cmp::Reverse(round));
    drawn.into_iter().map(|(_, item)| item)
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

/// A path along edges of the mesh that keeps to one side of the straight line between two vertices.
fn path(mesh: &Mesh, from: FixedVertexHandle, to: FixedVertexHandle) -> Vec<FixedVertexHandle> {
    let mut path = vec![from];
    if from != to && mesh.get_edge_from_neighbors(from, to).is_none() {
        path.extend(LineIntersectionIterator::new_from_handles(mesh, from, to).filter_map(|met| match met {
            Intersection::EdgeIntersection(edge) => Some(edge.from().fix()),
            Intersection::VertexIntersection(vertex) => Some(vertex.fix()),
            Intersection::EdgeOverlap(_) => None,
        }));
    }
    path.push(to);
    path.dedup();
    path
}

/// For each face, the winding number of paths that take each directed edge so many times.
fn windings(mesh: &Mesh, crossings: &[i32]) -> Vec<Option<i32>> {
    let mut windings = vec![None; mesh.num_all_faces()];
    let mut doors: Vec<_> = mesh.convex_hull().map(|edge| (edge.rev(), 0)).collect();
    while let Some((door, behind)) = doors.pop() {
        if let Some(face) = door.face().as_inner().filter(|face| windings[face.index()].is_none()) {
            let here = behind + crossings[door.index()];
            windings[face.index()] = Some(here);
            doors.extend([door.next(), door.prev()].map(|edge| (edge.rev(), here)));
        }
    }
    windings
}
