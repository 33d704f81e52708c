//! A fast path: the recursion within a polygon that has few contacts, all of which hang together with its walls.
//!
//! The stages are the usual ones. They need no tree and no nesting, and they reuse their memory.

use super::contact::{Found, Segments};
use super::context::Engine;
use super::fragments::Fragments;
use super::problem::Problem;
use super::wrap::go_round;
use crate::algebra::Use;
use crate::bulk::UnionFind;
use crate::exact::{Flat, PieceId, Plane, PointId};
use crate::spatial::Bounds;

/// With more walls and contacts than this, it does not pay to try every pair.
pub(super) const MAX_PIECES: usize = 64;
const _: () =
    assert!(MAX_PIECES <= u64::BITS as usize, "the neighbours of a piece are the bits of one number");
const _: () = assert!(
    MAX_PIECES * (MAX_PIECES + 1) < 1 << 16,
    "the ends and crossings are numbered in half a sort key"
);

/// The problem within one polygon after another.
pub(super) struct Small<'a, const D: usize> {
    engine: &'a Engine<'a, D>,
    outer: &'a Problem<D>,
    segments: Segments<'a, D>,
    boxes: Vec<Bounds<D>>,
    found: Found<D>,
    /// The distinct points in order, by their ids in the outer problem or among those found.
    points: Vec<PointId>,
    /// Each segment with each point on it.
    stops: Vec<[u32; 2]>,
    /// The ends of each, and a segment that it lies in.
    edges: Vec<[u32; 3]>,
    /// Uses of edges, each after the vertex or the shell that it belongs to.
    uses: Vec<(u32, Use)>,
    fan: Vec<Use>,
}

impl<'a, const D: usize> Small<'a, D> {
    pub(super) fn new(engine: &'a Engine<'a, D>, outer: &'a Problem<D>) -> Self {
        Self {
            engine,
            outer,
            segments: Segments::none(engine.kernel, &outer.points),
            boxes: Vec::new(),
            found: Found::new(outer),
            points: Vec::new(),
            stops: Vec::new(),
            edges: Vec::new(),
            uses: Vec::new(),
            fan: Vec::new(),
        }
    }

    /// Adds the cells into which some segments and dots divide a polygon. The first so many are its walls, in order.
    /// Returns false, having added nothing, if they do not hang together.
    pub(super) fn arrange(
        &mut self,
        flat: Flat<D>,
        pieces: impl Iterator<Item = ([PointId; 2], Plane)>,
        walls: usize,
        out: &mut Fragments<D>,
    ) -> bool {
        self.segments.refill(flat, pieces);
        self.contact(walls);
        self.rank();
        let outside = self.fragment();
        let (shells, vertices) = self.wrap(&flat);
        self.uses.clear();
        let sides = (0..self.edges.len()).flat_map(|edge| [Use::positive(edge), Use::negative(edge)]);
        self.uses.extend(sides.map(|side| (shells.find(side).0, side)));
        // By Euler's formula, each component has two shells more than its edges exceed its vertices by.
        let count = self.uses.iter().filter(|(shell, side)| *shell == side.0).count();
        let is_connected = count + vertices == self.edges.len() + 2;
        if is_connected {
            self.emit(shells.find(outside).0, out);
        }
        is_connected
    }

    fn contact(&mut self, walls: usize) {
        let Self { outer, segments, boxes, found, .. } = self;
        let all = || (0..segments.len()).map(PieceId::new);
        boxes.clear();
        boxes.extend(
            all().map(|piece| {
                Bounds::around(segments.ends(piece).into_iter().map(|end| outer.points[end].at))
            }),
        );
        found.points.clear();
        found.dots.clear();
        for b in walls..boxes.len() {
            let near = boxes[..b].iter().enumerate().map(|(a, other)| u64::from(other.meets(&boxes[b])) << a);
            let mut near: u64 = near.sum();
            while near != 0 {
                segments.contact(PieceId(near.trailing_zeros()), PieceId::new(b), found);
                near &= near - 1;
            }
        }
        found.dots.extend(all().flat_map(|piece| segments.ends(piece).map(|end| (piece.0, end))));
    }

