//! Filling a closed chain of edges from a constrained Delaunay triangulation.

use smallvec::{SmallVec, smallvec};
use spade::handles::{FaceHandle, FixedVertexHandle, InnerTag};
use spade::{
    CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Intersection, LineIntersectionIterator, Point2,
    Triangulation,
};

use crate::bulk::{Lists, Reorder, fibonacci_hash, power_of_two};
use crate::exact::{VertexId, turn_in_chart};

/// spade takes magnitudes from 2⁻¹⁴² to 2²⁰¹. The largest is scaled to 2 to this power, which changes no sign.
const SCALED_EXPONENT: i32 = 150;

/// Coordinates are scaled as if the largest were at least this, so that the factor does not overflow.
const LEAST_SIZE: f64 = 1e-200;

/// A vertex is inserted from the nearest of the last few, as the very last may be at the far end of a spike.
const HINTS: usize = 8;

/// A vertex with this many edges is a hub, as the mean is six.
const MANY_EDGES: usize = 32;

struct Site {
    position: Point2<f64>,
    vertex: VertexId,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

type Cdt = ConstrainedDelaunayTriangulation<Site>;
type Triangle<'a> = FaceHandle<'a, InnerTag, Site, (), CdtEdge<()>, ()>;

/// A triangulation of some vertices, as they are seen in a plane.
pub(crate) struct Delaunay<'a> {
    mesh: Cdt,
    vertices: &'a [VertexId],
    /// For each of the vertices. Those seen at one place share one.
    handles: Vec<FixedVertexHandle>,
}

/// How many times a chain of edges winds round each triangle.
pub(crate) struct Filling<'a> {
    mesh: &'a Cdt,
    windings: Vec<Option<i32>>,
}

impl<'a> Delaunay<'a> {
    /// `vertices` ascend. `order` has each of them, mostly near the last few, so that it flips few edges.
    pub(crate) fn new(
        vertices: &'a [VertexId],
        order: impl Iterator<Item = VertexId>,
        seen: impl Fn(VertexId) -> [f64; 2],
    ) -> Self {
        let largest =
            vertices.iter().flat_map(|&vertex| seen(vertex)).fold(LEAST_SIZE, |a: f64, x| a.max(x.abs()));
        let scale = 2f64.powi(SCALED_EXPONENT) / power_of_two(largest);
        let position = |vertex: VertexId| {
            let [x, y] = seen(vertex).map(|x| x * scale + 0.0);
            spade::mitigate_underflow(Point2::new(x, y))
        };
        let mut mesh = Cdt::with_capacity(vertices.len(), 3 * vertices.len(), 2 * vertices.len());
        let mut handles = vec![FixedVertexHandle::from_index(0); vertices.len()];
        // While all its vertices are on a line, spade sorts them at each insertion. So start with a triangle.
        let ends = [vertices[0], vertices[vertices.len() - 1]];
        let is_aside =
            |&vertex: &VertexId| !turn_in_chart(seen(ends[0]), seen(ends[1]), seen(vertex)).is_zero();
        let first = ends.into_iter().chain(vertices.iter().copied().find(is_aside));
        for vertex in first.chain(in_rounds(order)) {
            let corner = Site { position: position(vertex), vertex };
            let gap = |&near: &FixedVertexHandle| {
                mesh.vertex(near).position().distance_2(corner.position).to_bits()
            };
            let hint = mesh.fixed_vertices().rev().take(HINTS).min_by_key(gap);
            let handle = match hint {
                Some(hint) => mesh.insert_with_hint(corner, hint),
                None => mesh.insert(corner),
            };
            let handle = handle.expect("the position is in spade's range");
            handles[vertices.partition_point(|&other| other < vertex)] = handle;
        }
        Self { mesh, vertices, handles }
    }

    fn handle(&self, vertex: VertexId) -> FixedVertexHandle {
        self.handles[self.vertices.partition_point(|&other| other < vertex)]
    }

    /// Makes each segment an edge, unless it crosses one that was made so before. Returns whether any did.
    pub(crate) fn constrain(&mut self, segments: impl Iterator<Item = [VertexId; 2]>) -> bool {
        // In order, each of many long edges might cross all that the one before it did.
        in_rounds(segments).fold(false, |cross, ends| {
            let [a, b] = ends.map(|end| self.handle(end));
            let [a, b] = if is_the_busier(&self.mesh, a, b) { [b, a] } else { [a, b] };
            cross | (a != b && self.mesh.try_add_constraint(a, b).is_empty())
        })
    }

