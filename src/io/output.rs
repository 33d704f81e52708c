//! Writing files whole or not at all.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::Fault;
use super::{FileError, FileErrorKind, complex, extension, mtx, npz};
use crate::{Arrangement, Ring};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Complex,
    NumPy,
    MatrixMarket,
}

fn format(path: &Path) -> Result<Format, FileError> {
    match extension(path).as_str() {
        "json" => Ok(Format::Complex),
        "npz" => Ok(Format::NumPy),
        "mtx" => Ok(Format::MatrixMarket),
        _ => Err(Fault::new(FileErrorKind::Format, "the name of an output must end in .json, .npz or .mtx")
            .in_file(path)),
    }
}

/// Whether [`write()`] knows the format that a path names. Ask before a long computation.
///
/// # Errors
/// If it does not.
pub fn check_output(path: impl AsRef<Path>) -> Result<(), FileError> {
    format(path.as_ref()).map(drop)
}

/// Writes an arrangement in the format that the extension names.
///
/// `x.npz` and `x.mtx` hold the vertices, and beside them `x.d1.npz`, `x.d2.npz` and so on hold one
/// boundary operator each. No earlier file is replaced until all the new ones are complete.
///
/// # Errors
/// If the format is unknown or a file cannot be written.
pub fn write<const D: usize, R: Ring>(
    path: impl AsRef<Path>,
    arrangement: &Arrangement<D, R>,
) -> Result<(), FileError> {
    let (path, vertices) = (path.as_ref(), arrangement.vertices());
    let format = format(path)?;
    let mut drafts = vec![Draft::new(path, |out| match format {
        Format::Complex => complex::write(out, arrangement),
        Format::NumPy => npz::write_vertices(out, vertices, arrangement.measures()),
        Format::MatrixMarket => mtx::write_vertices(out, vertices),
    })?];
    for p in (1..=D).filter(|_| format != Format::Complex) {
        let (rows, columns) = (arrangement.count(p - 1), &arrangement.levels()[p - 1]);
        drafts.push(Draft::new(
            &path.with_extension(format!("d{p}.{}", extension(path))),
            |out| match format {
                Format::NumPy => npz::write_operator(out, rows, columns),
                _ => mtx::write_operator(out, rows, columns),
            },
        )?);
    }
    drafts.into_iter().try_for_each(Draft::publish)
}

/// A complete file under a hidden name, beside where it belongs. It is removed if dropped.
struct Draft {
    file: NamedTempFile,
    path: PathBuf,
}

impl Draft {
    fn new(
        path: &Path,
        fill: impl FnOnce(&mut BufWriter<&File>) -> std::io::Result<()>,
    ) -> Result<Self, FileError> {
        // Write through a link, not over it.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder =
            target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let attempt = || {
            let file = tempfile::Builder::new()
                .prefix(".cochain-")
                .make_in(folder, |name| File::create_new(name))?;
            let mut out = BufWriter::with_capacity(1 << 16, file.as_file());
            fill(&mut out).and_then(|()| out.flush())?;
            drop(out);
            Ok(file)
        };
        let file = attempt().map_err(|fault: Fault| fault.in_file(path))?;
        Ok(Self { file, path: target })
    }

    fn publish(self) -> Result<(), FileError> {
        self.file
            .persist(&self.path)
            .map(drop)
            .map_err(|failure| Fault::from(failure.error).in_file(&self.path))
    }
}
