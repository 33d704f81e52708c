//! Reading the inputs, from files or from standard input.

use std::io::Read;
use std::path::PathBuf;

use cochain::io::{Import, Input};
use rayon::prelude::*;

use crate::args::Job;
use crate::failure::Failure;

pub fn read(job: &Job) -> Result<Vec<Input>, Failure> {
    let is_piped = |path: &PathBuf| path.as_os_str() == "-";
    if job.inputs.iter().filter(|path| is_piped(path)).count() > 1 {
        return Err(Failure::usage("standard input can be read only once"));
    }
    let mut import = Import::new().keep_background(job.keep_background);
    if let Some(distance) = job.curve_precision {
        import = import.curve_precision(distance);
    }
    if !job.spacing.is_empty() {
        import = import.spacing(&job.spacing);
    }
    let read = |path: &PathBuf| {
        if !is_piped(path) {
            return Ok(import.read(path)?);
        }
        let mut bytes = Vec::new();
        std::io::stdin().read_to_end(&mut bytes).map_err(|error| Failure::new(format!("stdin: {error}")))?;
        Ok(import.parse("stdin", &bytes)?)
    };
    // Of several failures, that of the first file is told.
    job.inputs.par_iter().map(read).collect::<Vec<_>>().into_iter().collect()
}
