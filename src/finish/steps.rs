//! The last steps, which every route takes.

use super::dissolve::dissolve_seams;
use super::draft::Draft;
use super::finished::Finished;
use super::flats::{Coplanar, merge_faces};
use super::regularize::{Dangling, regularize};
use crate::bulk::Job;

/// From top cells that are final, to all the cells that a user sees.
pub(crate) fn finish<const D: usize>(
    cells: Draft<D>,
    coplanar: Coplanar,
    dangling: Dangling,
    job: &Job,
) -> Finished<D> {
    let cells = dissolve_seams(cells, job);
    let cells = merge_faces(cells, coplanar, dangling);
    regularize(cells, dangling, job)
}
