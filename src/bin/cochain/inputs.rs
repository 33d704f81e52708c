//! Reading the inputs, from files or from standard input.

use std::io::Read;
use std::path::Path;

use cochain::io::{Import, Input};
use rayon::prelude::*;

use crate::args::Job;
use crate::failure::Failure;

pub fn read(job: &Job) -> Result<Vec<Input>, Failure> {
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
    // Of several failures, that of the first file is told.
    job.inputs.par_iter().map(|path| read_one(&import, path)).collect::<Vec<_>>().into_iter().collect()
}

pub fn read_one(import: &Import, path: &Path) -> Result<Input, Failure> {
    if !is_piped(path) {
        return Ok(import.read(path)?);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes).map_err(|error| Failure::new(format!("stdin: {error}")))?;
    Ok(import.parse("stdin", &bytes)?)
}

fn is_piped(path: &Path) -> bool {
    path.as_os_str() == "-"
}
