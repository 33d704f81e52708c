//! The faces of a convex polytope, from which hyperplanes pass through which corners. It takes no arithmetic.

use smallvec::SmallVec;

use crate::exact::Plane;

/// The hyperplanes of a polytope, each with the number of corners on it.
pub(crate) struct Incidence {
    planes: SmallVec<[(Plane, u32); 24]>,
    corners: u32,
}

/// Whether a short list has a hyperplane. It has no branch to mispredict.
#[inline(always)]
pub(crate) fn has(planes: &[Plane], plane: Plane) -> bool {
    planes.iter().fold(false, |found, &other| found | (other == plane))
}

/// Those that pass through all of some corners.
#[inline]
fn common<'a>(mut corners: impl Iterator<Item = &'a [Plane]>) -> SmallVec<[Plane; 16]> {
    let mut common = SmallVec::from_slice(corners.next().unwrap_or_default());
    corners.for_each(|through| common.retain(|plane| has(through, *plane)));
    common
}

impl Incidence {
    #[inline]
    pub(crate) fn new<'a>(corners: impl Iterator<Item = &'a [Plane]>) -> Self {
        let mut all = Self { planes: SmallVec::new(), corners: 0 };
        for through in corners {
            all.corners += 1;
            for &plane in through {
                match all.planes.iter_mut().find(|(other, _)| *other == plane) {
                    Some((_, count)) => *count += 1,
                    None => all.planes.push((plane, 1)),
                }
            }
        }
        all
    }

    /// The number of corners on a hyperplane.
    #[inline]
    fn count(&self, plane: Plane) -> u32 {
        self.planes.iter().find(|(other, _)| *other == plane).map_or(0, |(_, count)| *count)
    }

    #[inline]
    pub(crate) fn is_on(&self, plane: Plane) -> bool {
        self.corners > 0 && self.count(plane) == self.corners
    }

    #[inline]
    pub(crate) fn touches(&self, plane: Plane) -> bool {
        self.count(plane) > 0
    }

    /// The hyperplanes that contain it, the latest first.
    #[inline]
    pub(crate) fn equations(&self) -> impl Iterator<Item = Plane> {
        self.planes.iter().rev().filter(|(_, count)| *count == self.corners).map(|(plane, _)| *plane)
    }

    /// The hyperplanes that bound it within its own flat.
    #[inline]
    pub(crate) fn bounds(&self) -> impl Iterator<Item = Plane> {
        self.planes.iter().filter(|(_, count)| *count < self.corners).map(|(plane, _)| *plane)
    }

    /// One of its bounds for each wall. It has these corners, and a dimension unless that is given as 0.
    #[inline]
    pub(crate) fn walls<'a>(
        &self,
        corners: impl Iterator<Item = &'a [Plane]> + Clone,
        dimension: usize,
    ) -> impl Iterator<Item = Plane> {
        let fewest = self.equations().count() + dimension;
        let is_simple = corners.clone().all(|through| through.len() == fewest);
        self.bounds().filter(move |&plane| {
            is_simple || {
                let count = self.count(plane);
                let outdoes =
                    |other: Plane| !self.is_on(other) && (self.count(other), plane) > (count, other);
                count as usize >= dimension
                    && !common(corners.clone().filter(|through| has(through, plane))).into_iter().any(outdoes)
            }
        })
    }
}

/// That of the polytope with some corners, whose hyperplanes are in `space` dimensions. It is at most `most`.
#[inline]
pub(crate) fn dimension_of<'a>(
    corners: impl ExactSizeIterator<Item = &'a [Plane]> + Clone,
    space: usize,
    most: usize,
) -> usize {
    if corners.len() <= 3 {
        return corners.len() - 1;
    }
    let most = most.min(corners.len() - 1);
    if most == 2 || common(corners.clone()).len() + most <= space {
        return most;
    }
    by_walls(corners.collect())
}

/// A largest proper face is a wall.
fn by_walls(mut corners: Vec<&[Plane]>) -> usize {
    let mut steps = 0;
    while corners.len() > 3 {
        let incidence = Incidence::new(corners.iter().copied());
        let Some(wall) = incidence.bounds().max_by_key(|&plane| incidence.count(plane)) else {
            return steps + 1;
        };
        corners.retain(|through| has(through, wall));
        steps += 1;
    }
    steps + corners.len() - 1
}

/// Whether some of the corners of a polytope are all those of a face.
pub(crate) fn is_a_face<'a>(
    some: impl ExactSizeIterator<Item = &'a [Plane]>,
    all: impl Iterator<Item = &'a [Plane]>,
) -> bool {
    let count = some.len();
    count == 1 || {
        let planes = common(some);
        all.filter(|through| planes.iter().all(|&plane| has(through, plane))).count() == count
    }
}
