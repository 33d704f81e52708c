//! From a healed soup to exact cells, with their measures.

use super::nest::Partition;
use super::provenance::Provenance;
use super::simplices::Sides;
use super::slivers::find_slivers;
use super::{Engine, Options};
use crate::algebra::Use;
use crate::bulk::{Lists, Subset, UnionFind, par};
use crate::exact::{Kernel, Point};
use crate::heal::Healed;
use crate::model::{Census, Error, Origin, Split};

/// The arrangement of a healed model, with its seams and slivers still in place.
pub(super) struct Draft<const D: usize> {
    pub(super) kernel: Kernel<D>,
    pub(super) partition: Partition<D>,
    pub(super) provenance: Provenance,
    /// The sides of each top cell, with the outer one last.
    pub(super) cells: Lists<Use>,
    pub(super) measures: Vec<f64>,
    /// The cells that are thinner than the tolerance, ascending.
    pub(super) slivers: Vec<u32>,
    /// The input vertices of the kernel that healing has made.
    pub(super) added: Option<Subset>,
    pub(super) tolerance: f64,
    pub(super) census: Census,
}

impl<const D: usize> Draft<D> {
    pub(super) fn new(Healed { split, candidates, .. }: Healed<D>, options: &Options) -> Result<Self, Error> {
        let Split { kernel, points, corners, ridges, origins, first_facets, added, tolerance, census } =
            split;
        let engine = Engine { kernel: &kernel, options };
        let mut partition = engine.arrange(engine.whole(points, corners, &ridges), candidates)?;

        options.tell("measure", 0.0);
        let facets_of = std::mem::take(&mut partition.skeleton.facets_of);
        if origins.len() > facets_of.len() {
            // Each copy of a piece is an origin of all its facets.
            options
                .budget()
                .spend(origins.iter().map(|(piece, _)| facets_of[*piece as usize].len()).sum())?;
        }
        let provenance = Provenance::new(facets_of, origins, first_facets, partition.skeleton.facets().len());
        if census.has_seams::<D>() {
            open_cancelled_facets(&mut partition, provenance.origins());
        }
        let (cells, skeleton) = (partition.boundaries(false), &partition.skeleton);
        let measures = measure(&kernel, &skeleton.soup.points, &skeleton.levels, &cells, partition.cells);
        let slivers = find_slivers(&kernel, &partition, (&cells, &measures), tolerance);
        Ok(Self { kernel, partition, provenance, cells, measures, slivers, added, tolerance, census })
    }
}

/// The measures of the first `count` of some top cells.
pub(super) fn measure<const D: usize>(
    kernel: &Kernel<D>,
    points: &[Point<D>],
    levels: &[Lists<Use>],
    cells: &Lists<Use>,
    count: usize,
) -> Vec<f64> {
    let measure = |cell: usize| kernel.volume(points, &Sides::<D> { levels, sides: &cells[cell] });
    par::concat(par::chunks(count, count.div_ceil(256), |range| range.map(measure).collect()))
}

/// Where the pieces of a facet cover each other evenly, there is no facet: its two cells are one.
fn open_cancelled_facets<const D: usize>(partition: &mut Partition<D>, origins: &Lists<Origin>) {
    let cancelled = Subset::new(origins.len(), |facet| origins[facet].is_empty());
    if cancelled.len() == 0 {
        return;
    }
    // The outer cell is element 0, and so stays class 0.
    let joined = UnionFind::new(partition.cells + 1);
    let element = |side: u32| partition.cell_of[side as usize].wrapping_add(1);
    cancelled.members().iter().for_each(|&facet| joined.union(element(2 * facet), element(2 * facet + 1)));
    let classes = joined.classes();
    par::update(&mut partition.cell_of, |cell| {
        *cell = classes.of[cell.wrapping_add(1) as usize].wrapping_sub(1)
    });
    partition.cells = classes.len() - 1;
}
