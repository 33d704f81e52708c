//! The contact of two pieces, in any dimension.

use super::found::Found;
use crate::engine::context::Engine;
use crate::engine::polytope::{Keep, Polytope};
use crate::engine::problem::{Pieces, Problem};
use crate::exact::{Flat, PieceId, Plane};

impl<const D: usize> Engine<'_, D> {
    /// Cuts one piece by the hyperplane of the other, and then by each of its walls.
    pub(super) fn general_contact(&self, problem: &Problem<D>, a: PieceId, b: PieceId, found: &mut Found<D>) {
        let (a, b) = if problem.pieces.plane(a).is_some() { (a, b) } else { (b, a) };
        // Two thin pieces matter only inside a third, where they will meet again.
        let Some(plane) = problem.pieces.plane(a) else { return };
        let mut contact = self.polytope(problem, b);
        contact.cut(self.kernel, &problem.flat, plane, Keep::On);
        if !contact.corners.is_empty() {
            for wall in self.polytope(problem, a).bounds() {
                contact.cut(self.kernel, &problem.flat, wall, Keep::OnAndAbove);
            }
        }
        if contact.corners.is_empty() {
            return;
        }
        for corner in &mut contact.corners {
            corner.id = corner.id.or_else(|| Some(found.add(corner.point)));
        }

        // Where two pieces overlap, the walls of the overlap divide them.
        let inner = problem.flat.dimension() - 1;
        let (traces, dimension) = match contact.dimension() {
            full if full == inner => (contact.walls(), inner - 1),
            less => (vec![contact], less),
        };
        for host in [a, b] {
            let Some(plane) = problem.pieces.plane(host) else { continue };
            for trace in &traces {
                if dimension == 0 {
                    trace.corners[0].id.into_iter().for_each(|id| found.dot(host, id));
                } else {
                    self.push_polytope(&mut found.traces, &problem.flat.on(plane), trace, dimension);
                    found.hosts.push(host);
                }
            }
        }
    }

    /// Adds a polytope of this dimension, whose corners all have numbers, to some pieces in `flat`.
    pub(in crate::engine) fn push_polytope(
        &self,
        pieces: &mut Pieces,
        flat: &Flat<D>,
        polytope: &Polytope<D>,
        dimension: usize,
    ) {
        let plane = polytope
            .equations()
            .filter(|_| dimension + 1 == flat.dimension())
            .find_map(|plane| self.kernel.facing(flat, plane));
        pieces.push(polytope.corners.iter().filter_map(|corner| corner.id), plane.unwrap_or(Plane::NONE));
        if !self.is_plain(flat.dimension()) {
            pieces.through.extend(polytope.corners.iter().map(|corner| corner.through.clone()));
        }
    }
}
