//! Label images and volumes, whichever file they came from.

use std::collections::HashMap;

use nalgebra::{DMatrix, DVector, Matrix3};

use crate::io::bytes::{Order, text};
use crate::io::error::Fault;
use crate::model::{Error, Shape};

const MAX_PIXELS: usize = 1 << 30;

/// More than this many values make a photograph or a scan, not a labelling.
const MAX_LABELS: usize = u16::MAX as usize;

/// More changes of value than this, from each pixel to the next in its file, make noise or dithering.
const MAX_RUNS: usize = 1 << 24;

/// The place in the table of labels of a pixel that has none.
const CLEAR: u16 = u16::MAX;
const _: () = assert!(MAX_LABELS <= CLEAR as usize, "no label may have the place of none");

#[derive(Clone, Debug)]
pub(in crate::io::read) struct Raster {
    pub(in crate::io::read) counts: Vec<usize>,
    strides: Vec<usize>,
    /// Places in `labels`.
    pixels: Vec<u16>,
    labels: Vec<i64>,
    /// A column for a step along each axis, and the first corner of the first pixel.
    steps: DMatrix<f64>,
    origin: DVector<f64>,
    /// Whether the labels are colours, and are named as those are.
    pub(in crate::io::read) has_colours: bool,
    pub(in crate::io::read) keeps_background: bool,
}

/// The axis along which pixels follow each other in a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::io::read) enum Fastest {
    First,
    Last,
}

/// How a binary file holds a label.
#[derive(Clone, Copy)]
pub(in crate::io::read) enum Sample {
    Unsigned,
    Signed,
    Float,
}

/// The number of pixels, if that is within the limit.
pub(in crate::io::read) fn pixel_count(counts: &[usize]) -> Result<usize, Fault> {
    let count =
        counts.iter().try_fold(1usize, |all, &count| all.checked_mul(count).filter(|&all| all <= MAX_PIXELS));
    match count {
        Some(0) => Err(Fault::content("it has no pixels")),
        Some(count) => Ok(count),
        None => Err(Fault::content(format!("a size of {counts:?} is past the limit of {MAX_PIXELS} pixels"))),
    }
}

/// The labels of an image of this size, in samples of one to eight bytes. `scale` is a slope and an intercept.
pub(in crate::io::read) fn samples(
    counts: &[usize],
    bytes: &[u8],
    (sample, width, order): (Sample, usize, Order),
    scale: Option<[f64; 2]>,
) -> Result<impl Iterator<Item = Result<Option<i64>, Fault>>, Fault> {
    let count = pixel_count(counts)?;
    if bytes.len() / width < count {
        return Err(text::cannot_fit(format_args!("{count} pixels"), bytes.len()));
    }
    Ok(bytes.chunks_exact(width).take(count).map(move |bytes| {
        let value = match (sample, scale) {
            (Sample::Unsigned, None) => return Ok(Some(order.unsigned(bytes) as i64)),
            (Sample::Signed, None) => return Ok(Some(order.signed(bytes))),
            (Sample::Unsigned, _) => order.unsigned(bytes) as f64,
            (Sample::Signed, _) => order.signed(bytes) as f64,
            (Sample::Float, _) => order.float(bytes),
        };
        match scale.map_or(value, |scale| unscaled(value, scale, sample)) {
            value if value.is_nan() => Ok(None),
            value if value.fract() == 0.0 && value.abs() < 2f64.powi(63) => Ok(Some(value as i64)),
            value => Err(Fault::content(format!("{value} is not a whole number, so this is no label image"))),
        }
    }))
}

/// A writer may stretch labels over all the range of its integers. Each is then within half a step of what it was.
fn unscaled(sample: f64, [slope, intercept]: [f64; 2], kind: Sample) -> f64 {
    let value = slope * sample + intercept;
    let step = if matches!(kind, Sample::Float) || slope.abs() >= 0.5 { 0.0 } else { slope.abs() };
    let slack = 0.5 * step + 2.0 * f64::from(f32::EPSILON) * ((slope * sample).abs() + intercept.abs());
    if (value - value.round()).abs() <= slack { value.round() } else { value }
}

