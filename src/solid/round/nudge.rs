//! Moving the corners of faulty simplices to other places of the rounding, a step or two away.
//!
//! Where sheets cross at a very small angle, each new vertex that a round makes is rounded through another sheet. Those
//! crossings are less than a step deep, so a local search undoes them, and adds no vertex.

use super::mesh::Mesh;
use super::rounding::Rounding;
use super::trial::Trial;
use crate::bulk::{Lists, ascending, compact, mixed};
use crate::model::Error;
use crate::spatial::{Bounds, Tree};

/// A vertex stays within so many steps of where it started, along each axis.
const REACH: u64 = 2;

/// So many places are tried for a vertex in one sweep.
const TRIES: u64 = 4;

/// A sweep ends once it has looked at as many simplices as the mesh has, and so many more. Long ones are near most others.
const SPARE_WORK: usize = 1 << 14;

/// One sweep over the corners of some simplices. Each goes to a place where it does no more harm, near its *anchor*,
/// which is where it was before the first sweep.
pub(super) fn nudge<const D: usize>(
    mut mesh: Mesh<D>,
    (faults, anchors): (&[u32], &[[f64; D]]),
    (rounding, step): (Rounding, f64),
    mut dice: u64,
) -> Result<Mesh<D>, Error> {
    let simplices = mesh.simplices();
    let stars = Lists::group(anchors.len(), simplices.len(), |simplex, pairs| {
        pairs.extend(simplices[simplex].map(|corner| (corner as u32, simplex)))
    });
    let room = |corners: &[usize; D]| {
        Bounds::around(corners.iter().map(|&it| anchors[it])).widened((REACH + 1) as f64 * step)
    };
    let boxes = Vec::from_iter(simplices.iter().map(room));
    let tree = Tree::of_boxes(&boxes);
    let mut offset = || {
        dice = mixed(dice.wrapping_add(1));
        ((dice % (2 * REACH + 1)) as f64 - REACH as f64) * step
    };

    let mut work = 0;
    for vertex in ascending(faults.iter().flat_map(|&fault| simplices[fault as usize])) {
        if work > simplices.len() + SPARE_WORK {
            break;
        }
        let near =
            ascending(stars[vertex].iter().flat_map(|&own| tree.within(boxes[own]).map(|it| it.index())));
        work += near.len();
        let mut around = Vec::from_iter(near.iter().map(|&simplex| simplices[simplex]));
        let corners = compact(around.as_flattened_mut());
        // How much harm there is round the vertex, if its own simplices have any.
        let harm = |vertices: &[[f64; D]]| {
            let trial = Trial::new(&Vec::from_iter(corners.iter().map(|&it| vertices[it])), &around, 0.0)?;
            let faults = trial.faults();
            let is_at_fault = faults.iter().any(|fault| simplices[near[fault]].contains(&vertex));
            let parts = trial.finished.fine.facet_count().saturating_sub(around.len());
            Ok::<_, Error>(is_at_fault.then_some(faults.len() + parts))
        };
        let mut least = harm(&mesh.vertices)?;
        for _ in 0..TRIES {
            if least.is_none() {
                break;
            }
            let before = mesh.vertices[vertex];
            mesh.vertices[vertex] = anchors[vertex].map(|x| rounding.nearest(x + offset()));
            match harm(&mesh.vertices)? {
                now if now <= least => least = now,
                _ => mesh.vertices[vertex] = before,
            }
        }
    }
    Ok(mesh)
}
