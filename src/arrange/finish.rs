//! From a model to the finished cells: the top level of the recursion, and what follows it.

use super::dissolve::Seams;
use super::glue::Skeleton;
use super::nest::Partition;
use super::provenance::Provenance;
use super::regularize::{closure, renumber};
use super::simplices::Sides;
use super::{Engine, Options, Report};
use crate::algebra::Use;
use crate::bulk::{Lists, Marks, Subset, UnionFind, par};
use crate::exact::{Kernel, Point};
use crate::model::{Error, Model, Origin, Split};

/// All of an arrangement that does not depend on the ring.
#[derive(Debug)]
pub(super) struct Geometry<const D: usize> {
    pub(super) kernel: Kernel<D>,
    pub(super) points: Vec<Point<D>>,
    /// The point that each vertex is.
    pub(super) vertices: Vec<u32>,
    pub(super) coordinates: Vec<[f64; D]>,
    pub(super) measures: Vec<f64>,
    /// `levels[p - 1]` has the boundary of each `p`-cell.
    pub(super) levels: Vec<Lists<Use>>,
    /// The boundary of the outer cell.
    pub(super) outer: Vec<Use>,
    /// For each facet, the number that its least part had before seams were dissolved.
    pub(super) parts: Vec<u32>,
    pub(super) provenance: Provenance,
    pub(super) report: Report,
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
    let Partition { skeleton: Skeleton { soup, mut levels, .. }, cell_of, cells: bounded } = partition;
    let measure =
        |cell: usize| kernel.volume(&soup.points, &Sides::<D> { levels: &levels, sides: &cells[cell] });
    let measures =
        par::concat(par::chunks(bounded, bounded.div_ceil(256), |range| range.map(measure).collect()));

    if has_seams {
        options.tell("dissolve", 0.0);
        let corners = Marks::new(soup.points.len());
        par::each(soup.pieces.corners.items().len(), |i| {
            corners.mark(soup.pieces.corners.items()[i].index())
        });
        let tolerance = tolerance.max(kernel.round_off());
        Seams { points: &soup.points, corners: &corners, origins: provenance.origins(), tolerance }
            .dissolve(&mut levels);
    }

    options.tell("regularize", 0.0);
    let facets = &levels[D - 2];
    let exists = |facet: usize| !facets[facet].is_empty();
    let separates = |facet: usize| cell_of[2 * facet] != cell_of[2 * facet + 1];
    let dangling = par::count(facets.len(), |facet| !separates(facet) && exists(facet));
    let kept = Subset::new(facets.len(), |facet| {
        (options.keep_dangling || separates(facet)) && (!has_seams || exists(facet))
    });
    let mut cells = renumber(cells, &kept, has_seams);
    let outer = cells.pop();
    let mut regular = closure(levels, soup.points.len(), &kept);
    regular.levels.push(cells);

    let (points, vertices) = (soup.points, regular.vertices.into_members());
    let coordinates = par::map(vertices.len(), |vertex| points[vertices[vertex] as usize].at);
    let (parts, report) = (kept.into_members(), Report { tolerance, census, dangling });
    Ok(Geometry {
        kernel,
        points,
        vertices,
        coordinates,
        measures,
        levels: regular.levels,
        outer,
        parts,
        provenance,
        report,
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
