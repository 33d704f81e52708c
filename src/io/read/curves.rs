//! How many segments stand for a curve.

use std::f64::consts::PI;

use crate::io::error::Fault;

/// The default precision, as a share of the size of a drawing or of a curve.
const PRECISION: f64 = 1e-4;

pub(super) const MAX_SEGMENTS: f64 = 5e7;

#[derive(Clone, Default)]
pub(super) struct Curves {
    given: Option<f64>,
    segments: f64,
    /// The coarsest precision that has been used.
    pub(super) coarsest: f64,
}

impl Curves {
    pub(super) fn new(given: Option<f64>) -> Result<Self, Fault> {
        match given {
            Some(given) if given.is_nan() || given <= 0.0 => {
                Err(Fault::content(format!("the precision of curves must be positive, but is {given}")))
            }
            _ => Ok(Self { given, ..Self::default() }),
        }
    }

    /// For something of this size.
    pub(super) fn precision(&mut self, size: f64) -> f64 {
        let precision = self.given.unwrap_or(PRECISION * size).max(f64::MIN_POSITIVE);
        self.coarsest = self.coarsest.max(precision);
        precision
    }

    /// Counts segments that are about to be made.
    pub(super) fn spend(&mut self, segments: f64) -> Result<usize, Fault> {
        self.segments += segments;
        match self.segments <= MAX_SEGMENTS {
            true => Ok(segments as usize),
            false => Err(Fault::content(format!(
                "its curves need {:.1e} segments or more, and the limit is {MAX_SEGMENTS:e}",
                self.segments
            ))),
        }
    }

    /// For an arc. A chord over an angle `a` strays by at most `r a² / 8`.
    pub(super) fn steps(&mut self, radius: f64, sweep: f64) -> Result<usize, Fault> {
        let precision = self.precision(radius * sweep.abs().min(2.0));
        self.spend(
            (sweep.abs() * (radius / (8.0 * precision)).sqrt()).max(1.999 * sweep.abs() / PI).max(1.0).ceil(),
        )
    }

    /// The points between the ends of an arc that turns anticlockwise by `sweep`. From the other end they are the same.
    pub(super) fn arc(
        &mut self,
        [from, to]: [[f64; 2]; 2],
        sweep: f64,
        stretch: f64,
    ) -> Result<Vec<[f64; 2]>, Fault> {
        if to < from {
            return Ok(self.arc([to, from], -sweep, stretch)?.into_iter().rev().collect());
        }
        let [x, y] = [to[0] - from[0], to[1] - from[1]];
        let half = (0.5 * sweep).sin();
        if half == 0.0 || from == to {
            return Ok(Vec::new());
        }
        let steps = self.steps(stretch * (0.5 * x.hypot(y) / half).abs(), sweep)?;
        // As chords from the first end, since the centre of a flat arc is far away.
        let point = |i: usize| {
            let angle = sweep * i as f64 / steps as f64;
            let (sin, cos) = (0.5 * (angle - sweep)).sin_cos();
            let share = (0.5 * angle).sin() / half;
            [from[0] + share * (cos * x - sin * y), from[1] + share * (sin * x + cos * y)]
        };
        Ok((1..steps).map(point).collect())
    }
}
