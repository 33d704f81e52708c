//! Noticing a polygon that misses another at one place: a tip over a face, or an edge across an edge.
//!
//! As in [`near`](super::near), the distances only choose how to change the input.

use nalgebra::SVector;

use super::Found;
use super::near::{Outline, REACH, vertex};
use crate::arrange::Engine;
use crate::arrange::soup::Soup;
use crate::bulk::{Subset, UnionFind, par};
use crate::exact::{PointId, Slope};
use crate::model::{BEAD_SPACING, Missed, NearMiss, Neighbours, place};

impl<const D: usize> Engine<'_, D> {
    /// Notes where the edges of a polygon come close to a piece that it does not touch.
    #[inline]
    pub(super) fn note_near_places(
        &self,
        soup: &Soup<D>,
        polygon: &[PointId],
        (corners, slope): (&[PointId], &Slope<D>),
        found: &mut Found<D>,
    ) {
        let (outline, reach) = (Outline::new(soup, corners, slope), REACH * self.tolerance);
        let raised = |id: PointId| (id, slope.scaled_height(&soup.point(id).at));
        let is_low = |height: f64| height.abs() < 2.0 * D as f64 * self.tolerance;
        let mut last = raised(polygon[polygon.len() - 1]);
        for next in polygon.iter().map(|&id| raised(id)) {
            let ((from, before), (to, after)) = (std::mem::replace(&mut last, next), next);
            if !(is_low(before) || is_low(after) || (before < 0.0) != (after < 0.0)) {
                continue;
            }
            let (a, b) = (outline.seen(&soup.point(from).at), outline.seen(&soup.point(to).at));
            let pierced = |axis: usize| a[axis] + (b[axis] - a[axis]) * (before / (before - after));
            if (is_low(before) && outline.holds(a, reach))
                || (is_low(after) && outline.holds(b, reach))
                || ((before < 0.0) != (after < 0.0) && outline.holds([pierced(0), pierced(1)], reach))
            {
                let edge = [from.min(to), from.max(to)];
                let (gap, share) = nearest(soup, edge, (corners, slope));
                if gap < self.tolerance {
                    let missed = Missed::At { share: share.to_bits(), corner: vertex(soup, corners[0]) };
                    found.misses.push((edge.map(|id| vertex(soup, id)), missed));
                }
            }
        }
    }

    /// The near misses of an arranged soup, less the places that need no bead: those within one surface,
    /// which a coarse tolerance finds all over a fine mesh, and those where the surfaces cross anyway.
    pub(in crate::arrange) fn misses_to_seal(&self, soup: &mut Soup<D>) -> Vec<NearMiss> {
        let (places, mut misses): (Vec<_>, Vec<_>) = std::mem::take(&mut soup.misses)
            .into_iter()
            .partition(|(_, missed)| matches!(missed, Missed::At { .. }));
        if places.is_empty() {
            return misses;
        }
        let surfaces = UnionFind::new(self.kernel.vertex_count());
        par::each(soup.pieces.len(), |piece| {
            for pair in soup.pieces.corners[piece].windows(2) {
                surfaces.union(vertex(soup, pair[0]).0, vertex(soup, pair[1]).0);
            }
        });
        let (places, mut points): (Vec<_>, Vec<_>) = places
            .into_iter()
            .filter_map(|(edge, missed)| match missed {
                Missed::At { share, corner } if surfaces.find(edge[0].0) != surfaces.find(corner.0) => {
                    Some(((edge, missed), place(self.kernel, edge, f64::from_bits(share))))
                }
                _ => None,
            })
            .unzip();
        points.extend(
            soup.points
                .iter()
                .filter(|point| !places.is_empty() && point.vertex().is_none())
                .map(|point| point.at),
        );
        let neighbours = Neighbours::new(points, 0.5 * BEAD_SPACING * self.tolerance);
        let clear = Subset::new(places.len(), |i| neighbours.of(i).all(|(other, _)| other < places.len()));
        misses.extend(clear.members().iter().map(|&i| places[i as usize]));
        misses
    }
}

/// The least distance from an edge to a polygon that it does not pierce, and at what share of its length.
#[cold]
fn nearest<const D: usize>(
    soup: &Soup<D>,
    edge: [PointId; 2],
    (corners, slope): (&[PointId], &Slope<D>),
) -> (f64, f64) {
    let (at, outline) = (|id: PointId| SVector::from(soup.point(id).at), Outline::new(soup, corners, slope));
    let normal = SVector::from(slope.normal).normalize();
    let over = edge.into_iter().zip([0.0, 1.0]).filter_map(|(end, share)| {
        let height = slope.height(&soup.point(end).at);
        outline.holds(outline.seen(&(at(end) - normal * height).into()), 0.0).then_some((height.abs(), share))
    });
    let beside = (0..corners.len())
        .map(|i| between_segments(edge.map(at), [corners[i], corners[(i + 1) % corners.len()]].map(at)));
    over.chain(beside).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, 0.0))
}

/// The least distance between two segments, and at what share of the first.
fn between_segments<const D: usize>(
    [a, b]: [SVector<f64, D>; 2],
    [c, d]: [SVector<f64, D>; 2],
) -> (f64, f64) {
    let (ours, theirs) = (b - a, d - c);
    // NaN, from parallel segments, becomes an end.
    let share = |offset: SVector<f64, D>, along: SVector<f64, D>| {
        Some(offset.dot(&along) / along.norm_squared())
            .filter(|&share| share > 0.0)
            .map_or(0.0, |share| share.min(1.0))
    };
    let across = ours - theirs * (ours.dot(&theirs) / theirs.norm_squared());
    let foot = c + theirs * share(a + ours * share(c - a, across) - c, theirs);
    let nearest = share(foot - a, ours);
    ((a + ours * nearest - foot).norm(), nearest)
}
