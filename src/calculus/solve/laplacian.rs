//! The Hodge Laplacian, with its boundary conditions.

use super::mixed::Mixed;
use crate::algebra::{Chain, Cochain, Operator};
use crate::bulk::{Subset, UnionFind};
use crate::calculus::domain::Domain;
use crate::calculus::error::{CalculusError, expect_finite, expect_positive};
use crate::calculus::metric::Metric;
use crate::calculus::sparse::{apply, apply_transposed, assemble, block, diagonal, plus, sandwich, sum};

/// The Hodge Laplacian `δd + dδ` on the cochains of one degree, with its conditions. It comes from
/// [`Metric::hodge`], and gives [modes](Self::modes), a [solver](Self::solver) or [time steps](Self::stepper).
///
/// It is in mixed form, with the whole inner products, so it is right on any cells. Where no condition is given, the
/// natural one holds: no flux for a 0-form, and for a 1-form no normal part and no tangential curl.
///
/// ```
/// use cochain::{Arrangement, Domain, Model, Shape};
///
/// let square = Domain::from(&Arrangement::<2, f64>::new(&Model::from_iter([Shape::grid([16, 16])?]))?);
/// let drum = square.metric().hodge(0).essential(&square.border());
/// let lowest = drum.modes(1)?[0].value();
/// assert!((lowest / (2.0 * (std::f64::consts::PI / 16.0).powi(2)) - 1.0).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Laplacian<'a, const D: usize> {
    pub(super) metric: Metric<'a, D>,
    mass: Metric<'a, D>,
    pub(super) degree: usize,
    /// The value on each cell that is fixed.
    pub(super) fixed: Vec<Option<f64>>,
    /// Which cells are fixed one degree down.
    pub(super) fixed_below: Vec<bool>,
    /// Sources and natural data, in weak form.
    pub(super) loads: Vec<f64>,
    /// What Robin conditions add to the stiffness.
    transfer: Option<Operator<f64>>,
    /// The first fault in the data, kept for whatever solves it to report.
    pub(super) fault: Result<(), CalculusError>,
}

/// Whether a problem needs the inner product of its unknowns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mass {
    Needed,
    Unneeded,
}

impl<'a, const D: usize> Metric<'a, D> {
    /// The Hodge Laplacian on `p`-cochains, with these coefficients on their derivatives and
    /// [none](Laplacian::with_mass) on the cochains themselves. For `p = 0` it is `-div κ grad`.
    pub fn hodge(&self, p: usize) -> Laplacian<'a, D> {
        let domain = &self.domain;
        let top = domain.dimension();
        Laplacian {
            metric: self.clone(),
            mass: domain.metric(),
            degree: p,
            fixed: vec![None; domain.count(p)],
            fixed_below: vec![false; p.checked_sub(1).map_or(0, |below| domain.count(below))],
            loads: vec![0.0; domain.count(p)],
            transfer: None,
            fault: domain.basis(p.min(top)).expect(domain.basis(p)).map_err(Into::into),
        }
    }
}

impl<'a, const D: usize> Laplacian<'a, D> {
    /// With the inner product of the unknowns, and of those one degree down: a heat capacity, or a permittivity.
    #[must_use]
    pub fn with_mass(self, mass: &Metric<'a, D>) -> Self {
        self.change(|this| {
            this.domain().basis(0).expect(mass.domain.basis(0))?;
            this.mass = mass.clone();
            Ok(())
        })
    }

    /// Fixes the cochain at 0 on the cells that lie on some facets: Dirichlet's condition for a 0-form, and a
    /// perfect conductor for a 1-form. In the top degree, the natural condition is the one that makes it 0 there.
    #[must_use]
    pub fn essential(self, facets: &Chain<f64>) -> Self {
        self.change(|this| this.fix_on(facets, &mut |_| 0.0))
    }

    /// As [`essential`](Self::essential), at the values that a cochain has there.
    #[must_use]
    pub fn essential_values(self, facets: &Chain<f64>, values: &Cochain<f64>) -> Self {
        self.change(|this| {
            this.domain().basis(this.degree).expect(values.basis)?;
            this.fix_on(facets, &mut |cell| values.values()[cell])
        })
    }

    /// Sets `ι_n κ du`, for the outward normal `n`, to what a cochain is on some facets. For a 0-form that is the
    /// inflow, and for a 1-form in space, `κ curl u × n`.
    #[must_use]
    pub fn natural(self, facets: &Chain<f64>, data: &Cochain<f64>) -> Self {
        self.change(|this| {
            this.domain().basis(this.degree).expect(data.basis)?;
            this.load_on(&this.trace(facets)?, 1.0, data.values())
        })
    }

    /// Sets `ι_n κ du` to `rate (ambient - u)` on some facets.
    #[must_use]
    pub fn robin(self, facets: &Chain<f64>, rate: f64, ambient: &Cochain<f64>) -> Self {
        self.change(|this| {
            expect_positive("rate of transfer", rate)?;
            this.domain().basis(this.degree).expect(ambient.basis)?;
            let trace = this.trace(facets)?;
            let before = this.transfer.take().unwrap_or_else(|| assemble(this.loads.len(), Vec::new()));
            this.transfer = Some(plus(&before, rate, &trace));
            this.load_on(&trace, rate, ambient.values())
        })
    }

    pub(super) fn domain(&self) -> &Domain<D> {
        &self.metric.domain
    }

