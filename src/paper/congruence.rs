//! Merging by congruence.

use super::lar::Lar;
use crate::algebra::{AlgebraError, Use, cancel};
use crate::bulk::{Lists, Subset, precompiled};
use crate::engine::congruent;
use crate::exact::Kernel;
use crate::heal::weld_points;
use crate::model::{Error, Numbered};

/// The quotient of some complexes: vertices within the tolerance become one, and then so do cells with the same walls.
///
/// Cells that this leaves with no size are dropped. The rest are numbered as an arrangement numbers them, and each
/// has the sign -1 on its first wall.
///
/// # Errors
/// If the tolerance is negative or not finite, or so large that a cell comes to use a wall twice in one direction.
pub fn congruence<const D: usize>(parts: &[Lar<D>], tolerance: f64) -> Result<Lar<D>, Error> {
    let Quotient { kernel, levels, .. } =
        precompiled!(quotient as fn(&[Lar<D>], f64) -> Result<Quotient<D>, Error>)(parts, tolerance)?;
    Ok(Lar::of(kernel.vertices().to_vec(), levels))
}

pub(super) struct Quotient<const D: usize> {
    pub(super) kernel: Kernel<D>,
    pub(super) levels: Vec<Lists<Use>>,
    /// What has become of each top cell of the parts.
    pub(super) images: Vec<Option<Use>>,
}

pub(super) fn quotient<const D: usize>(parts: &[Lar<D>], tolerance: f64) -> Result<Quotient<D>, Error> {
    if !(tolerance.is_finite() && tolerance >= 0.0) {
        return Err(Error::Tolerance(tolerance));
    }
    let vertices = Vec::from_iter(parts.iter().flat_map(Lar::vertices).copied());
    let (numbered, _) =
        weld_points(Numbered::new(&vertices, &Vec::from_iter(0..vertices.len() as u32)), tolerance);
    let mut images =
        Vec::from_iter((0..vertices.len()).map(|vertex| Some(Use::positive(numbered.id(vertex).index()))));
    let mut levels: Vec<Lists<Use>> = Vec::new();
    for degree in 1..=parts.iter().map(|part| part.dimension()).max().unwrap_or(D - 1) {
        let mut cells = Lists::default();
        let mut is_turned = Vec::new();
        let mut first = 0;
        for part in parts {
            for walls in part.levels.get(degree - 1).into_iter().flat_map(Lists::iter) {
                let image = |wall: &Use| Some(images[first + wall.cell()]?.negated_if(wall.is_negative()));
                let mut walls = Vec::from_iter(walls.iter().filter_map(image));
                walls.sort_unstable();
                if !walls.is_sorted_by(|a, b| a < b) {
                    return Err(AlgebraError::BadCell {
                        degree,
                        cell: cells.len(),
                        reason: "is folded by this tolerance",
                    }
                    .into());
                }
                let turn = cancel(&walls).next().map(|wall| !wall.is_negative());
                cells.push(walls.iter().map(|wall| wall.negated_if(turn == Some(true))));
                is_turned.push(turn);
            }
            first += part.count(degree - 1);
        }
        cells.update(|_, walls| walls.sort_unstable());
        let kept = Subset::new(cells.len(), |cell| is_turned[cell].is_some());
        let cells = cells.keep(&kept);
        let classes = congruent(&cells, levels.last().map_or(numbered.kernel.vertex_count(), Lists::len));
        images = (0..is_turned.len())
            .map(|cell| {
                is_turned[cell].map(|turn| Use::new(classes.of(kept.rank(cell) as usize) as usize, turn))
            })
            .collect();
        levels.push(cells.pick(classes.firsts()));
    }
    Ok(Quotient { kernel: numbered.kernel, levels, images })
}
