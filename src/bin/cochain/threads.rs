//! The pool of threads.

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::Failure;

/// With this thread as its first worker, and each other worker on a core of its own.
pub fn pool(count: Option<u16>) -> Result<ThreadPool, Failure> {
    let builder = ThreadPoolBuilder::new().num_threads(count.map_or(0, usize::from)).use_current_thread();
    #[cfg(target_os = "linux")]
    let builder = {
        let home = rustix::thread::sched_getcpu();
        builder.start_handler(move |worker| _ = spread(home, worker))
    };
    let pool = builder.build().map_err(|error| Failure::new(format!("cannot start the threads: {error}")))?;
    // A worker that is queued behind this thread must run before it can move.
    std::thread::yield_now();
    Ok(pool)
}

/// Moves this thread so many cores on from `home`, and then sets it free again.
///
/// Linux may start a thread on its parent's core and leave it there for tens of milliseconds, which
/// is much of a short run.
#[cfg(target_os = "linux")]
fn spread(home: usize, worker: usize) -> rustix::io::Result<()> {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

    let (allowed, mut one) = (sched_getaffinity(None)?, CpuSet::new());
    let cores = (home..CpuSet::MAX_CPU).chain(0..home.min(CpuSet::MAX_CPU));
    let Some(core) = cores.filter(|&core| allowed.is_set(core)).nth(worker) else { return Ok(()) };
    one.set(core);
    sched_setaffinity(None, &one)?;
    sched_setaffinity(None, &allowed)
}
