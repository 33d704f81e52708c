//! `cochain open`: a stored complex, as it was stored.

use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use cochain::io::{Export, Import, Input};
use serde::Serialize;

use crate::args::Outputs;
use crate::failure::Failure;
use crate::outputs::Repaired;
use crate::remarks::Remarks;
use crate::summary::{Seconds, sizes};

#[derive(Serialize)]
struct Opened {
    dimension: usize,
    counts: Vec<usize>,
    measure: f64,
    repaired: Vec<Repaired>,
    seconds: Seconds,
}

pub fn run(path: &Path, outputs: &Outputs) -> Result<(), Failure> {
    let start = Instant::now();
    let input = crate::inputs::read_one(&Import::new(), path)?;
    let refusal = || Failure::new(format!("{}: it has more than 8 dimensions", path.display()));
    let open = [open::<2>, open::<3>, open::<4>, open::<5>, open::<6>, open::<7>, open::<8>];
    let opened = open.get(input.dimension() - 2).ok_or_else(refusal)?(input, outputs, start)?;

    let mut out = std::io::stdout().lock();
    let printed = match outputs.json {
        true => serde_json::to_writer(&mut out, &opened).map_err(Into::into).and_then(|()| writeln!(out)),
        false => sizes(&opened.counts, opened.measure)
            .try_for_each(|(name, value)| writeln!(out, "{name:<12} {value}")),
    };
    printed.map_err(|error| Failure::new(format!("cannot print the summary: {error}")))
}

fn open<const D: usize>(input: Input, outputs: &Outputs, start: Instant) -> Result<Opened, Failure> {
    crate::outputs::check(outputs, D)?;
    let complex = input.into_complex::<D>()?;
    let read = start.elapsed();
    let mut remarks = Remarks::default();
    let repaired = crate::outputs::write(Export::of_domain(&complex), outputs, &mut remarks)?;
    remarks.tell();
    Ok(Opened {
        dimension: D,
        counts: complex.counts(),
        measure: complex.measure(D).values().iter().fold(0.0, |sum, measure| sum + measure),
        repaired,
        seconds: Seconds::new(read, Duration::ZERO, None, Duration::ZERO, start.elapsed() - read),
    })
}
