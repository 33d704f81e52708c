//! Shrinking a complex to a few cells with the same homology, in about linear time.
//!
//! Degree by degree, a cell that has just one wall left is paired with that wall, and both go. Where there is no such
//! cell, a wall is declared *critical*, and stays. In degree 0 that is a spanning forest.

use std::collections::VecDeque;

use num_traits::Zero;

use crate::algebra::basis::Identity;
use crate::algebra::chain::Chain;
use crate::algebra::complex::{ChainComplex, Operator, from_columns};
use crate::algebra::rings::Z;
use crate::algebra::uses::{Use, fans};
use crate::bulk::{Lists, checkpoint};

/// A sum of critical cells, ascending.
type Image = Vec<(usize, Z)>;

/// The Morse complex of some cells, which has their homology up to a degree `p`.
pub(crate) struct Morse<'a> {
    /// Of the critical cells.
    pub(crate) complex: ChainComplex<Z>,
    /// The walls of the `p`-cells, above degree 0.
    level: Option<&'a Lists<Use>>,
    /// The critical `p`-cells.
    critical: Vec<usize>,
    /// What each `p`-cell is homologous to.
    images: Vec<Image>,
    /// Each `p`-cell that is paired with a wall, after that wall; in the order in which they went.
    pairs: Vec<(Use, usize)>,
}

impl<'a> Morse<'a> {
    /// Relative to the cells for which `is_left_out` holds, given a degree up to `p`. Those include their walls.
    pub(crate) fn new(
        vertices: usize,
        levels: &'a [Lists<Use>],
        p: usize,
        is_left_out: &dyn Fn(usize, usize) -> bool,
    ) -> Self {
        let none = Lists::default();
        let mut operators = Vec::new();
        let (mut critical, mut images) = (Vec::new(), Vec::new());
        let [mut pairs, mut next_pairs] = [(); 2].map(|()| Vec::<(Use, usize)>::new());
        let mut first_count = 0;
        for q in 0..=p {
            let count = q.checked_sub(1).map_or(vertices, |level| levels[level].len());
            pairs = std::mem::take(&mut next_pairs);
            let mut is_gone = Vec::from_iter((0..count).map(|cell| is_left_out(q, cell)));
            pairs.iter().for_each(|&(_, cell)| is_gone[cell] = true);
            let (below, rows) = (images, critical.len());
            (critical, images, next_pairs) = pair(levels.get(q).unwrap_or(&none), is_gone);
            match q.checked_sub(1) {
                None => first_count = critical.len(),
                Some(level) => {
                    let columns =
                        critical.iter().map(|&cell| sum(levels[level][cell].iter().copied(), &below));
                    operators.push(from_columns(rows, columns.map(Vec::into_iter)));
                }
            }
        }
        let relations =
            levels.get(p).unwrap_or(&none).iter().map(|walls| sum(walls.iter().copied(), &images));
        operators
            .push(from_columns(critical.len(), relations.filter(|it| !it.is_empty()).map(Vec::into_iter)));
        let complex = ChainComplex::assemble(Identity::new(), first_count, operators);
        Self { complex, level: p.checked_sub(1).map(|level| &levels[level]), critical, images, pairs }
    }

    /// A column for each `p`-cell, with the critical ones that it is homologous to. The transpose takes their cocycles to
    /// those of all the cells.
    pub(crate) fn images(&self) -> Operator<f64> {
        from_columns(
            self.critical.len(),
            self.images.iter().map(|all| all.iter().map(|(i, times)| (*i, times.to_f64()))),
        )
    }

    /// The cycle of all the `p`-cells that goes with one of the critical ones. `walls` is the number of `(p - 1)`-cells.
    pub(crate) fn cycle(&self, critical: &Chain<Z>, walls: usize) -> Vec<f64> {
        let (mut chain, mut boundary) = (vec![0.0; self.images.len()], vec![0.0; walls]);
        let mut add = |boundary: &mut [f64], cell: usize, times: f64| {
            chain[cell] = times;
            for wall in self.level.into_iter().flat_map(|level| &level[cell]) {
                boundary[wall.cell()] += times * f64::from(wall.sign());
            }
        };
        critical.terms().for_each(|(i, times)| add(&mut boundary, self.critical[i], times.to_f64()));
        for &(wall, cell) in self.pairs.iter().rev() {
            let times = -boundary[wall.cell()] * f64::from(wall.sign());
            add(&mut boundary, cell, times);
        }
        chain
    }
}

/// Pairs the walls that are not gone yet with cells. Returns the critical walls, the image of each wall, and the pairs.
fn pair(cells: &Lists<Use>, mut is_gone: Vec<bool>) -> (Vec<usize>, Vec<Image>, Vec<(Use, usize)>) {
    let fans = fans(cells, is_gone.len());
    let count_left = |walls: &[Use]| walls.iter().filter(|wall| !is_gone[wall.cell()]).count() as u32;
    let mut left = Vec::from_iter(cells.iter().map(count_left));
    let mut ready = VecDeque::from_iter((0..cells.len()).filter(|&cell| left[cell] == 1));
    let (mut critical, mut images, mut pairs) = (Vec::new(), vec![Image::new(); is_gone.len()], Vec::new());
    let mut rest = 0..is_gone.len();
    loop {
        let gone = if let Some(cell) = ready.pop_front() {
            let Some(&last) = cells[cell].iter().find(|wall| !is_gone[wall.cell()]) else { continue };
            images[last.cell()] =
                sum(cells[cell].iter().map(|wall| wall.negated_if(!last.is_negative())), &images);
            pairs.push((last, cell));
            last.cell()
        } else if let Some(wall) = rest.find(|&wall| !is_gone[wall]) {
            checkpoint();
            images[wall] = vec![(critical.len(), Z::from(1))];
            critical.push(wall);
            wall
        } else {
            return (critical, images, pairs);
        };
        is_gone[gone] = true;
        for user in &fans[gone] {
            left[user.cell()] -= 1;
            ready.extend((left[user.cell()] == 1).then_some(user.cell()));
        }
    }
}

fn sum(walls: impl Iterator<Item = Use>, images: &[Image]) -> Image {
    let mut terms = Image::new();
    for wall in walls {
        let own = images[wall.cell()].iter().cloned();
        terms.extend(own.map(|(cell, times)| (cell, if wall.is_negative() { -times } else { times })));
    }
    terms.sort_by_key(|(cell, _)| *cell);
    let sums =
        terms.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|it| it.1.clone()).sum()));
    sums.filter(|(_, times): &(_, Z)| !times.is_zero()).collect()
}
