//! The operator `δ κ d + m`, of which every problem here is made, and the choice of how to solve it.

use std::cell::OnceCell;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::algebra::{Operator, Use};
use crate::bulk::{Job, Lists, par};
use crate::calculus::error::CalculusError;
use crate::calculus::inner::{Bilinear, Discretisation, Material, terms};
use crate::linear::{Auxiliary, Coboundaries, Incident, Nullity, System, Unsolved, retained};

/// The most unknowns that are factorised, for one solution and for many: on a surface, and in a solid.
const ON_A_SURFACE: [usize; 2] = [20_000, 4_000_000];
const IN_A_SOLID: [usize; 2] = [2_000, 8_000];

/// Over one cell, a mass under the first share of the stiffness has lost half its digits to the round-off of that. Under
/// the second, a factorisation might fail.
const WEAK: f64 = 1e-7;
const LOST: f64 = 1e-10;

/// How often a system is to be solved.
#[derive(Clone, Copy)]
pub(super) enum Usage {
    Once,
    Often,
}

/// The cochains of one degree that are zero on some cells.
#[derive(Clone)]
pub(super) struct Unknowns {
    pub(super) cells: Arc<dyn Discretisation>,
    pub(super) job: Arc<AssertUnwindSafe<Job>>,
    pub(super) degree: usize,
    /// For each dimension up to the degree or beyond, whether each cell is held at zero. The walls of those are too.
    pub(super) held: Arc<Vec<Vec<bool>>>,
}

/// Each list of materials starts with those of the top cells, if it has any.
pub(super) struct Screened<'a> {
    pub(super) unknowns: &'a Unknowns,
    pub(super) stiffness: &'a [Material],
    pub(super) mass: &'a [Material],
}

impl Unknowns {
    /// With none held.
    pub(super) fn new(
        cells: Arc<dyn Discretisation>,
        job: Arc<AssertUnwindSafe<Job>>,
        degree: usize,
    ) -> Self {
        let held =
            (0..=degree.min(cells.complex().dimension())).map(|q| vec![false; cells.complex().count(q)]);
        Self { held: Arc::new(held.collect()), cells, job, degree }
    }

    pub(super) fn len(&self) -> usize {
        self.cells.complex().count(self.degree)
    }

    pub(super) fn top(&self) -> usize {
        self.cells.complex().dimension()
    }

    pub(super) fn is_held(&self) -> &[bool] {
        &self.held[self.degree]
    }

    pub(super) fn free_count(&self) -> usize {
        self.is_held().iter().filter(|&&is| !is).count()
    }

    /// Those of one degree less, if there is any.
    pub(super) fn below(&self) -> Option<Self> {
        Some(Self { degree: self.degree.checked_sub(1)?, ..self.clone() })
    }

    /// Holds all the faces of some `q`-cells.
    pub(super) fn hold(&mut self, q: usize, cells: impl Iterator<Item = usize>) {
        let mut some = Vec::from_iter(cells);
        for p in (0..=q).rev() {
            if let Some(held) = Arc::make_mut(&mut self.held).get_mut(p) {
                some.retain(|&cell| !std::mem::replace(&mut held[cell], true));
            }
            let walls = self.cells.levels()[..p]
                .last()
                .into_iter()
                .flat_map(|level| some.iter().map(|&it| &level[it]));
            some = walls.flatten().map(|wall| wall.cell()).collect();
        }
    }

    /// The sum of some materials, on all the cells.
    pub(super) fn assemble(
        &self,
        materials: &[Material],
        order: Bilinear,
    ) -> Result<Operator<f64>, CalculusError> {
        self.cells.assemble(self.degree, &Vec::from_iter(terms(materials, order)), &self.job)
    }

    /// With nothing in the rows and the columns of the cells that are held.
    pub(super) fn masked(&self, matrix: Operator<f64>) -> Operator<f64> {
        let held = self.is_held();
        if held.contains(&true) {
            retained(matrix, |i, j, entry| if held[i] | held[j] { 0.0 } else { entry })
        } else {
            matrix
        }
    }

    /// For a semi-definite matrix that is [masked](Self::masked). `exact` is that which it makes on the coboundaries of
    /// the unknowns one degree down, unless those are not wanted.
    pub(super) fn system(
        &self,
        matrix: Operator<f64>,
        (nullity, usage): (Nullity, Usage),
        exact: &dyn Fn() -> Result<Option<Operator<f64>>, CalculusError>,
    ) -> Result<System, CalculusError> {
        self.job.begin("prepare");
        if self.is_factorised(usage) {
            return Ok(System::new(matrix, nullity, None)?);
        }
        let mut spaces =
            Spaces { cells: &*self.cells, degree: self.degree, exact: exact()?, walls: OnceCell::new() };
        Ok(System::new(matrix, nullity, Some(&mut spaces))?)
    }

