//! Functions that take whole arrays, where the library wants one of a point.
//!
//! The work is done twice, on one thread so that its order is the same: once to collect its questions, and once to
//! be told the answers. Between those, the function is called once. A constant needs none of that.

use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;

use crate::arrays::{Flat, Floats};
use crate::failure::Outcome;
use crate::work::{run, run_on};

pub enum Field {
    Constant(Vec<f64>),
    Asked(Mutex<Round>),
}

pub enum Round {
    Questions(Vec<f64>),
    Answers(std::vec::IntoIter<f64>),
}

impl Field {
    /// The value at the coordinates of some points and vectors, end to end.
    pub fn at<const N: usize>(&self, question: &[&[f64]]) -> [f64; N] {
        let round = match self {
            Self::Constant(value) => return std::array::from_fn(|i| value[i]),
            Self::Asked(round) => round,
        };
        match &mut *round.lock().unwrap_or_else(PoisonError::into_inner) {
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
}

/// What `work` makes of a function from all the questions, end to end, to all the answers; or of an array, which is the
/// one answer to each. Which questions it asks must not depend on the answers.
pub fn asking<T: Send + 'static>(
    function: &Bound<'_, PyAny>,
    work: impl Fn(&Field) -> Outcome<T> + Send + Sync + 'static,
) -> PyResult<T> {
    if !function.is_callable() {
        let value: Floats = function.extract()?;
        return run(function.py(), move || work(&Field::Constant(value.items)));
    }
    let work = Arc::new(work);
    let rehearsal = work.clone();
    let questions = run_on(function.py(), 1, move || {
        let field = Field::Asked(Mutex::new(Round::Questions(Vec::new())));
        _ = rehearsal(&field);
        let Field::Asked(round) = field else { unreachable!("it was made so") };
        let Ok(Round::Questions(all)) = round.into_inner() else { unreachable!("nothing changes the round") };
        Ok(all)
    })?;
    let answers: Floats = function.call1((Flat(questions),))?.extract()?;
    run_on(function.py(), 1, move || {
        work(&Field::Asked(Mutex::new(Round::Answers(answers.items.into_iter()))))
    })
}
