//! Writing files whole or not at all.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::FileError;
use super::error::Fault;

/// A complete file under a hidden name, beside where it belongs. It is removed if dropped.
pub(super) struct Draft {
    file: NamedTempFile,
    path: PathBuf,
}

impl Draft {
    pub(super) fn new(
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

    pub(super) fn publish(self) -> Result<(), FileError> {
        self.file
            .persist(&self.path)
            .map(drop)
            .map_err(|failure| Fault::from(failure.error).in_file(&self.path))
    }
}
