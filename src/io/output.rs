//! Writing a file whole or not at all.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::error::Fault;
use super::{FileError, FileErrorKind, complex, extension};
use crate::{Arrangement, Ring};

/// Whether [`write()`] knows the format that a path names. Ask before a long computation.
///
/// # Errors
/// If it does not.
pub fn check_output(path: impl AsRef<Path>) -> Result<(), FileError> {
    match extension(path.as_ref()).as_str() {
        "json" => Ok(()),
        _ => Err(Fault::new(FileErrorKind::Format, "the name of an output must end in .json")
            .in_file(path.as_ref())),
    }
}

/// Writes an arrangement in the format that the extension names.
///
/// The file appears whole or not at all: after a failure, an earlier file of that name is as it was.
///
/// # Errors
/// If the format is unknown or the file cannot be written.
pub fn write<const D: usize, R: Ring>(
    path: impl AsRef<Path>,
    arrangement: &Arrangement<D, R>,
) -> Result<(), FileError> {
    let path = path.as_ref();
    check_output(path)?;
    replace(path, |out| complex::write(out, arrangement)).map_err(|error| Fault::from(error).in_file(path))
}

/// Fills a file beside `path`, and then renames it.
fn replace(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<&std::fs::File>) -> std::io::Result<()>,
) -> std::io::Result<()> {
    // Write through a link, not over it.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let draft = tempfile::Builder::new()
        .prefix(".cochain-")
        .make_in(folder, |name| std::fs::File::create_new(name))?;
    let mut out = BufWriter::with_capacity(1 << 16, draft.as_file());
    fill(&mut out)?;
    out.flush()?;
    drop(out);
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}