    pub(super) fn is_factorised(&self, usage: Usage) -> bool {
        let most = if self.top() == 2 { ON_A_SURFACE } else { IN_A_SOLID };
        self.top() == 1 || self.degree == self.top() || self.free_count() <= most[usage as usize]
    }

    /// To round-off, with progress. `size` is as [`System::solve`] has it.
    pub(super) fn solve(&self, system: &System, right: Vec<f64>, size: f64) -> Result<Vec<f64>, Unsolved> {
        self.job.begin("solve");
        system.solve(right, size, &|share| self.job.tell("solve", share))
    }
}

impl Screened<'_> {
    /// On all the cells.
    pub(super) fn matrix(&self) -> Result<Operator<f64>, CalculusError> {
        let all = Vec::from_iter(
            terms(self.stiffness, Bilinear::Stiffness).chain(terms(self.mass, Bilinear::Star)),
        );
        self.unknowns.cells.assemble(self.unknowns.degree, &all, &self.unknowns.job)
    }

    /// From its [matrix](Self::matrix). It has a kernel at least if it is said to.
    pub(super) fn system(
        &self,
        matrix: Operator<f64>,
        nullity: Nullity,
        usage: Usage,
    ) -> Result<System, CalculusError> {
        let unknowns = self.unknowns;
        let is_lost = unknowns.degree > 0 && self.count_under(LOST) > 0;
        let exact = || {
            let below = unknowns.below().filter(|_| !self.mass.is_empty());
            below.map(|below| Ok(below.masked(below.assemble(self.mass, Bilinear::Stiffness)?))).transpose()
        };
        unknowns.system(
            unknowns.masked(matrix),
            (if is_lost { Nullity::Some } else { nullity }, usage),
            &exact,
        )
    }

    /// Whether most of its mass is so weak that it cannot fix the cocycles to many digits.
    pub(super) fn is_weak(&self) -> bool {
        2 * self.count_under(WEAK) > self.stiffness.first().map_or(0, |cells| cells.count)
    }

    /// About the least eigenvalue of its stiffness over its mass, but for 0.
    pub(super) fn least_eigenvalue(&self) -> f64 {
        let count = self.unknowns.cells.complex().count(self.unknowns.top());
        ((0..count).map(|cell| self.ratio(cell)).fold(0.0, f64::max) * self.unknowns.cells.diameter().powi(2))
            .recip()
    }

    /// In how many top cells the mass is under some share of the stiffness.
    fn count_under(&self, share: f64) -> usize {
        let (top, count) = (self.unknowns.top(), self.stiffness.first().map_or(0, |cells| cells.count));
        let side = self.unknowns.cells.diameter() / (count as f64).powf((top as f64).recip());
        par::count(if self.unknowns.degree < top { count } else { 0 }, |cell| {
            self.ratio(cell) * side * side < share
        })
    }

    /// About that of the mass to the stiffness in a top cell.
    fn ratio(&self, cell: usize) -> f64 {
        let (p, top) = (self.unknowns.degree, self.unknowns.top());
        let masses = self.mass.iter().filter(|it| it.degree == top).map(|it| it.typical(cell, p));
        masses.sum::<f64>() / self.stiffness[0].typical(cell, p + 1)
    }
}

/// What multigrid corrects the cochains of one degree from.
struct Spaces<'a> {
    cells: &'a dyn Discretisation,
    degree: usize,
    exact: Option<Operator<f64>>,
    walls: OnceCell<Arc<Incident>>,
}

impl Spaces<'_> {
    fn walls(&self) -> Arc<Incident> {
        let (levels, below) = (self.cells.levels().clone(), self.degree - 1);
        self.walls
            .get_or_init(|| Incident::new(levels, below, self.cells.complex().count(below)).into())
            .clone()
    }
}

impl Auxiliary for Spaces<'_> {
    fn degree(&self) -> usize {
        self.degree
    }

    fn components(&self) -> (Arc<Incident>, Vec<Vec<f64>>) {
        let (p, complex) = (self.degree, self.cells.complex());
        let corners = || {
            let all = Lists::build(complex.count(p), |cell, own| {
                own.extend(self.cells.faces(p, cell, 0).iter().map(|&corner| Use::positive(corner)))
            });
            Incident::new([all].into(), 0, complex.count(0)).into()
        };
        (if p == 1 { self.walls() } else { corners() }, self.cells.shadows(p))
    }

    fn coboundaries(&mut self) -> Option<Coboundaries<'_>> {
        let matrix = self.exact.take()?;
        let below = Spaces { degree: self.degree - 1, exact: None, walls: OnceCell::new(), ..*self };
        Some((self.walls(), matrix, Box::new(below)))
    }
}
