//! Axis-parallel boxes, singly and by the leaf.

use std::array;

use crate::exact::PieceId;
use crate::spatial::hulls::Hulls;

/// The most pieces in a leaf.
pub(super) const LEAF: usize = 16;

/// The low and the high end of a box along each axis: see [`Bounds::coarse`].
pub(crate) type Coarse<const D: usize> = [[f32; 2]; D];

/// A closed box round nearest coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds<const D: usize> {
    pub(crate) low: [f64; D],
    pub(crate) high: [f64; D],
}

impl<const D: usize> Bounds<D> {
    pub(crate) const EMPTY: Self = Self { low: [f64::INFINITY; D], high: [f64::NEG_INFINITY; D] };

    #[inline(always)]
    pub(crate) fn join(mut self, other: &Self) -> Self {
        for a in 0..D {
            self.low[a] = if other.low[a] < self.low[a] { other.low[a] } else { self.low[a] };
            self.high[a] = if other.high[a] > self.high[a] { other.high[a] } else { self.high[a] };
        }
        self
    }

    #[inline(always)]
    pub(crate) fn around(points: impl Iterator<Item = [f64; D]>) -> Self {
        let mut bounds = Self::EMPTY;
        for at in points {
            bounds = bounds.join(&Self { low: at, high: at });
        }
        bounds
    }

    #[inline(always)]
    pub(crate) fn of(hulls: Hulls<'_, D>, piece: PieceId) -> Self {
        Self::around(hulls.corners(piece).iter().map(|&id| hulls.at(id)))
    }

    pub(crate) fn contains(&self, other: &Self) -> bool {
        (0..D).all(|a| self.low[a] <= other.low[a] && other.high[a] <= self.high[a])
    }

    #[inline(always)]
    pub(crate) fn meets(&self, other: &Self) -> bool {
        (0..D).fold(true, |all, a| all & (self.low[a] <= other.high[a]) & (other.low[a] <= self.high[a]))
    }

    #[inline(always)]
    pub(crate) fn widened(self, by: f64) -> Self {
        Self { low: array::from_fn(|a| self.low[a] - by), high: array::from_fn(|a| self.high[a] + by) }
    }

    #[inline]
    pub(crate) fn sides(&self) -> [f64; D] {
        array::from_fn(|a| self.high[a] - self.low[a])
    }

    pub(crate) fn longest_side(&self) -> f64 {
        self.sides().into_iter().fold(0.0, f64::max)
    }

    /// As a box of no size.
    pub(crate) fn middle(&self) -> Self {
        let at = array::from_fn(|a| 0.5 * (self.low[a] + self.high[a]));
        Self { low: at, high: at }
    }

    /// The largest magnitude of a coordinate.
    pub(crate) fn largest(&self) -> f64 {
        self.low.iter().chain(&self.high).fold(0.0, |most, x| x.abs().max(most))
    }

    /// In `f32`, from an origin near the model. That keeps order, so boxes that meet still do.
    #[inline(always)]
    pub(crate) fn coarse(&self, origin: &[f64; D]) -> Coarse<D> {
        array::from_fn(|a| [(self.low[a] - origin[a]) as f32, (self.high[a] - origin[a]) as f32])
    }
}

/// The coarse boxes of some pieces, laid out so that one box is tested against all of them at once.
#[derive(Clone)]
pub(super) struct Leaf<const D: usize> {
    /// NaN, which meets nothing, where there is no piece.
    low: [[f32; LEAF]; D],
    high: [[f32; LEAF]; D],
    pub(super) pieces: [PieceId; LEAF],
}

impl<const D: usize> Leaf<D> {
    pub(super) const EMPTY: Self =
        Self { low: [[f32::NAN; LEAF]; D], high: [[f32::NAN; LEAF]; D], pieces: [PieceId(0); LEAF] };

    #[inline]
    pub(super) fn set(&mut self, i: usize, piece: PieceId, coarse: Coarse<D>) {
        self.pieces[i] = piece;
        (0..D).for_each(|a| [self.low[a][i], self.high[a][i]] = coarse[a]);
    }

    #[inline(always)]
    pub(super) fn coarse(&self, i: usize) -> Coarse<D> {
        array::from_fn(|a| [self.low[a][i], self.high[a][i]])
    }

    /// The pieces, from place `first` on, whose boxes meet a coarse box.
    #[inline(always)]
    pub(super) fn meeting(&self, coarse: &Coarse<D>, first: usize) -> Others<'_> {
        let mut bits: [u32; LEAF] = array::from_fn(|i| 1 << i);
        for (a, &[low, high]) in coarse.iter().enumerate() {
            for (i, bit) in bits.iter_mut().enumerate() {
                *bit &= u32::from((self.low[a][i] <= high) & (low <= self.high[a][i])).wrapping_neg();
            }
        }
        Others { pieces: &self.pieces, places: bits.iter().fold(0, |all, bit| all | bit) >> first << first }
    }
}

/// Some of the pieces of a leaf.
#[derive(Clone)]
pub(crate) struct Others<'a> {
    pieces: &'a [PieceId; LEAF],
    /// A bit for each.
    places: u32,
}

impl Others<'_> {
    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.places == 0
    }

    /// Those that pass a test.
    #[inline]
    pub(crate) fn keeping(mut self, test: impl Fn(PieceId) -> bool) -> Self {
        let mut rest = self.clone();
        while let Some(place) = rest.next_place() {
            self.places ^= u32::from(!test(self.pieces[place])) << place;
        }
        self
    }

    /// Those that are also among some others of the same leaf.
    #[inline(always)]
    pub(super) fn among(self, others: &Self) -> Self {
        Self { places: self.places & others.places, ..self }
    }

    #[inline(always)]
    pub(super) fn next_place(&mut self) -> Option<usize> {
        let place = self.places.trailing_zeros() as usize;
        (self.places != 0).then(|| self.places &= self.places - 1).map(|()| place % LEAF)
    }
}

impl Iterator for Others<'_> {
    type Item = PieceId;

    #[inline(always)]
    fn next(&mut self) -> Option<PieceId> {
        self.next_place().map(|place| self.pieces[place])
    }
}
