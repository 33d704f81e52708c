//! Signs in a result that the tolerance was too small: narrow gaps, and slivers.

use super::fine::vertices_of;
use super::finish::Geometry;
use super::slivers::Areas;
use super::wrap::fans;
use crate::bulk::{Subset, UnionFind, par};
use crate::heal::{Gap, gaps};
use crate::model::Neighbours;

/// Nothing is looked at that is wider than this share of the model's size.
const HORIZON: f64 = 8e-3;

/// Within one closed surface, only a gap under this share of the model's size is a sign. A wider one
/// is a thin wall.
const HAIRLINE: f64 = 1e-5;

/// A sliver is thinner than this share of its breadth.
const FLAT: f64 = 1e-3;

/// So many cells are tried for slivers, the smallest first.
const CELLS: usize = 1 << 14;

pub(super) struct Signs {
    /// Of the gaps and the slivers, ascending.
    pub(super) widths: Vec<f64>,
    /// All are under this.
    pub(super) horizon: f64,
    /// How many are slivers.
    pub(super) slivers: usize,
}

impl Signs {
    pub(super) fn new<const D: usize>(geometry: &Geometry<D>) -> Self {
        let (kernel, mut widths) = (&geometry.kernel, Self::slivers(geometry));
        let (slivers, horizon) = (widths.len(), HORIZON * kernel.diameter());
        let range = [geometry.report.tolerance.max(kernel.round_off()), horizon];
        let border = border(geometry);
        if D > 3 {
            let neighbours = Neighbours::new(border.clone(), horizon);
            widths.extend(
                (0..border.len()).filter_map(|i| neighbours.of(i).map(|(_, gap)| gap).reduce(f64::min)),
            );
        } else if range[0] < horizon {
            if !border.is_empty() {
                widths.extend(gaps(kernel, &border, range).iter().map(|gap| gap.width));
            }
            widths.extend(between_surfaces(geometry, gaps(kernel, kernel.vertices(), range), &border));
        }
        widths.retain(|&width| width > 0.0);
        widths.sort_by(f64::total_cmp);
        Self { widths, horizon, slivers }
    }

    /// The thickness of each sliver.
    pub(super) fn slivers<const D: usize>(geometry: &Geometry<D>) -> Vec<f64> {
        let Geometry { kernel, levels, measures, coordinates, .. } = geometry;
        let areas = Areas { kernel, levels: &levels[..D - 1], at: |vertex: usize| coordinates[vertex] };
        let limit = FLAT * kernel.diameter();
        // To be thin, a cell this large would need an implausible boundary, so that is not measured.
        let bulky = limit * kernel.diameter().powi(D as i32 - 1);
        let mut cells = Subset::new(measures.len(), |cell| measures[cell] <= bulky).into_members();
        if cells.len() > CELLS {
            cells.select_nth_unstable_by_key(CELLS, |&cell| measures[cell as usize].to_bits());
            cells.truncate(CELLS);
        }
        let thickness = |i: usize| {
            let cell = cells[i] as usize;
            let (thickness, area) = areas.thickness(measures[cell], &levels[D - 1][cell], limit)?;
            (thickness < FLAT * area.powf(1.0 / (D - 1) as f64)).then_some(thickness)
        };
        par::map_costly(cells.len(), thickness).into_iter().flatten().collect()
    }
}

/// The vertices of the hinges that only one facet has, in order.
fn border<const D: usize>(geometry: &Geometry<D>) -> Vec<[f64; D]> {
    let fine = &geometry.fine;
    if geometry.report.dangling == 0 {
        return Vec::new();
    }
    let fans = fans(fine.facets(), fine.hinge_count());
    let vertices =
        vertices_of(&fine.levels[..D - 2], (0..fans.len()).filter(|&hinge| fans[hinge].len() == 1));
    vertices.into_iter().map(|vertex| fine.points[vertex].at).collect()
}

/// The widths of those gaps at input vertices that are hairline, or part two surfaces. Those on the
/// border have been counted already.
fn between_surfaces<const D: usize>(
    geometry: &Geometry<D>,
    mut gaps: Vec<Gap>,
    border: &[[f64; D]],
) -> Vec<f64> {
    let kernel = &geometry.kernel;
    gaps.retain(|gap| {
        let at = &kernel.vertices()[gap.point];
        border.get(border.partition_point(|other| other < at)) != Some(at)
    });
    if gaps.is_empty() {
        return Vec::new();
    }
    let (pieces, surfaces) = (kernel.pieces(), UnionFind::new(kernel.vertex_count()));
    par::each(pieces.len(), |piece| {
        pieces[piece].windows(2).for_each(|edge| surfaces.union(edge[0].0, edge[1].0))
    });
    let is_a_sign = |gap: &&Gap| {
        gap.width < HAIRLINE * kernel.diameter()
            || surfaces.find(gap.shores[0].0) != surfaces.find(gap.shores[1].0)
    };
    gaps.iter().filter(is_a_sign).map(|gap| gap.width).collect()
}