    /// Fills a closed chain of edges, each taken so many times.
    ///
    /// Each is followed by a path in the triangulation. Normally that is the edge itself; where it is not,
    /// `fan` is given triangles that fill the gap between the two. With those, the boundary of the filling
    /// is exactly the chain.
    pub(crate) fn fill(
        &self,
        edges: &[([VertexId; 2], i32)],
        mut fan: impl FnMut([VertexId; 3], i32),
    ) -> Filling<'_> {
        let mesh = &self.mesh;
        let mut crossings = vec![0; mesh.num_directed_edges()];
        for &([a, b], times) in edges {
            let ends = [self.handle(a), self.handle(b)];
            let (a, b, times) =
                if is_the_busier(mesh, ends[0], ends[1]) { (b, a, -times) } else { (a, b, times) };
            let path = path(mesh, self.handle(a), self.handle(b));
            for edge in path.windows(2).filter_map(|step| mesh.get_edge_from_neighbors(step[0], step[1])) {
                crossings[edge.index()] += times;
                crossings[edge.rev().index()] -= times;
            }
            let mut stops: SmallVec<[_; 4]> =
                path.iter().map(|&stop| mesh.vertex(stop).data().vertex).chain([b]).collect();
            stops.dedup();
            stops.windows(2).filter(|step| step[0] != a).for_each(|step| fan([a, step[0], step[1]], -times));
        }
        Filling { mesh, windings: windings(mesh, &crossings) }
    }
}

/// Whether one end of a segment has very many edges, and the other few. spade goes round the end that it starts from.
fn is_the_busier(mesh: &Cdt, end: FixedVertexHandle, other: FixedVertexHandle) -> bool {
    let is_busy = |vertex| mesh.vertex(vertex).out_edges().nth(MANY_EDGES).is_some();
    is_busy(end) && !is_busy(other)
}

impl Filling<'_> {
    /// Each triangle, anticlockwise, with its winding number.
    pub(crate) fn triangles(&self) -> impl Iterator<Item = ([VertexId; 3], i32)> {
        self.mesh.inner_faces().map(|face| (corners(face), self.winding(face)))
    }

    /// The triangles that are wound round, in the regions between the constrained edges; and the winding
    /// number of each region.
    pub(crate) fn regions(&self) -> (Lists<[VertexId; 3]>, Vec<i32>) {
        let mut regions = Lists::default();
        let mut windings = Vec::new();
        let mut is_seen = vec![false; self.windings.len()];
        let mut pending = Vec::new();
        for first in self.mesh.inner_faces() {
            let winding = self.winding(first);
            if winding == 0 || std::mem::replace(&mut is_seen[first.index()], true) {
                continue;
            }
            pending.push(first);
            windings.push(winding);
            regions.push(std::iter::from_fn(|| {
                let face = pending.pop()?;
                let open = face.adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge());
                pending.extend(open.filter_map(|edge| edge.rev().face().as_inner()).filter(|&next| {
                    self.winding(next) == winding && !std::mem::replace(&mut is_seen[next.index()], true)
                }));
                Some(corners(face))
            }));
        }
        (regions, windings)
    }

    fn winding(&self, face: Triangle<'_>) -> i32 {
        self.windings[face.index()].unwrap_or(0)
    }
}

fn corners(face: Triangle<'_>) -> [VertexId; 3] {
    face.vertices().map(|corner| corner.data().vertex)
}

/// Some items in rounds, each in their own order and about twice as long as the one before.
///
/// They are drawn by a fixed lot. A stride would not do: every second vertex of a star is on one circle.
fn in_rounds<T>(items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    let stir = |bits: u64| fibonacci_hash(bits ^ bits >> 32);
    let mut drawn = Vec::from_iter((0..).zip(items).map(|(i, item)| (stir(stir(i)).leading_zeros(), item)));
    drawn.order_by_key(|&(round, _)| std::cmp::Reverse(round));
    drawn.into_iter().map(|(_, item)| item)
}

/// A path along edges of the mesh that keeps to one side of the straight line between two vertices.
fn path(mesh: &Cdt, from: FixedVertexHandle, to: FixedVertexHandle) -> SmallVec<[FixedVertexHandle; 4]> {
    let mut path: SmallVec<_> = smallvec![from];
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
fn windings(mesh: &Cdt, crossings: &[i32]) -> Vec<Option<i32>> {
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
