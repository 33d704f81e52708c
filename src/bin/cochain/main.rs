//! The command line.

mod args;
mod failure;
mod progress;
mod summary;

use std::io::Write;
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use cochain::io::{self, Input};
use cochain::{Arrangement, Model, Options, Signed};
use rayon::prelude::*;

use args::{Arguments, Command, Job};
use failure::Failure;
use progress::Bar;
use summary::{Seconds, Summary};

fn main() -> ExitCode {
    let Command::Arrange(job) = Arguments::parse().command;
    run(&job).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

/// Writes a line to standard error. If even that fails, there is no one left to tell.
fn tell(line: std::fmt::Arguments<'_>) {
    _ = writeln!(std::io::stderr(), "{line}");
}

fn run(job: &Job) -> Result<(), Failure> {
    job.outputs.iter().try_for_each(io::check_output).map_err(Failure::usage)?;
    // With this thread as a worker, no core starts out with two workers while another has none.
    let threads = rayon::ThreadPoolBuilder::new()
        .num_threads(job.threads.map_or(0, usize::from))
        .use_current_thread()
        .build();
    let threads = threads.map_err(|error| Failure::new(format!("cannot start the threads: {error}")))?;
    threads.install(|| {
        let (start, bar) = (Instant::now(), Bar::new());
        bar.show("read", 0.0);
        let inputs: Vec<_> = job.inputs.par_iter().map(io::read).collect();
        let inputs = inputs.into_iter().collect::<Result<Vec<_>, _>>()?;
        let describe =
            |input: &Input| format!("{} has {} dimensions", input.path().display(), input.dimension());
        if let Some(other) = inputs.iter().find(|input| input.dimension() != inputs[0].dimension()) {
            return Err(Failure::new(format!("{}, but {}", describe(&inputs[0]), describe(other))));
        }
        match inputs[0].dimension() {
            2 => arrange::<2>(job, inputs, start, bar),
            3 => arrange::<3>(job, inputs, start, bar),
            4 => arrange::<4>(job, inputs, start, bar),
            _ => Err(Failure::new(format!("{}; the command line takes 2, 3 or 4", describe(&inputs[0])))),
        }
    })
}

fn arrange<const D: usize>(job: &Job, inputs: Vec<Input>, start: Instant, bar: Bar) -> Result<(), Failure> {
    let named = |input: &Input| {
        let warnings = input.warnings().into_iter();
        warnings.map(|warning| format!("{}: {warning}", input.path().display())).collect::<Vec<_>>()
    };
    let warnings: Vec<_> = inputs.iter().flat_map(named).collect();
    let model: Model<D> = inputs.into_iter().map(Input::into_shape).collect::<Result<_, _>>()?;
    let read = start.elapsed();

    let mut options = bar.follow(Options::new().keep_dangling(job.keep_dangling));
    if let Some(tolerance) = job.tolerance {
        options = options.tolerance(tolerance);
    }
    let start = Instant::now();
    let arrangement = Arrangement::<D, Signed>::with_options(&model, &options);
    let arrangement = arrangement.map_err(|error| Failure::of_model(&error, &job.inputs))?;
    let compute = start.elapsed();

    if job.check {
        bar.show("check", 0.0);
        arrangement
            .check()
            .map_err(|fault| Failure::new(format!("the check failed, which is a bug in cochain: {fault}")))?;
    }
    bar.show("write", 0.0);
    let start = Instant::now();
    job.outputs.iter().try_for_each(|path| io::write(path, &arrangement))?;
    let seconds = Seconds::new(read, compute, start.elapsed());
    drop(bar);

    let summary = Summary::new(&arrangement, job, seconds);
    warnings.iter().for_each(|warning| tell(format_args!("warning: {warning}")));
    summary.notes().iter().for_each(|note| tell(format_args!("note: {note}")));
    summary.print(job.json).map_err(|error| Failure::new(format!("cannot print the summary: {error}")))
}
