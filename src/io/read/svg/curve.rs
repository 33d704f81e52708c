//! Lines, Bézier curves and elliptical arcs, and the segments that stand for them.

use std::f64::consts::{PI, TAU};

use nalgebra::{Affine2, Matrix2, Point2, Rotation2, Vector2};

pub(super) type Position = Point2<f64>;

/// How a subpath goes on to its next point.
#[derive(Clone, Copy)]
pub(super) enum Bend {
    None,
    /// The inner control points of a cubic.
    Cubic([Position; 2]),
    /// `centre + axes * (cos t, sin t)`, for `t` from `start` on by `sweep`.
    Arc {
        centre: Position,
        axes: Matrix2<f64>,
        start: f64,
        sweep: f64,
    },
}

pub(super) struct Subpath {
    pub(super) start: Position,
    pub(super) steps: Vec<(Bend, Position)>,
}

/// Which of the four arcs between two points is meant.
pub(super) struct ArcFlags {
    pub(super) is_large: bool,
    pub(super) is_positive: bool,
}

impl Bend {
    /// The arc between two points that the radii, turn in degrees and flags of a path describe. Radii that
    /// are too small grow until they fit.
    pub(super) fn arc([from, to]: [Position; 2], radii: Vector2<f64>, turn: f64, flags: ArcFlags) -> Self {
        let ArcFlags { is_large, is_positive } = flags;
        let axes = Rotation2::new(turn.to_radians()) * Matrix2::from_diagonal(&radii.abs());
        let Some(inverse) = axes.try_inverse().filter(|_| from != to) else { return Self::None };
        // Where the ellipse is the unit circle, this is half the chord.
        let half = inverse * (to - from) / 2.0;
        let growth = half.norm().max(1.0);
        let axes = axes * growth;
        let half = half / growth;
        let height = (1.0 - half.norm_squared()).max(0.0).sqrt();
        let to_centre = Vector2::new(-half.y, half.x).normalize()
            * if is_large == is_positive { -height } else { height };
        let small = 2.0 * half.norm().atan2(height);
        let first = -half - to_centre;
        let sweep = if is_large { TAU - small } else { small };
        let centre = nalgebra::center(&from, &to) + axes * to_centre;
        Self::Arc {
            centre,
            axes,
            start: first.y.atan2(first.x),
            sweep: if is_positive { sweep } else { -sweep },
        }
    }

    /// How many equal steps of its parameter keep its chords within `precision` of it. A chord over
    /// a step `h` strays by at most `h² / 8` of the largest second derivative.
    fn parts(&self, [from, to]: [Position; 2], precision: f64) -> f64 {
        let (curvature, least) = match *self {
            Self::None => return 1.0,
            Self::Cubic([a, b]) => {
                (6.0 * ((from - a) + (b - a)).norm().max(((a - b) + (to - b)).norm()), 1.0)
            }
            Self::Arc { axes, sweep, .. } => {
                (largest_stretch(&axes) * sweep * sweep, 1.999 * sweep.abs() / PI)
            }
        };
        (curvature / (8.0 * precision)).sqrt().max(least).max(1.0).ceil()
    }

    fn at(&self, [from, to]: [Position; 2], t: f64) -> Position {
        match *self {
            Self::None => from.lerp(&to, t),
            Self::Cubic([a, b]) => {
                let middle = a.lerp(&b, t);
                from.lerp(&a, t).lerp(&middle, t).lerp(&middle.lerp(&b.lerp(&to, t), t), t)
            }
            Self::Arc { centre, axes, start, sweep } => {
                let (sin, cos) = (start + t * sweep).sin_cos();
                centre + axes * Vector2::new(cos, sin)
            }
        }
    }
}

/// The larger singular value.
fn largest_stretch(m: &Matrix2<f64>) -> f64 {
    0.5 * ((m.m11 + m.m22).hypot(m.m21 - m.m12) + (m.m11 - m.m22).hypot(m.m21 + m.m12))
}

impl Subpath {
    pub(super) fn new(start: Position) -> Self {
        Self { start, steps: Vec::new() }
    }

    pub(super) fn end(&self) -> Position {
        self.steps.last().map_or(self.start, |(_, end)| *end)
    }

    pub(super) fn is_closed(&self) -> bool {
        self.end() == self.start
    }

    pub(super) fn is_curved(&self) -> bool {
        self.steps.iter().any(|(bend, _)| !matches!(bend, Bend::None))
    }

    /// Whether it is one straight step, which has nothing to fill.
    pub(super) fn is_a_segment(&self) -> bool {
        matches!(self.steps[..], [(Bend::None, _)])
    }

    pub(super) fn close(&mut self) {
        if !self.is_closed() {
            self.steps.push((Bend::None, self.start));
        }
    }

    /// Closes it if its ends differ by no more than the round-off of adding up its relative steps.
    pub(super) fn absorb_drift(&mut self) {
        let drift = f64::EPSILON * self.steps.iter().map(|(_, end)| end.coords.amax()).sum::<f64>();
        if let [_, .., (_, end)] = &mut self.steps[..]
            && (*end - self.start).amax() <= drift
        {
            *end = self.start;
        }
    }

    pub(super) fn transform(&mut self, by: &Affine2<f64>) {
        self.start = by * self.start;
        for (bend, end) in &mut self.steps {
            *end = by * *end;
            match bend {
                Bend::None => {}
                Bend::Cubic(controls) => *controls = controls.map(|control| by * control),
                Bend::Arc { centre, axes, .. } => {
                    (*centre, *axes) = (by * *centre, by.matrix().fixed_view::<2, 2>(0, 0) * *axes)
                }
            }
        }
    }

    /// Its corners, and a few points on each curve.
    pub(super) fn outline(&self) -> impl Iterator<Item = Position> {
        self.spans().flat_map(|(bend, ends)| [0.0, 0.25, 0.5, 0.75, 1.0].map(|t| bend.at(ends, t)))
    }

    pub(super) fn segment_count(&self, precision: f64) -> f64 {
        self.spans().map(|(bend, ends)| bend.parts(ends, precision)).sum()
    }

    /// The ends of its steps are exact, and the points between are on the curves.
    pub(super) fn flatten(&self, precision: f64) -> Vec<[f64; 2]> {
        let inner = self.spans().flat_map(|(bend, ends)| {
            let parts = bend.parts(ends, precision);
            (1..parts as usize).map(move |i| bend.at(ends, i as f64 / parts)).chain([ends[1]])
        });
        [self.start].into_iter().chain(inner).map(Into::into).collect()
    }

    fn spans(&self) -> impl Iterator<Item = (Bend, [Position; 2])> {
        self.steps
            .iter()
            .scan(self.start, |from, &(bend, to)| Some((bend, [std::mem::replace(from, to), to])))
    }
}
