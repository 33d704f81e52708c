//! The contact of two pieces, in any dimension.

use smallvec::SmallVec;

use super::found::Found;
use crate::engine::context::Engine;
use crate::engine::faces::{Incidences, Mask};
use crate::engine::polytope::Exact;
use crate::engine::problem::{Pieces, Problem};
use crate::exact::{Flat, PieceId, Plane, PointId, Sign};
use crate::spatial::Keep;

type Left = SmallVec<[(PointId, Mask); 8]>;

impl<const D: usize> Engine<'_, D> {
    /// Cuts one piece by the hyperplane of the other, and then by each of its walls.
    ///
    /// `faces` has those of each piece, if the fast paths are to be taken.
    pub(super) fn general_contact(
        &self,
        problem: &Problem<D>,
        faces: &[Option<Incidences<'_>>],
        [a, b]: [PieceId; 2],
        found: &mut Found<D>,
    ) {
        let (a, b) = if problem.pieces.plane(a).is_some() { (a, b) } else { (b, a) };
        // Two thin pieces matter only inside a third, where they will meet again.
        let Some(plane) = problem.pieces.plane(a) else { return };
        let faces = |piece: PieceId| faces.get(piece.index())?.as_ref();
        if faces(a).zip(faces(b)).is_some_and(|(a, b)| self.share_at_most_a_face(problem, [a, b])) {
            return;
        }
        let mut contact = self.polytope(problem, b);
        self.cut(&mut contact, &problem.flat, plane, Keep::On);
        if !contact.corners.is_empty() {
            for wall in self.polytope(problem, a).bounds() {
                self.cut(&mut contact, &problem.flat, wall, Keep::OnAndAbove);
            }
        }
        if contact.corners.is_empty() {
            return;
        }
        for site in contact.corners.iter_mut().map(|corner| &mut corner.at) {
            site.id = site.id.or_else(|| Some(found.add(site.point)));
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
                let ids = trace.corners.iter().filter_map(|corner| corner.at.id);
                if faces(host).is_some_and(|faces| faces.has(ids.clone().map(|id| faces.bit(id)))) {
                    continue;
                } else if dimension == 0 {
                    ids.for_each(|id| found.dot(host, id));
                } else {
                    self.push_polytope(&mut found.traces, &problem.flat.on(plane), trace, dimension);
                    found.hosts.push(host);
                }
            }
        }
    }

    /// Whether the sides of their corners show that two pieces are apart, or meet in a face of both.
    ///
    /// The contact lies in one face of each, which at first is the whole. If one of those is on or outside a
    /// hyperplane of the other piece, then the contact is in the part of it that is on that hyperplane.
    fn share_at_most_a_face(&self, problem: &Problem<D>, pieces: [&Incidences<'_>; 2]) -> bool {
        // The corners that are left of each, with their bits in the other.
        let mut left = [0, 1]
            .map(|own| Left::from_iter(pieces[own].corners.iter().map(|&id| (id, pieces[1 - own].bit(id)))));
        let mut idle = 0;
        for own in (0..2).cycle() {
            let other = pieces[1 - own];
            let before = left[own].len();
            for &(plane, on_it) in &other.planes {
                if let Some(kept) = self.kept_by(problem, plane, (on_it, other.all()), &left[own]) {
                    left[own] = kept;
                    if left[own].is_empty() || other.has(left[own].iter().map(|&(_, bit)| bit)) {
                        return true;
                    }
                }
            }
            idle = if left[own].len() < before { 0 } else { idle + 1 };
            if idle == 2 {
                break;
            }
        }
        false
    }

    /// Those of some corners that are on a hyperplane of a piece, if it keeps the others out. It has some of all the
    /// corners of that piece on it.
    fn kept_by(
        &self,
        problem: &Problem<D>,
        plane: Plane,
        (on_it, all): (Mask, Mask),
        corners: &Left,
    ) -> Option<Left> {
        let hyperplane = self.kernel.hyperplane(plane);
        let mut outside = if on_it == all { Sign::Zero } else { Sign::Negative };
        let mut keeps_out = |side: Sign| {
            outside = if outside.is_zero() { side } else { outside };
            side.is_zero() || side == outside
        };
        // Close calls come last, as they are dear.
        let mut kept = Left::new();
        for &(id, bit) in corners {
            match if bit == 0 {
                hyperplane.clear_side(&problem.points[id].at)
            } else {
                (bit & on_it == 0).then_some(Sign::Positive)
            } {
                Some(side) if !keeps_out(side) => return None,
                Some(_) => {}
                None => kept.push((id, bit)),
            }
        }
        for i in (0..kept.len()).rev() {
            let side = if kept[i].1 == 0 {
                self.kernel.side(&hyperplane, &problem.points[kept[i].0])
            } else {
                Sign::Zero
            };
            if !keeps_out(side) {
                return None;
            } else if !side.is_zero() {
                kept.swap_remove(i);
            }
        }
        Some(kept)
    }

    /// Adds a polytope of this dimension, whose corners all have numbers, to some pieces in `flat`.
    pub(in crate::engine) fn push_polytope(
        &self,
        pieces: &mut Pieces,
        flat: &Flat<D>,
        polytope: &Exact<D>,
        dimension: usize,
    ) {
        let plane = polytope
            .equations()
            .filter(|_| dimension + 1 == flat.dimension())
            .find_map(|plane| self.kernel.facing(flat, plane));
        pieces.push(polytope.corners.iter().filter_map(|corner| corner.at.id), plane.unwrap_or(Plane::NONE));
        if !self.is_plain(flat.dimension()) {
            pieces.through.extend(polytope.corners.iter().map(|corner| corner.through.clone()));
        }
    }
}
