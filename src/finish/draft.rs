//! The exact cells, with their origins and their measures.

use super::fine::Fine;
use super::provenance::{Origins, Provenance};
use crate::algebra::Use;
use crate::bulk::{Job, Lists, Loops, Overflow, Subset, UnionFind, par};
use crate::engine::{Arranged, FacetId, Partition, Problem, Sides, Skeleton, Slits, TopCells};
use crate::exact::{Kernel, Points, VertexId};
use crate::model::{Diagnostics, SoupMetadata};

/// An arrangement with its seams and its dangling facets still in place.
pub(crate) struct Draft<const D: usize> {
    pub(super) kernel: Kernel<D>,
    pub(super) fine: Fine<D>,
    /// The sides of each top cell, with the outer one last.
    pub(super) boundaries: Lists<Use>,
    pub(super) measures: Vec<f64>,
    pub(super) provenance: Provenance,
    /// The vertices of the kernel that healing has made.
    pub(super) added: Option<Subset<VertexId>>,
    pub(super) tolerance: f64,
    pub(super) diagnostics: Diagnostics,
}

impl<const D: usize> Draft<D> {
    pub(crate) fn has_slivers(&self) -> bool {
        self.fine.unmerged.is_some()
    }
}

pub(crate) fn measure<const D: usize>(arranged: Arranged<D>, job: &Job) -> Result<Draft<D>, Overflow> {
    job.begin("measure");
    let Arranged { kernel, partition: Partition { skeleton, mut cells }, metadata } = arranged;
    let Skeleton {
        problem: Problem { points, pieces, walled, touched, dots, touches, is_pared, .. },
        levels,
        owners,
        facets_of,
    } = skeleton;
    let SoupMetadata { origins, first_facets, added, tolerance, diagnostics } = metadata;
    if origins.len() > facets_of.len() {
        // Each copy of a piece is an origin of all its facets.
        job.budget().spend(origins.iter().map(|&(piece, _)| facets_of[piece].len()).sum())?;
    }
    let provenance = Provenance::new(facets_of, origins, first_facets, owners.len());
    if diagnostics.has_seams::<D>() {
        open_cancelled_facets(&mut cells, provenance.origins());
    }
    let boundaries = cells.boundaries(Slits::Dropped);
    let measures = volumes(&kernel, &points, &levels, &boundaries, cells.count());
    let fine = Fine {
        points,
        corners: pieces.corners,
        walled,
        levels,
        owners,
        touched,
        dots,
        touches,
        cells,
        unmerged: None,
        is_pared,
    };
    Ok(Draft { kernel, fine, boundaries, measures, provenance, added, tolerance, diagnostics })
}

/// The measures of the first `count` of some top cells.
pub(super) fn volumes<const D: usize>(
    kernel: &Kernel<D>,
    points: &Points<D>,
    levels: &[Lists<Use>],
    cells: &Lists<Use>,
    count: usize,
) -> Vec<f64> {
    let volume = |cell: usize| kernel.volume(points, &Sides::<D> { levels, sides: &cells[cell] });
    par::concat(par::chunks(count, count.div_ceil(par::TASKS), |range| range.map(volume).collect()))
}

/// Where the pieces of a facet cover each other evenly, there is no facet: its two cells are one.
fn open_cancelled_facets(cells: &mut TopCells, origins: &Origins) {
    let cancelled = FacetId::those(origins.len(), |facet| origins[facet].is_empty());
    if cancelled.len() > 0 {
        let joined = UnionFind::new(cells.count() + 1);
        for [a, b] in cancelled.iter().map(|facet| cells.beside(facet)) {
            joined.union(cells.place(a), cells.place(b));
        }
        *cells = cells.joined(&joined.classes());
    }
}
