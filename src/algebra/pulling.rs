//! The pulling triangulation: a face is the cone from its apex over its other walls, and so is each of those.

use smallvec::SmallVec;

/// Room for the corners of a simplex in eight dimensions.
type Apexes<V> = SmallVec<[V; 9]>;

/// One of the terms that a face is the sum of.
pub(crate) enum Pulled<'a, F, V> {
    /// By its corners, and whether their order is against the face.
    Simplex(&'a [V], bool),
    /// From an apex over a wall.
    Cone(V, F),
}

/// The faces of some cells. If the apex of each depends on that face alone, the simplices of neighbours conform.
pub(crate) trait Pull {
    type Face;
    type Vertex: Copy + PartialEq;

    fn terms(&self, face: Self::Face, visit: impl FnMut(Pulled<'_, Self::Face, Self::Vertex>));

    /// Calls `visit(corners, negative)` for each simplex of a face. The apexes come first, from the top down.
    fn pull(&self, face: Self::Face, visit: &mut impl FnMut(&[Self::Vertex], bool)) {
        pull_under(self, face, &mut Apexes::new(), visit);
    }
}

fn pull_under<P: Pull + ?Sized>(
    faces: &P,
    face: P::Face,
    apexes: &mut Apexes<P::Vertex>,
    visit: &mut impl FnMut(&[P::Vertex], bool),
) {
    let depth = apexes.len();
    faces.terms(face, |term| {
        match term {
            Pulled::Simplex(corners, _) if apexes.last().is_some_and(|apex| corners.contains(apex)) => {}
            Pulled::Simplex(corners, negative) => {
                corners.iter().for_each(|&corner| apexes.push(corner));
                visit(apexes, negative);
            }
            Pulled::Cone(apex, wall) => {
                apexes.push(apex);
                pull_under(faces, wall, apexes, visit);
            }
        }
        apexes.truncate(depth);
    });
}
