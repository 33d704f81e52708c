//! Telling beforehand that some hyperplanes make too many cells to number.

use crate::bulk::{CAPACITY, ascending, mixed};
use crate::exact::{Equation, Flat, Kernel, Plane};

/// So many vertices are drawn, of those that are finite and of those at infinity.
const DRAWS: usize = 48;

fn choose(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |ways, i| ways * n.saturating_sub(i) as f64 / (i + 1) as f64)
}

/// Each vertex is the least of about `C(D, p)` cells of dimension `p`, and each of those has about `2 p` walls. Those at
/// infinity count too, as they are vertices of the box.
///
/// Where even general position would be few enough, that settles it. If not, the vertices are estimated from a sample
/// of the choices of hyperplanes: one where `m` meet is drawn up to `C(m, D)` times as often as it should be.
pub(super) fn are_too_many<const D: usize>(rows: &[Equation]) -> bool {
    let uses = (1..=D).map(|p| 2.0 * p as f64 * choose(D, p)).fold(0.0, f64::max);
    let n = rows.len();
    if choose(n + 1, D) * uses <= CAPACITY as f64 {
        return false;
    }
    let mut kernel = Kernel::<D>::new(Vec::new());
    let planes = ascending(kernel.state(rows.to_vec()).into_iter().map(Plane::unsigned));
    let estimate = |size: usize| {
        let weight = |draw: usize| {
            let pick = |i: usize| planes[mixed((D * draw + i + 1) as u64) as usize % planes.len()];
            let flat =
                (0..size).try_fold(Flat::SPACE, |flat, i| Some(flat.on(kernel.facing(&flat, pick(i))?)))?;
            let meeting = if size == D {
                let vertex = kernel.meet(std::array::from_fn(pick));
                planes
                    .iter()
                    .filter(|&&plane| kernel.side(&kernel.hyperplane(plane), &vertex).is_zero())
                    .count()
            } else {
                planes.iter().filter(|&&plane| kernel.facing(&flat, plane).is_none()).count()
            };
            Some(1.0 / choose(meeting, size))
        };
        choose(planes.len(), size) * (0..DRAWS).filter_map(weight).sum::<f64>() / DRAWS as f64
    };
    (estimate(D) + estimate(D - 1)) * uses > CAPACITY as f64
}
