//! Why a file could not be read or written.

use std::fmt;
use std::path::{Path, PathBuf};

/// A failure that names the file, the place in it and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{}: {fault}", path.display())]
pub struct FileError {
    path: PathBuf,
    fault: Fault,
}

/// The sort of a [`FileError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileErrorKind {
    /// The operating system refused.
    System(std::io::ErrorKind),
    /// The name of the file gives no format that fits.
    Format,
    /// The content is malformed or out of range.
    Content,
    /// The content has another dimension than the one asked for.
    Dimension,
}

impl FileError {
    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What sort of failure it is.
    pub fn kind(&self) -> FileErrorKind {
        self.fault.kind
    }

    /// The line at fault, counted from 1, if the file is text and one line is to blame.
    pub fn line(&self) -> Option<usize> {
        self.fault.line
    }
}

/// A [`FileError`] before its file is known.
#[derive(Debug)]
pub(super) struct Fault {
    kind: FileErrorKind,
    line: Option<usize>,
    message: String,
}

impl Fault {
    pub(super) fn new(kind: FileErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, line: None, message: message.to_string() }
    }

    pub(super) fn content(message: impl fmt::Display) -> Self {
        Self::new(FileErrorKind::Content, message)
    }

    pub(super) fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Names the element at fault, such as `"face", 12`.
    pub(super) fn within(self, element: &str, index: usize) -> Self {
        Self { message: format!("{element} {index}: {}", self.message), ..self }
    }

    pub(super) fn noting(self, note: &str) -> Self {
        Self { message: format!("{} ({note})", self.message), ..self }
    }

    pub(super) fn in_file(self, path: &Path) -> FileError {
        FileError { path: path.to_owned(), fault: self }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.map_or(Ok(()), |line| write!(f, "line {line}: "))?;
        f.write_str(&self.message)
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::new(FileErrorKind::System(error.kind()), error)
    }
}

impl From<crate::Error> for Fault {
    fn from(error: crate::Error) -> Self {
        Self::content(error)
    }
}

impl From<serde_json::Error> for Fault {
    fn from(error: serde_json::Error) -> Self {
        let message = error.to_string();
        let place = format!(" at line {} column {}", error.line(), error.column());
        match message.strip_suffix(&place) {
            Some(cause) => Self::content(cause).within("column", error.column()).on_line(error.line()),
            None => Self::content(message),
        }
    }
}
