//! Real linear maps, on values that may be complex.

use std::any::Any;

use nalgebra::Complex;

use super::error::CalculusError;
use crate::algebra::{Cochain, Ring};

/// What a real linear map makes of a cochain, which must be real or complex.
pub(super) fn by_parts<R: Ring>(
    cochain: &Cochain<R>,
    mut map: impl FnMut(&Cochain<f64>) -> Result<Vec<f64>, CalculusError>,
) -> Result<Vec<R>, CalculusError> {
    let cochain: &dyn Any = cochain;
    let image: Box<dyn Any> = if let Some(real) = cochain.downcast_ref() {
        Box::new(map(real)?)
    } else if let Some(complex) = cochain.downcast_ref::<Cochain<Complex<f64>>>() {
        Box::new(joined(&map(&complex.map(|z| z.re))?, &map(&complex.map(|z| z.im))?))
    } else {
        Box::new(())
    };
    image.downcast().map(|values| *values).map_err(|_| CalculusError::NeedsReals)
}

pub(super) fn joined(real: &[f64], imaginary: &[f64]) -> Vec<Complex<f64>> {
    real.iter().zip(imaginary).map(|(&re, &im)| Complex::new(re, im)).collect()
}
