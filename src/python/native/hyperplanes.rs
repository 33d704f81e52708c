//! Whole hyperplanes.

use cochain::Hyperplanes as Of;
use cochain::dashu_ratio::RBig;
use pyo3::prelude::*;

use crate::dimension::{any, dimension, with};
use crate::failure::{Outcome, refuse};
use crate::shape::Shape;
use crate::space::Space;
use crate::work::run;

#[pyclass(frozen, module = "cochain._native")]
pub struct Hyperplanes(any!(Of));

/// A fraction in hexadecimal. Anything else is no finite number.
struct Entry(String);

impl TryFrom<Entry> for RBig {
    type Error = ();

    fn try_from(entry: Entry) -> Result<Self, ()> {
        Self::from_str_radix(&entry.0, 16).map_err(drop)
    }
}

fn mismatch<T>(ours: usize) -> Outcome<T> {
    refuse(format!("the hyperplanes are in {ours} dimensions, and the polytope is not"))
}

#[pymethods]
impl Hyperplanes {
    #[new]
    fn new(py: Python<'_>, count: usize, rows: Vec<Vec<String>>) -> PyResult<Self> {
        let rows = rows.into_iter().map(|row| row.into_iter().map(Entry));
        run(py, move || Ok(Self(with!(dimension(count)?, () => Same(Of::new(rows)?)))))
    }

    fn shape(&self, is_framed: bool) -> Shape {
        Shape(with!(&self.0, rows => Same(if is_framed { rows.framed() } else { rows.whole() })))
    }

    fn within(&self, py: Python<'_>, polytope: Shape) -> PyResult<Shape> {
        let rows = self.0.clone();
        run(py, move || {
            with!(rows, rows => match polytope.0 {
                Same(polytope) => Ok(Shape(Same(rows.within(&polytope)?))),
                _ => mismatch(D),
            })
        })
    }

    fn clip(&self, py: Python<'_>, space: Space, cell: usize) -> PyResult<Shape> {
        let rows = self.0.clone();
        run(py, move || {
            with!(rows, rows => match space.cells {
                Same(space) => Ok(Shape(Same(space.clip(&rows, cell)?))),
                _ => mismatch(D),
            })
        })
    }
}
