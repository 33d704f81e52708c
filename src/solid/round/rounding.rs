//! The numbers that coordinates are rounded to.

use crate::model::Error;

/// Powers of ten up to this one are exact in `f64`.
const MAX_DECIMALS: i32 = 22;

/// The coordinates that a [`Mesh`](crate::Mesh) may have.
///
/// ```
/// let millimetres_in_binary_stl = cochain::Rounding::F32.on_grid(0.001);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rounding {
    is_single: bool,
    grid: Option<Grid>,
}

/// A step of `digits / scale`, so that three times 0.1 is 0.3.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Grid {
    digits: f64,
    scale: f64,
}

impl Rounding {
    /// Any `f64`. This is the default.
    pub const F64: Self = Self { is_single: false, grid: None };

    /// Any `f32`.
    pub const F32: Self = Self { is_single: true, grid: None };

    /// Only those that are nearest to multiples of a step. Using it is an error unless that is positive.
    #[must_use]
    pub fn on_grid(self, step: f64) -> Self {
        let decimal = (0..=MAX_DECIMALS).filter_map(|decimals| format!("1e{decimals}").parse().ok());
        let mut grids = decimal.map(|scale: f64| Grid { digits: (step * scale).round(), scale });
        let grid = grids.find(|grid| grid.digits / grid.scale == step && grid.digits <= f64::from(u32::MAX));
        Self { grid: Some(grid.unwrap_or(Grid { digits: step, scale: 1.0 })), ..self }
    }

    #[cfg(feature = "formats")]
    pub(crate) fn is_single(self) -> bool {
        self.is_single
    }

    /// The same grid, in `f32`.
    #[cfg(feature = "formats")]
    pub(crate) fn in_single(self) -> Self {
        Self { is_single: true, ..self }
    }

    /// Whether it can be used for coordinates up to some magnitude.
    pub(super) fn check(self, largest: f64) -> Result<(), Error> {
        match self.grid.map(|grid| grid.digits / grid.scale) {
            Some(step) if !(step.is_finite() && step > 0.0) => Err(Error::Grid(step)),
            _ if !crate::model::is_in_range(self.nearest(largest)) => Err(Error::OutOfRange(largest)),
            _ => Ok(()),
        }
    }

    /// The widest gap between its values, up to some magnitude.
    pub(super) fn step(self, largest: f64) -> f64 {
        let float = match self.is_single {
            true => f64::from((largest as f32) - (largest as f32).next_down()),
            false => largest - largest.next_down(),
        };
        self.grid.map_or(float, |grid| float.max(grid.digits / grid.scale))
    }

    /// It keeps order, and changes nothing the second time.
    #[inline]
    pub(super) fn nearest(self, x: f64) -> f64 {
        let on_grid = |Grid { digits, scale }| {
            let multiple = (x * scale / digits).round() * digits;
            // A grid that is finer than `f64` has them all.
            (multiple.abs() < f64::EPSILON.recip() * digits / 2.0).then_some(multiple / scale)
        };
        let x = self.grid.and_then(on_grid).unwrap_or(x);
        // Adding zero turns -0 into 0.
        0.0 + if self.is_single { f64::from(x as f32) } else { x }
    }
}
