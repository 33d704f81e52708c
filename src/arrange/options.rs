//! The choices that a caller has.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Engine;
use crate::bulk::{Budget, CAPACITY};
use crate::exact::Flat;

/// Settings for [`Arrangement::with_options`](crate::Arrangement::with_options).
///
/// The work runs on the current rayon pool; use `ThreadPool::install` to choose the threads.
///
/// ```
/// let literal = cochain::Options::new().tolerance(0.0).keep_dangling(true);
/// ```
#[derive(Clone, Default)]
pub struct Options {
    pub(super) keep_dangling: bool,
    pub(super) tolerance: Tolerance,
    progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    /// Leaves out the fast paths for segments and polygons, which tests compare with the rest.
    pub(super) general_only: bool,
    /// In place of [`CAPACITY`], which tests cannot afford to reach.
    pub(super) capacity: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Tolerance {
    #[default]
    RoundOff,
    Given(f64),
    Automatic,
}

impl Options {
    /// The defaults: drop what separates nothing, and tolerate the round-off of `f64`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to keep facets that have one cell on both sides, such as dead-end roads and fins.
    #[must_use]
    pub fn keep_dangling(self, keep_dangling: bool) -> Self {
        Self { keep_dangling, ..self }
    }

    /// The distance within which features count as touching, and a facet as flat.
    ///
    /// Vertices are welded, near misses are imprinted, and thinner cells are merged into a neighbour.
    ///
    /// Zero takes the input literally. The default is 1e-13 of the largest coordinate magnitude.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Tolerance::Given(tolerance), ..self }
    }

    /// Has the [tolerance](Self::tolerance) chosen from the model: from the precision in which it was saved,
    /// and the gaps that it shows. The [`Report`](crate::Report) says what was chosen, and why.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Options, Shape, Z2};
    ///
    /// let wall = Shape::new([[3.0, 0.002], [3.0, 3.998]], [[0, 1]])?;
    /// let plan = Model::from_iter([Shape::cuboid([0.0, 0.0], [6.0, 4.0]), wall]);
    /// let rooms = Arrangement::<2, Z2>::with_options(&plan, &Options::new().auto_tolerance())?;
    /// assert_eq!((rooms.count(2), rooms.report().tolerance()), (2, 0.01));
    /// # Ok::<(), cochain::Error>(())
    /// ```
    #[must_use]
    pub fn auto_tolerance(self) -> Self {
        Self { tolerance: Tolerance::Automatic, ..self }
    }

    /// A function to call, from any thread, as the work advances.
    #[must_use]
    pub fn on_progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(callback)), ..self }
    }

    pub(super) fn capacity(&self) -> usize {
        self.capacity.unwrap_or(CAPACITY)
    }

    pub(super) fn budget(&self) -> Budget {
        Budget::new(self.capacity())
    }

    pub(super) fn tell(&self, stage: &'static str, fraction: f64) {
        if let Some(callback) = &self.progress {
            callback(Progress { stage, fraction });
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut options = f.debug_struct("Options");
        options
            .field("keep_dangling", &self.keep_dangling)
            .field("tolerance", &self.tolerance)
            .finish_non_exhaustive()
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

/// Counts the steps of one stage. Below the top level it is silent.
pub(super) struct Meter<'a> {
    options: Option<&'a Options>,
    stage: &'static str,
    steps: usize,
    done: AtomicUsize,
}

impl Meter<'_> {
    pub(super) fn advance(&self, steps: usize) {
        if let Some(options) = self.options {
            let done = self.done.fetch_add(steps, Relaxed) + steps;
            options.tell(self.stage, done as f64 / self.steps.max(1) as f64);
        }
    }
}

impl<const D: usize> Engine<'_, D> {
    /// Announces a stage of so many steps.
    pub(super) fn begin(&self, stage: &'static str, flat: &Flat<D>, steps: usize) -> Meter<'_> {
        let options = (flat.dimension() == D).then_some(self.options);
        let meter = Meter { options, stage, steps, done: AtomicUsize::new(0) };
        meter.advance(0);
        meter
    }
}
