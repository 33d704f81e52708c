//! The areas of facets, and the thickness of cells.

use crate::algebra::Use;
use crate::bulk::Lists;
use crate::engine::simplices;
use crate::exact::{Kernel, area_vector};
use crate::spatial::distance;

/// So many cells repay a task that looks at their thickness.
pub(crate) const CELLS_A_TASK: usize = 512;

/// The facets of a complex, for measuring.
pub(crate) struct Areas<'a, const D: usize, F> {
    pub(crate) kernel: &'a Kernel<D>,
    pub(crate) levels: &'a [Lists<Use>],
    pub(crate) at: F,
}

impl<const D: usize, F: Fn(usize) -> [f64; D]> Areas<'_, D, F> {
    /// Rounding may flatten a facet, so this allows for it to be an ulp wider.
    pub(crate) fn of(&self, facet: usize) -> f64 {
        let mut vector = [0.0; D];
        let mut longest = 0.0;
        simplices(self.levels, Use::positive(facet), &mut |ids, negative| {
            let corners: [_; D] = std::array::from_fn(|i| (self.at)(ids[i].index()));
            vector
                .iter_mut()
                .zip(area_vector(&corners))
                .for_each(|(sum, part)| *sum += if negative { -part } else { part });
            longest = corners.iter().map(|corner| distance(corner, &corners[0])).fold(longest, f64::max);
        });
        distance(&vector, &[0.0; D])
            + self.kernel.ulp() * f64::max(longest, self.kernel.ulp()).powi(D as i32 - 2)
    }

    /// Twice a cell's measure over that of its boundary, which for a slab is its thickness; and that of
    /// its boundary. `None` if it is plainly not under `limit`.
    pub(crate) fn thickness(&self, measure: f64, sides: &[Use], limit: f64) -> Option<(f64, f64)> {
        let most = sides.len() as f64 * self.kernel.diameter().powi(D as i32 - 1);
        let area = (2.0 * measure <= limit * most)
            .then(|| sides.iter().map(|side| self.of(side.cell())).sum::<f64>())?;
        Some((2.0 * measure / area, area)).filter(|(thickness, _)| *thickness < limit && limit * area > 0.0)
    }
}
