//! Running tasks on rayon, with as little generic code as can be.
//!
//! Everything reaches rayon through [`dispatch`], and a job is handed on as a trait object as soon as its
//! inner loop is made. A copy of the machinery for each loop would triple the time to compile.

use std::ops::Range;
use std::sync::Mutex;

use rayon::iter::plumbing::{Consumer, Folder, ProducerCallback, Reducer, UnindexedConsumer};
use rayon::prelude::*;

use super::interrupt::checkpoint;

/// Runs `job(0)` to `job(count - 1)`, each as a task.
pub(super) fn dispatch(count: usize, job: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(|i| {
        checkpoint();
        job(i);
    });
}

pub(super) fn run_all<T: Send>(mut tasks: Vec<T>, job: &(dyn Fn(usize, T) + Sync)) {
    if tasks.len() <= 1 {
        return tasks.pop().map_or((), |task| job(0, task));
    }
    let slots = slots(tasks);
    dispatch(slots.len(), &|i| take(&slots[i]).map_or((), |task| job(i, task)));
}

/// Some values, each to be taken by one thread.
fn slots<T>(values: Vec<T>) -> Vec<Mutex<Option<T>>> {
    let mut slots = Vec::with_capacity(values.len());
    for value in values {
        slots.push(Mutex::new(Some(value)));
    }
    slots
}

fn take<T>(slot: &Mutex<Option<T>>) -> Option<T> {
    slot.lock().ok()?.take()
}

#[inline(never)]
pub(super) fn run_chunks<R: Send>(
    n: usize,
    grain: usize,
    job: &(dyn Fn(Range<usize>) -> R + Sync),
) -> Vec<R> {
    if n <= grain {
        return vec![job(0..n)];
    }
    let count = n.div_ceil(grain);
    let mut slots = Vec::new();
    slots.resize_with(count, || Mutex::new(None));
    dispatch(count, &|i| {
        let result = job(i * grain..n.min((i + 1) * grain));
        _ = slots[i].lock().map(|mut slot| *slot = Some(result));
    });
    let mut results = Vec::with_capacity(count);
    for slot in &slots {
        results.extend(take(slot));
    }
    results
}

/// `job(i)` for each `i` in `0..n`, as rayon collects it: straight into fresh memory, `grain` to a task.
struct Mapped<'a, F> {
    n: usize,
    grain: usize,
    job: &'a F,
}

impl<R: Send, F: Fn(usize) -> R + Sync> ParallelIterator for Mapped<'_, F> {
    type Item = R;

    fn drive_unindexed<C: UnindexedConsumer<R>>(self, consumer: C) -> C::Result {
        self.drive(consumer)
    }
}

impl<R: Send, F: Fn(usize) -> R + Sync> IndexedParallelIterator for Mapped<'_, F> {
    fn len(&self) -> usize {
        self.n
    }

    #[inline]
    fn drive<C: Consumer<R>>(self, consumer: C) -> C::Result {
        share_out(self.n, self.grain, consumer, &|range, part: C| {
            range.fold(part.into_folder(), |folder, i| folder.consume((*self.job)(i))).complete()
        })
    }

    fn with_producer<B: ProducerCallback<R>>(self, callback: B) -> B::Output {
        (0..self.n).into_par_iter().map(self.job).with_producer(callback)
    }
}

/// Splits a consumer of `n` items into parts of `grain`, feeds each, and joins them again.
#[inline(never)]
fn share_out<R, C: Consumer<R>>(
    n: usize,
    grain: usize,
    mut rest: C,
    feed: &(dyn Fn(Range<usize>, C) -> C::Result + Sync),
) -> C::Result {
    if n <= grain {
        return feed(0..n, rest);
    }
    let mut parts = Vec::new();
    let mut reducers = Vec::new();
    for _ in 1..n.div_ceil(grain) {
        let (part, later, reducer) = rest.split_at(grain);
        parts.push(Mutex::new(Some(part)));
        reducers.push(reducer);
        rest = later;
    }
    parts.push(Mutex::new(Some(rest)));
    let part = |range: &Range<usize>| take(&parts[range.start / grain]).expect("each part is fed once");
    let mut results = run_chunks(n, grain, &|range| feed(range.clone(), part(&range)));
    let mut all = results.pop().expect("there is a part");
    while let Some((reducer, result)) = reducers.pop().zip(results.pop()) {
        all = reducer.reduce(result, all);
    }
    all
}

/// `job(i)` for each `i` in `0..n`, `grain` to a task.
#[inline]
pub(crate) fn map_by<R: Send>(n: usize, grain: usize, job: impl Fn(usize) -> R + Sync) -> Vec<R> {
    let mut results = Vec::with_capacity(n);
    Mapped { n, grain, job: &job }.collect_into_vec(&mut results);
    results
}
