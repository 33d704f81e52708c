//! Operands and their features, as they lie in an arrangement.

use crate::algebra::{Chain, Ring};
use crate::arrangement::Arrangement;
use crate::bulk::ascending;
use crate::model::{Error, Feature, Fill, Operand};

/// The first of these calls finds the winding numbers of all the cells at once. Each fails if a cell,
/// an operand or a feature does not exist, or if an operand was given a [`Fill`] that does not apply to it.
impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// The operands of the model, in order. This one never fails.
    pub fn operands(&self) -> Vec<Operand> {
        self.geometry.model.operands()
    }

    /// The rule by which an operand is filled.
    pub fn fill(&self, operand: Operand) -> Result<Fill, Error> {
        self.geometry.labels(operand)?;
        Ok(self.geometry.membership()?.fills[operand.index()])
    }

    /// The operands that contain a top cell, ascending, each with its winding number there.
    ///
    /// Under [`Fill::Polygons`] that is how many of its polygons cover the cell, and under
    /// [`Fill::EvenOdd`] and [`Fill::Enclosed`] it is 1.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape, Z2};
    ///
    /// let squares = Model::from_iter([0.0, 1.0].map(|x| Shape::cuboid([x; 2], [x + 2.0; 2])));
    /// let plane = Arrangement::<2, Z2>::new(&squares)?;
    /// let around_the_overlap: Vec<_> = plane.operands_at(1)?.map(|(operand, _)| operand).collect();
    /// assert_eq!(around_the_overlap, plane.operands());
    /// # Ok::<(), cochain::Error>(())
    /// ```
    pub fn operands_at(&self, cell: usize) -> Result<impl Iterator<Item = (Operand, i32)>, Error> {
        self.basis(D).expect_cell(cell)?;
        Ok(self.geometry.membership()?.windings(cell))
    }

    /// The operands, ascending, that contain no cell.
    pub fn empty_operands(&self) -> Result<Vec<Operand>, Error> {
        Ok(self.geometry.membership()?.empty_operands(self.count(D)))
    }

    /// The features whose map polygons cover a top cell, ascending, each as its operand and its index.
    pub fn features_at(&self, cell: usize) -> Result<Vec<(Operand, usize)>, Error> {
        self.basis(D).expect_cell(cell)?;
        Ok(self.geometry.membership()?.features(cell))
    }

    /// The features of an operand's shape.
    pub fn features(&self, operand: Operand) -> Result<&[Feature], Error> {
        Ok(&self.geometry.labels(operand)?.features)
    }

    /// The top cells that the map polygons of a feature cover. Its area is `measure(2)` on that.
    pub fn region(&self, operand: Operand, feature: usize) -> Result<Chain<R>, Error> {
        self.feature(operand, feature)?;
        let cells = ascending(self.geometry.membership()?.cells_of_feature(operand, feature));
        Ok(self.chain(D, cells.into_iter().map(|cell| (cell, R::one())))?)
    }

    /// The facets that a feature's own facets became, oriented as those were: a road from its start
    /// to its end. Dead ends are part of it only if dangling facets were kept.
    pub fn trace(&self, operand: Operand, feature: usize) -> Result<Chain<R>, Error> {
        let facets = self.geometry.facets_from(operand, self.feature(operand, feature)?.facets());
        Ok(self.chain_of_uses(D - 1, facets.iter().copied()))
    }

    /// The facets of [`trace`](Self::trace), each with the coefficient 1. A road's length is `measure(1)` on that.
    pub fn footprint(&self, operand: Operand, feature: usize) -> Result<Chain<R>, Error> {
        let facets = self.geometry.facets_from(operand, self.feature(operand, feature)?.facets());
        let facets = ascending(facets.iter().map(|facet| facet.cell()));
        Ok(self.chain(D - 1, facets.into_iter().map(|facet| (facet, R::one())))?)
    }

    fn feature(&self, operand: Operand, feature: usize) -> Result<&Feature, Error> {
        self.features(operand)?
            .get(feature)
            .ok_or_else(|| Error::NoSuchFeature(feature).within(operand.index()))
    }
}