    /// Changes it, unless its data are at fault already.
    pub(super) fn change(mut self, change: impl FnOnce(&mut Self) -> Result<(), CalculusError>) -> Self {
        self.fault = self.fault.clone().and_then(|()| change(&mut self));
        self
    }

    /// The `q`-cells that lie on some facets.
    pub(super) fn cells_on(&self, facets: &Chain<f64>, q: usize) -> Result<Subset, CalculusError> {
        let degree = self.domain().dimension() - 1;
        self.domain().basis(degree).expect(facets.basis)?;
        Ok(self.domain().faces_of(degree, facets.terms().map(|(facet, _)| facet), q))
    }

    pub(super) fn fix_on(
        &mut self,
        facets: &Chain<f64>,
        value: &mut dyn FnMut(usize) -> f64,
    ) -> Result<(), CalculusError> {
        self.cells_on(facets, self.degree)?.iter().for_each(|cell| self.fixed[cell] = Some(value(cell)));
        if let Some(below) = self.degree.checked_sub(1) {
            self.cells_on(facets, below)?.iter().for_each(|cell| self.fixed_below[cell] = true);
        }
        Ok(())
    }

    /// The inner product of the cochains on some facets, as a matrix on those of the whole domain.
    fn trace(&self, facets: &Chain<f64>) -> Result<Operator<f64>, CalculusError> {
        let cells = self.cells_on(facets, self.degree)?;
        if facets.degree() == 0 || cells.len() == 0 {
            return Ok(diagonal(&Vec::from_iter(
                (0..self.loads.len()).map(|cell| f64::from(cells.contains(cell))),
            )));
        }
        let surface = self.domain().subdomain(facets)?;
        let map = surface.chain_map(self.degree).expect("it has cells of this degree");
        Ok(sandwich(&surface.metric().star(self.degree)?, map))
    }

    fn load_on(&mut self, trace: &Operator<f64>, factor: f64, values: &[f64]) -> Result<(), CalculusError> {
        self.loads = sum(&self.loads, factor, &apply(trace, values));
        expect_finite(self.degree, &self.loads)
    }

    /// The fixed values, with 0 elsewhere.
    pub(super) fn values(&self) -> Vec<f64> {
        self.fixed.iter().map(|value| value.unwrap_or(0.0)).collect()
    }

    pub(super) fn free(&self) -> [Subset; 2] {
        [
            Subset::new(self.fixed_below.len(), |cell| !self.fixed_below[cell]),
            Subset::new(self.fixed.len(), |cell| self.fixed[cell].is_none()),
        ]
    }

    pub(super) fn whole_mass(&self) -> Result<Operator<f64>, CalculusError> {
        self.mass.star(self.degree)
    }

    pub(super) fn mixed(&self, need: Mass) -> Result<Mixed, CalculusError> {
        self.fault.clone()?;
        let p = self.degree;
        let domain = self.domain();
        let values = self.values();
        expect_finite(p, &values)?;
        if p > 0 {
            domain.expect_no_holes()?;
        }
        let [free_below, free] = self.free();
        let stiffness = self.metric.stiffness(p)?;
        let stiffness =
            self.transfer.iter().fold(stiffness, |stiffness, transfer| plus(&stiffness, 1.0, transfer));
        let mass = if need == Mass::Needed || p > 0 {
            self.whole_mass()?
        } else {
            assemble(values.len(), Vec::new())
        };
        let mut loads = Vec::new();
        let mut lower = None;
        if let Some(below) = p.checked_sub(1) {
            let up = &mass * domain.coboundary(below);
            let pushed = apply_transposed(&up, &values);
            loads.extend(free_below.iter().map(|cell| -pushed[cell]));
            lower = Some([
                block(&up, &free, &free_below),
                block(&self.mass.star(below)?, &free_below, &free_below),
            ]);
        }
        let pushed = apply(&stiffness, &values);
        loads.extend(free.iter().map(|cell| self.loads[cell] - pushed[cell]));

        let ratios = (0..domain.count(domain.dimension()))
            .map(|cell| self.metric.mean_coefficient(cell) / self.mass.mean_coefficient(cell));
        let scale = ratios.fold(if p > 0 { 1.0 } else { f64::MAX }, f64::min) / domain.diameter().powi(2);
        Ok(Mixed {
            stiffness: block(&stiffness, &free, &free),
            mass: block(&mass, &free, &free),
            whole_mass: mass,
            lower,
            loads,
            free,
            scale,
        })
    }

    /// In degree 0: fails at a connected part in which nothing holds the values.
    pub(super) fn expect_to_be_held(&self, mixed: &Mixed) -> Result<(), CalculusError> {
        let n = self.fixed.len();
        // The last element stands for all that is held.
        let parts = UnionFind::new(n + 1);
        let cells = self.domain().cells();
        let top = cells.dimension();
        cells
            .each(top, |cell| cells.corners(top, cell).array_windows().for_each(|&[a, b]| parts.union(a, b)));
        (0..n).filter(|&vertex| !mixed.free.contains(vertex)).for_each(|vertex| parts.union(vertex, n));
        self.transfer.iter().flat_map(Operator::indices).for_each(|&vertex| parts.union(vertex as usize, n));
        (0..n)
            .find(|&vertex| parts.find(vertex) != parts.find(n))
            .map_or(Ok(()), |vertex| Err(CalculusError::Singular(vertex)))
    }
}
