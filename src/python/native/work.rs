//! Long work: on threads of our own, with the interpreter free, and stopped by Ctrl-C.
//!
//! The calling thread only waits, and looks for signals. If one raises, it returns at once. The work owns all
//! that it uses, so it can unwind in its own time.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use cochain::{Interrupt, Progress};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::{Failure, Outcome, guarded};

/// How often signals are looked for.
const WATCH: Duration = Duration::from_millis(50);

/// That of a main thread.
const STACK_BYTES: usize = 8 << 20;

const MAX_IDLE: usize = 4;

/// Only a thread that is attached to the interpreter locks it, so no fork finds it locked.
static IDLE: Mutex<Vec<Crew>> = Mutex::new(Vec::new());

/// The threads of one call. No other call shares them, so an interrupt stops only that one.
struct Crew {
    pool: ThreadPool,
    interrupt: Interrupt,
    /// As was asked for: 0 is one for each core.
    threads: usize,
    process: u32,
}

impl Crew {
    fn hire(threads: usize) -> Outcome<Self> {
        let process = std::process::id();
        let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
        // After a fork their threads are gone, and cannot even be told to end.
        idle.extract_if(.., |crew| crew.process != process).for_each(std::mem::forget);
        if let Some(i) = idle.iter().rposition(|crew| crew.threads == threads) {
            return Ok(idle.remove(i));
        }
        let interrupt = Interrupt::new();
        let heeded = interrupt.clone();
        let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
        let pool = builder.start_handler(move |_| heeded.heed()).build()?;
        Ok(Self { pool, interrupt, threads, process })
    }

    fn release(self) {
        let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
        if idle.len() == MAX_IDLE {
            idle.remove(0);
        }
        idle.push(self);
    }
}

enum News<T> {
    Advanced(Progress),
    Done(Outcome<T>),
}

/// Passes progress on to the calling thread.
pub struct Herald<T>(Sender<News<T>>);

impl<T> Herald<T> {
    pub fn tell(&self, progress: Progress) {
        _ = self.0.send(News::Advanced(progress));
    }
}

/// On one thread for each core.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Outcome<T> + Send + 'static,
) -> PyResult<T> {
    run_on(py, 0, None, |_| work())
}

/// On so many threads. `listener` is called with the stage and the fraction of whatever the herald is told.
pub fn run_on<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    listener: Option<&Py<PyAny>>,
    work: impl FnOnce(Herald<T>) -> Outcome<T> + Send + 'static,
) -> PyResult<T> {
    let crew = Crew::hire(threads)?;
    let (sender, mut receiver) = channel();
    crew.pool.spawn(move || _ = sender.send(News::Done(guarded(|| work(Herald(sender.clone()))))));
    let mut wait = || loop {
        // Only an exclusive reference to it may cross threads.
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(WATCH)) {
            Ok(News::Done(outcome)) => return Ok(outcome),
            Ok(News::Advanced(progress)) => {
                listener
                    .map(|listener| listener.call1(py, (progress.stage(), progress.fraction())))
                    .transpose()?;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(error) => return Ok(Err(Failure::from(error))),
        }
        py.check_signals()?;
    };
    let outcome = wait().inspect_err(|_: &PyErr| crew.interrupt.raise())?;
    crew.release();
    Ok(outcome?)
}

/// `$body` on a clone of a value of any dimension, as long work. See [`with`](crate::dimension::with).
macro_rules! on {
    ($py:expr, $value:expr, $name:pat => $body:expr) => {{
        let value = $value.clone();
        $crate::work::run($py, move || Ok($crate::dimension::with!(value, $name => $body)))
    }};
}
pub(crate) use on;
