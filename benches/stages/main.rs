//! Times each stage of the arrangement, on everyday workloads and on shapes that invite quadratic time.
//!
//! ```text
//! cargo bench --bench stages -- [NAME...] [--scale S] [--seed N] [--runs N] [--threads N] [--write FOLDER]
//! ```
//!
//! *Serial* is the share of the work during which the other threads had none: their idle time, over the
//! processor time of all. It includes waking them and waiting for the last task, so it errs high.
//!
//! With `--write` it times nothing, and writes the named workloads as files for `benches/race.py`.

mod awkward;
mod booleans;
mod everyday;
mod healed;
#[cfg(target_os = "linux")]
#[path = "../../src/bin/cochain/memory.rs"]
mod memory;
mod mesh;
mod random;
#[path = "../../src/bin/cochain/threads.rs"]
mod threads;

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use clap::Parser;
use cochain::{Arrangement, Boolean, Expression, Model, Options, Signed};

use mesh::{Mesh, Random, Workload};

const STAGES: [&str; 14] = [
    "split",
    "zone",
    "index",
    "heal",
    "contact",
    "fragment",
    "glue",
    "wrap",
    "pare",
    "nest",
    "measure",
    "dissolve",
    "regularize",
    "assemble",
];

#[derive(Parser)]
struct Arguments {
    /// Workloads, or the groups `everyday`, `booleans`, `awkward` and `healed` [default: all]
    names: Vec<String>,
    /// Multiplies the size of each workload
    #[arg(long, default_value_t = 1.0)]
    scale: f64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The best of this many is reported
    #[arg(long, default_value_t = 5)]
    runs: usize,
    #[arg(long, default_value_t = 0)]
    threads: usize,
    #[arg(long, value_name = "FOLDER")]
    write: Option<PathBuf>,
    /// Passed by cargo
    #[arg(long, hide = true)]
    bench: bool,
}

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn main() -> Outcome {
    #[cfg(target_os = "linux")]
    memory::keep_freed();
    let arguments = Arguments::parse();
    threads::pool(arguments.threads)?.install(|| run(&arguments))
}

fn run(arguments: &Arguments) -> Outcome {
    let is_wanted = |names: [&str; 2]| {
        arguments.names.is_empty() || arguments.names.iter().any(|n| names.contains(&&**n))
    };
    if arguments.write.is_none() {
        let stages = STAGES.map(|stage| format!("{:>8.7}", stage)).concat();
        println!(
            "{:18}{:>6}{:>9}{:>8}{:>9}{stages}  (milliseconds)",
            "workload", "scale", "facets", "serial", "total"
        );
    }
    // Linear time shows as a ratio near 4 between the two sizes of an awkward shape.
    for (group, workloads, sizes) in [
        ("everyday", &everyday::ALL[..], &[1.0][..]),
        ("booleans", &booleans::ALL, &[1.0]),
        ("awkward", &awkward::ALL, &[0.25, 1.0]),
        ("healed", &healed::ALL, &[0.25, 1.0]),
    ] {
        for (name, make) in workloads.iter().filter(|(name, _)| is_wanted([name, group])) {
            for scale in sizes.iter().map(|size| size * arguments.scale) {
                let expression = name.rsplit('-').next().filter(|_| group == "booleans");
                let row = match (make(&mut Random::new(arguments.seed), scale), &arguments.write) {
                    (Workload::Plane(meshes) | Workload::Rings(meshes), None) => {
                        time(&meshes, expression, arguments.runs)?
                    }
                    (Workload::Space(meshes), None) => time(&meshes, expression, arguments.runs)?,
                    (workload, Some(folder)) => workload.write(&folder.join(name)).map(|()| String::new())?,
                };
                println!("{name:18}{scale:6}{row}");
            }
        }
    }
    Ok(())
}

/// The row of the table for the fastest of some runs.
fn time<const D: usize>(meshes: &[Mesh<D>], expression: Option<&str>, runs: usize) -> Outcome<String> {
    let model: Model<D> = meshes.iter().map(Mesh::shape).collect::<Result<_, _>>()?;
    let names = vec![String::new(); meshes.len()];
    let expression = expression.map(|text| Expression::parse(text, &names)).transpose()?;
    let mut best = (f64::INFINITY, String::new());
    for _ in 0..runs {
        let starts = Arc::new(Mutex::new(Vec::new()));
        let log = starts.clone();
        let options = Options::new()
            .on_progress(move |progress| log.lock().unwrap().push((progress.stage(), Instant::now())));
        let before = processor_seconds();
        let (boolean, whole);
        let arrangement = if let Some(expression) = &expression {
            boolean = Boolean::with_options(&model, expression, &options)?;
            boolean.arrangement()
        } else {
            whole = Arrangement::<D, Signed>::with_options(&model, &options)?;
            &whole
        };
        let mut starts = std::mem::take(&mut *starts.lock().unwrap());
        starts.push(("end", Instant::now()));
        let (busy, threads) = (1e3 * (processor_seconds() - before), rayon::current_num_threads() as f64);
        let spent = |stage: &str| {
            let spans = starts.windows(2).filter(|pair| pair[0].0 == stage);
            spans.fold(0.0, |sum, pair| sum + 1e3 * (pair[1].1 - pair[0].1).as_secs_f64())
        };
        let total: f64 = STAGES.into_iter().map(spent).sum();
        if total < best.0 {
            let stages = STAGES.map(|stage| format!("{:8.1}", spent(stage))).concat();
            let serial =
                if threads > 1.0 { 100.0 * (threads * total - busy) / (threads - 1.0) / busy } else { 100.0 };
            best = (total, format!("{:9}{serial:7.1}%{total:9.1}{stages}", arrangement.count(D - 1)));
        }
    }
    Ok(best.1)
}

/// The time that all threads have been running.
#[cfg(target_os = "linux")]
fn processor_seconds() -> f64 {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime);
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}

#[cfg(not(target_os = "linux"))]
fn processor_seconds() -> f64 {
    f64::NAN
}
