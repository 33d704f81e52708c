//! Arrays in and out. Those that come in are copied, so nothing in Python can change them under the work.

use std::convert::Infallible;

use cochain::Operator;
use numpy::ndarray::Dimension;
use numpy::prelude::*;
use numpy::{Element, Ix1, Ix2, PyArray, PyArray1, PyReadonlyArrayDyn, PyUntypedArray};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::failure::{Outcome, refuse};

/// A contiguous array. Its rows are along its last axis.
pub struct Array<T> {
    pub items: Vec<T>,
    pub width: usize,
}

pub type Floats = Array<f64>;
pub type Indices = Array<usize>;

impl<T: Element> FromPyObject<'_, '_> for Array<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let array = object.extract::<PyReadonlyArrayDyn<'_, T>>()?;
        Ok(Self { width: array.shape().last().copied().unwrap_or(1), items: array.to_vec()? })
    }
}

impl Floats {
    pub fn points<const D: usize>(&self) -> Outcome<impl Iterator<Item = [f64; D]>> {
        match self.width == D {
            true => Ok(self.items.as_chunks().0.iter().copied()),
            false => refuse(format!("expected {D} coordinates, found {}", self.width)),
        }
    }

    pub fn point<const D: usize>(&self) -> Outcome<[f64; D]> {
        self.points()?.next().map_or_else(|| refuse("expected a point"), Ok)
    }
}

/// Lists of indices: all of them end to end, and where each starts, with the end of the last.
#[derive(FromPyObject)]
pub struct Lists(Indices, Indices);

impl Lists {
    pub fn iter(&self) -> impl Iterator<Item = &[usize]> {
        self.1.items.windows(2).map(|ends| &self.0.items[ends[0]..ends[1]])
    }
}

/// As [`Lists`], the commonest kinds: a table of indices, or a list of lists, tuples or arrays of them.
///
/// For a small shape, NumPy's calls cost more than arranging it. Anything else, or anything wrong, is left to them.
#[pyfunction]
pub fn plain_lists(given: &Bound<'_, PyAny>) -> Option<(Flat<usize>, Flat<usize>)> {
    fn append<D: Dimension>(items: &mut Vec<usize>, array: &Bound<'_, PyAny>) -> Option<()> {
        let array = array.cast_exact::<PyArray<isize, D>>().ok().filter(|array| array.is_c_contiguous())?;
        let array = array.try_readonly().ok()?;
        let indices = array.as_slice().ok().filter(|indices| indices.iter().all(|&index| index >= 0))?;
        items.extend(indices.iter().map(|index| index.cast_unsigned()));
        Some(())
    }

    let mut items = Vec::new();
    let Ok(rows) = given.cast_exact::<PyList>() else {
        append::<Ix2>(&mut items, given)?;
        let &[count, width] = given.cast::<PyUntypedArray>().ok()?.shape() else { return None };
        return Some((Flat(items), (0..=count).map(|row| row * width).collect()));
    };
    let mut firsts = vec![0];
    for row in rows {
        if row.is_exact_instance_of::<PyList>() || row.is_exact_instance_of::<PyTuple>() {
            for index in row.try_iter().ok()? {
                items.push(index.ok()?.extract::<u32>().ok()? as usize);
            }
        } else {
            append::<Ix1>(&mut items, &row)?;
        }
        firsts.push(items.len());
    }
    Some((Flat(items), Flat(firsts)))
}

/// A flat array on its way out.
pub struct Flat<T>(pub Vec<T>);

impl<'py, T: Element> IntoPyObject<'py> for Flat<T> {
    type Target = PyArray1<T>;
    type Output = Bound<'py, PyArray1<T>>;
    type Error = Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Infallible> {
        Ok(PyArray1::from_vec(py, self.0))
    }
}

impl<T> FromIterator<T> for Flat<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

/// As NumPy's indices are.
pub fn indices(items: impl IntoIterator<Item = usize>) -> Flat<isize> {
    items.into_iter().map(usize::cast_signed).collect()
}

/// With -1 for none.
pub fn optional(index: Option<usize>) -> isize {
    index.map_or(-1, usize::cast_signed)
}

pub fn values(cochain: &cochain::Cochain<f64>) -> Flat<f64> {
    Flat(cochain.values().to_vec())
}

/// A coefficient for each cell.
pub fn dense<R: cochain::Ring>(chain: &cochain::Chain<R>, number: impl Fn(&R) -> f64) -> Flat<f64> {
    let mut all = vec![0.0; chain.as_vector().dim()];
    chain.terms().for_each(|(cell, coefficient)| all[cell] = number(coefficient));
    Flat(all)
}

/// The arguments of a `csc_array`: its data, indices and starts, and its shape.
#[derive(IntoPyObject)]
pub struct Matrix((Flat<f64>, Flat<u32>, Flat<u32>), (usize, usize));

impl Matrix {
    pub fn new<R>(operator: &Operator<R>, number: impl Fn(&R) -> f64) -> Self {
        let starts = Flat(operator.proper_indptr().into_owned());
        Self(
            (operator.data().iter().map(number).collect(), Flat(operator.indices().to_vec()), starts),
            operator.shape(),
        )
    }

    pub fn of(operator: &Operator<f64>) -> Self {
        Self::new(operator, |&entry| entry)
    }

    /// With no copy, as it may be large.
    pub fn taking(operator: Operator<f64>) -> Self {
        let shape = operator.shape();
        let (starts, rows, entries) = operator.into_raw_storage();
        Self((Flat(entries), Flat(rows), Flat(starts)), shape)
    }

    /// From the entries of each column, ascending.
    pub fn of_columns(
        rows: usize,
        columns: impl IntoIterator<Item = Outcome<impl IntoIterator<Item = (usize, f64)>>>,
    ) -> Outcome<Self> {
        let mut data = Vec::new();
        let mut places = Vec::new();
        let mut starts = vec![0];
        for column in columns {
            for (row, entry) in column? {
                places.push(u32::try_from(row)?);
                data.push(entry);
            }
            starts.push(u32::try_from(data.len())?);
        }
        let shape = (rows, starts.len() - 1);
        Ok(Self((Flat(data), Flat(places), Flat(starts)), shape))
    }

    pub fn of_chains<R: cochain::Ring>(
        rows: usize,
        chains: &[cochain::Chain<R>],
        number: impl Fn(&R) -> f64,
    ) -> Outcome<Self> {
        Self::of_columns(
            rows,
            chains.iter().map(|chain| Ok(chain.terms().map(|(cell, x)| (cell, number(x))))),
        )
    }
}
