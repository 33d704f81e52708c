//! Symptoms in a result that the tolerance was too small: narrow gaps, and slivers.

use crate::algebra::{apex, far_vertex, vertices_of};
use crate::bulk::{Job, Loops, Marks, Subset, UnionFind, par};
use crate::engine::FacetId;
use crate::exact::{Kernel, PieceId, Point, PointId, VertexId};
use crate::finish::{Areas, CELLS_A_TASK, Finished};
use crate::heal;
use crate::heal::Gap;
use crate::model::Model;
use crate::spatial::{Neighbours, distance};
use crate::split::split;

/// Nothing is looked at that is wider than this share of the model's size.
const HORIZON: f64 = 8e-3;

/// Within the skin of one solid, only a gap under this share of the model's size is a symptom. A wider one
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

/// The other vertices are worth so many.
const SPARE_INNER_TESTS: usize = 1 << 15;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ailment {
    Gap,
    /// A gap at an open border.
    Leak,
    Sliver,
}

/// A gap, or a sliver.
#[derive(Clone, Copy)]
pub(super) struct Symptom<const D: usize> {
    pub(super) kind: Ailment,
    pub(super) at: [f64; D],
    pub(super) width: f64,
    /// It would have been passed over if it were this wide.
    pub(super) horizon: f64,
}

/// The gaps of a result that are wider than its tolerance. They are among a sample of its vertices.
pub(super) fn gaps<const D: usize>(finished: &Finished<D>, model: &Model<D>) -> Vec<Symptom<D>> {
    let kernel = &finished.kernel;
    let points = border(finished);
    let border = Vec::from_iter(points.iter().map(|point| point.at));
    let is_given = |vertex: VertexId| finished.added.as_ref().is_none_or(|added| !added.contains(vertex));
    let range @ [least, horizon] =
        [finished.report.tolerance.max(LEAST_ULPS * kernel.ulp()), HORIZON * kernel.diameter()];
    if const { D > 3 } {
        let neighbours = Neighbours::new(border.clone(), horizon);
        let symptom = |i: usize| {
            let width = neighbours.of(i).map(|(_, gap)| gap).reduce(f64::min).filter(|&width| width > 0.0)?;
            Some(Symptom { kind: Ailment::Leak, at: border[i], width, horizon })
        };
        return (0..border.len()).filter_map(symptom).collect();
    }
    if least >= horizon {
        return Vec::new();
    }
    // Gaps are measured from polygons of input vertices, which exact pieces are not.
    let rounded = (!finished.fine.walled.supports.is_empty()).then(|| {
        let model = model.rounded();
        split(&model, heal::weld(&model, Some(finished.report.tolerance), &Job::default())?)
    });
    let kernel = rounded.iter().flatten().next().map_or(kernel, |soup| &soup.kernel);
    let given = finished.added.as_ref().map(|_| {
        let given =
            kernel.vertices().iter().enumerate().filter(|(vertex, _)| is_given(VertexId::new(*vertex)));
        Vec::from_iter(given.map(|(_, at)| *at))
    });
    let vertices = given.as_deref().unwrap_or(kernel.vertices());
    let mut inner = heal::gaps(kernel, vertices, range, SPARE_INNER_TESTS);
    inner.retain(|gap| {
        let at = &vertices[gap.point];
        border.get(border.partition_point(|other| other < at)) != Some(at)
    });
    let mut symptoms = beyond_thin_walls(kernel, (vertices, &inner), finished.measures.len());
    symptoms.extend(heal::gaps(kernel, &border, range, SPARE_TESTS).iter().filter_map(|gap| {
        let is_a_corner = points[gap.point].vertex().is_some_and(is_given);
        let horizon = if is_a_corner { gap.horizon } else { gap.horizon.min(horizon / AT_A_CROSSING) };
        (gap.width < horizon).then_some(Symptom {
            kind: Ailment::Leak,
            at: border[gap.point],
            width: gap.width,
            horizon,
        })
    }));
    symptoms
}

