//! A fast path: the cells of a piece that nothing cuts are its faces.

use smallvec::SmallVec;

use super::context::Engine;
use super::faces::{Incidences, Mask};
use crate::algebra::Use;
use crate::bulk::Lists;
use crate::exact::{Flat, Plane};

struct Lattice<'a> {
    faces: Incidences<'a>,
    /// For each dimension from 1 up, the corners of the faces that have been added, and the number of the first.
    known: SmallVec<[(Vec<Mask>, usize); 4]>,
    levels: &'a mut [Lists<Use>],
}

impl<const D: usize> Engine<'_, D> {
    /// Adds the faces of a piece, which spans `flat`, to the levels of some fragments.
    pub(super) fn add_faces(&self, faces: Incidences<'_>, flat: Flat<D>, levels: &mut [Lists<Use>]) {
        let all = faces.all();
        let known = levels.iter().map(|level| (Vec::new(), level.len())).collect();
        self.face(&mut Lattice { faces, known, levels }, flat, all);
    }

    /// The number of the face with some corners.
    fn face(&self, lattice: &mut Lattice<'_>, flat: Flat<D>, face: Mask) -> usize {
        let level = flat.dimension() - 1;
        let (known, first) = &lattice.known[level];
        if let Some(place) = known.iter().position(|&other| other == face) {
            return first + place;
        }
        let mut uses = SmallVec::<[Use; 16]>::new();
        if level == 0 {
            let [a, b] =
                [face.trailing_zeros(), face.ilog2()].map(|corner| lattice.faces.corners[corner as usize]);
            uses.extend([Use::negative(a.min(b).index()), Use::positive(a.max(b).index())]);
        } else {
            let parts = SmallVec::<[_; 16]>::from_iter(
                lattice
                    .faces
                    .planes
                    .iter()
                    .map(|&(plane, on)| (plane, on & face))
                    .filter(|&(_, part)| part != face),
            );
            for (i, &(inward, part)) in parts.iter().enumerate() {
                let outdoes = |(j, &(_, other)): (usize, &(Plane, Mask))| {
                    other & part == part && (other != part || j < i)
                };
                if !parts.iter().enumerate().any(outdoes)
                    && let Some(facing) = self.kernel.facing(&flat, inward)
                {
                    uses.push(Use::new(self.face(lattice, flat.on(facing), part), facing == inward));
                }
            }
        }
        lattice.known[level].0.push(face);
        lattice.levels[level].push(uses);
        lattice.levels[level].len() - 1
    }
}
