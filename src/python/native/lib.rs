//! `cochain._native`: the library, with its dimension as a value and its data as arrays.
//!
//! It is private to the package in `cochain/`, which checks the shapes of arrays, and has the names and the
//! documentation that users see. `cochain/_native.pyi` lists what is here.

#![deny(unsafe_code)]

mod arrays;
mod complex;
mod dimension;
mod domain;
mod export;
mod failure;
mod field;
mod hyperplanes;
mod import;
#[cfg(target_os = "linux")]
#[path = "../../bin/cochain/memory.rs"]
#[expect(dead_code, reason = "how glibc keeps freed blocks is for the whole process to choose")]
mod memory;
mod metric;
mod problem;
mod ring;
mod shape;
mod solid;
mod space;
mod topology;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        arrays::plain_lists,
        complex::{Chain, Cochain, Complex},
        domain::{Cut, Domain},
        export::Export,
        failure::Error,
        hyperplanes::Hyperplanes,
        import::read,
        metric::Metric,
        problem::{Laplacian, Poisson, Solver, Stepper},
        shape::Shape,
        solid::Solid,
        space::{Options, Space},
        topology::{Gluing, Groups, Persistence},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        // A panic is told as an exception. The hook is this module's own, as is its copy of `std`.
        std::panic::set_hook(Box::new(|_| {}));
        Ok(())
    }
}
