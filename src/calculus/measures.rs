//! The size, place and orientation of each cell, for users.

use super::domain::on_any_cells;
use crate::algebra::Cochain;
use crate::spatial::axis_sets;
use crate::spatial::{Place, Vector};

on_any_cells!(
    /// The length, area or volume of each `p`-cell, and 1 for a vertex.
    ///
    /// On a chain it adds up with the chain's coefficients, so a reversed cell counts negatively.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape};
    ///
    /// let space = Arrangement::<3, f64>::new(&Model::from_iter([Shape::cuboid([0.0; 3], [1.0, 2.0, 3.0])]))?;
    /// assert_eq!(space.measure(2).on(&space.outer_cell().map(|c| c.abs()))?, 22.0);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    pub fn measure(&self, p: usize) -> Cochain<f64> {
        let cells = self.cells();
        let exact = self.exact_measures().filter(|_| p == D).map(<[f64]>::to_vec);
        let measures = exact.unwrap_or_else(|| cells.each(p, |cell| cells.blade(p, cell).norm()));
        Cochain::new(self.basis(p), measures)
    }

    /// The centroid of each `p`-cell. That of a concave or holed cell may lie outside it.
    pub fn centroids(&self, p: usize) -> Vec<Place<D>> {
        let cells = self.cells();
        cells.each(p, |cell| cells.moments(p, cell).centroid)
    }

    /// The unit normal of each `(D - 1)`-cell, pointing out of the cell in whose boundary it has the sign +1.
    /// It is zero for a facet that rounding has flattened to nothing.
    pub fn normals(&self) -> Vec<Vector<D>> {
        let cells = self.cells();
        cells.each(D - 1, |facet| cells.blade(D - 1, facet).unit().normal())
    }

    /// The size and orientation of each `p`-cell in one: the signed measure of its shadow on each
    /// set of `p` axes, in lexicographic order. For an edge, that is its vector.
    pub fn blades(&self, p: usize) -> Vec<Vec<f64>> {
        let cells = self.cells();
        cells.each(p, |cell| {
            let blade = cells.blade(p, cell);
            axis_sets::<D>(p).map(|axes| blade.on(axes)).collect()
        })
    }
);
