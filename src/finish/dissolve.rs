//! Dissolving seams, and the lower cells that only they caused.

use super::draft::Draft;
use super::provenance::Origins;
use crate::algebra::{Use, cancel, fans, vertices_of, wall_count};
use crate::bulk::{Job, Lists, Loops, Marks, Subset, UnionFind, par};
use crate::engine::FacetId;
use crate::exact::PointId;
use crate::spatial::Frame;

/// A draft, and what its cells below the top have been merged into, if it had any seams.
pub(crate) struct Dissolved<const D: usize> {
    pub(super) draft: Draft<D>,
    pub(super) merged: Option<Merged>,
}

/// Cells keep their numbers. The least of those that were merged takes all their walls, and keeps its
/// orientation. The others are left with no walls, and nothing uses them.
#[derive(Default)]
pub(super) struct Merged {
    /// `levels[p - 1]` has the walls of each `p`-cell.
    pub(super) levels: Vec<Lists<Use>>,
    /// `leasts[p - 1]` has, for each `p`-cell, the least that it was merged with.
    pub(super) leasts: Vec<Vec<u32>>,
}

pub(crate) fn dissolve_seams<const D: usize>(draft: Draft<D>, job: &Job) -> Dissolved<D> {
    let has_seams = draft.census.has_seams::<D>() || draft.fine.unmerged.is_some();
    let merged = has_seams.then(|| {
        job.begin("dissolve");
        Seams::new(&draft).dissolve()
    });
    Dissolved { draft, merged }
}

/// What tells a seam from a true feature.
struct Seams<'a, const D: usize> {
    draft: &'a Draft<D>,
    origins: &'a Origins,
    /// The points that are corners of input pieces, and were not made by healing.
    corners: Marks<PointId>,
}

impl<'a, const D: usize> Seams<'a, D> {
    fn new(draft: &'a Draft<D>) -> Self {
        let corners = Marks::new(draft.fine.points.len());
        par::each(draft.corners.items().len(), |i| {
            let corner = draft.corners.items()[i];
            let added = draft.added.as_ref().zip(draft.fine.points[corner].vertex());
            if !added.is_some_and(|(added, vertex)| added.contains(vertex)) {
                corners.mark(corner);
            }
        });
        Self { draft, origins: draft.provenance.origins(), corners }
    }

    /// Merges cells across seams, from the facets down.
    fn dissolve(&self) -> Merged {
        let fine = &self.draft.fine;
        // A facet that was cancelled, or that went with a sliver, counts as absent.
        let is_present = |facet: FacetId| {
            fine.cells.separates(facet)
                || !(self.origins[facet].is_empty() || fine.unmerged_cells().separates(facet))
        };
        let mut is_live = FacetId::table(fine.facet_count(), is_present).into_inner();
        let mut merged = Merged::default();
        for p in (1..D).rev() {
            let cells = &fine.levels[p - 1];
            let fans = fans(cells, wall_count(&fine.levels[..p], fine.points.len()));
            let mut joints = par::map(fans.len(), |wall| self.joint(p, wall, &fans[wall], &is_live));
            let (level, leasts) = loop {
                if let Some(merged) = merge(cells, &is_live, &fans, &mut joints) {
                    break merged;
                }
            };
            is_live = par::map(fans.len(), |wall| {
                joints[wall].is_none() && fans[wall].iter().any(|cell| is_live[cell.cell()])
            });
            if let Some(above) = merged.levels.first_mut() {
                drop_merged_walls(above, &level);
            }
            merged.levels.insert(0, level);
            merged.leasts.insert(0, leasts);
        }
        point_edges_upwards(&mut merged.levels);
        merged
    }

