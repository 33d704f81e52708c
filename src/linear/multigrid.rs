//! One cycle of multigrid, for forms of any degree: smooth, correct from some coarser spaces, and smooth again.
//!
//! Values at vertices have one coarser space, of smoothed aggregates (Vaněk, Mandel and Brezina). Higher forms have the
//! coboundaries, and each component of a form that is given at the vertices (Hiptmair and Xu).

use std::sync::Arc;

use super::error::{Unsolved, expect_room};
use super::factor::Factor;
use super::sparse::{
    apply_transposed, apply_with, build, by_column, column, diagonal_of, retained, transpose, triple_product,
    update_by_column,
};
use super::vectors::{largest, tabulate, unit_for, update};
use crate::algebra::{Operator, Use, fans};
use crate::bulk::{Lists, NONE, par};

/// A level with no more unknowns than this is the coarsest, and is solved by a factorisation.
const COARSEST: usize = 400;

/// Two unknowns are strongly tied if their entry is under minus this share of the geometric mean of their diagonal
/// entries. It is halved at each level.
const STRENGTH: f64 = 0.02;

/// The degree of the smoother.
const SWEEPS: usize = 2;

/// The weight of the one step of Jacobi's iteration by which the prolongation from the aggregates is smoothed.
const DAMPING: f64 = 1.5;

/// An auxiliary space may have a kernel. This share of its diagonal makes its matrix definite, and is far above round-off.
pub(super) const SHIFT: f64 = 1e-10;

/// A symmetric and positive approximation to the inverse of a matrix.
#[derive(Debug)]
pub(crate) enum Preconditioner {
    Factor(Box<Factor>),
    Multigrid(Multigrid),
    /// Square blocks down the diagonal, each with its own matrix.
    Blocks(Vec<(Operator<f64>, Preconditioner)>),
}

#[derive(Debug)]
pub(crate) struct Multigrid {
    /// The inverse of the smoother's diagonal, and 0 for an empty row.
    weights: Vec<f64>,
    spaces: Vec<Coarser>,
}

#[derive(Debug)]
struct Coarser {
    matrix: Operator<f64>,
    inverse: Preconditioner,
    transfer: Prolongation,
}

/// From the unknowns of a coarser space to the finer ones. Each has its transpose too.
#[derive(Debug)]
enum Prolongation {
    /// A column for each of the finer; and one for each of the coarser.
    Smoothed([Operator<f64>; 2]),
    /// Signed sums over the walls of each cell.
    Coboundary(Arc<Incident>),
    /// Sums over the corners of each cell, times a weight for each set of axes. Those are so many spaces, with one matrix.
    Components(Arc<Incident>, Vec<Vec<f32>>),
}

/// Some faces of each cell, and the cells round each face.
#[derive(Debug)]
pub(crate) struct Incident {
    /// The faces are one of these, so that the walls of a complex need no copy.
    levels: Arc<[Lists<Use>]>,
    level: usize,
    fans: Lists<Use>,
}

impl Incident {
    /// Of so many faces.
    pub(crate) fn new(levels: Arc<[Lists<Use>]>, level: usize, count: usize) -> Self {
        Self { fans: fans(&levels[level], count), levels, level }
    }

    fn faces(&self) -> &Lists<Use> {
        &self.levels[self.level]
    }
}

/// What a matrix on cochains is to be corrected from.
pub(crate) trait Auxiliary {
    /// The dimension of the cells that the unknowns are on.
    fn degree(&self) -> usize;

    /// The corners of each cell, with any signs; and for each set of axes, the shadow of each cell.
    fn components(&self) -> (Arc<Incident>, Vec<Vec<f64>>);

    /// Unless the matrix takes them to zero.
    fn coboundaries(&mut self) -> Option<Coboundaries<'_>>;
}

/// The walls of each cell, the matrix that is made on those, and what to correct that from.
pub(crate) type Coboundaries<'a> = (Arc<Incident>, Operator<f64>, Box<dyn Auxiliary + 'a>);

impl Preconditioner {
    /// Of a matrix plus a share of its diagonal.
    pub(super) fn factorised(matrix: &Operator<f64>, shift: f64) -> Result<Self, Unsolved> {
        Ok(Self::Factor(Factor::new(matrix, shift)?.into()))
    }

