//! From a model to the finished cells: the top level of the recursion, and what follows it.

use super::dissolve::Seams;
use super::fine::Fine;
use super::glue::Skeleton;
use super::locate::Index;
use super::nest::Partition;
use super::provenance::Provenance;
use super::regularize::{Regular, closure, renumber};
use super::simplices::Sides;
use super::slivers::merge_slivers;
use super::{Engine, Membership, Options, Report};
use crate::algebra::Use;
use crate::bulk::{Lazy, Lists, Marks, Subset, UnionFind, par};
use crate::exact::{Kernel, Point};
use crate::model::{Error, Labels, Model, Origin, SEALING_ROUNDS, Split};

/// All of an arrangement that does not depend on the ring.
#[derive(Debug)]
pub(super) struct Geometry<const D: usize> {
    pub(super) kernel: Kernel<D>,
    pub(super) fine: Fine<D>,
    pub(super) coordinates: Vec<[f64; D]>,
    pub(super) measures: Vec<f64>,
    /// `levels[p - 1]` has the boundary of each `p`-cell.
    pub(super) levels: Vec<Lists<Use>>,
    /// The boundary of the outer cell.
    pub(super) outer: Vec<Use>,
    pub(super) provenance: Provenance,
    pub(super) labels: Vec<Labels>,
    pub(super) report: Report,
    pub(super) index: Lazy<Index<D>>,
    pub(super) membership: Lazy<Result<Membership, Error>>,
    /// For each input facet, the facets that it covers, oriented as it is.
    pub(super) images: Lazy<Lists<Use>>,
}

pub(super) fn arrange<const D: usize>(model: &Model<D>, options: &Options) -> Result<Geometry<D>, Error> {
    let (split, mut partition) = sealed_partition(model, options)?;
    let Split { kernel, origins, first_facets, tolerance, census, .. } = split;

    options.tell("measure", 0.0);
    let facets_of = std::mem::take(&mut partition.skeleton.facets_of);
    if origins.len() > facets_of.len() {
        // Each copy of a piece is an origin of all its facets.
        options.budget().spend(origins.iter().map(|(piece, _)| facets_of[*piece as usize].len()).sum())?;
    }
    let mut provenance = Provenance::new(facets_of, origins, first_facets, partition.skeleton.facets().len());
    if census.seamed > 0 {
        open_cancelled_facets(&mut partition, provenance.origins());
    }
    let mut cells = partition.boundaries(false);
    let mut measures = measure(
        &kernel,
        &partition.skeleton.soup.points,
        &partition.skeleton.levels,
        &cells,
        partition.cells,
    );
    let origins = (census.sealed > 0).then(|| provenance.origins());
    let is_tube = |facet: usize| {
        origins.is_some_and(|all| !all[facet].is_empty() && all[facet].iter().all(|origin| origin.is_tube))
    };
    let unmerged = can_heal(&kernel, tolerance)
        .then(|| merge_slivers(&kernel, &mut partition, (&cells, &mut measures), tolerance, is_tube))
        .flatten();
    if unmerged.is_some() {
        cells = partition.boundaries(false);
    }

    let Partition { skeleton: Skeleton { soup, levels, owners, .. }, cell_of, .. } = partition;
    let separates = |facet: usize| cell_of[2 * facet] != cell_of[2 * facet + 1];
    let has_seams = census.seamed > 0 || unmerged.is_some();
    let (dissolved, merged) = if has_seams {
        options.tell("dissolve", 0.0);
        let (corners, origins) = (Marks::new(soup.points.len()), provenance.origins());
        par::each(soup.pieces.corners.items().len(), |i| {
            corners.mark(soup.pieces.corners.items()[i].index())
        });
        let is_absorbed =
            |facet: usize| is_tube(facet) || unmerged.as_ref().is_some_and(|all| all.separated(facet));
        let is_live = par::map(owners.len(), |facet| {
            separates(facet) || !(origins[facet].is_empty() || is_absorbed(facet))
        });
        Seams {
            points: &soup.points,
            corners: &corners,
            origins,
            tolerance: tolerance.max(kernel.round_off()),
        }
        .dissolve(&levels, is_live)
    } else {
        Default::default()
    };

    options.tell("regularize", 0.0);
    let whole = if has_seams { &dissolved } else { &levels };
    let exists = |facet: usize| !has_seams || !whole[D - 2][facet].is_empty();
    let dangling = par::count(owners.len(), |facet| !separates(facet) && exists(facet));
    let facets =
        Subset::new(owners.len(), |facet| (options.keep_dangling || separates(facet)) && exists(facet));
    let mut cells = renumber(cells, &facets, has_seams);
    let outer = cells.pop();
    let Regular { kept, levels: mut finished } = closure(whole, soup.points.len(), &facets);
    let fine =
        Fine { points: soup.points, levels, owners, touched: soup.touched, cell_of, unmerged, merged, kept };
    let vertex = |vertex: usize| fine.points[fine.kept[0].members()[vertex] as usize];
    if has_seams && tolerance > 2.0 * kernel.round_off() {
        // Faces that were visibly bent have lost their seams, so measure what is left.
        let flattened =
            measure(&kernel, &par::map(fine.kept[0].len(), vertex), &finished, &cells, cells.len());
        measures.iter_mut().zip(flattened).filter(|(_, new)| *new > 0.0).for_each(|(old, new)| *old = new);
    }
    finished.push(cells);

    let (slivers, sliver_measure) =
        fine.unmerged.as_ref().map_or((0, 0.0), |all| (all.sliver_count(), all.measure));
    if let Some(unmerged) = &fine.unmerged {
        let whole = |facet: usize| {
            fine.finished(D - 1, facet).map(|facet| fine.kept[D - 1].members()[facet] as usize)
        };
        let normal = |facet: usize| kernel.gauge(fine.plane(facet)).normal;
        provenance.heirs =
            unmerged.heirs((&fine.points, &fine.levels, provenance.origins()), normal, whole, tolerance);
    }
    let is_drastic = 10 * census.collapsed > provenance.first_facets()[model.shapes().len()]
        || 100.0 * sliver_measure > measures.iter().sum()
        || (100.0 * tolerance > kernel.diameter() && census.welded + census.sealed + slivers > 0);
    Ok(Geometry {
        coordinates: par::map(fine.kept[0].len(), |i| vertex(i).at),
        labels: model.shapes().iter().map(|shape| shape.labels.clone()).collect(),
        report: Report { tolerance, census, dangling, slivers, is_drastic },
        levels: finished,
        kernel,
        fine,
        measures,
        outer,
        provenance,
        index: Lazy::default(),
        membership: Lazy::default(),
        images: Lazy::default(),
    })
}

