//! The operands of a model, with the names and files that the user knows them by.

use std::path::PathBuf;

use cochain::io::Input;
use cochain::{Error, Fill, Model, Operand};

use crate::args::Job;
use crate::failure::Failure;

pub struct Operands {
    pub ids: Vec<Operand>,
    pub names: Vec<String>,
    files: Vec<PathBuf>,
}

impl Operands {
    pub fn new<const D: usize>(inputs: Vec<Input>, job: &Job) -> Result<(Model<D>, Self), Failure> {
        let (mut model, mut operands) =
            (Model::new(), Self { ids: Vec::new(), names: Vec::new(), files: Vec::new() });
        for input in inputs {
            let (file, mut shape) = (input.path().to_owned(), input.into_shape::<D>()?);
            let stem = file.file_stem().unwrap_or_default().to_string_lossy();
            if let Some(rule) = job.fill {
                shape = shape.with_fill(Fill::from(rule));
            }
            for (i, shape) in if job.split { shape.split() } else { vec![shape] }.into_iter().enumerate() {
                operands.names.push(match shape.features().first().filter(|_| job.split) {
                    Some(feature) => feature.name().map_or_else(|| format!("{stem}.{i}"), str::to_owned),
                    None => stem.to_string(),
                });
                operands.files.push(file.clone());
                operands.ids.push(model.add(shape));
            }
        }
        Ok((model, operands))
    }

    /// Its letters and its name.
    pub fn describe(&self, operand: Operand) -> String {
        format!("{} ({})", operand.letters(), self.names[operand.index()].escape_debug())
    }

    /// A failure that names the file of the operand at fault.
    pub fn blame(&self, error: Error) -> Failure {
        match error {
            Error::Operand { operand, cause, .. } => {
                let file = &self.files[operand.index()];
                let is_alone = self.files.iter().filter(|other| *other == file).count() == 1;
                let which = if is_alone { String::new() } else { format!("{}: ", self.describe(operand)) };
                Failure::new(format!("{}: {which}{cause}", file.display()))
            }
            _ => Failure::new(error),
        }
    }
}
