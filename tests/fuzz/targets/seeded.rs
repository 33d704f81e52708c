//! The engine, on the soups of a range of seeds. With a third argument, cases for `compare.py` go to that file.

#[path = "../soup.rs"]
mod soup;
#[path = "../trial.rs"]
mod trial;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Write;
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::{Duration, Instant};

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [from, to] = [0, 1].map(|i| arguments[i].parse::<u64>().expect("a seed"));
    let cases = arguments.get(2).map(|path| Mutex::new(File::create(path).unwrap()));
    let tally = Mutex::new(BTreeMap::<_, (usize, Duration, (Duration, u64))>::new());
    let fails = |&seed: &u64| {
        let start = Instant::now();
        let outcome = std::panic::catch_unwind(|| trial::try_soup(&soup::seeded(seed)));
        let time = start.elapsed();
        let Ok(tried) = outcome else {
            eprintln!("seed {seed} fails");
            return true;
        };
        if let Some((file, case)) = cases.as_ref().zip(tried.case) {
            writeln!(file.lock().unwrap(), r#"{{"seed": {seed}, {case}}}"#).unwrap();
        }
        let mut tally = tally.lock().unwrap();
        let (count, total, slowest) = tally.entry((tried.dimension, tried.has_a_tolerance)).or_default();
        *count += 1;
        *total += time;
        *slowest = (time, seed).max(*slowest);
        false
    };
    // Each thread is a pool of its own, so that no soup waits for another.
    let threads = rayon::current_num_threads();
    let share = |thread: usize| {
        let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        alone.install(|| (from..to).skip(thread).step_by(threads).filter(fails).count())
    };
    let faults: usize = rayon::broadcast(|thread| share(thread.index())).into_iter().sum();
    for ((dimension, has_a_tolerance), (count, total, (time, seed))) in tally.into_inner().unwrap() {
        println!(
            "{dimension}D, {} a tolerance: {count} in {total:.0?}; seed {seed} took {time:.1?}",
            if has_a_tolerance { "with" } else { "without" }
        );
    }
    println!("faults: {faults}");
    ExitCode::from(u8::from(faults > 0))
}
