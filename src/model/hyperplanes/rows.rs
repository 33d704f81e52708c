//! The public type.

use std::sync::Arc;

use dashu_ratio::RBig;

use crate::exact::Equation;
use crate::model::error::Error;
use crate::model::exact::{Exact, WholeRows};
use crate::model::facets::MAX_ELEMENTS;
use crate::model::shape::Shape;

/// Some hyperplanes `a · x = b`, known exactly. As a shape they are [whole](Self::whole), [framed](Self::framed), or
/// clipped to a [polytope](Self::within) or a [cell](crate::Arrangement::clip).
///
/// ```
/// use cochain::{Arrangement, Hyperplanes, Model, Z2};
///
/// let lines = Hyperplanes::<2>::new([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 3.0, 1.0]])?;
/// let bounded = Arrangement::<2, Z2>::new(&Model::from_iter([lines.whole()]))?;
/// assert_eq!(bounded.counts(), [3, 3, 1]);
/// assert_eq!(bounded.sign_vectors(2)?, [[1, 1, -1]]);
///
/// let chambers = Arrangement::<2, Z2>::new(&Model::from_iter([lines.framed()]))?;
/// assert_eq!(chambers.count(2), 7);
/// assert_eq!(chambers.unbounded(2)?.iter().filter(|&&is| is).count(), 6);
/// # Ok::<(), cochain::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Hyperplanes<const D: usize> {
    pub(crate) rows: Vec<Equation>,
}

impl<const D: usize> Hyperplanes<D> {
    /// From rows `[a₁, …, a_D, b]` of floats, integers or [rationals](RBig), which are taken literally.
    ///
    /// # Errors
    /// [`Error::Hyperplane`] if a row has the wrong length, a number that is not finite, or a zero normal.
    pub fn new(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl TryInto<RBig>>>,
    ) -> Result<Self, Error> {
        Self::checked(
            rows.into_iter().map(|row| row.into_iter().map(|x| x.try_into().ok()).collect()).collect(),
        )
    }

    /// An entry is `None` if it is no finite number.
    pub(crate) fn checked(rows: Vec<Vec<Option<RBig>>>) -> Result<Self, Error> {
        let rows: Vec<_> =
            rows.into_iter().enumerate().map(|(i, row)| equation(D, i, row)).collect::<Result<_, _>>()?;
        if rows.len() < MAX_ELEMENTS { Ok(Self { rows }) } else { Err(Error::TooLarge("hyperplanes")) }
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// All of each, as a shape with a facet for each row and no vertices. They make their bounded cells.
    ///
    /// A model that has whole hyperplanes is taken literally, unless a tolerance is given.
    pub fn whole(&self) -> Shape<D> {
        self.shape(false)
    }

    /// The same within a frame: a box that meets every cell, so that there is a top cell for each chamber. Its `2 D`
    /// facets come last. It also holds the other shapes of the model.
    pub fn framed(&self) -> Shape<D> {
        self.shape(true)
    }

    fn shape(&self, is_framed: bool) -> Shape<D> {
        let count = self.rows.len() + if is_framed { 2 * D } else { 0 };
        let whole = WholeRows { rows: self.rows.clone(), is_framed, is_lost: false, core: None };
        let exact = Exact { has_facet: vec![true; count], whole: Some(whole), ..Exact::default() };
        Shape {
            exact: Some(Arc::new(exact)),
            ..Shape::unchecked(Vec::new(), vec![[]; count].into_iter().collect())
        }
    }
}

fn equation(dimension: usize, row: usize, entries: Vec<Option<RBig>>) -> Result<Equation, Error> {
    let fault = |fault: String| Error::Hyperplane { row, fault };
    if entries.len() != dimension + 1 {
        let [found, needed] = [entries.len(), dimension + 1];
        return Err(fault(format!("it has {found} numbers, but needs {needed} in {dimension} dimensions")));
    }
    let entry =
        |(i, x): (usize, Option<RBig>)| x.ok_or_else(|| fault(format!("entry {i} is not a finite number")));
    let entries: Vec<_> = entries.into_iter().enumerate().map(entry).collect::<Result<_, _>>()?;
    Some(Equation::of_rationals(&entries))
        .filter(|it| !it.is_void())
        .ok_or_else(|| fault("its normal is zero".to_owned()))
}
