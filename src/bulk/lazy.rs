//! Values worked out on first use.

use std::sync::OnceLock;

/// Like [`OnceLock`], for values whose computation uses rayon.
#[derive(Clone, Debug)]
pub(crate) struct Lazy<T>(OnceLock<T>);

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<T> From<T> for Lazy<T> {
    fn from(value: T) -> Self {
        Self(value.into())
    }
}

impl<T> Lazy<T> {
    /// If it has been worked out.
    pub(crate) fn get(&self) -> Option<&T> {
        self.0.get()
    }

    /// Computes outside the lock: while it waits, rayon may run another caller on this very thread.
    pub(crate) fn get_or_compute(&self, compute: impl FnOnce() -> T) -> &T {
        self.0.get().unwrap_or_else(|| {
            let value = compute();
            self.0.get_or_init(|| value)
        })
    }
}
