//! Cutting a convex polytope by a hyperplane. The caller does all the arithmetic.

use smallvec::SmallVec;

use super::incidence::{Incidence, dimension_of, has};
use crate::algebra::{Pull, Pulled};
use crate::exact::{Plane, Sign};

/// The hyperplanes through a corner, among those that bound or contain a polytope. Those that
/// bound it face inwards.
pub(crate) type Planes = SmallVec<[Plane; 8]>;

#[derive(Debug)]
pub(crate) struct Corner<T> {
    pub(crate) at: T,
    pub(crate) through: Planes,
}

impl<T: Clone> Clone for Corner<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self { at: self.at.clone(), through: Planes::from_slice(&self.through) }
    }
}

/// A polytope described twice, by its corners and by its hyperplanes. Which of them meet is enough
/// to find every face, with no arithmetic.
#[derive(Clone, Debug)]
pub(crate) struct Polytope<T> {
    pub(crate) corners: Vec<Corner<T>>,
}

/// What a cut keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Keep {
    #[default]
    On,
    OnAndAbove,
}

/// What a cut has left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cut {
    Whole,
    /// A proper face, or nothing.
    Face,
    /// The hyperplane went through it.
    Part,
}

impl<T> Default for Polytope<T> {
    fn default() -> Self {
        Self { corners: Vec::new() }
    }
}

impl<T> FromIterator<Corner<T>> for Polytope<T> {
    fn from_iter<I: IntoIterator<Item = Corner<T>>>(corners: I) -> Self {
        Self { corners: corners.into_iter().collect() }
    }
}

impl<T> Corner<T> {
    /// Whether it is known to lie on a hyperplane, whichever way that faces.
    #[inline]
    pub(crate) fn is_on(&self, plane: Plane) -> bool {
        self.through.iter().any(|other| other.unsigned() == plane.unsigned())
    }
}

impl<T: Clone> Polytope<T> {
    /// Keeps a part, which may be empty. `crossing` is given the ends of an edge, the upper one first.
    ///
    /// An edge lies on at least `edge` hyperplanes. That only saves time, and may be given as 0.
    #[inline]
    pub(crate) fn cut(
        &mut self,
        (plane, keep): (Plane, Keep),
        edge: usize,
        side: impl Fn(&Corner<T>) -> Sign,
        crossing: impl Fn([&T; 2]) -> T,
    ) -> Cut {
        let sides: SmallVec<[Sign; 32]> = self.corners.iter().map(side).collect();
        let is_kept = |side: Sign| side.is_zero() || (keep == Keep::OnAndAbove && side.is_positive());
        if sides.iter().all(|&side| is_kept(side)) {
            return Cut::Whole;
        }
        let old = sides.len();
        let on_side =
            |sign: Sign| sides.iter().enumerate().filter(move |(_, side)| **side == sign).map(|(i, _)| i);
        for above in on_side(Sign::Positive) {
            for below in on_side(Sign::Negative) {
                let [above, below] = [&self.corners[above], &self.corners[below]];
                let is_shared = |plane: &Plane| has(&below.through, *plane);
                if above.through.iter().filter(|plane| is_shared(plane)).count() < edge {
                    continue;
                }
                let mut through = Planes::from_iter(above.through.iter().copied().filter(is_shared));
                // Two corners end an edge if no third lies on all that they share.
                let is_on_all =
                    |corner: &&Corner<T>| through.iter().all(|&plane| has(&corner.through, plane));
                if above.through.len().min(below.through.len()) == edge + 1 && through.len() == edge
                    || self.corners[..old].iter().filter(is_on_all).count() == 2
                {
                    through.push(plane);
                    self.corners.push(Corner { at: crossing([&above.at, &below.at]), through });
                }
            }
        }
        let is_crossed = sides.contains(&Sign::Positive) && sides.contains(&Sign::Negative);
        let mut sides = sides.iter();
        self.corners.retain_mut(|corner| {
            let Some(&side) = sides.next() else { return true };
            if side.is_zero() && !corner.is_on(plane) {
                corner.through.push(plane);
            }
            is_kept(side)
        });
        if is_crossed { Cut::Part } else { Cut::Face }
    }

    /// The hyperplanes through each corner.
    #[inline]
    pub(crate) fn throughs(&self) -> impl ExactSizeIterator<Item = &[Plane]> + Clone {
        self.corners.iter().map(|corner| &corner.through[..])
    }

    pub(crate) fn incidence(&self) -> Incidence {
        Incidence::new(self.throughs())
    }

    /// Its faces of one dimension less, each with a hyperplane that it lies on.
    pub(crate) fn walls(&self) -> Vec<(Plane, Self)> {
        let on = |plane: Plane| {
            self.corners.iter().filter(|corner| has(&corner.through, plane)).cloned().collect()
        };
        self.incidence().walls(self.throughs(), 0).map(|plane| (plane, on(plane))).collect()
    }

    /// Calls `visit` with the places of the corners of simplices that tile it, given its dimension. They are cones from its
    /// first corner over those of its walls.
    pub(crate) fn simplices(&self, dimension: usize, visit: &mut dyn FnMut(&[usize])) {
        self.pull((dimension, (0..self.corners.len()).collect()), &mut |corners, _| visit(corners));
    }

    /// It must not be empty.
    pub(crate) fn dimension(&self) -> usize {
        dimension_of(self.throughs(), 0, usize::MAX)
    }

    /// With something else at each corner.
    pub(crate) fn map<U>(&self, change: impl Fn(&Corner<T>) -> U) -> Polytope<U> {
        self.corners
            .iter()
            .map(|corner| Corner { at: change(corner), through: corner.through.clone() })
            .collect()
    }
}

/// A face is a dimension and the places of some corners. One of too few dimensions runs out of them, and adds nothing.
impl<T> Pull for Polytope<T> {
    type Face = (usize, SmallVec<[usize; 8]>);
    type Vertex = usize;

    fn terms(&self, (dimension, face): Self::Face, mut visit: impl FnMut(Pulled<'_, Self::Face, usize>)) {
        if face.len() == dimension + 1 {
            return visit(Pulled::Simplex(&face, false));
        } else if face.len() <= dimension || dimension == 0 {
            return;
        }
        let mut tried = Planes::from_slice(&self.corners[face[0]].through);
        for (first, &corner) in face.iter().enumerate().skip(1) {
            // A wall is met first at its first corner. Two hyperplanes through that may leave the same one.
            let mut walls = SmallVec::<[_; 4]>::new();
            for &plane in &self.corners[corner].through {
                if !has(&tried, plane) {
                    tried.push(plane);
                    let is_on_it = |it: &usize| has(&self.corners[*it].through, plane);
                    let wall = face[first..].iter().copied().filter(is_on_it).collect();
                    if !walls.contains(&wall) {
                        walls.push(wall);
                    }
                }
            }
            walls.into_iter().for_each(|wall| visit(Pulled::Cone(face[0], (dimension - 1, wall))));
        }
    }
}