    /// For the same.
    pub(super) fn multigrid(
        matrix: &Operator<f64>,
        shift: f64,
        from: &mut dyn Auxiliary,
    ) -> Result<Self, Unsolved> {
        if from.degree() == 0 {
            return Self::of_vertices(matrix, shift, STRENGTH);
        }
        expect_room(32 * size_of::<f64>() * matrix.rows())?;
        let own = diagonal_of(matrix);
        let mut spaces = Vec::new();
        if let Some((walls, coarse, mut below)) = from.coboundaries() {
            // Where the matrix on them is under the round-off of the whole, a correction would be noise.
            let (fans, diagonal) = (&walls.fans, diagonal_of(&coarse));
            let floors =
                tabulate(fans.len(), |j| fans[j].iter().map(|cell| 1e-3 * SHIFT * own[cell.cell()]).sum());
            let matrix =
                retained(coarse, |i, j, entry| match diagonal[i] > floors[i] && diagonal[j] > floors[j] {
                    true => entry + f64::from(i == j) * (floors[i] + SHIFT * entry),
                    false => 0.0,
                });
            let inverse = Self::multigrid(&matrix, 0.0, &mut *below)?;
            spaces.push(Coarser { matrix, inverse, transfer: Prolongation::Coboundary(walls) });
        }

        // One matrix serves all the components. The sum of those that it makes on each is too stiff, and the mean too soft.
        let (incident, shadows) = from.components();
        let (corners, fans) = (incident.faces(), &incident.fans);
        let unit = unit_for(shadows.iter().map(|all| largest(all)).fold(0.0, f64::max));
        let shares =
            |all: Vec<f64>| par::map(all.len(), |i| (all[i] / unit / corners[i].len() as f64) as f32);
        let shadows = Vec::from_iter(shadows.into_iter().map(shares));
        let share = (shadows.len() as f64).sqrt().recip();
        let coarse = build((fans.len(), fans.len()), &|| {
            Box::new(|j, sum| {
                for cell in fans[j].iter().map(|it| it.cell()) {
                    for (other, entry) in column(matrix, cell) {
                        let entry = if other == cell { entry + shift * entry } else { entry };
                        let products = shadows.iter().map(|all| f64::from(all[cell]) * f64::from(all[other]));
                        let amount = share * entry * products.sum::<f64>();
                        corners[other].iter().for_each(|corner| sum.add(corner.cell(), amount));
                    }
                }
            })
        })?;
        let coarse = retained(coarse, |i, j, entry| entry + f64::from(i == j) * SHIFT * entry);
        let inverse = Self::of_vertices(&coarse, 0.0, STRENGTH)?;
        spaces.push(Coarser {
            matrix: coarse,
            inverse,
            transfer: Prolongation::Components(incident, shadows),
        });
        Ok(Self::Multigrid(Multigrid { weights: weights(matrix, &own), spaces }))
    }

    fn of_vertices(matrix: &Operator<f64>, shift: f64, strength: f64) -> Result<Self, Unsolved> {
        expect_room(8 * size_of::<f64>() * matrix.rows())?;
        if matrix.rows() <= COARSEST {
            return Self::factorised(matrix, shift.max(1e-3 * SHIFT));
        }
        let own = diagonal_of(matrix);
        let weights = weights(matrix, &own);
        let (aggregates, count) = aggregates(matrix, &own, strength);
        let mut spaces = Vec::new();
        if count > 0 {
            let rows = build((count, matrix.cols()), &|| {
                Box::new(|i, sum| {
                    for (j, entry) in column(matrix, i).filter(|&(j, _)| aggregates[j] != NONE) {
                        sum.add(aggregates[j] as usize, f64::from(i == j) - DAMPING * weights[i] * entry);
                    }
                })
            })?;
            let basis = transpose(&rows)?;
            let matrix = triple_product([&rows, matrix, &basis], &extra(&own, shift))?;
            let inverse = Self::of_vertices(&matrix, 0.0, 0.5 * strength)?;
            spaces.push(Coarser { matrix, inverse, transfer: Prolongation::Smoothed([rows, basis]) });
        }
        Ok(Self::Multigrid(Multigrid { weights, spaces }))
    }

    pub(super) fn apply(&self, matrix: &Operator<f64>, right: &[f64]) -> Vec<f64> {
        match self {
            Self::Factor(factor) => factor.solve(right),
            Self::Multigrid(multigrid) => multigrid.cycle(matrix, right),
            Self::Blocks(blocks) => {
                let mut rest = right;
                let own = |(matrix, inverse): &(Operator<f64>, Self)| {
                    inverse.apply(matrix, rest.split_off(..matrix.rows()).unwrap_or_default())
                };
                Vec::from_iter(blocks.iter().map(own)).concat()
            }
        }
    }
}

