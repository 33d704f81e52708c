//! Writing files whole or not at all.

use std::fs::File;
use std::io::{BufWriter, ErrorKind, Result as IoResult, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use crate::io::error::{Fault, FileError};

/// So many bytes repay a call to the system.
const BUFFER: usize = 1 << 16;

/// A complete file that is not yet where it belongs. It is removed if dropped.
pub(in crate::io) struct PendingFile {
    store: Store,
    /// As the user named it, and with its links followed.
    path: PathBuf,
    target: PathBuf,
}

enum Store {
    /// With no name, so that nothing is left behind even if the process is killed.
    #[cfg(target_os = "linux")]
    Nameless(File),
    /// Under a hidden name.
    Hidden(NamedTempFile),
    /// A pipe or a device, which cannot be replaced and is written directly.
    Stream(File),
}

impl PendingFile {
    pub(in crate::io) fn new(
        path: &Path,
        fill: &dyn Fn(&mut BufWriter<&File>) -> IoResult<()>,
    ) -> Result<Self, FileError> {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let attempt = || {
            let store = Store::new(&target)?;
            let mut out = BufWriter::with_capacity(BUFFER, store.file());
            fill(&mut out).and_then(|()| out.flush())?;
            drop(out);
            Ok(store)
        };
        let store = attempt().map_err(|fault: Fault| fault.in_file(path))?;
        Ok(Self { store, path: path.to_owned(), target })
    }

    pub(in crate::io) fn publish(self) -> Result<(), FileError> {
        let published = match self.store {
            #[cfg(target_os = "linux")]
            Store::Nameless(file) => hidden(&self.target, |name| nameless::link(&file, name))
                .and_then(|link| Ok(link.persist(&self.target)?)),
            Store::Hidden(file) => file.persist(&self.target).map(drop).map_err(Into::into),
            Store::Stream(_) => Ok(()),
        };
        published.map_err(|error| Fault::from(error).in_file(&self.path))
    }
}

impl Store {
    fn new(target: &Path) -> IoResult<Self> {
        let earlier = target.metadata().ok();
        match &earlier {
            Some(earlier) if !earlier.is_file() => {
                return File::options().write(true).open(target).map(Self::Stream);
            }
            Some(earlier) if earlier.permissions().readonly() => {
                return Err(std::io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
            }
            _ => {}
        }
        let named = || hidden(target, |name| File::create_new(name)).map(Self::Hidden);
        #[cfg(target_os = "linux")]
        let store = nameless::create(folder(target)).map(Self::Nameless).or_else(|_| named())?;
        #[cfg(not(target_os = "linux"))]
        let store = named()?;
        // Some file systems have no permissions to set.
        _ = earlier.map(|earlier| store.file().set_permissions(earlier.permissions()));
        Ok(store)
    }

    fn file(&self) -> &File {
        match self {
            #[cfg(target_os = "linux")]
            Self::Nameless(file) => file,
            Self::Hidden(file) => file.as_file(),
            Self::Stream(file) => file,
        }
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes something under a fresh hidden name beside `target`.
fn hidden<T>(target: &Path, make: impl FnMut(&Path) -> IoResult<T>) -> IoResult<NamedTempFile<T>> {
    Builder::new().prefix(".cochain-").make_in(folder(target), make)
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io::Result;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// Fails on a file system that has no such files, and if there will be no way to name it.
    pub(in crate::io) fn create(folder: &Path) -> Result<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?);
        handle(&file).metadata().map(|_| file)
    }

    pub(in crate::io) fn link(file: &File, name: &Path) -> Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}
