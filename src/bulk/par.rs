//! Loops that run on rayon when they are long, and on the calling thread when they are short.
//!
//! They all reach rayon through [`dispatch`], which is not generic: a copy of rayon's machinery for
//! each loop would triple the time to compile.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

/// How many cheap steps repay a task.
pub(crate) const GRAIN: usize = 8192;

/// Runs `job(0)` to `job(count - 1)`, each as a task.
fn dispatch(count: usize, job: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(job);
}

/// Runs `job` on each of a few large tasks.
pub(crate) fn tasks<T: Send>(mut tasks: Vec<T>, job: impl Fn(usize, T) + Sync) {
    if tasks.len() <= 1 {
        return tasks.pop().map_or((), |task| job(0, task));
    }
    let slots: Vec<_> = tasks.into_iter().map(|task| Mutex::new(Some(task))).collect();
    dispatch(slots.len(), &|i| {
        slots[i].lock().ok().and_then(|mut slot| slot.take()).map_or((), |task| job(i, task))
    });
}

/// `job` on consecutive ranges of at most `grain` indices that cover `0..n`. There is at least one.
pub(crate) fn chunks<R: Send>(n: usize, grain: usize, job: impl Fn(Range<usize>) -> R + Sync) -> Vec<R> {
    if n <= grain {
        return vec![job(0..n)];
    }
    let mut results: Vec<_> = (0..n.div_ceil(grain)).map(|_| None).collect();
    tasks(results.iter_mut().collect(), |i, result| *result = Some(job(i * grain..n.min((i + 1) * grain))));
    results.into_iter().flatten().collect()
}

/// `n` copies of a value. The first touch of memory is slow enough to be worth sharing out.
pub(crate) fn filled<T: Clone + Send>(n: usize, value: T) -> Vec<T> {
    if n * size_of::<T>() <= 1024 {
        // `vec!` would ask for zeroed memory, which glibc does not serve from its per-thread cache. The
        // spare place is to keep the optimiser from turning this into the same request.
        let mut few = Vec::with_capacity(n + 1);
        few.resize(n, value);
        few
    } else if n * size_of::<T>() <= 32 * GRAIN {
        vec![value; n]
    } else {
        rayon::iter::repeat_n(value, n).with_min_len(8 * GRAIN / size_of::<T>().max(1)).collect()
    }
}

pub(crate) fn copy<T: Copy + Send + Sync>(items: &[T]) -> Vec<T> {
    map(items.len(), |i| items[i])
}

/// `job(i)` for each `i` in `0..n`.
#[inline]
pub(crate) fn map<R: Clone + Send>(n: usize, job: impl Fn(usize) -> R + Sync) -> Vec<R> {
    if n <= GRAIN {
        return (0..n).map(job).collect();
    }
    let mut results = filled(n, job(0));
    tasks(results[1..].chunks_mut(GRAIN).collect(), |chunk, results| {
        (1 + chunk * GRAIN..).zip(results).for_each(|(i, result)| *result = job(i));
    });
    results
}

/// As [`map`], for a job of a few hundred cheap steps.
pub(crate) fn map_costly<R: Copy + Send + Sync>(n: usize, job: impl Fn(usize) -> R + Sync) -> Vec<R> {
    if n <= GRAIN / 64 {
        return (0..n).map(job).collect();
    }
    concat(chunks(n, GRAIN / 64, |range| range.map(&job).collect()))
}

/// As [`map_costly`], for results that own memory.
pub(crate) fn map_owned<R: Send>(n: usize, job: impl Fn(usize) -> R + Sync) -> Vec<R> {
    chunks(n, GRAIN / 64, |range| Vec::from_iter(range.map(&job))).into_iter().flatten().collect()
}

/// Runs `job(i)` for each `i` in `0..n`.
#[inline]
pub(crate) fn each(n: usize, job: impl Fn(usize) + Sync) {
    if n <= GRAIN {
        return (0..n).for_each(job);
    }
    dispatch(n.div_ceil(GRAIN), &|i| (i * GRAIN..n.min((i + 1) * GRAIN)).for_each(&job));
}

/// How many of `0..n` pass a test.
pub(crate) fn count(n: usize, test: impl Fn(usize) -> bool + Sync) -> usize {
    chunks(n, GRAIN, |range| range.filter(|&i| test(i)).count()).into_iter().sum()
}

/// Runs `job` on each item in place.
#[inline]
pub(crate) fn update<T: Send>(items: &mut [T], job: impl Fn(&mut T) + Sync) {
    if items.len() <= GRAIN {
        return items.iter_mut().for_each(job);
    }
    tasks(items.chunks_mut(GRAIN).collect(), |_, chunk| chunk.iter_mut().for_each(&job));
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
/// No slot may be named twice; those never named hold [`NONE`](super::NONE).
pub(crate) fn scatter(size: usize, n: usize, entry: impl Fn(usize) -> (usize, u32) + Sync) -> Vec<u32> {
    let table: Vec<_> = filled(size, super::NONE).into_iter().map(AtomicU32::new).collect();
    each(n, |i| {
        let (slot, value) = entry(i);
        table[slot].store(value, Relaxed);
    });
    table.into_iter().map(AtomicU32::into_inner).collect()
}
