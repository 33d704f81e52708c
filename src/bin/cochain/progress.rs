//! A progress bar, for long work on a terminal.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use cochain::Options;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Shorter work ends without a flicker.
const DELAY: Duration = Duration::from_millis(400);
const STEPS: u64 = 1000;

/// Clears itself when dropped.
pub struct Bar {
    bar: ProgressBar,
    /// The thread that reveals the bar and keeps its clock going, until the sender is dropped.
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{spinner} {msg:10} {bar:30} {elapsed}");
        let bar = ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::hidden())
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let painter = std::io::stderr().is_terminal().then(|| {
            let (stop, stopped) = mpsc::channel();
            let bar = bar.clone();
            let paint = move || {
                let waits = |time| stopped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
                if waits(DELAY) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    while waits(DELAY / 4) {
                        bar.tick();
                    }
                }
            };
            (stop, std::thread::spawn(paint))
        });
        Self { bar, painter }
    }

    pub fn show(&self, stage: &'static str, fraction: f64) {
        show(&self.bar, stage, fraction);
    }

    /// Options that report to this bar, if it can be seen.
    pub fn follow(&self, options: Options) -> Options {
        let bar = self.bar.clone();
        match self.painter {
            Some(_) => options.on_progress(move |progress| show(&bar, progress.stage(), progress.fraction())),
            None => options,
        }
    }
}

fn show(bar: &ProgressBar, stage: &'static str, fraction: f64) {
    bar.set_message(stage);
    bar.set_position((fraction * STEPS as f64) as u64);
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            _ = painter.join();
        }
        self.bar.finish_and_clear();
    }
}
