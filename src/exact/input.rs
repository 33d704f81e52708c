//! Predicates on points that are given in `f64`.

use robust::{Coord, Coord3D};
use smallvec::SmallVec;

use super::ids::VertexId;
use super::kernel::Kernel;
use super::linear::{Axes, between, dot, minor, rows};
use super::number::{DoubleDouble, EPSILON, Filtered, Number, Short, UNDERFLOW, decide};
use super::plane::{Hyperplane, Span};
use super::sign::Sign;

/// `robust` does not notice underflow. Coordinates above this are multiples of 1e-77 or more, so that no
/// product of three differences underflows.
const LEAST_FOR_ROBUST: f64 = 1e-60;

/// Whether `robust` is exact here.
#[inline(always)]
fn suits_robust(coordinates: &[f64]) -> bool {
    coordinates.iter().fold(true, |all, &x| all & ((x == 0.0) | (x.abs() > LEAST_FOR_ROBUST)))
}

/// Positive if `a`, `b`, `c` turn anticlockwise.
///
/// Each product has three roundings and their difference one, of `EPSILON / 2` each.
#[inline(always)]
pub(crate) fn turn_in_chart(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> Sign {
    let left = (b[0] - a[0]) * (c[1] - a[1]);
    let right = (b[1] - a[1]) * (c[0] - a[0]);
    let error = 3.0 * EPSILON * (left.abs() + right.abs()) + UNDERFLOW;
    Sign::within(left - right, error).unwrap_or_else(|| close_turn_in_chart(a, b, c))
}

fn close_turn_in_chart(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> Sign {
    if suits_robust([a, b, c].as_flattened()) {
        let point = |[x, y]: [f64; 2]| Coord { x, y };
        return Sign::of(robust::orient2d(point(a), point(b), point(c)));
    }
    decide!(=> |T| minor::<T<2>, 2>(&[between(&a, &b), between(&a, &c)], Axes::all(2)).sign())
}

impl<const D: usize> Kernel<D> {
    /// The side of a span that a point with exactly these coordinates is on.
    #[inline]
    pub(crate) fn side_of_span(&self, span: &Span<D>, at: &[f64; D]) -> Sign {
        self.robust_side(span, at).unwrap_or_else(|| {
            let anchor = self.vertex(span.vertex(0));
            decide!(Short, DoubleDouble<D> => |T| dot::<T<D>, D>(&self.normal_of(span), &between(anchor, at)).sign())
        })
    }

    #[inline]
    fn robust_side(&self, span: &Span<D>, at: &[f64; D]) -> Option<Sign> {
        let vertex = |i: usize| self.vertex(span.vertex(i));
        let in_chart = |x: usize, y: usize| {
            let seen = |p: &[f64; D]| [p[x % D], p[y % D]];
            Some(-turn_in_chart(seen(vertex(0)), seen(vertex(1)), seen(at)))
        };
        match (D, span.axis()) {
            (2, None) => in_chart(0, 1),
            (3, Some(axis)) => in_chart(axis + 1, axis + 2),
            (3, None) => {
                let a = vertex(0);
                let b = vertex(1);
                let c = vertex(D - 1);
                let point = |p: &[f64; D]| Coord3D { x: p[0], y: p[1], z: p[D - 1] };
                let side = || -Sign::of(robust::orient3d(point(a), point(b), point(c), point(at)));
                suits_robust([*a, *b, *c, *at].as_flattened()).then(side)
            }
            _ => None,
        }
    }

    /// The hyperplane through the first `D` independent ones of `vertices`, if there are so many.
    pub(crate) fn hyperplane_among(&self, vertices: &[VertexId]) -> Option<Hyperplane<D>> {
        let through = |basis: &[VertexId]| self.hyperplane_through(Span::support(basis.get(..D)?));
        through(vertices).or_else(|| through(&self.affine_basis(vertices, None)))
    }

    /// Each of `vertices` that is affinely independent of those before it, as seen along `dropped`.
    pub(crate) fn affine_basis(
        &self,
        vertices: &[VertexId],
        dropped: Option<usize>,
    ) -> SmallVec<[VertexId; 4]> {
        let mut basis = SmallVec::new();
        let hidden = dropped.map_or(Axes::NONE, Axes::only);
        for &vertex in vertices {
            basis.push(vertex);
            let mut charts = Axes::subsets::<D>(basis.len() - 1).filter(|&axes| axes.without(hidden) == axes);
            if charts.all(|axes| self.extent(&basis, axes).is_zero()) {
                basis.pop();
            }
        }
        basis
    }

    /// How a simplex is oriented against the canonical orientation of its flat.
    pub(crate) fn handedness(&self, simplex: &[VertexId]) -> Sign {
        Sign::leading(Axes::subsets::<D>(simplex.len() - 1).map(|chart| self.extent(simplex, chart)))
    }

    /// The sign of the size of a simplex in a chart of its own dimension.
    fn extent(&self, simplex: &[VertexId], chart: Axes) -> Sign {
        let first = self.vertex(simplex[0]);
        let rank = simplex.len() - 1;
        decide!(Filtered, Short, DoubleDouble<D> => |T| {
            minor::<T<D>, D>(&rows(rank, |i| between(first, self.vertex(simplex[i + 1])))[..rank], chart).sign()
        })
    }
}
