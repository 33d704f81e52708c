//! The bars of a filtration, and their cycles.

use std::sync::Mutex;

use num_traits::One;

use super::diagram::diagram;
use super::echelon::{Column, ColumnEchelon};
use super::pairing::Filtration;
use crate::algebra::basis::Identity;
use crate::algebra::chain::Chain;
use crate::algebra::complex::ChainComplex;
use crate::algebra::error::AlgebraError;
use crate::algebra::rings::{Euclidean, Homological};
use crate::bulk::{NONE, Reorder, checkpoint, par};

/// The life of one class of homology, as the values rise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    filtration: Identity,
    degree: usize,
    values: [f64; 2],
    cells: [u32; 2],
}

impl Bar {
    /// That of its cycles.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The value at which it appears.
    pub fn birth(&self) -> f64 {
        self.values[0]
    }

    /// The value at which it bounds, or joins an older class. It is infinite if it never does.
    pub fn death(&self) -> f64 {
        self.values[1]
    }

    /// Its death less its birth.
    pub fn length(&self) -> f64 {
        self.death() - self.birth()
    }

    /// The cell of its degree that starts it.
    pub fn birth_cell(&self) -> usize {
        self.cells[0] as usize
    }

    /// The cell of one degree more that ends it, if any.
    pub fn death_cell(&self) -> Option<usize> {
        (self.cells[1] != NONE).then_some(self.cells[1] as usize)
    }
}

/// The persistent homology of the sublevel sets of some values.
///
/// ```
/// use cochain::{ChainComplex, Z2};
///
/// let square = ChainComplex::<Z2>::from_simplices([[0, 1], [1, 2], [2, 3], [0, 3]])?;
/// let persistence = square.persistence([0.0, 2.0, 1.0, 3.0])?;
/// let lives = |p| Vec::from_iter(persistence.bars(p).iter().map(|bar| (bar.birth(), bar.death())));
/// assert_eq!(lives(0), [(0.0, f64::INFINITY), (1.0, 2.0)]);
/// assert_eq!(lives(1), [(3.0, f64::INFINITY)]);
/// assert_eq!(persistence.cycle(&persistence.bars(1)[0])?.terms().count(), 4);
/// # Ok::<(), cochain::Error>(())
/// ```
#[derive(Debug)]
pub struct Persistence<R: Homological> {
    complex: ChainComplex<R>,
    filtration: Identity,
    degrees: Vec<Filtration>,
    bars: Vec<Vec<Bar>>,
    /// For each degree, the columns that have been reduced for the cycles of bars that end, and of those that do not.
    reduced: Vec<[Cached<R::Exact>; 2]>,
}

type Cached<R> = Mutex<Option<ColumnEchelon<R>>>;

impl<R: Homological> ChainComplex<R> {
    /// The persistent homology of values at the vertices. Each cell comes with the last of its vertices. As with
    /// [`homology`](Self::homology), it is that of the space if no cell has a hole.
    ///
    /// The ring should be a field; [`Z2`](crate::Z2) is the quickest. Over the integers there is an answer if every
    /// field has the same bars.
    ///
    /// # Errors
    /// If there is not one value for each vertex, or one is NaN; if a cell has no wall to take a value from; or if the bars
    /// need a division that the ring has not.
    pub fn persistence(&self, values: impl AsRef<[f64]>) -> Result<Persistence<R>, AlgebraError> {
        self.expect_values(0, values.as_ref())?;
        let mut all = vec![values.as_ref().to_vec()];
        for degree in 1..=self.dimension() {
            let below = &all[degree - 1];
            // The maximum passes over a NaN.
            let last = |cell: usize| {
                self.walls(degree, cell).fold(f64::NAN, |last, (wall, _)| last.max(below[wall]))
            };
            let own = par::map(self.boundary(degree).cols(), last);
            if let Some(cell) = own.iter().position(|value| value.is_nan()) {
                let reason = "has no wall to take a value from; give a value to every cell";
                return Err(AlgebraError::BadCell { degree, cell, reason });
            }
            all.push(own);
        }
        self.filtered(&Vec::from_iter(all.iter().map(Vec::as_slice)))
    }

    /// As [`persistence`](Self::persistence), with a list of values for the cells of each dimension from 0 up.
    ///
    /// # Errors
    /// As that; or if a cell has a lower value than one of its walls.
    pub fn persistence_of_cells(&self, values: &[impl AsRef<[f64]>]) -> Result<Persistence<R>, AlgebraError> {
        let of = |p: usize| values.get(p).map_or(&[][..], AsRef::as_ref);
        (0..values.len().max(self.dimension() + 1)).try_for_each(|p| self.expect_values(p, of(p)))?;
        for degree in 1..=self.dimension() {
            for (cell, value) in of(degree).iter().enumerate() {
                if let Some((wall, _)) =
                    self.walls(degree, cell).find(|(wall, _)| of(degree - 1)[*wall] > *value)
                {
                    return Err(AlgebraError::BeforeItsWall { degree, cell, wall });
                }
            }
        }
        self.filtered(&Vec::from_iter((0..=self.dimension()).map(of)))
    }

    fn expect_values(&self, degree: usize, values: &[f64]) -> Result<(), AlgebraError> {
        self.basis(degree).expect_count(values.len())?;
        values
            .iter()
            .position(|x| x.is_nan())
            .map_or(Ok(()), |cell| Err(AlgebraError::NotANumber { degree, cell }))
    }

