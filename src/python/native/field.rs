//! Functions that take whole arrays, where the library wants one of a point.
//!
//! The work is done twice, on one thread so that its order is the same: once to collect its questions, and once to
//! be told the answers. Between those, the function is called once.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;

use crate::arrays::{Flat, Floats};
use crate::failure::Outcome;
use crate::work::run_on;

pub struct Field(Mutex<Round>);

enum Round {
    Questions(Vec<f64>),
    Answers(std::vec::IntoIter<f64>),
}

impl Field {
    /// The value at the coordinates of some points and vectors, end to end.
    pub fn at<const N: usize>(&self, question: &[&[f64]]) -> [f64; N] {
        match &mut *self.round() {
            Round::Questions(all) => {
                question.iter().for_each(|part| all.extend_from_slice(part));
                [0.0; N]
            }
            Round::Answers(all) => [(); N].map(|()| all.next().expect("each question has been answered")),
        }
    }

    pub fn scalar<const D: usize>(&self, point: cochain::nalgebra::Point<f64, D>) -> f64 {
        self.at::<1>(&[point.coords.as_slice()])[0]
    }

    fn round(&self) -> MutexGuard<'_, Round> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What `work` makes of a function from all the questions, end to end, to all the answers.
/// Which questions it asks must not depend on the answers.
pub fn asking<T: Send + 'static>(
    function: &Bound<'_, PyAny>,
    work: impl Fn(&Field) -> Outcome<T> + Send + Sync + 'static,
) -> PyResult<T> {
    let work = Arc::new(work);
    let rehearsal = work.clone();
    let questions = run_on(function.py(), 1, None, move |_| {
        let field = Field(Mutex::new(Round::Questions(Vec::new())));
        _ = rehearsal(&field);
        let Round::Questions(all) = &mut *field.round() else { unreachable!("nothing changes the round") };
        Ok(std::mem::take(all))
    })?;
    let answers: Floats = function.call1((Flat(questions),))?.extract()?;
    run_on(function.py(), 1, None, move |_| {
        work(&Field(Mutex::new(Round::Answers(answers.items.into_iter()))))
    })
}
