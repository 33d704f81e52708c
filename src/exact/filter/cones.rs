//! The determinants of cones from one apex over simplices, each with a bound on its error.
//!
//! A determinant is at most the product of the 1-norms `rᵢ` of its rows. So rounding in it costs less than
//! `D² EPSILON ∏ rᵢ`, and moving row `i` by `δᵢ` costs at most `∏ (rᵢ + δᵢ) - ∏ rᵢ`.

use crate::exact::ids::PointId;
use crate::exact::linear::{Axes, between, minor, zeros};
use crate::exact::number::{EPSILON, UNDERFLOW};
use crate::exact::point::{Point, Points};

#[inline(always)]
pub(in crate::exact) fn norm<const D: usize>(vector: &[f64; D]) -> f64 {
    vector[1..].iter().fold(vector[0].abs(), |sum, x| sum + x.abs())
}

/// How far rounding may have moved a point, in the 1-norm.
#[inline(always)]
pub(in crate::exact) fn blur<const D: usize>(point: &Point<D>) -> f64 {
    f64::from(point.vertex().is_none()) * (0.5 * EPSILON * norm(&point.at) + UNDERFLOW)
}

/// For some rows, `∏ rᵢ` and `∏ (rᵢ + δᵢ) - ∏ rᵢ`.
#[derive(Clone, Copy)]
pub(in crate::exact) struct Bound {
    product: f64,
    pub(in crate::exact) growth: f64,
}

impl Bound {
    pub(in crate::exact) const NO_ROWS: Self = Self { product: 1.0, growth: 0.0 };

    #[inline(always)]
    pub(in crate::exact) fn with(self, norm: f64, blur: f64) -> Self {
        let Self { product, growth } = self;
        Self { product: product * norm, growth: growth * (norm + blur) + product * blur + UNDERFLOW }
    }

    #[inline(always)]
    fn error<const D: usize>(self) -> f64 {
        self.growth + EPSILON * (D * D) as f64 * self.product
    }
}

/// A row, less multiples of those before it.
#[derive(Clone, Copy)]
struct ReducedRow<const D: usize> {
    corner: Option<PointId>,
    rest: [f64; D],
    /// `D` if the row may be nothing. Then it counts as zeros, and all of it as blur.
    pivot: usize,
    /// Of the entry at the pivot.
    inverse: f64,
    norm: f64,
    /// How far it is from the true row less the same multiples of the true rows.
    blur: f64,
    /// These are of all the rows so far. The axes are those with no pivot yet.
    axes: Axes,
    determinant: f64,
    bound: Bound,
}

/// Cones, as seen in a chart.
pub(in crate::exact) struct ChartCones<'a, const D: usize> {
    points: &'a Points<D>,
    chart: Axes,
    apex: &'a Point<D>,
    /// Those of the last simplex.
    rows: [ReducedRow<D>; D],
}

impl<'a, const D: usize> ChartCones<'a, D> {
    #[inline(always)]
    pub(in crate::exact) fn new(points: &'a Points<D>, chart: Axes, apex: PointId) -> Self {
        Self { points, chart, apex: &points[apex], rows: [Self::no_row(chart); D] }
    }

    #[inline(always)]
    fn no_row(axes: Axes) -> ReducedRow<D> {
        let (inverse, norm, blur, determinant, bound) = (0.0, 0.0, 0.0, 1.0, Bound::NO_ROWS);
        ReducedRow { corner: None, rest: [0.0; D], pivot: D, inverse, norm, blur, axes, determinant, bound }
    }

    /// The determinant of the cone over a simplex, and a bound on its error.
    #[inline(always)]
    pub(in crate::exact) fn over(&mut self, corners: &[PointId]) -> (f64, f64) {
        if const { D > 3 } { self.by_elimination(corners) } else { self.by_minors(corners) }
    }

    #[inline(always)]
    fn by_minors(&self, corners: &[PointId]) -> (f64, f64) {
        let mut edges = zeros::<f64, D>();
        let mut bound = Bound::NO_ROWS;
        let mut from = (&self.apex.at, blur(self.apex));
        for i in 0..corners.len().min(D) {
            let to = (&self.points[corners[i]].at, blur(&self.points[corners[i]]));
            edges[i] = between(from.0, to.0);
            bound = bound.with(norm(&edges[i]), from.1 + to.1);
            // Only the first row reaches to the apex, which keeps the others short.
            if i == 0 {
                from = to;
            }
        }
        let cone = if corners.len() == D {
            minor(&edges, Axes::all(D))
        } else {
            minor(&edges[..corners.len()], self.chart)
        };
        (cone, bound.error::<D>())
    }

    /// In many dimensions, the product of the edges of an ordinary simplex is far more than its determinant. That of
    /// its reduced rows is not. Simplices that follow each other also share their first rows.
    #[inline]
    fn by_elimination(&mut self, corners: &[PointId]) -> (f64, f64) {
        let kept = corners.iter().zip(&self.rows).take_while(|(id, row)| row.corner == Some(**id)).count();
        for (i, &corner) in corners.iter().enumerate().skip(kept) {
            self.rows[i] = self.reduced(corner, i);
        }
        let last = &self.rows[corners.len() - 1];
        (last.determinant, last.bound.error::<D>())
    }

    /// Taking `m` times a row adds `|m|` times its blur. No partial result is longer than `size`, and the rounding of
    /// each step, with what it leaves at the pivot, is at most `2 EPSILON size`.
    #[inline(always)]
    fn reduced(&self, corner: PointId, count: usize) -> ReducedRow<D> {
        let point = &self.points[corner];
        let mut rest: [f64; D] =
            std::array::from_fn(|a| if self.chart.has(a) { point.at[a] - self.apex.at[a] } else { 0.0 });
        let mut size = norm(&rest);
        let mut blur = blur(self.apex) + blur(point);
        for row in self.rows[..count].iter().filter(|row| row.pivot < D) {
            let share = rest[row.pivot] * row.inverse;
            (0..D).for_each(|a| rest[a] = if a == row.pivot { 0.0 } else { rest[a] - share * row.rest[a] });
            size += share.abs() * row.norm;
            blur += share.abs() * row.blur + UNDERFLOW * (1.0 + row.norm);
        }
        blur += (2 * count + 1) as f64 * EPSILON * size + UNDERFLOW;

        let before = count.checked_sub(1).map_or(Self::no_row(self.chart), |last| self.rows[last]);
        let pivot = (1..D).fold(0, |best, a| if rest[a].abs() > rest[best].abs() { a } else { best });
        let norm = norm(&rest);
        if rest[pivot].abs() > blur {
            let axes = before.axes.without(Axes::only(pivot));
            let is_odd = axes.below(pivot).count() % 2 == 1;
            let determinant = before.determinant * if is_odd { -rest[pivot] } else { rest[pivot] };
            let (inverse, bound) = (1.0 / rest[pivot], before.bound.with(norm, blur));
            return ReducedRow {
                corner: Some(corner),
                rest,
                pivot,
                inverse,
                norm,
                blur,
                axes,
                determinant,
                bound,
            };
        }
        let bound = before.bound.with(0.0, norm + blur);
        ReducedRow { corner: Some(corner), determinant: 0.0, bound, ..Self::no_row(before.axes) }
    }
}
