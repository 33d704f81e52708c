//! What is told at the end, on standard error.

use std::io::Write;

#[derive(Default)]
pub struct Remarks {
    warnings: Vec<String>,
    notes: Vec<String>,
}

impl Remarks {
    /// Something is probably wrong.
    pub fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// The user may not have expected something.
    pub fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    pub fn tell(&self) {
        self.warnings.iter().for_each(|warning| tell(format_args!("warning: {warning}")));
        self.notes.iter().for_each(|note| tell(format_args!("note: {note}")));
    }
}

/// Writes a line to standard error. If even that fails, there is no one left to tell.
pub fn tell(line: std::fmt::Arguments<'_>) {
    _ = writeln!(std::io::stderr(), "{line}");
}
