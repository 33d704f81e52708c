//! Triangles that fill some loops, on the loops' own vertices.

use spade::handles::FixedVertexHandle;
use spade::{
    ConstrainedDelaunayTriangulation, HasPosition, Intersection, LineIntersectionIterator, Point2,
    Triangulation,
};

use super::pieces::least;
use crate::exact::VertexId;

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

/// Emits triangles whose boundaries add up, modulo 2, to exactly the edges of `rings`, so that the
/// facet stays sealed to its neighbours whatever the rings do. Returns whether the rings cross.
///
/// Each edge of a ring is followed by a path in a constrained Delaunay triangulation. Normally that
/// is the edge itself; where it is not, a fan fills the gap between the two. The triangles face as
/// the first ring does. `vertices` are those of the rings, ascending.
pub(super) fn triangulate<'a>(
    vertices: &[VertexId],
    rings: impl Iterator<Item = &'a [VertexId]> + Clone,
    seen: impl Fn(VertexId) -> [f64; 2],
    mut emit: impl FnMut([VertexId; 3]),
) -> bool {
    let (mut mesh, handles) = delaunay(vertices, rings.clone(), &seen);
    let handle = |vertex: VertexId| handles[vertices.partition_point(|&other| other < vertex)];
    let around = |ring: &'a [VertexId]| (0..ring.len()).map(move |i| [ring[i], ring[(i + 1) % ring.len()]]);
    let mut edges: Vec<_> = rings.clone().flat_map(around).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    edges.sort_unstable();
    // An edge that is walked there and back, to reach a hole, bounds nothing.
    let edges: Vec<_> =
        edges.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect();

    let mut cross = false;
    for &[a, b] in edges.iter().filter(|&&[a, b]| handle(a) != handle(b)) {
        cross |= mesh.try_add_constraint(handle(a), handle(b)).is_empty();
    }
    let mut is_border = vec![false; mesh.num_undirected_edges()];
    for &[a, b] in &edges {
        let path = path(&mesh, handle(a), handle(b));
        for edge in path.windows(2).filter_map(|step| mesh.get_edge_from_neighbors(step[0], step[1])) {
            is_border[edge.as_undirected().index()] ^= true;
        }
        let mut stops: Vec<_> = path.iter().map(|&stop| mesh.vertex(stop).data().vertex).chain([b]).collect();
        stops.dedup();
        stops.windows(2).filter(|step| step[0] != a).for_each(|step| emit([a, step[0], step[1]]));
    }

    let origin = seen(vertices[0]);
    let area = |edge: [VertexId; 2]| {
        let [[ax, ay], [bx, by]] = edge.map(|vertex| [0, 1].map(|axis| seen(vertex)[axis] - origin[axis]));
        ax * by - ay * bx
    };
    let clockwise = rings.take(1).flat_map(around).map(area).sum::<f64>() < 0.0;
    let is_inside = inside(&mesh, &is_border);
    for face in mesh.inner_faces().filter(|face| is_inside[face.index()] == Some(true)) {
        let [a, b, c] = face.vertices().map(|corner| corner.data().vertex);
        emit(if clockwise { [a, c, b] } else { [a, b, c] });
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
    // Round the rings in ever shorter steps, so that each insertion is near the last and flips few
    // edges. Their order breaks ties, so it must not depend on where they start or which way they run.
    let mut walks: Vec<_> = rings.map(from_least).collect();
    walks.sort_unstable();
    let mut order: Vec<_> = walks.into_iter().flatten().enumerate().collect();
    order.sort_by_key(|(step, _)| std::cmp::Reverse(step.trailing_zeros()));
    let (mut mesh, mut handles) = (Mesh::new(), vec![FixedVertexHandle::from_index(0); vertices.len()]);
    for (_, vertex) in order {
        let handle = mesh
            .insert(Corner { position: position(vertex), vertex })
            .expect("the position is in spade's range");
        handles[vertices.partition_point(|&other| other < vertex)] = handle;
    }
    (mesh, handles)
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

/// For each face, whether an odd number of borders lie between it and the outside.
fn inside(mesh: &Mesh, is_border: &[bool]) -> Vec<Option<bool>> {
    let mut is_inside = vec![None; mesh.num_all_faces()];
    let mut doors: Vec<_> = mesh.convex_hull().map(|edge| (edge.rev(), false)).collect();
    while let Some((door, from_inside)) = doors.pop() {
        if let Some(face) = door.face().as_inner().filter(|face| is_inside[face.index()].is_none()) {
            let here = from_inside != is_border[door.as_undirected().index()];
            is_inside[face.index()] = Some(here);
            doors.extend([door.next(), door.prev()].map(|edge| (edge.rev(), here)));
        }
    }
    is_inside
}
