//! A domain as assembly and the solvers see it, with no dimension in its type. So those are compiled once.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use smallvec::SmallVec;

use super::blocks::Blocks;
use super::material::{Bilinear, Integrand, Material, Tensors};
use super::moments::AllMoments;
use crate::algebra::{ChainComplex, Use};
use crate::bulk::{Lists, precompiled};
use crate::calculus::domain::Domain;
use crate::calculus::error::CalculusError;
use crate::linear::expect_room;
use crate::spatial::{Vector, axis_sets};

pub(in crate::calculus) trait Discretisation:
    Debug + Send + Sync + UnwindSafe + RefUnwindSafe
{
    fn complex(&self) -> &ChainComplex<f64>;

    /// `levels()[p - 1]` has the walls of each `p`-cell.
    fn levels(&self) -> &Arc<[Lists<Use>]>;

    /// The `p`-cells of a `q`-cell, ascending.
    fn faces(&self, q: usize, cell: usize, p: usize) -> SmallVec<[usize; 12]>;

    /// The diagonal of the box round it.
    fn diameter(&self) -> f64;

    /// For each set of `p` axes, the shadow of each `p`-cell.
    fn shadows(&self, p: usize) -> Vec<Vec<f64>>;

    fn expect_no_holes(&self) -> Result<(), CalculusError>;

    /// Fails at a `p`-cell that bounds no top cell.
    fn expect_no_dangling(&self, p: usize) -> Result<(), CalculusError>;

    /// Works out what all blocks need, before threads ask for it at once.
    fn prepare(&self) -> Result<(), CalculusError>;

    /// Those of some elements on `p`-cochains. The elements must have faces of the degree that the term weighs.
    fn blocks(
        &self,
        p: usize,
        term: Integrand<'_>,
        elements: &mut dyn Iterator<Item = usize>,
    ) -> Result<Blocks, CalculusError>;

    /// The vertices of a `q`-cell, each with its share of what is spread evenly over that.
    fn shares(&self, q: usize, cell: usize) -> SmallVec<[(usize, f64); 8]>;

    /// The measure of an element by the lengths of its material, over its plain one.
    fn stretch(&self, material: &Material, element: usize) -> f64;

    /// For values at the vertices, what their mean gradient in a top cell takes out through each of its walls.
    fn outflows(&self, material: &Material, cell: usize, values: &[f64]) -> Result<Vec<f64>, CalculusError>;
}

impl<const D: usize> Domain<D> {
    pub(in crate::calculus) fn discretisation(&self) -> Arc<dyn Discretisation> {
        precompiled!(erased as fn(&Domain<D>) -> Arc<dyn Discretisation>)(self)
    }
}

fn erased<const D: usize>(domain: &Domain<D>) -> Arc<dyn Discretisation> {
    Arc::new(domain.clone())
}

impl<const D: usize> Discretisation for Domain<D> {
    fn complex(&self) -> &ChainComplex<f64> {
        self
    }

    fn levels(&self) -> &Arc<[Lists<Use>]> {
        Domain::levels(self)
    }

    fn faces(&self, q: usize, cell: usize, p: usize) -> SmallVec<[usize; 12]> {
        self.cells().faces(q, cell, p)
    }

    fn diameter(&self) -> f64 {
        Domain::diameter(self)
    }

    fn shadows(&self, p: usize) -> Vec<Vec<f64>> {
        let cells = self.cells();
        axis_sets::<D>(p).map(|axes| cells.each(p, |cell| cells.blade(p, cell).on(axes))).collect()
    }

    fn expect_no_holes(&self) -> Result<(), CalculusError> {
        Domain::expect_no_holes(self)
    }

    fn expect_no_dangling(&self, p: usize) -> Result<(), CalculusError> {
        self.first_dangling(p).map_or(Ok(()), |cell| Err(CalculusError::Dangling { degree: p, cell }))
    }

    fn prepare(&self) -> Result<(), CalculusError> {
        if self.needs_moments() && !self.has_moments() {
            expect_room(AllMoments::bytes(self.cells()))?;
            self.moments();
        }
        Ok(())
    }

    fn blocks(
        &self,
        p: usize,
        term: Integrand<'_>,
        elements: &mut dyn Iterator<Item = usize>,
    ) -> Result<Blocks, CalculusError> {
        self.projector(term.0.degree, p + usize::from(term.1 != Bilinear::Star)).blocks(p, term, elements)
    }

    fn shares(&self, q: usize, cell: usize) -> SmallVec<[(usize, f64); 8]> {
        if let Some(corners) = self.cells().as_simplex(q, cell) {
            return corners.into_iter().map(|corner| (corner, ((q + 1) as f64).recip())).collect();
        }
        let weights = SmallVec::<[_; 8]>::from_iter(self.moments().weights(q, cell));
        let (total, even) =
            (weights.iter().map(|(_, weight)| weight).sum::<f64>(), (weights.len() as f64).recip());
        weights
            .into_iter()
            .map(|(vertex, weight)| (vertex, if total.is_normal() { weight / total } else { even }))
            .collect()
    }

    fn stretch(&self, material: &Material, element: usize) -> f64 {
        let Tensors::Riemannian(entries) = &material.tensors else { return 1.0 };
        let tensor =
            std::array::from_fn(|i| Vector::from_column_slice(&entries[D * (D * element + i)..][..D]));
        self.projector(material.degree, 0).stretch(&tensor, material.cell(element))
    }

    fn outflows(&self, material: &Material, cell: usize, values: &[f64]) -> Result<Vec<f64>, CalculusError> {
        let (cells, top) = (self.cells(), self.dimension());
        let projector = self.projector(top, 1);
        let projection = projector.of(cell)?;
        let rise = |edge: usize| Use::positive(edge).ends(&cells.levels[0]).map(|end| values[end]);
        let mut flow = Vector::<D>::zeros();
        let slope = projection.mean(|edge| (rise(edge)[0] - rise(edge)[1]) / projection.volume);
        projector.law(material, cell, &projection).of(&slope, flow.as_mut_slice());
        let unit = cells.blade(top, cell).unit();
        let through = |wall: &Use| {
            f64::from(wall.sign()) * cells.blade(top - 1, wall.cell()).after(top - 1, &flow).dot(&unit)
        };
        Ok(cells.levels[top - 1][cell].iter().map(through).collect())
    }
}