    /// Numbers the distinct points in order, and lists the stops by those numbers.
    fn rank(&mut self) {
        let Self { engine, outer, found: Found { points: new, dots, .. }, points, stops, .. } = self;
        let old = outer.points.len();
        let point = |id: PointId| outer.points.get(id.index()).unwrap_or_else(|| &new[id.index() - old]);
        let order = |a: PointId, b: PointId| match a.max(b).index() < old {
            true => a.cmp(&b),
            false => engine.kernel.order(point(a), point(b)),
        };
        dots.sort_unstable_by_key(|&(_, id)| id);
        let mut by_id = Vec::from_iter(dots.chunk_by(|a, b| a.1 == b.1));
        if !new.is_empty() {
            by_id.sort_unstable_by(|a, b| order(a[0].1, b[0].1).then(a[0].1.cmp(&b[0].1)));
        }
        points.clear();
        stops.clear();
        for same in by_id {
            if points.last().is_none_or(|&last| order(last, same[0].1).is_ne()) {
                points.push(same[0].1);
            }
            stops.extend(same.iter().map(|&(segment, _)| [segment, points.len() as u32 - 1]));
        }
    }

    /// Finds the distinct edges, and returns a side of one that faces out of the polygon.
    fn fragment(&mut self) -> Use {
        let Self { stops, edges, .. } = self;
        stops.sort_unstable_by_key(|&[segment, point]| segment << 16 | point);
        edges.clear();
        let steps = stops.array_windows().filter(|[a, b]| a[0] == b[0] && a[1] != b[1]);
        edges.extend(steps.map(|[a, b]| [a[1], b[1], a[0]]));
        // The first wall runs up from the least corner, with the polygon on its left.
        let first = edges[0];
        edges.sort_unstable_by_key(|&[from, to, _]| from << 16 | to);
        edges.dedup_by_key(|&mut [from, to, _]| [from, to]);
        Use::negative(edges.partition_point(|edge| edge[..2] < first[..2]))
    }

    /// The shells, and the number of vertices.
    fn wrap(&mut self, flat: &Flat<D>) -> (UnionFind<Use>, usize) {
        let Self { engine, segments, edges, uses, fan, .. } = self;
        uses.clear();
        for (edge, &[from, to, _]) in edges.iter().enumerate() {
            uses.extend([(from, Use::negative(edge)), (to, Use::positive(edge))]);
        }
        uses.sort_unstable_by_key(|&(vertex, _)| vertex);
        let shells = UnionFind::new(2 * edges.len());
        let mut vertices = 0;
        for same in uses.chunk_by(|a, b| a.0 == b.0) {
            fan.clear();
            fan.extend(same.iter().map(|&(_, edge)| edge));
            let plane = |edge: Use| segments.plane(PieceId(edges[edge.cell()][2]));
            go_round(
                fan,
                |from, to| engine.kernel.turn(flat, plane(from), plane(to)),
                |a, b| shells.union(a, b),
            );
            vertices += 1;
        }
        (shells, vertices)
    }

    fn emit(&mut self, outside: u32, out: &mut Fragments<D>) {
        let old = self.outer.points.len();
        for id in self.points.iter_mut().filter(|id| id.index() >= old) {
            out.points.push(self.found.points[id.index() - old]);
            *id = PointId::new(old + out.points.len() - 1);
        }
        let first = out.levels[0].len();
        for &[from, to, _] in &self.edges {
            let [from, to] = [from, to].map(|end| self.points[end as usize].index());
            out.levels[0].push([Use::negative(from), Use::positive(to)]);
        }
        self.uses.retain(|&(shell, _)| shell != outside);
        self.uses.sort_unstable_by_key(|&(shell, _)| shell);
        for face in self.uses.chunk_by(|a, b| a.0 == b.0) {
            out.levels[1].push(face.iter().map(|(_, side)| side.of(first + side.cell())));
        }
    }
}
