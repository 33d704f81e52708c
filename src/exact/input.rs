//! Predicates on points that are given in `f64`.

use robust::{Coord, Coord3D};
use smallvec::SmallVec;

use super::fine::Fine;
use super::linear::{Axes, between, minor, rows};
use super::number::{Number, decide};
use super::rough::Rough;
use super::{Gauge, Kernel, Sign, Span, VertexId};

/// Whether `robust` is exact here. It does not notice underflow, but these coordinates are
/// multiples of 1e-77 or more, so that no product of three differences underflows.
fn suits_robust(coordinates: &[f64]) -> bool {
    coordinates.iter().all(|&x| x == 0.0 || x.abs() > 1e-60)
}

/// Positive if `a`, `b`, `c` turn anticlockwise.
#[inline]
pub(crate) fn turn_in_chart(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> Sign {
    if suits_robust([a, b, c].as_flattened()) {
        let [a, b, c] = [a, b, c].map(|[x, y]| Coord { x, y });
        return Sign::of(robust::orient2d(a, b, c));
    }
    decide!(=> |T| minor::<T, 2>(&[between(&a, &b), between(&a, &c)], Axes::all(2)).sign())
}

impl<const D: usize> Kernel<D> {
    /// The side of a span that `at` is on, in the cases that `robust` covers.
    pub(super) fn robust_side(&self, span: &Span<D>, at: &[f64; D]) -> Option<Sign> {
        let vertex = |i: usize| self.vertex(span.vertex(i));
        match (D, span.axis()) {
            (2, None) => {
                let [a, b, c] = [vertex(0), vertex(1), at].map(|p| [p[0], p[1]]);
                Some(-turn_in_chart(a, b, c))
            }
            (3, Some(axis)) => {
                let [a, b, c] = [vertex(0), vertex(1), at].map(|p| [p[(axis + 1) % D], p[(axis + 2) % D]]);
                Some(-turn_in_chart(a, b, c))
            }
            (3, None) => {
                let points = [vertex(0), vertex(1), vertex(D - 1), at];
                let [a, b, c, d] = points.map(|p| Coord3D { x: p[0], y: p[1], z: p[D - 1] });
                points.iter().all(|p| suits_robust(*p)).then(|| -Sign::of(robust::orient3d(a, b, c, d)))
            }
            _ => None,
        }
    }

    /// The hyperplane through the first `D` independent ones of `vertices`, if there are so many.
    pub(crate) fn hyperplane_among(&self, vertices: &[VertexId]) -> Option<Gauge<D>> {
        let through = |basis: &[VertexId]| self.gauge_through(Span::support(basis.get(..D)?));
        through(vertices).or_else(|| through(&self.affine_basis(vertices, None)))
    }

    /// Each of `vertices` that is affinely independent of those before it, as seen along `dropped`.
    pub(crate) fn affine_basis(
        &self,
        vertices: &[VertexId],
        dropped: Option<usize>,
    ) -> SmallVec<[VertexId; 4]> {
        let (mut basis, hidden) = (SmallVec::new(), dropped.map_or(Axes::NONE, Axes::only));
        for &vertex in vertices {
            basis.push(vertex);
            let mut charts = Axes::subsets::<D>(basis.len() - 1).filter(|&axes| axes.without(hidden) == axes);
            if !charts.any(|axes| self.has_extent(&basis, axes)) {
                basis.pop();
            }
        }
        basis
    }

    /// Whether a simplex has any size in a chart of its own dimension.
    fn has_extent(&self, simplex: &[VertexId], chart: Axes) -> bool {
        let (first, rank) = (self.vertex(simplex[0]), simplex.len() - 1);
        let sign = decide!(Rough, Fine => |T| {
            minor::<T, D>(&rows(rank, |i| between(first, self.vertex(simplex[i + 1])))[..rank], chart).sign()
        });
        !sign.is_zero()
    }
}
