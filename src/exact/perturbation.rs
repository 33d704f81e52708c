//! A point that lies on nothing by accident. All symbolic tie-breaking is here.

use smallvec::SmallVec;

use super::point::Point;
use super::sign::Sign;

/// The point `c₀ + ε (c₁ - c₀) + ε² (c₂ - c₀) + …` over some corners, for a vanishing ε.
#[derive(Clone)]
pub(crate) struct Generic<const D: usize> {
    corners: SmallVec<[Point<D>; 5]>,
    /// Negative if it is mirrored in the first corner.
    lean: Sign,
}

impl<const D: usize> Generic<D> {
    /// It is generic within the flat that the corners span.
    pub(crate) fn new(corners: impl Iterator<Item = Point<D>>) -> Self {
        Self { corners: corners.collect(), lean: Sign::Positive }
    }

    /// Generic in all of space.
    pub(crate) fn beside(point: Point<D>) -> Self {
        let origin = Point::given([0.0; D]);
        Self::new([point, origin].into_iter().chain((0..D).map(|axis| origin.nudged(axis))))
    }

    /// On the opposite side of the first corner.
    pub(crate) fn mirrored(self) -> Self {
        Self { lean: -self.lean, ..self }
    }

    /// The first corner.
    #[inline]
    pub(crate) fn near(&self) -> &Point<D> {
        &self.corners[0]
    }

    /// The sign here of an affine function, given its sign at any corner.
    #[inline]
    pub(crate) fn sign<'a>(&'a self, at: impl Fn(&'a Point<D>) -> Sign) -> Sign {
        match at(self.near()) {
            Sign::Zero => self.break_tie(&at),
            sign => sign,
        }
    }

    #[inline(never)]
    fn break_tie<'a>(&'a self, at: &dyn Fn(&'a Point<D>) -> Sign) -> Sign {
        Sign::leading(self.corners[1..].iter().map(at)) * self.lean
    }
}
