//! Signs in a result that the tolerance was too small: narrow gaps, and slivers.

use super::fine::vertices_of;
use super::finish::Geometry;
use super::slivers::Areas;
use crate::algebra::Use;
use crate::bulk::{Marks, Subset, UnionFind, par};
use crate::exact::{Kernel, Point};
use crate::heal::{self, Gap};
use crate::model::{Neighbours, distance};

/// Nothing is looked at that is wider than this share of the model's size.
const HORIZON: f64 = 8e-3;

/// Within the skin of one solid, only a gap under this share of the model's size is a sign. A wider one
/// is a thin wall.
const HAIRLINE: f64 = 1e-4;

/// Where a border crosses something, it may come near a third thing by chance. So there, a gap must be this
/// many times narrower.
const AT_A_CROSSING: f64 = 4.0;

/// A gap of fewer ulps than this may be no more than the round-off in measuring it.
const LEAST_ULPS: f64 = 8.0;

/// A sliver is thinner than this share of its breadth.
const FLAT: f64 = 1e-3;

/// A tolerance that is to remove it must stay under this share.
const SLIVER_HORIZON: f64 = 4e-3;

/// An open border is the likeliest place for a gap, and is worth this many tests of a vertex against a piece.
const SPARE_TESTS: usize = 1 << 19;

/// A gap, or a sliver.
#[derive(Clone, Copy)]
pub(super) struct Sign {
    pub(super) width: f64,
    /// It would have been passed over if it were this wide.
    pub(super) horizon: f64,
}

/// The gaps of a result that are wider than its tolerance. They are among a sample of its vertices.
pub(super) fn gaps<const D: usize>(geometry: &Geometry<D>) -> Vec<Sign> {
    let (kernel, points) = (&geometry.kernel, border(geometry));
    let border = Vec::from_iter(points.iter().map(|point| point.at));
    let is_given = |vertex: usize| geometry.added.as_ref().is_none_or(|added| !added.contains(vertex));
    let range @ [least, horizon] =
        [geometry.report.tolerance.max(LEAST_ULPS * kernel.ulp()), HORIZON * kernel.diameter()];
    if D > 3 {
        let neighbours = Neighbours::new(border.clone(), horizon);
        let nearest = (0..border.len()).filter_map(|i| neighbours.of(i).map(|(_, gap)| gap).reduce(f64::min));
        return nearest.filter(|&width| width > 0.0).map(|width| Sign { width, horizon }).collect();
    }
    if least >= horizon {
        return Vec::new();
    }
    let given = geometry.added.as_ref().map(|_| {
        let given = kernel.vertices().iter().enumerate().filter(|(vertex, _)| is_given(*vertex));
        Vec::from_iter(given.map(|(_, at)| *at))
    });
    let vertices = given.as_deref().unwrap_or(kernel.vertices());
    let mut inner = heal::gaps(kernel, vertices, range, SPARE_TESTS / 16);
    inner.retain(|gap| {
        let at = &vertices[gap.point];
        border.get(border.partition_point(|other| other < at)) != Some(at)
    });
    let mut signs = beyond_thin_walls(kernel, &inner, geometry.measures.len());
    signs.extend(heal::gaps(kernel, &border, range, SPARE_TESTS).iter().filter_map(|gap| {
        let is_a_corner = points[gap.point].vertex().is_some_and(|vertex| is_given(vertex.index()));
        let horizon = if is_a_corner { gap.horizon } else { gap.horizon.min(horizon / AT_A_CROSSING) };
        (gap.width < horizon).then_some(Sign { width: gap.width, horizon })
    }));
    signs
}

/// The cells that are far thinner than they are broad.
pub(super) fn slivers<const D: usize>(geometry: &Geometry<D>) -> Vec<Sign> {
    let Geometry { kernel, levels, measures, coordinates, .. } = geometry;
    let (walls, horizon) = (&levels[..D - 1], HORIZON * kernel.diameter());
    let areas = Areas { kernel, levels: walls, at: |vertex: usize| coordinates[vertex] };
    let sliver = |cell: usize| {
        // Cells are in order of their vertices, so the first and the last of these are far apart. Nearly every
        // cell is too large for that distance to need measuring.
        let sides = &levels[D - 1][cell];
        let first = walls.iter().rev().fold(sides[0], |cell, level| level[cell.cell()][0]);
        let last = |side: Use| {
            walls.iter().rev().fold(side, |cell, level| level.items()[level.range(cell.cell()).end - 1])
        };
        let reach =
            |side: usize| distance(&coordinates[first.cell()], &coordinates[last(sides[side]).cell()]);
        if measures[cell] > FLAT * (2.0 * reach(0).max(reach(sides.len() - 1))).powi(D as i32) {
            return None;
        }
        let (width, area) = areas.thickness(measures[cell], sides, FLAT * kernel.diameter())?;
        let breadth = area.powf(1.0 / (D - 1) as f64);
        (width < FLAT * breadth).then_some(Sign { width, horizon: horizon.min(SLIVER_HORIZON * breadth) })
    };
    par::concat(par::chunks(measures.len(), 512, |cells| cells.filter_map(sliver).collect()))
}

/// The vertices of the hinges that only one facet has, in order. Such a facet separates nothing.
fn border<const D: usize>(geometry: &Geometry<D>) -> Vec<Point<D>> {
    let (fine, facets) = (&geometry.fine, geometry.fine.facets());
    if geometry.report.dangling == 0 {
        return Vec::new();
    }
    let separates = |facet: usize| fine.cell_of[2 * facet] != fine.cell_of[2 * facet + 1];
    let (is_used, is_inner) = (Marks::new(fine.hinge_count()), Marks::new(fine.hinge_count()));
    par::each(facets.len(), |facet| {
        if separates(facet) {
            facets[facet].iter().for_each(|hinge| is_inner.mark(hinge.cell()));
        }
    });
    let dangling = Subset::new(facets.len(), |facet| !separates(facet));
    for hinge in dangling.members().iter().flat_map(|&facet| &facets[facet as usize]) {
        if is_used.has(hinge.cell()) { &is_inner } else { &is_used }.mark(hinge.cell());
    }
    let hinges = Subset::new(fine.hinge_count(), |hinge| is_used.has(hinge) && !is_inner.has(hinge));
    let vertices = vertices_of(&fine.levels[..D - 2], hinges.members().iter().map(|&hinge| hinge as usize));
    vertices.into_iter().map(|vertex| fine.points[vertex]).collect()
}

/// Those of some gaps that are not plainly the shape of one solid, in a result with so many cells.
fn beyond_thin_walls<const D: usize>(kernel: &Kernel<D>, gaps: &[Gap], cells: usize) -> Vec<Sign> {
    if gaps.is_empty() {
        return Vec::new();
    }
    let (pieces, surfaces) = (kernel.pieces(), UnionFind::new(kernel.vertex_count()));
    par::each(pieces.len(), |piece| {
        pieces[piece].windows(2).for_each(|edge| surfaces.union(edge[0].0, edge[1].0))
    });
    // Surfaces that make more cells than one each are parts that were put together.
    let surfaces = surfaces.classes();
    let is_assembly = cells > surfaces.len();
    let sign = |&Gap { width, horizon, is_across, shores: [a, b], .. }: &Gap| {
        let is_of_two = surfaces.of[a.index()] != surfaces.of[b.index()] || (is_assembly && is_across);
        let horizon = if is_of_two { horizon } else { horizon.min(HAIRLINE * kernel.diameter()) };
        (width < horizon).then_some(Sign { width, horizon })
    };
    gaps.iter().filter_map(sign).collect()
}