impl Multigrid {
    fn cycle(&self, matrix: &Operator<f64>, right: &[f64]) -> Vec<f64> {
        let mut solution = self.smooth(matrix, right, None);
        let is_filled = |i: usize| self.weights[i] > 0.0;
        let residual =
            apply_with(matrix, &solution, |i, product| if is_filled(i) { right[i] - product } else { 0.0 });
        for Coarser { matrix, inverse, transfer } in &self.spaces {
            let mut through = |incident: &Incident, shadows: Option<&Vec<f32>>| {
                let (faces, fans) = (incident.faces(), &incident.fans);
                let weight = |cell: usize, face: &Use| {
                    shadows.map_or(f64::from(face.sign()), |all| f64::from(all[cell]))
                };
                let right = par::map(fans.len(), |j| {
                    fans[j].iter().fold(0.0, |sum, it| sum + weight(it.cell(), it) * residual[it.cell()])
                });
                let correction = inverse.apply(matrix, &right);
                let add = |i, value| {
                    faces[i].iter().fold(value, |sum, it| sum + weight(i, it) * correction[it.cell()])
                };
                update(&mut solution, |i, value| if is_filled(i) { add(i, value) } else { value });
            };
            match transfer {
                Prolongation::Coboundary(walls) => through(walls, None),
                Prolongation::Components(corners, shadows) => {
                    shadows.iter().for_each(|all| through(corners, Some(all)))
                }
                Prolongation::Smoothed([rows, basis]) => {
                    let correction = inverse.apply(matrix, &apply_transposed(basis, &residual));
                    update(&mut solution, |i, value| {
                        column(rows, i).fold(value, |sum, (j, x)| sum + x * correction[j])
                    });
                }
            }
        }
        drop(residual);
        self.smooth(matrix, right, Some(solution))
    }

    /// Chebyshev's iteration of the fourth kind, which is products alone, and so parallel.
    fn smooth(&self, matrix: &Operator<f64>, right: &[f64], start: Option<Vec<f64>>) -> Vec<f64> {
        let weights = &self.weights[..];
        let mut step = match &start {
            None => tabulate(right.len(), |i| 4.0 / 3.0 * weights[i] * right[i]),
            Some(start) => {
                apply_with(matrix, start, |i, product| 4.0 / 3.0 * weights[i] * (right[i] - product))
            }
        };
        let mut solution = start.unwrap_or_else(|| vec![0.0; right.len()]);
        update(&mut solution, |i, value| value + step[i]);
        for k in 2..=SWEEPS {
            let [kept, added] = [2 * k - 3, 8 * k - 4].map(|it| it as f64 / (2 * k + 1) as f64);
            let residual =
                |i: usize| right[i] - column(matrix, i).fold(0.0, |sum, (j, x)| sum + x * solution[j]);
            update_by_column(matrix, &mut step, |i, old| kept * old + added * weights[i] * residual(i));
            update(&mut solution, |i, value| value + step[i]);
        }
        solution
    }
}

/// A share of a diagonal, or nothing if that is 0.
fn extra(diagonal: &[f64], shift: f64) -> Vec<f64> {
    tabulate(if shift > 0.0 { diagonal.len() } else { 0 }, |i| shift * diagonal[i])
}

/// Each row is scaled by the sum of its sizes, once the diagonal is all ones. By the diagonal and one spectral radius, a
/// cell with many edges would slow all the others.
fn weights(matrix: &Operator<f64>, diagonal: &[f64]) -> Vec<f64> {
    let scales = scales(diagonal);
    by_column(matrix, |i| match scales[i] {
        0.0 => 0.0,
        own => own / column(matrix, i).map(|(j, entry)| entry.abs() * scales[j]).sum::<f64>(),
    })
}

fn scales(diagonal: &[f64]) -> Vec<f64> {
    tabulate(diagonal.len(), |i| if diagonal[i] > 0.0 { diagonal[i].sqrt().recip() } else { 0.0 })
}

/// The aggregate of each unknown, if it has one, and their number. Each is a root with all that are strongly tied to it;
/// and what is left joins the one that it is most tied to.
fn aggregates(matrix: &Operator<f64>, diagonal: &[f64], strength: f64) -> (Vec<u32>, usize) {
    let scales = &scales(diagonal);
    let ties = |i: usize| column(matrix, i).map(move |(j, entry)| (j, -entry * scales[i] * scales[j]));
    let (mut first, mut count) = (vec![NONE; diagonal.len()], 0);
    for root in 0..diagonal.len() {
        let strong = ties(root).filter(|&(_, tie)| tie > strength).map(|(j, _)| j);
        if first[root] == NONE && strong.clone().next().is_some() && strong.clone().all(|j| first[j] == NONE)
        {
            strong.chain([root]).for_each(|j| first[j] = count);
            count += 1;
        }
    }
    let joined = |i: usize| {
        let taken = ties(i).filter(|&(j, tie)| first[j] != NONE && tie > 0.0);
        taken.max_by_key(|(_, tie)| tie.to_bits()).map_or(NONE, |(j, _)| first[j])
    };
    (par::map(first.len(), |i| if first[i] == NONE { joined(i) } else { first[i] }), count as usize)
}
