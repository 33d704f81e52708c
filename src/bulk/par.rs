//! Loops that run on rayon when they are long, and on the calling thread when they are short.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::ids::NONE;
pub(crate) use super::tasks::map_by;
use super::tasks::{dispatch, run_all, run_chunks};

/// How many cheap steps repay a task.
pub(crate) const GRAIN: usize = 8192;

/// How many steps repay a task, if each is a few hundred cheap ones.
pub(crate) const COSTLY_GRAIN: usize = GRAIN / 64;

/// Enough tasks to keep many threads busy, however uneven they are.
pub(crate) const TASKS: usize = 256;

/// glibc serves up to so many bytes from a cache of each thread's own.
const CACHED_BYTES: usize = 1024;

/// Touching so many bytes of fresh memory repays a task, and a few tasks repay waking the threads.
const BYTES_A_TASK: usize = 8 * GRAIN;
const SHARED_BYTES: usize = 4 * BYTES_A_TASK;

/// The least that a task of a short loop has, and how many tasks that loop is then cut into.
const FINE_GRAIN: usize = GRAIN / 8;
const FINE_TASKS: usize = 16;

/// How many of `n` cheap steps go to a task. A thread of the pool hands one on for far less than it costs any other to
/// wake the pool, so there a short loop is shared out too.
pub(crate) fn grain(n: usize) -> usize {
    match n > FINE_GRAIN && rayon::current_thread_index().is_some() {
        true => n.div_ceil(FINE_TASKS).clamp(FINE_GRAIN, GRAIN),
        false => GRAIN,
    }
}

/// Runs `job` on each of a few large tasks.
#[inline]
pub(crate) fn tasks<T: Send>(tasks: Vec<T>, job: impl Fn(usize, T) + Sync) {
    run_all(tasks, &job);
}

/// `job` on consecutive ranges of at most `grain` indices that cover `0..n`. There is at least one.
#[inline]
pub(crate) fn chunks<R: Send>(n: usize, grain: usize, job: impl Fn(Range<usize>) -> R + Sync) -> Vec<R> {
    run_chunks(n, grain, &job)
}

/// `n` copies of a value. The first touch of memory is slow enough to be worth sharing out.
pub(crate) fn filled<T: Clone + Send + Sync>(n: usize, value: T) -> Vec<T> {
    if n * size_of::<T>() <= CACHED_BYTES {
        // `vec!` would ask for zeroed memory, which glibc does not serve from its per-thread cache. The
        // spare place is to keep the optimiser from turning this into the same request.
        let mut few = Vec::with_capacity(n + 1);
        few.resize(n, value);
        few
    } else if n * size_of::<T>() <= SHARED_BYTES {
        vec![value; n]
    } else {
        map_by(n, BYTES_A_TASK.div_ceil(size_of::<T>()), |_| value.clone())
    }
}

pub(crate) fn copy<T: Copy + Send + Sync>(items: &[T]) -> Vec<T> {
    map_by(items.len(), GRAIN, |i| items[i])
}

/// `job(i)` for each `i` in `0..n`.
#[inline]
pub(crate) fn map<R: Send>(n: usize, job: impl Fn(usize) -> R + Sync) -> Vec<R> {
    map_by(n, grain(n), job)
}

/// As [`map`], for a job of a few hundred cheap steps.
#[inline]
pub(crate) fn map_costly<R: Send>(n: usize, job: impl Fn(usize) -> R + Sync) -> Vec<R> {
    map_by(n, COSTLY_GRAIN, job)
}

/// Runs `job(i)` for each `i` in `0..n`.
#[inline]
pub(crate) fn each(n: usize, job: impl Fn(usize) + Sync) {
    run_each(n, &|range| {
        for i in range {
            job(i);
        }
    });
}

#[inline(never)]
fn run_each(n: usize, job: &(dyn Fn(Range<usize>) + Sync)) {
    let grain = grain(n);
    if n <= grain {
        return job(0..n);
    }
    dispatch(n.div_ceil(grain), &|i| job(i * grain..n.min((i + 1) * grain)));
}

/// Frees something of `n` small blocks. If they are many it is left to an idle thread, and the caller does not wait.
pub(crate) fn discard(n: usize, value: impl Send + 'static) {
    if n > FINE_GRAIN && rayon::current_num_threads() > 1 {
        rayon::spawn(move || drop(value));
    }
}

/// How many of `0..n` pass a test.
pub(crate) fn count(n: usize, test: impl Fn(usize) -> bool + Sync) -> usize {
    chunks(n, grain(n), |range| range.filter(|&i| test(i)).count()).into_iter().sum()
}

/// Runs `job` on each item in place.
#[inline]
pub(crate) fn update<T: Send>(items: &mut [T], job: impl Fn(&mut T) + Sync) {
    update_chunks(items, &|_, chunk| {
        for item in chunk {
            job(item);
        }
    });
}

#[inline(never)]
fn update_chunks<T: Send>(items: &mut [T], job: &(dyn Fn(usize, &mut [T]) + Sync)) {
    if items.len() <= GRAIN {
        return job(0, items);
    }
    run_all(items.chunks_mut(GRAIN).collect(), &|i, chunk| job(i, chunk));
}

/// `items` cut into consecutive slices of the given lengths.
pub(crate) fn split<T>(mut items: &mut [T], lengths: impl Iterator<Item = usize>) -> Vec<&mut [T]> {
    lengths.map(|length| items.split_off_mut(..length).expect("the lengths fit the slice")).collect()
}

/// The parts, end to end.
pub(crate) fn concat<T: Copy + Send + Sync>(mut parts: Vec<Vec<T>>) -> Vec<T> {
    parts.retain(|part| !part.is_empty());
    if parts.len() <= 1 {
        return parts.pop().unwrap_or_default();
    }
    let filler = parts[0][0];
    let mut all = filled(parts.iter().map(Vec::len).sum(), filler);
    tasks(split(&mut all, parts.iter().map(Vec::len)), |i, slice| slice.copy_from_slice(&parts[i]));
    all
}

/// The running totals before each count, and the total of all at the end.
pub(crate) fn offsets(counts: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut total = 0;
    let running = counts.map(|count| {
        total += count;
        total
    });
    std::iter::once(0).chain(running).collect()
}

/// A table of `size` entries, in which `entry(i)` for `i` in `0..n` names a slot and its value.
/// No slot may be named twice; those never named hold [`NONE`].
pub(crate) fn scatter(size: usize, n: usize, entry: impl Fn(usize) -> (usize, u32) + Sync) -> Vec<u32> {
    let table: Vec<_> = filled(size, NONE).into_iter().map(AtomicU32::new).collect();
    each(n, |i| {
        let (slot, value) = entry(i);
        table[slot].store(value, Relaxed);
    });
    table.into_iter().map(AtomicU32::into_inner).collect()
}