    /// The two `p`-cells of the fan round a wall, if it is a seam between them.
    #[inline]
    fn joint(&self, p: usize, wall: usize, fan: &[Use], is_live: &[bool]) -> Option<[Use; 2]> {
        let mut live = fan.iter().copied().filter(|cell| is_live[cell.cell()]);
        let (Some(a), Some(b), None) = (live.next(), live.next(), live.next()) else { return None };
        let is_a_corner = p == 1 && self.corners.has(PointId::new(wall));
        let is_a_seam = if p == D - 1 {
            let [a, b] = [a, b].map(|side| &self.origins[FacetId::of(side)]);
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_patch_of(b))
        } else {
            fan.len() > 2 && (p == 1 || (const { D > 3 } && self.are_flat(p, [a, b])))
        };
        (is_a_seam && !is_a_corner).then_some([a, b])
    }

    /// Whether two `p`-cells lie in one flat of their own dimension: to within the tolerance or round-off,
    /// and at a tolerance of 0, exactly.
    fn are_flat(&self, p: usize, cells: [Use; 2]) -> bool {
        let Draft { kernel, fine, tolerance, .. } = self.draft;
        let vertices = vertices_of::<PointId>(&fine.levels[..p], cells.map(Use::cell));
        let points = vertices.into_iter().map(|vertex| &fine.points[vertex]);
        if *tolerance == 0.0 {
            return kernel.dimension_of(points) == p;
        }
        let points = Vec::from_iter(points.map(|point| point.at));
        Frame::fit(&points).deviation(&points, p) <= tolerance.max(kernel.round_off())
    }
}

/// Of walls that were merged, only the one that stands for them all is left in a boundary.
pub(super) fn drop_merged_walls(cells: &mut Lists<Use>, walls: &Lists<Use>) {
    *cells = Lists::build(cells.len(), |cell, kept| {
        kept.extend(cells[cell].iter().filter(|wall| !walls[wall.cell()].is_empty()))
    });
}

/// The live cells, merged across the walls that `joints` lists.
///
/// Where that would leave a cell with no boundary, with no orientation, or with the same boundary
/// as another, as round a sliver between two nearly equal faces, it withdraws those joints instead.
fn merge(
    cells: &Lists<Use>,
    is_live: &[bool],
    fans: &Lists<Use>,
    joints: &mut [Option<[Use; 2]>],
) -> Option<(Lists<Use>, Vec<u32>)> {
    // Over oriented cells, so that each joint is used once with each sign.
    let classes = UnionFind::new(2 * cells.len());
    let has_joint = Marks::new(cells.len());
    par::each(joints.len(), |wall| {
        if let Some([a, b]) = joints[wall] {
            classes.union(a, -b);
            classes.union(-a, b);
            [a, b].iter().for_each(|cell| has_joint.mark(cell.cell()));
        }
    });
    let whole = |cell: usize| classes.find(Use::positive(cell));
    let mut merged = Lists::group(cells.len(), cells.len(), |cell, pairs| {
        let whole = whole(cell);
        let walls = if is_live[cell] { &cells[cell] } else { &[] };
        let kept = walls.iter().filter(|wall| joints[wall.cell()].is_none());
        pairs.extend(kept.map(|wall| (whole.cell() as u32, wall.negated_if(whole.is_negative()))));
    });
    merged.update(|_, walls| walls.sort_unstable());

    let boundary = |cell: usize| cancel(&merged[cell]).map(Use::cell);
    let is_faulty = |cell: usize| {
        let Some(wall) = boundary(cell).min_by_key(|&wall| fans[wall].len()) else { return true };
        let mut others =
            fans[wall].iter().map(|other| whole(other.cell()).cell()).filter(|&other| other != cell);
        classes.find(Use::negative(cell)) == Use::positive(cell)
            || merged[cell].windows(2).any(|pair| pair[0] == pair[1])
            || others.any(|other| boundary(other).eq(boundary(cell)))
    };
    let faulty =
        Subset::new(cells.len(), |cell| has_joint.has(cell) && whole(cell).cell() == cell && is_faulty(cell));
    if faulty.len() == 0 {
        return Some((merged, par::map(cells.len(), |cell| whole(cell).cell() as u32)));
    }
    par::update(joints, |joint| _ = joint.take_if(|[a, _]| faulty.contains(whole(a.cell()).cell())));
    None
}

/// A merged edge is straight only up to round-off, so it may run against its least part.
fn point_edges_upwards(levels: &mut [Lists<Use>]) {
    let [edges, faces, ..] = levels else { return };
    let backwards =
        Subset::new(edges.len(), |edge| edges[edge].first().is_some_and(|end| !end.is_negative()));
    if backwards.len() > 0 {
        edges.update(|edge, ends| {
            ends.iter_mut().for_each(|end| *end = end.negated_if(backwards.contains(edge)))
        });
        par::update(faces.items_mut(), |edge| *edge = edge.negated_if(backwards.contains(edge.cell())));
    }
}