/// The cells that are far thinner than they are broad.
pub(super) fn slivers<const D: usize>(finished: &Finished<D>) -> Vec<Symptom<D>> {
    let Finished { kernel, levels, measures, coordinates, .. } = finished;
    let walls = &levels[..D - 1];
    let horizon = HORIZON * kernel.diameter();
    let areas = Areas { kernel, levels: walls, at: |vertex: usize| coordinates[vertex] };
    let sliver = |cell: usize| {
        // Cells are in order of their vertices, so the first and the last of these are far apart. Nearly every
        // cell is too large for that distance to need measuring.
        let sides = &levels[D - 1][cell];
        let first = &coordinates[apex(walls, sides[0].cell())];
        let reach = |side: usize| distance(first, &coordinates[far_vertex(walls, sides[side].cell())]);
        if measures[cell] > FLAT * (2.0 * reach(0).max(reach(sides.len() - 1))).powi(D as i32) {
            return None;
        }
        let (width, area) = areas.thickness(measures[cell], sides, FLAT * kernel.diameter())?;
        let breadth = area.powf(1.0 / (D - 1) as f64);
        let horizon = horizon.min(SLIVER_HORIZON * breadth);
        (width < FLAT * breadth).then_some(Symptom { kind: Ailment::Sliver, at: *first, width, horizon })
    };
    par::concat(par::chunks(measures.len(), CELLS_A_TASK, |cells| cells.filter_map(sliver).collect()))
}

/// The vertices of the hinges that only one facet has, in order. Such a facet separates nothing.
fn border<const D: usize>(finished: &Finished<D>) -> Vec<Point<D>> {
    let fine = &finished.fine;
    if finished.report.dangling == 0 {
        return Vec::new();
    }
    let is_used = Marks::new(fine.hinge_count());
    let is_inner = Marks::new(fine.hinge_count());
    FacetId::each(fine.facet_count(), |facet| {
        if fine.cells.separates(facet) {
            fine.hinges(facet).iter().for_each(|hinge| is_inner.mark(hinge.cell()));
        }
    });
    let dangling = FacetId::those(fine.facet_count(), |facet| !fine.cells.separates(facet));
    for hinge in dangling.iter().flat_map(|facet| fine.hinges(facet)) {
        if is_used.has(hinge.cell()) { &is_inner } else { &is_used }.mark(hinge.cell());
    }
    let hinges = Subset::new(fine.hinge_count(), |hinge| is_used.has(hinge) && !is_inner.has(hinge));
    let vertices = vertices_of::<PointId>(&fine.levels[..D - 2], hinges.iter());
    vertices.into_iter().map(|vertex| fine.points[vertex]).collect()
}

/// Those of the gaps at some points that are not plainly the shape of one solid, in a result with so many cells.
fn beyond_thin_walls<const D: usize>(
    kernel: &Kernel<D>,
    (points, gaps): (&[[f64; D]], &[Gap]),
    cells: usize,
) -> Vec<Symptom<D>> {
    if gaps.is_empty() {
        return Vec::new();
    }
    let pieces = kernel.pieces();
    let surfaces = UnionFind::new(kernel.vertex_count());
    PieceId::each(pieces.len(), |piece| {
        pieces[piece].windows(2).for_each(|edge| surfaces.union(edge[0], edge[1]))
    });
    // Surfaces that make more cells than one each are parts that were put together.
    let surfaces = surfaces.classes::<usize>();
    let is_used = Marks::new(surfaces.len());
    PieceId::each(pieces.len(), |piece| is_used.mark(surfaces.of(pieces[piece][0])));
    let is_assembly = cells > is_used.subset().len();
    let symptom = |&Gap { width, horizon, is_across, corners: [a, b], point }: &Gap| {
        let is_of_two = surfaces.of(a) != surfaces.of(b) || (is_assembly && is_across);
        let horizon = if is_of_two { horizon } else { horizon.min(HAIRLINE * kernel.diameter()) };
        (width < horizon).then_some(Symptom { kind: Ailment::Gap, at: points[point], width, horizon })
    };
    gaps.iter().filter_map(symptom).collect()
}
