//! Splitting a polygon in space along seams.

use smallvec::SmallVec;

use crate::bulk::Lists;
use crate::exact::{Kernel, Plane, Span, VertexId, steepest_axis, turn_in_chart};
use crate::model::Sink;
use crate::spatial::{Cover, Frame, is_fan, least, triangulate};

/// A diagonal is passed over if the lesser half that it leaves is this many times smaller than need be.
const SLIVER: f64 = 1000.0;

type Loop = SmallVec<[VertexId; 8]>;

/// How a polygon is seen as a figure in the plane.
enum View<const D: usize> {
    /// Along an axis, which loses nothing to rounding.
    Flat(usize),
    /// Along the normal that fits best.
    Bent(Frame<D>),
}

impl<const D: usize> View<D> {
    fn of(&self, at: &[f64; D]) -> [f64; 2] {
        match self {
            Self::Flat(axis) => [at[(axis + 1) % D], at[(axis + 2) % D]],
            Self::Bent(frame) => {
                let coordinates = frame.coordinates(at);
                [coordinates[0], coordinates[1]]
            }
        }
    }
}

/// Splits the region inside an odd number of `loops`, and returns whether they cross.
///
/// How a flat polygon is split depends on its vertices alone, not on where its loop starts or which
/// way it runs. Otherwise two copies of a face that is flat only up to round-off would enclose a sliver.
pub(super) fn split<const D: usize>(loops: &Lists<VertexId>, tolerance: f64, sink: &mut Sink<'_, D>) -> bool {
    let kernel = sink.kernel;
    let rings: SmallVec<[Loop; 1]> =
        loops.iter().map(without_repeats).filter(|ring| ring.len() > 2).collect();
    let mut vertices: Loop = rings.iter().flatten().copied().collect();
    vertices.sort_unstable();
    vertices.dedup();
    let Some(plane) = kernel.hyperplane_among(&vertices) else { return false };
    let is_exact = vertices.iter().all(|&vertex| kernel.side(&plane, &kernel.point(vertex)).is_zero());
    let view = if is_exact {
        View::Flat(steepest_axis(&plane.normal))
    } else {
        fit(kernel, &rings, &vertices, tolerance)
    };
    let seen = |vertex: VertexId| view.of(kernel.vertex(vertex));
    if let View::Bent(_) = view {
        sink.show_seams();
    }

    if let [ring] = &rings[..] {
        if is_exact && is_strictly_convex(ring, seen) {
            split_convex(ring, sink);
            return false;
        }
        let apex = match view {
            View::Bent(_) => Some(0),
            View::Flat(_) => (ring.len() == 4).then(|| better_diagonal(ring, seen)),
        };
        if let Some(fan) =
            apex.map(|apex| ring[apex..].iter().chain(&ring[..apex]).copied().collect::<Loop>())
            && is_fan(&fan, seen)
        {
            fan[1..].windows(2).for_each(|edge| sink.simplex(&[fan[0], edge[0], edge[1]]));
            return false;
        }
    }
    let rings = rings.iter().map(|ring| &ring[..]);
    triangulate(&vertices, rings, Cover::Odd, seen, |triangle| sink.simplex(&triangle))
}

/// Cuts off runs of corners, until what is left has few enough walls to be one piece.
pub(crate) fn split_convex<const D: usize>(ring: &[VertexId], sink: &mut Sink<'_, D>) {
    let n = ring.len();
    if n > Plane::MAX_WALLS {
        let start = least(ring);
        let runs = n.div_ceil(Plane::MAX_WALLS - 1).max(3);
        let rises = ring[(start + 1) % n] < ring[(start + n - 1) % n];
        let cut = |run: usize| start + if rises { run * n / runs } else { n - (runs - run) * n / runs };
        for run in 0..runs {
            split_convex(&Loop::from_iter((cut(run)..=cut(run + 1)).map(|i| ring[i % n])), sink);
        }
        split_convex(&Loop::from_iter((0..runs).map(|run| ring[cut(run) % n])), sink);
    } else if let Some(support) = sink.kernel.hyperplane_through(Span::support(ring)) {
        sink.polygon(ring, support);
    }
}

fn without_repeats(ring: &[VertexId]) -> Loop {
    (0..ring.len()).filter(|&i| ring[i] != ring[(i + ring.len() - 1) % ring.len()]).map(|i| ring[i]).collect()
}

/// The view of a polygon that is not exactly flat.
fn fit<const D: usize>(kernel: &Kernel<D>, rings: &[Loop], vertices: &[VertexId], tolerance: f64) -> View<D> {
    // A quadrilateral lies between two parallel planes, one through each diagonal.
    if let [ring] = rings
        && ring.len() == 4
    {
        let start = least(ring);
        let [a, c] = [start, start + 2].map(|i| ring[i % 4]);
        let [b, d] = [start + 1, start + 3].map(|i| ring[i % 4]);
        let edge =
            |from, to| nalgebra::Vector3::from_fn(|i, _| kernel.vertex(to)[i] - kernel.vertex(from)[i]);
        let normal = edge(a, c).cross(&edge(b, d));
        if normal.dot(&edge(a, b.min(d))).abs() < tolerance * normal.norm() {
            return View::Flat(steepest_axis(&normal.into()));
        }
    }
    let points: Vec<_> = vertices.iter().map(|&vertex| *kernel.vertex(vertex)).collect();
    let frame = Frame::fit(&points);
    if tolerance > 0.0 && frame.deviation(&points, D - 1) <= tolerance {
        View::Flat(steepest_axis(&frame.normal()))
    } else {
        View::Bent(frame)
    }
}

/// Whether it always turns one way, and goes round once: only one corner is less than both neighbours.
fn is_strictly_convex(ring: &[VertexId], seen: impl Fn(VertexId) -> [f64; 2]) -> bool {
    let corner = |i: usize| [i, i + 1, i + 2].map(|j| ring[j % ring.len()]);
    let turn = |[a, b, c]: [VertexId; 3]| turn_in_chart(seen(a), seen(b), seen(c));
    let first = turn(corner(0));
    !first.is_zero()
        && (1..ring.len()).all(|i| turn(corner(i)) == first)
        && (0..ring.len()).map(corner).filter(|[a, b, c]| b < a && b < c).count() == 1
}

/// The corner to split a quadrilateral from: the least, unless that would leave a sliver or a fold.
fn better_diagonal(ring: &[VertexId], seen: impl Fn(VertexId) -> [f64; 2]) -> usize {
    let smaller_half = |apex: usize| {
        let p = ring[apex % 4];
        let q = ring[(apex + 2) % 4];
        let [ax, ay] = seen(p.min(q));
        let [cx, cy] = seen(p.max(q));
        let area = |i: usize| {
            let [x, y] = seen(ring[i % 4]);
            (cx - ax) * (y - ay) - (cy - ay) * (x - ax)
        };
        let left = area(apex + 1);
        let right = area(apex + 3);
        if (left < 0.0) == (right < 0.0) { 0.0 } else { left.abs().min(right.abs()) }
    };
    let apex = least(ring);
    if smaller_half(apex + 1) > SLIVER * smaller_half(apex) { (apex + 1) % 4 } else { apex }
}
