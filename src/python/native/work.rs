//! Long work: on threads of our own, with the interpreter free, and stopped by Ctrl-C.
//!
//! The calling thread only waits, and looks for signals. If one raises, it returns at once. The work owns all
//! that it uses, so it can unwind in its own time.

use std::cell::RefCell;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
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

thread_local! {
    /// On the threads of a crew, the way to the thread that waits for them.
    static POST: RefCell<Option<Sender<News>>> = const { RefCell::new(None) };
}

/// The threads of one call. No other call shares them, so an interrupt stops only that one.
struct Crew {
    pool: ThreadPool,
    interrupt: Interrupt,
    news: Receiver<News>,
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
        let (heeded, (post, news)) = (interrupt.clone(), channel());
        let start = move |_| {
            heeded.heed();
            POST.set(Some(post.clone()));
        };
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
            .start_handler(start)
            .build()?;
        Ok(Self { pool, interrupt, news, threads, process })
    }

    fn release(self) {
        let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
        if idle.len() == MAX_IDLE {
            idle.remove(0);
        }
        idle.push(self);
    }
}

enum News {
    /// With the function that is to hear of it.
    Advanced(Arc<Py<PyAny>>, Progress),
    Done,
}

fn post(news: News) {
    POST.with_borrow(|post| post.as_ref().map(|post| post.send(news)));
}

/// Has a function called with each stage and fraction, on the thread that waits for the work.
pub fn herald(listener: Py<PyAny>) -> impl Fn(Progress) + Send + Sync + 'static {
    let listener = Arc::new(listener);
    move |progress| post(News::Advanced(listener.clone(), progress))
}

/// On one thread for each core.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Outcome<T> + Send + 'static,
) -> PyResult<T> {
    run_on(py, 0, work)
}

/// On so many threads.
pub fn run_on<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce() -> Outcome<T> + Send + 'static,
) -> PyResult<T> {
    let (sender, outcome) = channel();
    wait_for(py, threads, Box::new(move || _ = sender.send(guarded(work))))?;
    Ok(outcome.try_recv().map_err(Failure::from)??)
}

fn wait_for(py: Python<'_>, threads: usize, work: Box<dyn FnOnce() + Send>) -> PyResult<()> {
    let mut crew = Crew::hire(threads)?;
    crew.pool.spawn(move || {
        work();
        post(News::Done);
    });
    let mut wait = || loop {
        // Only an exclusive reference to it may cross threads.
        let news = &mut crew.news;
        match py.detach(move || news.recv_timeout(WATCH)) {
            Ok(News::Done) | Err(RecvTimeoutError::Disconnected) => return Ok(()),
            Ok(News::Advanced(listener, progress)) => {
                _ = listener.call1(py, (progress.stage(), progress.fraction()))?
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        py.check_signals()?;
    };
    wait().inspect_err(|_: &PyErr| crew.interrupt.raise())?;
    crew.release();
    Ok(())
}

/// `$body` on a clone of a value of any dimension, as long work. See [`with`](crate::dimension::with).
macro_rules! on {
    ($py:expr, $value:expr, $name:pat => $body:expr) => {{
        let value = $value.clone();
        $crate::work::run($py, move || Ok($crate::dimension::with!(value, $name => $body)))
    }};
}
pub(crate) use on;
