//! Stopping long work from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

thread_local! {
    static HEEDED: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

/// A signal that stops this crate's work on the threads that heed it.
///
/// The work unwinds as a panic does, with the signal for its payload and no message. All that existed before
/// stays valid, and no file is left half written. Under `panic = "abort"` the signal has no effect.
///
/// ```
/// use std::panic::{AssertUnwindSafe, catch_unwind};
/// use cochain::{Arrangement, Interrupt, Model, Shape, Z2};
///
/// let interrupt = Interrupt::new();
/// let heeded = interrupt.clone();
/// let pool = rayon::ThreadPoolBuilder::new().start_handler(move |_| heeded.heed()).build()?;
///
/// interrupt.raise(); // at any time, from any thread
/// let model = Model::from_iter([Shape::grid([9, 9])?]);
/// let outcome = catch_unwind(AssertUnwindSafe(|| pool.install(|| Arrangement::<2, Z2>::new(&model))));
/// assert!(outcome.is_err_and(|payload| payload.is::<Interrupt>()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// One that has not been raised. Its clones are the same signal.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes this thread heed it, in place of any other. Call it on each thread of the pool that does the work.
    pub fn heed(&self) {
        HEEDED.set(Some(self.clone()));
    }

    /// Raises it, for good.
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }
}

/// Unwinds if this thread heeds a signal that has been raised. Each task passes one, and so does each long serial loop.
pub(crate) fn checkpoint() {
    let raised =
        HEEDED.with_borrow(|heeded| heeded.as_ref().filter(|signal| signal.0.load(Relaxed)).cloned());
    if let Some(signal) = raised.filter(|_| cfg!(panic = "unwind")) {
        std::panic::resume_unwind(Box::new(signal));
    }
}
