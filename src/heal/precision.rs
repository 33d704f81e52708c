//! The precision in which a model was saved, told from its coordinates.

use std::fmt;

use crate::bulk::ascending;
use crate::model::{Model, Shape};
use crate::spatial::distance;

/// So many vertices of each shape are looked at, evenly spread.
const SAMPLE: usize = 512;

/// Rounding three coordinates of a corner and of a facet can part them by √3 steps. Where several things
/// cross, that is magnified. Steps of `f32` are so fine that there is room to allow for more of it.
const STEPS_OF_SINGLE: f64 = 8.0;
const STEPS_OF_DIGITS: f64 = 4.0;

/// Two curves that touch may each have been flattened away from the other.
const STEPS_OF_CURVES: f64 = 2.0;

/// Few digits may be exact, as those of a lattice are. They are taken for rounded if the tolerance for
/// that is under the first of these shares of the model's size, and may be if it is under the second.
const ROUNDED: f64 = 1e-4;
const PERHAPS_ROUNDED: f64 = 2e-3;

/// It takes so many different numbers of full length to show that a shape was rounded.
const WITNESSES: usize = 4;

/// A tolerance over this share of the model's size is never one that its precision calls for.
const COARSEST: f64 = 1e-2;

/// What is left of a zero after turning is under this share of the largest coordinate. It has all its digits,
/// in any format that keeps an exponent.
const LEFT_OF_ZERO: f64 = 1e-12;

/// How far writing a number can move it, with a little to spare for reading it.
const HALF_A_STEP: f64 = 0.501;

/// What limits the precision of a model's coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// Nothing but `f64`.
    Double,
    /// They have been through `f32`.
    Single,
    /// They were written with this many significant digits, at most.
    Digits(usize),
    /// They stand for the curves of a drawing.
    Curves,
}

impl fmt::Display for Precision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Double => f.write_str("the round-off of f64"),
            Self::Single => f.write_str("the round-off of f32"),
            Self::Digits(digits) => write!(f, "coordinates of {digits} digits"),
            Self::Curves => f.write_str("the precision of the curves"),
        }
    }
}

/// How far apart things that touched may have come, in being saved.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Noise {
    pub(crate) cause: Precision,
    pub(crate) size: f64,
}

/// The greatest noise that a model has beyond that of `f64`, and the greatest that it may have.
pub(crate) struct Noises {
    pub(crate) certain: Option<Noise>,
    pub(crate) possible: Option<Noise>,
}

pub(crate) fn precision<const D: usize>(model: &Model<D>) -> Noises {
    let mut low = [f64::INFINITY; D];
    let mut high = [f64::NEG_INFINITY; D];
    for at in model.shapes().iter().flat_map(sample) {
        low = std::array::from_fn(|axis| low[axis].min(at[axis]));
        high = std::array::from_fn(|axis| high[axis].max(at[axis]));
    }
    let size = distance(&low, &high);
    let all = Vec::from_iter(model.shapes().iter().flat_map(noises).filter(|noise| noise.size > 0.0));
    let greatest = |digits: f64| {
        let share = |noise: &Noise| if let Precision::Digits(_) = noise.cause { digits } else { COARSEST };
        all.iter()
            .copied()
            .filter(|noise| noise.size <= share(noise) * size)
            .max_by(|a, b| a.size.total_cmp(&b.size))
    };
    Noises { certain: greatest(ROUNDED), possible: greatest(PERHAPS_ROUNDED) }
}

fn sample<const D: usize>(shape: &Shape<D>) -> impl Iterator<Item = &[f64; D]> {
    shape.vertices().iter().step_by(shape.vertices().len().div_ceil(SAMPLE) | 1)
}

fn noises<const D: usize>(shape: &Shape<D>) -> impl Iterator<Item = Noise> {
    // An `f32` takes up to 9 digits to write. Many more show that the rest need no look.
    const MOST_DIGITS: i32 = 12;
    let coordinates = || sample(shape).flatten().copied().filter(|&x| x != 0.0);
    let largest = coordinates().fold(0.0, |largest: f64, x| largest.max(x.abs()));
    let coordinates = || coordinates().filter(|x| x.abs() > LEFT_OF_ZERO * largest);
    let written = coordinates().try_fold((0, i32::MAX), |(most, finest), x| {
        let (digits, exponent) = decimal(x);
        (digits <= MOST_DIGITS).then_some((digits.max(most), finest.min(exponent + 1 - digits)))
    });
    let step = |x: f64| written.map_or(0.0, |(most, finest)| 10f64.powi(finest.max(decimal(x).1 + 1 - most)));

    // A few long numbers among round ones were meant.
    let are_many = |test: &dyn Fn(f64) -> bool| {
        ascending(coordinates().filter(|&x| test(x)).map(f64::to_bits)).len() >= WITNESSES
    };
    let is_full = |(digits, exponent): (i32, i32), (most, finest): (i32, i32)| {
        digits == most || exponent + 1 - digits == finest
    };
    let digits = written.filter(|&form| are_many(&|x| is_full(decimal(x), form))).map(|(most, _)| Noise {
        cause: Precision::Digits(most as usize),
        size: STEPS_OF_DIGITS * step(largest),
    });
    // Short numbers such as 0.5 are `f32` by chance.
    let is_of_single = |x: f64| {
        (f64::from(x as f32) - x).abs() <= HALF_A_STEP * step(x) || (x as f32).to_string().parse() == Ok(x)
    };
    let is_single = written.is_none_or(|_| are_many(&|x| decimal(x).0 > f32::DIGITS as i32))
        && coordinates().any(|x| x.fract() != 0.0)
        && coordinates().all(is_of_single);
    let size = STEPS_OF_SINGLE * f64::from(f32::EPSILON) * largest;
    let single = (is_single || shape.labels.is_single).then_some(Noise { cause: Precision::Single, size });
    let curves = Noise { cause: Precision::Curves, size: STEPS_OF_CURVES * shape.labels.curve_precision };
    digits.into_iter().chain(single).chain([curves])
}

/// The number of significant digits that a number takes to write, and the power of ten of the first.
fn decimal(x: f64) -> (i32, i32) {
    let text = format!("{x:e}");
    let (digits, exponent) = text.split_once('e').unwrap_or_default();
    (digits.bytes().filter(u8::is_ascii_digit).count() as i32, exponent.parse().unwrap_or(0))
}
