//! Convex polytopes of any dimension, and cutting them by hyperplanes. The caller does all the arithmetic.

use smallvec::SmallVec;

use crate::exact::{Plane, Sign};
use crate::spatial::figure::maximal;

/// The hyperplanes through a corner, among those that bound or contain a polytope. Those that
/// bound it face inwards.
pub(crate) type Planes = SmallVec<[Plane; 6]>;

#[derive(Clone)]
pub(crate) struct Corner<T> {
    pub(crate) at: T,
    pub(crate) through: Planes,
}

/// A polytope described twice, by its corners and by its hyperplanes. Which of them meet is enough
/// to find every face, with no arithmetic.
#[derive(Clone)]
pub(crate) struct Polytope<T> {
    pub(crate) corners: Vec<Corner<T>>,
}

/// What a cut keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    On,
    OnAndAbove,
}

impl<T> FromIterator<Corner<T>> for Polytope<T> {
    fn from_iter<I: IntoIterator<Item = Corner<T>>>(corners: I) -> Self {
        Self { corners: corners.into_iter().collect() }
    }
}

impl<T: Clone> Polytope<T> {
    /// Keeps a part, which may be empty. `crossing` is given the ends of an edge, the upper one first, and the
    /// hyperplanes that it lies on.
    pub(crate) fn cut(
        &mut self,
        plane: Plane,
        keep: Keep,
        side: impl Fn(&T) -> Sign,
        crossing: impl Fn([&T; 2], &[Plane]) -> T,
    ) {
        let sides: SmallVec<[Sign; 16]> = self.corners.iter().map(|corner| side(&corner.at)).collect();
        let is_kept = |side: Sign| side.is_zero() || (keep == Keep::OnAndAbove && side.is_positive());
        if sides.iter().all(|&side| is_kept(side)) {
            return;
        }
        let on_side = |sign: Sign| self.corners.iter().zip(&sides).filter(move |(_, side)| **side == sign);
        let mut crossings = Vec::new();
        for (above, _) in on_side(Sign::Positive) {
            for (below, _) in on_side(Sign::Negative) {
                let mut through: Planes =
                    above.through.iter().copied().filter(|p| below.through.contains(p)).collect();
                // Two corners end an edge if no third lies on all that they share.
                if self.corners.iter().filter(|c| through.iter().all(|p| c.through.contains(p))).count() == 2
                {
                    let at = crossing([&above.at, &below.at], &through);
                    through.push(plane);
                    crossings.push(Corner { at, through });
                }
            }
        }
        let mut sides = sides.into_iter();
        self.corners.retain_mut(|corner| {
            let side = sides.next().unwrap_or(Sign::Negative);
            if side.is_zero() && !corner.through.contains(&plane) {
                corner.through.push(plane);
            }
            is_kept(side)
        });
        self.corners.append(&mut crossings);
    }

    /// The hyperplanes that contain it, the latest first.
    pub(crate) fn equations(&self) -> impl Iterator<Item = Plane> {
        self.corners[0].through.iter().rev().copied().filter(|&plane| self.lies_on(plane))
    }

    /// The hyperplanes that bound it within its own flat.
    pub(crate) fn bounds(&self) -> Planes {
        let mut bounds: Planes =
            self.corners.iter().flat_map(|corner| corner.through.iter().copied()).collect();
        bounds.sort_unstable();
        bounds.dedup();
        bounds.retain(|&mut plane| !self.lies_on(plane));
        bounds
    }

    /// Its faces of one dimension less.
    pub(crate) fn walls(&self) -> Vec<Self> {
        let on = |plane: Plane| {
            (0..self.corners.len()).filter(|&i| self.corners[i].through.contains(&plane)).collect()
        };
        let walls = maximal(self.bounds().into_iter().map(on));
        walls.into_iter().map(|wall| wall.into_iter().map(|i| self.corners[i].clone()).collect()).collect()
    }

    pub(crate) fn dimension(&self) -> usize {
        if self.corners.len() <= 3 {
            return self.corners.len() - 1;
        }
        // A largest proper face is a wall.
        let on = |plane: Plane| self.corners.iter().filter(move |corner| corner.through.contains(&plane));
        let wall = self.bounds().into_iter().max_by_key(|&plane| on(plane).count());
        1 + wall.map_or(0, |plane| on(plane).cloned().collect::<Self>().dimension())
    }

    fn lies_on(&self, plane: Plane) -> bool {
        self.corners.iter().all(|corner| corner.through.contains(&plane))
    }
}
