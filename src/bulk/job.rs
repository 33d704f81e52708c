//! What all the steps of one run share: whom to tell of progress, and how much they may make.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::budget::{Budget, CAPACITY};
use super::interrupt::checkpoint;

#[derive(Clone)]
pub(crate) struct Job {
    pub(crate) listener: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    /// [`CAPACITY`], but for tests, which cannot afford to reach that.
    pub(crate) capacity: usize,
    pub(crate) paths: Paths,
    /// Whether to find the cell round each component that encloses nothing. If not, that counts as outside.
    pub(crate) places_sheets: bool,
}

/// Which code may be used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Paths {
    /// The fast paths for segments and polygons, wherever they apply.
    Fast,
    /// Only what works in any dimension. Tests compare the two.
    General,
}

impl Default for Job {
    fn default() -> Self {
        Self { listener: None, capacity: CAPACITY, paths: Paths::Fast, places_sheets: false }
    }
}

impl Job {
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.capacity)
    }

    /// Announces a stage.
    pub(crate) fn begin(&self, stage: &'static str) {
        self.tell(stage, 0.0);
    }

    pub(crate) fn tell(&self, stage: &'static str, fraction: f64) {
        checkpoint();
        if let Some(listener) = &self.listener {
            listener(Progress { stage, fraction });
        }
    }
}

/// How far the work has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    stage: &'static str,
    fraction: f64,
}

impl Progress {
    /// The name of the stage under way, for display. The set of stages may change.
    pub fn stage(self) -> &'static str {
        self.stage
    }

    /// The share of that stage that is done, from 0 to 1.
    pub fn fraction(self) -> f64 {
        self.fraction
    }
}

/// Counts the steps of one stage.
pub(crate) struct Meter<'a> {
    job: Option<&'a Job>,
    stage: &'static str,
    steps: usize,
    done: AtomicUsize,
}

impl<'a> Meter<'a> {
    /// Announces a stage of so many steps. Without a job, it is silent.
    pub(crate) fn new(job: Option<&'a Job>, stage: &'static str, steps: usize) -> Self {
        job.inspect(|job| job.begin(stage));
        Self { job, stage, steps, done: AtomicUsize::new(0) }
    }

    pub(crate) fn advance(&self, steps: usize) {
        if let Some(job) = self.job {
            let done = self.done.fetch_add(steps, Relaxed) + steps;
            job.tell(self.stage, done as f64 / self.steps.max(1) as f64);
        }
    }
}
