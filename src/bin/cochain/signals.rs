//! Ending with a message when interrupted.

use std::io::IsTerminal;

use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

/// A file that outgrows its limit then fails with an error, as on a full disk, and does not end the process.
pub fn watch() {
    let Ok(mut signals) = Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else { return };
    _ = std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let clear_the_bar = if std::io::stderr().is_terminal() { "\r\x1B[2K" } else { "" };
            crate::remarks::tell(format_args!(
                "{clear_the_bar}error: interrupted; each output is whole, or as it was before"
            ));
            // The shell must see that a signal ended it, to stop a loop that it is in.
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}
