//! From a draft to the finished cells.

use super::dissolve::Seams;
use super::draft::{Draft, measure};
use super::fine::Fine;
use super::glue::Skeleton;
use super::locate::Index;
use super::nest::Partition;
use super::provenance::Provenance;
use super::regularize::{Regular, closure, renumber};
use super::slivers::merge_slivers;
use super::{Membership, Options, Report};
use crate::algebra::Use;
use crate::bulk::{Lazy, Lists, Marks, Subset, par};
use crate::exact::Kernel;
use crate::model::{Error, Model};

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
    pub(super) model: Model<D>,
    /// The vertices of the kernel that healing has made.
    pub(super) added: Option<Subset>,
    pub(super) report: Report,
    pub(super) index: Lazy<Index<D>>,
    pub(super) membership: Lazy<Result<Membership, Error>>,
    /// For each input facet, the facets that it covers, oriented as it is.
    pub(super) images: Lazy<Lists<Use>>,
    pub(super) advice: Lazy<Option<f64>>,
}

/// Merges the slivers, dissolves the seams, and drops what separates nothing.
pub(super) fn finish<const D: usize>(draft: Draft<D>, model: &Model<D>, options: &Options) -> Geometry<D> {
    let Draft {
        kernel,
        mut partition,
        mut provenance,
        mut cells,
        mut measures,
        slivers,
        added,
        tolerance,
        census,
    } = draft;
    let unmerged = (!slivers.is_empty())
        .then(|| merge_slivers(&kernel, &mut partition, (&cells, &mut measures), &slivers));
    if unmerged.is_some() {
        cells = partition.boundaries(false);
    }

    let Partition { skeleton: Skeleton { soup, levels, owners, .. }, cell_of, .. } = partition;
    let separates = |facet: usize| cell_of[2 * facet] != cell_of[2 * facet + 1];
    let has_seams = census.has_seams::<D>() || unmerged.is_some();
    let (dissolved, merged) = if has_seams {
        options.tell("dissolve", 0.0);
        let (corners, origins) = (Marks::new(soup.points.len()), provenance.origins());
        par::each(soup.pieces.corners.items().len(), |i| {
            let corner = soup.pieces.corners.items()[i].index();
            let added = added.as_ref().zip(soup.points[corner].vertex());
            if !added.is_some_and(|(added, vertex)| added.contains(vertex.index())) {
                corners.mark(corner);
            }
        });
        let is_absorbed = |facet: usize| unmerged.as_ref().is_some_and(|all| all.separated(facet));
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

    if let Some(unmerged) = &fine.unmerged {
        let whole = |facet: usize| {
            fine.finished(D - 1, facet).map(|facet| fine.kept[D - 1].members()[facet] as usize)
        };
        let normal = |facet: usize| kernel.gauge(fine.plane(facet)).normal;
        provenance.heirs =
            unmerged.heirs((&fine.points, &fine.levels, provenance.origins()), normal, whole, tolerance);
    }
    let mut report =
        Report { tolerance, census, dangling, slivers: slivers.len(), is_drastic: false, precision: None };
    let lost = fine.unmerged.as_ref().map_or([0.0; 2], |all| [all.measure, all.thickest]);
    report.judge(&kernel, provenance.input_count(), measures.iter().sum(), lost);
    Geometry {
        coordinates: par::map(fine.kept[0].len(), |i| vertex(i).at),
        model: model.clone(),
        added,
        report,
        levels: finished,
        kernel,
        fine,
        measures,
        outer,
        provenance,
        index: Lazy::default(),
        membership: Lazy::default(),
        images: Lazy::default(),
        advice: Lazy::default(),
    }
}
