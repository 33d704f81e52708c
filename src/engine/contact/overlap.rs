//! The contact of two polygons in space that are coplanar, or are not both plain.

use super::found::Found;
use crate::engine::context::Engine;
use crate::engine::problem::Problem;
use crate::exact::{PieceId, Plane, PointId};
use crate::spatial::{Clipped, Estimated};

impl<const D: usize> Engine<'_, D> {
    /// Cuts one piece by the hyperplane of the other, and then by each of its walls.
    pub(super) fn clipped_contact(&self, problem: &Problem<D>, pieces: [PieceId; 2], found: &mut Found<D>) {
        let hulls = problem.hulls();
        let [other, mut contact] = pieces.map(|piece| problem.walled.polytope(self.kernel, hulls, piece));
        contact.intersect(self.kernel, hulls, &other);
        if contact.corners.is_empty() || pieces.iter().all(|&piece| is_a_side(hulls.corners(piece), &contact))
        {
            return;
        }
        let ids =
            Vec::from_iter(contact.corners.iter().map(|corner| {
                corner.at.id().unwrap_or_else(|| found.add(self.kernel.corner(&corner.through)))
            }));
        let supports = pieces.map(|piece| problem.pieces.planes[piece]);
        let mut hand = |ends: [PointId; 2], lines: &[Plane]| {
            for (host, support) in pieces.into_iter().zip(supports) {
                let flat = problem.flat.on(support);
                let mut lines = lines.iter().filter(|&&line| !flat.is_on(line));
                let line = lines.find_map(|&line| self.kernel.facing(&flat, line));
                found.traces.push(ends, line.expect("a segment lies on a line"));
                found.hosts.push(host);
            }
        };
        let incidence = contact.incidence();
        match ids[..] {
            [dot] => pieces.into_iter().for_each(|host| found.dot(host, dot)),
            [from, to] => hand([from, to], &Vec::from_iter(incidence.equations())),
            // Where two pieces overlap, the walls of the overlap divide them.
            _ => {
                for wall in incidence.walls(contact.throughs(), 2) {
                    let mut ends = contact.corners.iter().zip(&ids).filter(|(corner, _)| corner.is_on(wall));
                    hand([(); 2].map(|()| *ends.next().expect("a wall has two ends").1), &[wall]);
                }
            }
        }
    }
}

/// Whether a contact is a corner or an edge of a polygon.
fn is_a_side<const D: usize>(polygon: &[PointId], contact: &Clipped<D>) -> bool {
    let place = |site: &Estimated<D>| polygon.iter().position(|&corner| Some(corner) == site.id());
    match &contact.corners[..] {
        [corner] => place(&corner.at).is_some(),
        [from, to] => place(&from.at)
            .zip(place(&to.at))
            .is_some_and(|(from, to)| [1, polygon.len() - 1].contains(&from.abs_diff(to))),
        _ => false,
    }
}
