//! From a model to exact cells: healing, the recursion, and a second look.

use super::nest::Partition;
use super::provenance::Provenance;
use super::simplices::Sides;
use super::slivers::find_slivers;
use super::{Engine, Options};
use crate::algebra::Use;
use crate::bulk::{Lists, Marks, Subset, UnionFind, par};
use crate::exact::{Kernel, Point};
use crate::heal::{self, Healed, heal};
use crate::model::{Census, Error, Model, Origin, Split, distance};
use crate::spatial::Candidates;

/// A second healing is not worth arranging if it leaves more crossings than this for each knot.
const CROSSINGS_A_KNOT: usize = 8;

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
    /// Three facets through nearly one line show in no pair, but only in the result. If it has such knots
    /// where nothing was imprinted, the model is healed and arranged once more.
    pub(super) fn new(model: &Model<D>, options: &Options, tolerance: Option<f64>) -> Result<Self, Error> {
        let first = healed(model, options, tolerance, &[])?;
        let imprinted = first.plates;
        let draft = Self::of_healed(first, options)?;
        let (knots, suspects) = draft.knots();
        if suspects.is_empty() {
            return Ok(draft);
        }
        let second = healed(model, options, tolerance, &suspects)?;
        if second.plates <= imprinted || second.crossings > CROSSINGS_A_KNOT * knots {
            return Ok(draft);
        }
        drop(draft);
        Self::of_healed(second, options)
    }

    fn of_healed(Healed { split, candidates, .. }: Healed<D>, options: &Options) -> Result<Self, Error> {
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

    /// How many slivers there are, and facets with too short an edge; and the input facets, ascending, that
    /// have those and were not imprinted.
    fn knots(&self) -> (usize, Vec<u32>) {
        let (skeleton, reach) = (&self.partition.skeleton, heal::reach(&self.kernel, self.tolerance));
        let (edges, points) = (&skeleton.levels[0], &skeleton.soup.points);
        let is_short = |edge: usize| {
            let [a, b] = [0, 1].map(|end| &points[edges[edge][end].cell()].at);
            (0..D).fold(true, |all, axis| all & ((a[axis] - b[axis]).abs() < reach)) && distance(a, b) < reach
        };
        if reach == 0.0 || self.census.crowded > 0 || (self.slivers.is_empty() && are_spaced(points, reach)) {
            return (0, Vec::new());
        }
        let facets = skeleton.facets();
        // Welding has left no short edge in a piece that nothing cuts.
        let is_cut = |facet: usize| {
            skeleton
                .soup
                .touched
                .as_ref()
                .is_none_or(|touched| touched.contains(skeleton.owners[facet].index()))
        };
        let short = Subset::new(facets.len(), |facet| match D {
            2 => is_short(facet),
            _ => is_cut(facet) && facets[facet].iter().any(|edge| is_short(edge.cell())),
        });
        if short.len() + self.slivers.len() == 0 {
            return (0, Vec::new());
        }
        let thin = self.slivers.iter().flat_map(|&cell| &self.cells[cell as usize]).map(|side| side.cell());
        let (origins, suspects) = (self.provenance.origins(), Marks::new(self.provenance.input_count()));
        for facet in short.members().iter().map(|&facet| facet as usize).chain(thin) {
            let untouched = origins[facet].iter().filter(|origin| !origin.is_imprinted);
            untouched.for_each(|origin| suspects.mark(origin.facet as usize));
        }
        (short.len() + self.slivers.len(), suspects.subset().into_members())
    }
}

fn healed<const D: usize>(
    model: &Model<D>,
    options: &Options,
    tolerance: Option<f64>,
    suspects: &[u32],
) -> Result<Healed<D>, Error> {
    options.tell("split", 0.0);
    let split = Split::new(model, tolerance)?;
    options.tell("index", 0.0);
    let reach = heal::reach(&split.kernel, split.tolerance);
    let candidates = match options.general_only {
        true => Candidates::boxed(split.hulls()),
        false => Candidates::fenced(&split.kernel, split.hulls(), reach, &options.budget())?,
    };
    options.tell("heal", 0.0);
    heal(split, candidates, suspects, options.capacity())
}

/// Whether their order alone shows that no two of some points are within `reach`. Mostly it does.
fn are_spaced<const D: usize>(points: &[Point<D>], reach: f64) -> bool {
    let is_crowded = |i: usize| {
        let (a, b) = (&points[i].at, &points[i + 1].at);
        (0..D).map(|axis| b[axis] - a[axis]).find(|&step| step != 0.0).is_none_or(|step| step < reach)
    };
    par::count(points.len().saturating_sub(1), is_crowded) == 0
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