impl Raster {
    /// From the label of each pixel, if it has one.
    pub(in crate::io::read) fn new(
        counts: &[usize],
        fastest: Fastest,
        values: impl Iterator<Item = Result<Option<i64>, Fault>>,
    ) -> Result<Self, Fault> {
        let mut places = HashMap::new();
        let mut labels = Vec::new();
        let mut pixels = Vec::new();
        let mut last = (None, CLEAR);
        let mut runs = 0;
        for (i, value) in values.enumerate() {
            let value = value.map_err(|fault| fault.within("pixel", i))?;
            if value != last.0 {
                let place = |label: i64| {
                    *places.entry(label).or_insert_with(|| {
                        labels.push(label);
                        (labels.len() - 1) as u16
                    })
                };
                last = (value, value.map_or(CLEAR, place));
                runs += 1;
                if runs > MAX_RUNS {
                    return Err(Fault::content(format!(
                        "its value changes over {MAX_RUNS} times from one pixel of the file to the next, so it is no label image"
                    )));
                } else if labels.len() > MAX_LABELS {
                    return Err(Fault::content(format!(
                        "it has over {MAX_LABELS} values, so it is no label image"
                    )));
                }
            }
            pixels.push(last.1);
        }
        let n = counts.len();
        let stride = |axis: usize| {
            if fastest == Fastest::Last { &counts[axis + 1..] } else { &counts[..axis] }.iter().product()
        };
        Ok(Self {
            counts: counts.to_vec(),
            strides: (0..n).map(stride).collect(),
            pixels,
            labels,
            steps: DMatrix::identity(n, n),
            origin: DVector::zeros(n),
            has_colours: false,
            keeps_background: false,
        })
    }

    /// With a column for a step along each axis, and the centre of the first pixel. A slice that is not
    /// level is laid flat, with only the lengths of its steps.
    pub(in crate::io::read) fn placed(
        mut self,
        mut steps: Matrix3<f64>,
        mut centre: [f64; 3],
    ) -> Result<Self, Fault> {
        let n = self.counts.len();
        if n == 2 && (steps.m31, steps.m32) != (0.0, 0.0) {
            (steps, centre) = (
                Matrix3::from_fn(|row, column| f64::from(row == column) * steps.column(column).norm()),
                [0.0; 3],
            );
        }
        self.steps = DMatrix::from_fn(n, n, |row, column| steps[(row, column)]);
        if !self.steps.determinant().is_normal() {
            return Err(Fault::content("its header gives the voxels no size"));
        }
        self.origin = DVector::from_column_slice(&centre[..n]) - self.steps.column_sum() * 0.5;
        Ok(self)
    }

    pub(in crate::io::read) fn has_clear_pixels(&self) -> bool {
        self.pixels.contains(&CLEAR)
    }

    pub(in crate::io::read) fn set_spacing(&mut self, sizes: &[f64]) -> Result<(), Fault> {
        let n = self.counts.len();
        if sizes.len() != n || !sizes.iter().all(|size| size.is_normal() && *size > 0.0) {
            return Err(Fault::content(format!(
                "its spacing must be {n} positive numbers, but is {sizes:?}"
            )));
        }
        (self.steps, self.origin) =
            (DMatrix::from_diagonal(&DVector::from_column_slice(sizes)), DVector::zeros(n));
        Ok(())
    }

    pub(in crate::io::read) fn shape<const D: usize>(&self) -> Result<Shape<D>, Error> {
        // A mirror would turn the facets inwards, so then the first axis is walked backwards.
        let is_mirrored = self.steps.determinant() < 0.0;
        let label = |mut at: [usize; D]| {
            at[0] = if is_mirrored { self.counts[0] - 1 - at[0] } else { at[0] };
            let pixel = self.pixels[(0..D).map(|axis| at[axis] * self.strides[axis]).sum::<usize>()];
            self.labels.get(usize::from(pixel)).copied().filter(|&label| label != 0 || self.keeps_background)
        };
        let shape = Shape::from_labels(std::array::from_fn(|axis| self.counts[axis]), label)?;
        let mut features = shape.features().to_vec();
        for feature in features.iter_mut().filter(|_| self.has_colours) {
            feature.name = feature
                .name()
                .and_then(|name| name.parse::<u64>().ok())
                .map(|colour| format!("{colour:06x}").into());
        }
        shape.with_features(features).moved(|mut at| {
            at[0] = if is_mirrored { self.counts[0] as f64 - at[0] } else { at[0] };
            std::array::from_fn(|row| {
                self.origin[row] + (0..D).map(|axis| self.steps[(row, axis)] * at[axis]).sum::<f64>()
            })
        })
    }
}
