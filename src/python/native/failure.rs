//! Errors and panics, on their way to Python.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::PyErr;
use pyo3::exceptions::PyValueError;

pyo3::create_exception!(cochain, Error, PyValueError, "Bad input. The message names the element at fault.");

/// The message of an [`Error`].
pub struct Failure(pub String);

pub type Outcome<T> = Result<T, Failure>;

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        Error::new_err(failure.0)
    }
}

pub fn refuse<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Failure(message.into()))
}

/// Makes a failure of a panic.
pub fn guarded<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let message =
            payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
        refuse(format!("this is a bug in cochain: {}", message.unwrap_or("it panicked")))
    })
}

/// Of some values, the one that is shown as `name`.
pub fn named<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> Outcome<T> {
    let names = Vec::from_iter(choices.iter().map(|(name, _)| *name));
    match names.iter().position(|&other| other == name) {
        Some(i) => Ok(choices[i].1),
        None => refuse(format!("no {what} is named {name:?}; there are {}", names.join(", "))),
    }
}
