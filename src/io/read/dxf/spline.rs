//! Rational B-splines, and the cubics through given points.

use nalgebra::{Point3, Vector3, Vector4};

use crate::io::error::Fault;
use crate::io::read::curves::Curves;
use crate::spatial::Bounds;

const MAX_DEGREE: usize = 15;

pub(super) struct Spline {
    degree: usize,
    knots: Vec<f64>,
    /// Each times its weight, and then the weight.
    controls: Vec<Vector4<f64>>,
}

impl Spline {
    pub(super) fn new(
        degree: usize,
        knots: Vec<f64>,
        points: &[Point3<f64>],
        weights: &[f64],
    ) -> Result<Self, Fault> {
        let are_weights = weights.is_empty()
            || (weights.len() == points.len() && weights.iter().all(|&weight| weight > 0.0));
        if !(1..=MAX_DEGREE).contains(&degree)
            || points.len() <= degree
            || knots.len() != points.len() + degree + 1
            || !knots.is_sorted()
            || !are_weights
        {
            return Err(Fault::content("its degree, knots, weights and control points do not agree"));
        }
        let control = |(i, point): (usize, &Point3<f64>)| {
            point.to_homogeneous() * weights.get(i).copied().unwrap_or(1.0)
        };
        Ok(Self { degree, knots, controls: points.iter().enumerate().map(control).collect() })
    }

    /// With even knots, for a file that gives none. It runs from its first control point to its last, or else goes round.
    pub(super) fn uniform(
        degree: usize,
        mut points: Vec<Point3<f64>>,
        mut weights: Vec<f64>,
        is_closed: bool,
    ) -> Result<Self, Fault> {
        let degree = degree.min(points.len() - 1);
        let is_periodic = is_closed && points.first() != points.last();
        if is_periodic && points[..degree] != points[points.len() - degree..] {
            points.extend_from_within(..degree);
            weights.extend_from_within(..degree.min(weights.len()));
        }
        let knot = |i: usize| if is_periodic { i } else { i.clamp(degree, points.len()) } as f64;
        Self::new(degree, (0..=points.len() + degree).map(knot).collect(), &points, &weights)
    }

    /// The cubic through some points with the chords for its parameter, as CAD programs draw it. It has the given
    /// direction at an end, or else no curvature there.
    pub(super) fn through(points: &[Point3<f64>], directions: [Option<Vector3<f64>>; 2]) -> Self {
        let chords =
            Vec::from_iter(points.array_windows().map(|[a, b]| ((b - a).norm(), (b - a).normalize())));
        // The tangents solve a tridiagonal system. Each row is scaled to have 1 on the diagonal, and nothing below it.
        let mut rows: Vec<(f64, Vector3<f64>)> =
            vec![directions[0].map_or((0.5, chords[0].1 * 1.5), |given| (0.0, given))];
        let inner =
            chords.array_windows().map(|&[(a, u), (b, v)]| ([b, 2.0 * (a + b), a], (u * b + v * a) * 3.0));
        let last = directions[1]
            .map_or(([1.0, 2.0, 0.0], chords[chords.len() - 1].1 * 3.0), |given| ([0.0, 1.0, 0.0], given));
        for ([below, middle, above], right) in inner.chain([last]) {
            let (before, known) = rows[rows.len() - 1];
            let pivot = middle - below * before;
            rows.push((above / pivot, (right - known * below) / pivot));
        }
        (1..rows.len()).rev().for_each(|i| rows[i - 1].1 = rows[i - 1].1 - rows[i].1 * rows[i - 1].0);

        let span = |i: usize| {
            [
                points[i] + rows[i].1 * (chords[i].0 / 3.0),
                points[i + 1] - rows[i + 1].1 * (chords[i].0 / 3.0),
                points[i + 1],
            ]
        };
        let controls = [points[0]]
            .into_iter()
            .chain((0..chords.len()).flat_map(span))
            .map(|point| point.to_homogeneous());
        let knots = [0].into_iter().chain((0..points.len()).flat_map(|i| [i; 3])).chain([chords.len()]);
        Self { degree: 3, knots: knots.map(|knot| knot as f64).collect(), controls: controls.collect() }
    }

    /// By de Boor's rule, within the span that starts at one knot.
    fn at(&self, span: usize, t: f64) -> Point3<f64> {
        let first = span - self.degree;
        let mut points = self.controls[first..=span].to_vec();
        for round in 1..=self.degree {
            for i in (round..=self.degree).rev() {
                let [low, high] = [self.knots[first + i], self.knots[span + 1 + i - round]];
                points[i] = points[i - 1].lerp(&points[i], (t - low) / (high - low));
            }
        }
        (points[self.degree].xyz() / points[self.degree].w).into()
    }

    /// Each span in equal steps, as many as its second differences call for.
    pub(super) fn flatten(&self, curves: &mut Curves) -> Result<Vec<Point3<f64>>, Fault> {
        let Bounds { low, high } =
            Bounds::<3>::around(self.controls.iter().map(|control| (control.xyz() / control.w).into()));
        let precision = if self.degree > 1 {
            curves.precision((Vector3::from(high) - Vector3::from(low)).amax())
        } else {
            f64::INFINITY
        };
        let mut line = Vec::new();
        for span in (self.degree..self.controls.len()).filter(|&span| self.knots[span] < self.knots[span + 1])
        {
            let at = |i: usize, steps: usize| {
                let share = i as f64 / steps as f64;
                self.at(span, self.knots[span] * (1.0 - share) + self.knots[span + 1] * share)
            };
            let probes = 4 * self.degree;
            let samples = Vec::from_iter((0..=probes).map(|i| at(i, probes)));
            let bend =
                samples.array_windows().map(|[a, b, c]| ((a - b) + (c - b)).norm()).fold(0.0, f64::max);
            // A half more, since the samples may miss the sharpest place.
            let steps =
                curves.spend((probes as f64 * (1.5 * bend / (8.0 * precision)).sqrt()).max(1.0).ceil())?;
            line.extend((usize::from(!line.is_empty())..=steps).map(|i| at(i, steps)));
        }
        Ok(line)
    }
}
