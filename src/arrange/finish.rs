//! From a model to the finished cells: the top level of the recursion, and what follows it.

use super::dissolve::Seams;
use super::fine::Fine;
use super::glue::Skeleton;
use super::locate::Index;
use super::nest::Partition;
use super::provenance::Provenance;
use super::regularize::{Regular, closure, renumber};
use super::simplices::Sides;
use super::{Engine, Membership, Options, Report};
use crate::algebra::Use;
use crate::bulk::{Lazy, Lists, Marks, Subset, UnionFind, par};
use crate::exact::Kernel;
use crate::model::{Error, Labels, Model, Origin, Split};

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
    /// The fine facets that stand for those that separate nothing, whether or not those are kept.
    pub(super) dangling: Vec<u32>,
    pub(super) provenance: Provenance,
    pub(super) labels: Vec<Labels>,
    pub(super) report: Report,
    pub(super) index: Lazy<Index<D>>,
    pub(super) membership: Lazy<Result<Membership, Error>>,
    /// For each input facet, the facets that it covers, oriented as it is.
    pub(super) images: Lazy<Lists<Use>>,
}

pub(super) fn arrange<const D: usize>(model: &Model<D>, options: &Options) -> Result<Geometry<D>, Error> {
    options.tell("split", 0.0);
    let Split { kernel, corners, ridges, origins, first_facets, tolerance, census } =
        Split::new(model, options.tolerance)?;
    options.tell("index", 0.0);
    let engine = Engine { kernel: &kernel, options };
    let mut partition = engine.arrange(engine.whole(corners, &ridges));

    options.tell("measure", 0.0);
    let facets_of = std::mem::take(&mut partition.skeleton.facets_of);
    let provenance = Provenance::new(facets_of, origins, first_facets, partition.skeleton.facets().len());
    let has_seams = census.seamed > 0;
    if has_seams {
        open_cancelled_facets(&mut partition, provenance.origins());
    }
    let cells = partition.boundaries(false);
    let Partition { skeleton: Skeleton { soup, levels, owners, .. }, cell_of, cells: bounded } = partition;
    let measure =
        |cell: usize| kernel.volume(&soup.points, &Sides::<D> { levels: &levels, sides: &cells[cell] });
    let measures =
        par::concat(par::chunks(bounded, bounded.div_ceil(256), |range| range.map(measure).collect()));

    let (dissolved, merged) = if has_seams {
        options.tell("dissolve", 0.0);
        let corners = Marks::new(soup.points.len());
        par::each(soup.pieces.corners.items().len(), |i| {
            corners.mark(soup.pieces.corners.items()[i].index())
        });
        let tolerance = tolerance.max(kernel.round_off());
        Seams { points: &soup.points, corners: &corners, origins: provenance.origins(), tolerance }
            .dissolve(&levels)
    } else {
        Default::default()
    };

    options.tell("regularize", 0.0);
    let whole = if has_seams { &dissolved } else { &levels };
    let exists = |facet: usize| !has_seams || !whole[D - 2][facet].is_empty();
    let separates = |facet: usize| cell_of[2 * facet] != cell_of[2 * facet + 1];
    let dangling = Subset::new(owners.len(), |facet| !separates(facet) && exists(facet)).into_members();
    let facets =
        Subset::new(owners.len(), |facet| (options.keep_dangling || separates(facet)) && exists(facet));
    let mut cells = renumber(cells, &facets, has_seams);
    let outer = cells.pop();
    let Regular { kept, levels: mut finished } = closure(whole, soup.points.len(), &facets);
    finished.push(cells);

    let fine = Fine { points: soup.points, levels, owners, touched: soup.touched, cell_of, merged, kept };
    Ok(Geometry {
        coordinates: par::map(fine.kept[0].len(), |vertex| {
            fine.points[fine.kept[0].members()[vertex] as usize].at
        }),
        labels: model.shapes().iter().map(|shape| shape.labels.clone()).collect(),
        report: Report { tolerance, census, dangling: dangling.len() },
        levels: finished,
        kernel,
        fine,
        measures,
        outer,
        dangling,
        provenance,
        index: Lazy::default(),
        membership: Lazy::default(),
        images: Lazy::default(),
    })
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
