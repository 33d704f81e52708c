//! Convex polytopes of any dimension, and cutting them by hyperplanes.

use smallvec::SmallVec;

use crate::exact::{Flat, Kernel, Plane, Point, PointId, Sign};
use crate::spatial::maximal;

/// The hyperplanes through a corner, among those that bound or contain a polytope. Those that
/// bound it face inwards.
pub(super) type Planes = SmallVec<[Plane; 6]>;

#[derive(Clone)]
pub(super) struct Corner<const D: usize> {
    pub(super) point: Point<D>,
    /// Its number in the problem, if it has one yet.
    pub(super) id: Option<PointId>,
    pub(super) through: Planes,
}

/// A polytope described twice, by its corners and by its hyperplanes. Which of them meet is enough
/// to find every face, with no arithmetic.
#[derive(Clone)]
pub(super) struct Polytope<const D: usize> {
    pub(super) corners: Vec<Corner<D>>,
}

/// What a cut keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    On,
    OnAndAbove,
}

impl<const D: usize> FromIterator<Corner<D>> for Polytope<D> {
    fn from_iter<I: IntoIterator<Item = Corner<D>>>(corners: I) -> Self {
        Self { corners: corners.into_iter().collect() }
    }
}

impl<const D: usize> Polytope<D> {
    /// Keeps a part, which may be empty. The polytope lies within `flat`.
    pub(super) fn cut(&mut self, kernel: &Kernel<D>, flat: &Flat<D>, plane: Plane, keep: Keep) {
        if self.corners.is_empty() {
            return;
        }
        let hyperplane = kernel.hyperplane(plane);
        let sides: SmallVec<[Sign; 16]> =
            self.corners.iter().map(|c| kernel.side(&hyperplane, &c.point)).collect();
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
                    let point = crossing(kernel, flat, [above, below], &through, plane);
                    through.push(plane);
                    crossings.push(Corner { point, id: None, through });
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
    pub(super) fn equations(&self) -> impl Iterator<Item = Plane> {
        self.corners[0].through.iter().rev().copied().filter(|&plane| self.lies_on(plane))
    }

    /// The hyperplanes that bound it within its own flat.
    pub(super) fn bounds(&self) -> Planes {
        let mut bounds: Planes =
            self.corners.iter().flat_map(|corner| corner.through.iter().copied()).collect();
        bounds.sort_unstable();
        bounds.dedup();
        bounds.retain(|&mut plane| !self.lies_on(plane));
        bounds
    }

    /// Its faces of one dimension less.
    pub(super) fn walls(&self) -> Vec<Self> {
        let on = |plane: Plane| {
            (0..self.corners.len()).filter(|&i| self.corners[i].through.contains(&plane)).collect()
        };
        let walls = maximal(self.bounds().into_iter().map(on));
        walls.into_iter().map(|wall| wall.into_iter().map(|i| self.corners[i].clone()).collect()).collect()
    }

    pub(super) fn dimension(&self) -> usize {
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

/// Where an edge, which lies on the hyperplanes `through`, crosses `plane`.
fn crossing<const D: usize>(
    kernel: &Kernel<D>,
    flat: &Flat<D>,
    ends: [&Corner<D>; 2],
    through: &[Plane],
    plane: Plane,
) -> Point<D> {
    if let [Some(a), Some(b)] = ends.map(|end| end.point.vertex()) {
        return kernel.pierce([a, b], plane);
    }
    let narrow = |line: Flat<D>, &next: &Plane| match line.dimension() {
        1 => line,
        _ => kernel.facing(&line, next).map_or(line, |next| line.on(next)),
    };
    kernel.crossing(&through.iter().fold(*flat, narrow), plane)
}
