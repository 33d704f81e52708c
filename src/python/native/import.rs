//! Reading files.

use std::path::PathBuf;

use cochain::io::{Import, Input};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::dimension::{Any, dimension, with};
use crate::failure::{Failure, Outcome};
use crate::shape::Shape;
use crate::work::run;

/// The operands of each file, and what there is to warn of.
#[pyfunction]
pub fn read(
    py: Python<'_>,
    paths: Vec<PathBuf>,
    curve_precision: Option<f64>,
    spacing: Option<Vec<f64>>,
    keep_background: bool,
) -> PyResult<(Vec<Vec<Shape>>, Vec<String>)> {
    let mut import = Import::new().keep_background(keep_background);
    if let Some(distance) = curve_precision {
        import = import.curve_precision(distance);
    }
    if let Some(sizes) = spacing {
        import = import.spacing(&sizes);
    }
    run(py, move || {
        // Of several failures, that of the first file is told.
        let inputs: Vec<_> = paths.par_iter().map(|path| import.read(path)).collect();
        let inputs = inputs.into_iter().collect::<Result<Vec<_>, _>>()?;
        let mismatch =
            |(i, input): (usize, &Input)| inputs[..i].iter().find_map(|earlier| earlier.mismatch(input));
        let warnings =
            inputs.iter().flat_map(warnings).chain(inputs.iter().enumerate().find_map(mismatch)).collect();
        let operands = |input: Input| {
            Ok(
                with!(dimension_of(&input)?, () => input.into_operands::<D>()?.into_iter().map(Same).map(Shape).collect()),
            )
        };
        Ok((inputs.into_iter().map(operands).collect::<Outcome<_>>()?, warnings))
    })
}

pub fn warnings(input: &Input) -> Vec<String> {
    input.warnings().iter().map(|warning| format!("{}: {warning}", input.path().display())).collect()
}

pub fn dimension_of(input: &Input) -> Outcome<Any<(), (), ()>> {
    dimension(input.dimension())
        .map_err(|Failure(cause)| Failure(format!("{}: {cause}", input.path().display())))
}
