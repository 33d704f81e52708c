//! The pool of threads.

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// With this thread as its first worker. A count of 0 means one for each core.
pub fn pool(count: usize) -> Result<ThreadPool, ThreadPoolBuildError> {
    let pool = ThreadPoolBuilder::new().num_threads(count).use_current_thread().build()?;
    #[cfg(target_os = "linux")]
    pin(&pool);
    Ok(pool)
}

/// Ties each worker to a core, if there is one worker for each.
///
/// In a virtual machine, Linux may wake a worker on its waker's core and leave it there for tens of
/// milliseconds, which is much of a short run.
#[cfg(target_os = "linux")]
fn pin(pool: &ThreadPool) {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

    let Ok(allowed) = sched_getaffinity(None) else { return };
    let mut cores = Vec::from_iter((0..CpuSet::MAX_CPU).filter(|&core| allowed.is_set(core)));
    let home = sched_getcpu();
    cores.sort_by_key(|&core| core != home);
    if cores.len() == pool.current_num_threads() {
        pool.broadcast(|worker| {
            let mut own = CpuSet::new();
            own.set(cores[worker.index()]);
            // It only affects the speed.
            _ = sched_setaffinity(None, &own);
        });
    }
}