/// Whether to seal and merge. Slivers are told by their measures, so those must not underflow.
fn can_heal<const D: usize>(kernel: &Kernel<D>, tolerance: f64) -> bool {
    tolerance > 0.0 && kernel.tube_radius(tolerance).powi(D as i32) >= f64::MIN_POSITIVE
}

/// Runs the recursion, and again on a repaired input if it noticed near misses.
fn sealed_partition<const D: usize>(
    model: &Model<D>,
    options: &Options,
) -> Result<(Split<D>, Partition<D>), Error> {
    let run = |mut split: Split<D>, may_seal: bool| {
        options.tell("index", 0.0);
        let engine = Engine {
            kernel: &split.kernel,
            options,
            tolerance: if may_seal && can_heal(&split.kernel, split.tolerance) {
                split.tolerance
            } else {
                0.0
            },
        };
        let mut partition =
            engine.arrange(engine.whole(std::mem::take(&mut split.corners), &split.ridges))?;
        partition.skeleton.soup.misses = engine.misses_to_seal(&mut partition.skeleton.soup);
        Ok::<_, Error>((split, partition))
    };
    options.tell("split", 0.0);
    let (mut result, mut misses) = (run(Split::new(model, options.tolerance, &[])?, true)?, Vec::new());
    for rounds_left in (0..if D == 2 { SEALING_ROUNDS } else { 1 }).rev() {
        if result.1.skeleton.soup.misses.is_empty() {
            break;
        }
        options.tell("split", 0.0);
        misses.append(&mut result.1.skeleton.soup.misses);
        misses.sort_unstable();
        misses.dedup();
        let repaired = Split::new(model, options.tolerance, &misses)?;
        if repaired.census.sealed > 0 {
            drop(result);
            result = run(repaired, rounds_left > 0)?;
        }
    }
    Ok(result)
}

/// The measures of the first `count` of some top cells.
fn measure<const D: usize>(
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