    fn filtered(&self, values: &[&[f64]]) -> Result<Persistence<R>, AlgebraError> {
        let mut degrees = Vec::from_iter(values.iter().map(|values| Filtration::new(values)));
        self.pair_off(&mut degrees)?;
        let filtration = Identity::new();
        let bars = degrees.iter().enumerate().map(|(p, own)| bars(filtration, p, own, values)).collect();
        let reduced = values.iter().map(|_| Default::default()).collect();
        Ok(Persistence { complex: self.clone(), filtration, degrees, bars, reduced })
    }
}

fn bars(filtration: Identity, degree: usize, cells: &Filtration, values: &[&[f64]]) -> Vec<Bar> {
    let bar = |cell: usize| {
        let end = cells.deaths[cell];
        let death = if end == NONE { f64::INFINITY } else { values[degree + 1][end as usize] };
        let is_born = end != NONE || !cells.is_paired[cell];
        let bar =
            Bar { filtration, degree, values: [values[degree][cell], death], cells: [cell as u32, end] };
        (is_born && bar.birth() < death).then_some(bar)
    };
    let mut bars =
        par::concat(par::chunks(cells.cells.len(), par::GRAIN, |some| some.filter_map(bar).collect()));
    bars.order_by(|a, b| {
        b.length().total_cmp(&a.length()).then(a.birth().total_cmp(&b.birth())).then(a.cells.cmp(&b.cells))
    });
    bars
}

impl<R: Homological> Persistence<R> {
    /// Those of a degree that have some length, from the longest down.
    pub fn bars(&self, p: usize) -> &[Bar] {
        self.bars.get(p).map_or(&[], Vec::as_slice)
    }

    /// A cycle that is there from the birth of a bar, and bounds from its death on and no sooner. In degree 0 that is the
    /// difference of two vertices, unless the bar never ends. It need not be short.
    ///
    /// Only the columns that it needs are reduced, and they are kept for the next.
    ///
    /// # Errors
    /// If the bar is not one of its own.
    pub fn cycle(&self, bar: &Bar) -> Result<Chain<R::Wide>, AlgebraError> {
        if bar.filtration != self.filtration {
            return Err(AlgebraError::DifferentComplexes);
        }
        let (p, own) = (bar.degree, &self.degrees[bar.degree]);
        // It is not locked during the work, which may be interrupted.
        let slot = &self.reduced[p][usize::from(bar.death_cell().is_none())];
        let kept = slot.lock().ok().and_then(|mut slot| slot.take());
        let (cells, coefficients): (Vec<_>, _);
        let echelon = if let Some(death) = bar.death_cell() {
            // The reduced boundary of the cell that ends it.
            let (mut echelon, birth) =
                (kept.unwrap_or_else(|| ColumnEchelon::new(own.cells.len())), own.ranks[bar.birth_cell()]);
            if echelon.column(birth as usize).is_none() {
                self.reduce([p + 1, death], 0, &mut echelon);
            }
            let rest = echelon
                .column(birth as usize)
                .into_iter()
                .flatten()
                .map(|(rank, entry)| (*rank, -entry.clone()));
            let terms = rest.chain([(birth, R::Exact::one())]);
            (cells, coefficients) =
                terms.map(|(rank, entry)| (own.cells[rank as usize] as usize, entry)).unzip();
            echelon
        } else {
            // The cells whose boundaries cancel that of the cell that starts it.
            let (first, walls) = (own.cells.len(), self.complex.boundary(p).rows());
            let mut echelon = kept.unwrap_or_else(|| ColumnEchelon::new(first + walls));
            let mut column = self.reduce([p, bar.birth_cell()], first, &mut echelon);
            (cells, coefficients) = std::iter::from_fn(|| column.pop()).unzip();
            echelon
        };
        _ = slot.lock().map(|mut slot| *slot = Some(echelon));
        Ok(Chain::new(self.complex.basis(p), cells.into_iter().zip(R::from_exact(coefficients))))
    }

    /// Reduces the boundary of a cell, and before it each that it needs. The rows of the walls start at `first`,
    /// and any before those say which cells a column is the boundary of. Returns what is left, unless the cell has
    /// a pivot.
    fn reduce(
        &self,
        [p, cell]: [usize; 2],
        first: usize,
        echelon: &mut ColumnEchelon<R::Exact>,
    ) -> Column<R::Exact> {
        let load = |cell: usize| {
            let mut column = Column::default();
            for (wall, entry) in self.complex.walls(p, cell) {
                column.add(first + self.degrees[p - 1].ranks[wall] as usize, entry.to_exact());
            }
            (first > 0).then(|| column.add(cell, R::Exact::one()));
            (cell, column)
        };
        let mut pending = vec![load(cell)];
        while let Some((cell, mut column)) = pending.pop() {
            checkpoint();
            let Some((row, pivot)) = echelon.reduce(&mut column) else { break };
            let owner = row.checked_sub(first).map(|rank| {
                let below = &self.degrees[p - 1];
                below.deaths[below.cells[rank] as usize] as usize
            });
            if owner == Some(cell) {
                echelon.insert(row, R::Exact::one().quotient(&pivot), &mut column);
                continue;
            }
            column.add(row, pivot);
            let Some(owner) = owner else { return column };
            pending.extend([(cell, column), load(owner)]);
        }
        Column::default()
    }

    /// The diagram as a picture in SVG: a point for each bar, at its birth and its death, coloured by its degree.
    pub fn to_svg(&self) -> String {
        diagram(&Vec::from_iter(self.bars.iter().map(|bars| bars.iter().map(|bar| bar.values).collect())))
    }
}
