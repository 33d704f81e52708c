//! The command line.

mod args;
mod boolean;
mod failure;
mod inputs;
#[cfg(target_os = "linux")]
mod memory;
mod open;
mod operands;
mod outcome;
mod outputs;
mod progress;
mod remarks;
#[cfg(unix)]
mod signals;
mod summary;
mod threads;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use cochain::io::{Export, Input};
use cochain::{Expression, Options};

use args::{Arguments, Command, Job, Tolerance};
use boolean::Selection;
use failure::Failure;
use operands::Operands;
use outcome::Outcome;
use progress::Bar;
use remarks::Remarks;
use summary::{Seconds, Summary};

fn main() -> ExitCode {
    #[cfg(unix)]
    signals::watch();
    #[cfg(target_os = "linux")]
    memory::keep_freed();
    run(&Arguments::parse().command).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(command: &Command) -> Result<(), Failure> {
    let job = match command {
        Command::Arrange(job) | Command::Boolean { job, .. } => job,
        Command::Open { input, outputs } => return open::run(input, outputs),
    };
    let pool = threads::pool(job.threads.map_or(0, usize::from));
    pool.map_err(|error| Failure::new(format!("cannot start the threads: {error}")))?.install(|| {
        let start = Instant::now();
        let bar = Bar::new();
        bar.show("read", 0.0);
        let inputs = inputs::read(job)?;
        let describe =
            |input: &Input| format!("{} has {} dimensions", input.path().display(), input.dimension());
        if let Some(other) = inputs.iter().find(|input| input.dimension() != inputs[0].dimension()) {
            return Err(Failure::new(format!("{}, but {}", describe(&inputs[0]), describe(other))));
        }
        match inputs[0].dimension() {
            2 => arrange::<2>(command, job, inputs, start, bar),
            3 => arrange::<3>(command, job, inputs, start, bar),
            4 => arrange::<4>(command, job, inputs, start, bar),
            _ => Err(Failure::new(format!("{}; the command line takes 2, 3 or 4", describe(&inputs[0])))),
        }
    })
}

fn arrange<const D: usize>(
    command: &Command,
    job: &Job,
    inputs: Vec<Input>,
    start: Instant,
    bar: Bar,
) -> Result<(), Failure> {
    outputs::check(&job.outputs, D)?;
    let mut remarks = Remarks::default();
    for input in &inputs {
        input
            .warnings()
            .iter()
            .for_each(|warning| remarks.warn(format!("{}: {warning}", input.path().display())));
    }
    let mismatch =
        |(i, input): (usize, &Input)| inputs[..i].iter().find_map(|earlier| earlier.mismatch(input));
    inputs.iter().enumerate().find_map(mismatch).into_iter().for_each(|warning| remarks.warn(warning));
    let (model, operands) = Operands::new::<D>(inputs, job)?;
    let expression = match command {
        Command::Boolean { expression, .. } => {
            Some(Expression::parse(expression, &operands.names).map_err(Failure::usage)?)
        }
        _ => None,
    };
    let read = start.elapsed();

    let options = bar.follow(
        Options::new()
            .keep_dangling(job.keeps_dangling())
            .merge_faces(job.merge_faces)
            .close_holes(job.close_holes),
    );
    let options = match job.tolerance {
        None => options,
        Some(Tolerance::Given(tolerance)) => options.tolerance(tolerance),
        Some(Tolerance::Auto) => options.auto_tolerance(),
    };
    let start = Instant::now();
    let outcome =
        Outcome::new(command, &model, expression, &options).map_err(|error| operands.blame(error))?;
    let arrangement = outcome.arrangement();
    let solid = outcome.solid().map_err(|error| operands.blame(error))?;
    let compute = start.elapsed();

    if let lost @ 1.. = arrangement.report().lost_cells() {
        remarks.warn(format!(
            "the default tolerance has merged cells that are truly there: {lost}; --tolerance 0 keeps them"
        ));
    }
    if arrangement.report().is_tolerance_drastic() {
        let tolerance = arrangement.report().tolerance();
        remarks.warn(format!(
            "a tolerance of {tolerance:e} has changed much of the model; try a smaller --tolerance, or 0"
        ));
    }
    if job.check {
        bar.show("check", 0.0);
        arrangement
            .check()
            .map_err(|fault| Failure::new(format!("the check failed, which is a bug in cochain: {fault}")))?;
    }
    bar.show("topology", 0.0);
    let start = Instant::now();
    let boolean = solid.as_ref().map(|solid| Selection::new(&outcome, solid, &operands, &mut remarks));
    let boolean = boolean.transpose().map_err(|error| operands.blame(error))?;
    if solid.is_some() || arrangement.count(D) == 0 {
        operands.note_flaws(outcome.flaws(), job, &mut remarks);
    }
    let topology = start.elapsed();

    bar.show("advice", 0.0);
    let start = Instant::now();
    let suggestion = arrangement.suggested_tolerance();
    if arrangement.suggests_merging_faces() {
        remarks.note("flat faces of many triangles overlap; --merge-faces would save much time".to_owned());
    }
    let advice = start.elapsed();

    bar.show("write", 0.0);
    let start = Instant::now();
    let export = solid.as_ref().map_or_else(|| Export::new(arrangement), Export::of_solid);
    let export = export.cells_apart(matches!(command, Command::Boolean { cells: true, .. }));
    let repaired = outputs::write(export, &job.outputs, &mut remarks)?;
    if job.keep_dangling && solid.is_none() && arrangement.count(D) > 0 && outputs::has_polygons(&job.outputs)
    {
        remarks.note("a map of polygons has no dangling edges; --lines writes all the edges".to_owned());
    }
    let seconds = Seconds::new(read, compute, boolean.is_some().then_some(topology), advice, start.elapsed());
    drop(bar);

    let summary = Summary::new(arrangement, solid.as_ref().zip(boolean), suggestion, repaired, job, seconds);
    summary.notes().into_iter().for_each(|note| remarks.note(note));
    remarks.tell();
    let printed = if job.outputs.json { summary.print_json() } else { summary.print() };
    printed.map_err(|error| Failure::new(format!("cannot print the summary: {error}")))
}
