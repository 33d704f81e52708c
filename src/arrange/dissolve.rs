//! Dissolving seams, and the lower cells that only they caused.

use super::fine::vertices_of;
use super::wrap::fans;
use crate::algebra::{Use, cancel};
use crate::bulk::{Lists, Marks, Subset, UnionFind, par};
use crate::exact::Point;
use crate::model::{Frame, Origin};

/// What tells a seam from a true feature.
pub(super) struct Seams<'a, const D: usize> {
    pub(super) points: &'a [Point<D>],
    /// The points that are corners of input pieces.
    pub(super) corners: &'a Marks,
    pub(super) origins: &'a Lists<Origin>,
    pub(super) tolerance: f64,
}

impl<const D: usize> Seams<'_, D> {
    /// Merges cells across seams, from the facets down. Facets that are not live count as absent.
    ///
    /// Cells keep their numbers. The least of those merged takes all their walls, and keeps its
    /// orientation; the others are left with no walls, and uses of them are to be ignored.
    /// Returns the new walls, and for each cell that least one.
    pub(super) fn dissolve(
        &self,
        levels: &[Lists<Use>],
        mut is_live: Vec<bool>,
    ) -> (Vec<Lists<Use>>, Vec<Vec<u32>>) {
        let (mut dissolved, mut leasts) = (Vec::new(), Vec::new());
        for p in (0..D - 1).rev() {
            let (lower, cells) = (&levels[..p], &levels[p]);
            let fans = fans(cells, lower.last().map_or(self.points.len(), Lists::len));
            let joint = |wall: usize| {
                let mut live = fans[wall].iter().copied().filter(|cell| is_live[cell.cell()]);
                let (Some(a), Some(b), None) = (live.next(), live.next(), live.next()) else { return None };
                let is_seam = if p == D - 2 {
                    let (a, b) = (&self.origins[a.cell()], &self.origins[b.cell()]);
                    (p > 0 || !self.corners.has(wall))
                        && a.len() == b.len()
                        && a.iter().zip(b).all(|(a, b)| a.is_patch_of(b))
                } else if p == 0 {
                    fans[wall].len() > 2 && !self.corners.has(wall)
                } else {
                    fans[wall].len() > 2 && self.are_flat(&levels[..=p], [a, b])
                };
                is_seam.then_some([a, b])
            };
            let mut joints = par::map(fans.len(), joint);
            let (merged, least) = loop {
                if let Some(merged) = merge(cells, &is_live, &fans, &mut joints) {
                    break merged;
                }
            };
            is_live = par::map(fans.len(), |wall| {
                joints[wall].is_none() && fans[wall].iter().any(|c| is_live[c.cell()])
            });
            dissolved.insert(0, merged);
            leasts.insert(0, least);
        }
        point_edges_upwards(&mut dissolved);
        (dissolved, leasts)
    }

    /// Whether two cells of the last of `levels` lie in one flat of their own dimension.
    fn are_flat(&self, levels: &[Lists<Use>], cells: [Use; 2]) -> bool {
        let vertices = vertices_of(levels, cells.map(Use::cell));
        let points: Vec<_> = vertices.into_iter().map(|vertex| self.points[vertex].at).collect();
        Frame::fit(&points).deviation(&points, levels.len()) <= self.tolerance
    }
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
            classes.union(a.0, (-b).0);
            classes.union((-a).0, b.0);
            [a, b].iter().for_each(|cell| has_joint.mark(cell.cell()));
        }
    });
    let whole = |cell: usize| Use(classes.find(Use::positive(cell).0));
    let mut merged = Lists::group(cells.len(), cells.len(), |cell, pairs| {
        let (whole, walls) = (whole(cell), if is_live[cell] { &cells[cell] } else { &[] });
        let kept = walls.iter().filter(|wall| joints[wall.cell()].is_none());
        pairs.extend(kept.map(|wall| (whole.cell() as u32, wall.negated_if(whole.is_negative()))));
    });
    merged.update(|_, walls| walls.sort_unstable());

    let boundary = |cell: usize| cancel(&merged[cell]).map(Use::cell);
    let is_faulty = |cell: usize| {
        let Some(wall) = boundary(cell).min_by_key(|&wall| fans[wall].len()) else { return true };
        let mut others =
            fans[wall].iter().map(|other| whole(other.cell()).cell()).filter(|&other| other != cell);
        classes.find(Use::negative(cell).0) == Use::positive(cell).0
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
