//! Boundaries before they have coefficients: lists of oriented cells.

use std::ops::Neg;

use crate::bulk::Lists;

/// A cell taken with a sign, which is the low bit. Uses sort by cell, positive first.
///
/// A use of a facet is also one of its two sides: that of the cell whose boundary holds this use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Use(pub(crate) u32);

impl Use {
    #[inline]
    pub(crate) fn new(cell: usize, negative: bool) -> Self {
        Self((cell as u32) << 1 | u32::from(negative))
    }

    #[inline]
    pub(crate) fn positive(cell: usize) -> Self {
        Self::new(cell, false)
    }

    #[inline]
    pub(crate) fn negative(cell: usize) -> Self {
        Self::new(cell, true)
    }

    #[inline]
    pub(crate) fn cell(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Its place in a table with two entries for each cell.
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn sign(self) -> i8 {
        if self.is_negative() { -1 } else { 1 }
    }

    /// Another cell with the same sign.
    #[inline]
    pub(crate) fn of(self, cell: u32) -> Self {
        Self(cell << 1 | self.0 & 1)
    }

    #[inline]
    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Neg for Use {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        self.negated_if(true)
    }
}

/// The sorted `uses` less the opposite pairs, which are slits. No use may be repeated.
#[inline]
pub(crate) fn cancel(mut uses: &[Use]) -> impl Iterator<Item = Use> {
    std::iter::from_fn(move || {
        while let [a, b, rest @ ..] = uses
            && a.cell() == b.cell()
        {
            uses = rest;
        }
        uses.split_off_first().copied()
    })
}

/// Whether the boundaries of some cells, given in `walls`, sum to zero over the integers.
pub(crate) fn is_cycle(boundary: &[Use], walls: &Lists<Use>) -> bool {
    let oriented = |wall: &Use| {
        let negative = wall.is_negative();
        walls[wall.cell()].iter().map(move |ridge| ridge.negated_if(negative))
    };
    let mut ridges: Vec<_> = boundary.iter().flat_map(oriented).collect();
    ridges.sort_unstable();
    ridges
        .chunk_by(|a, b| a.cell() == b.cell())
        .all(|same| same.iter().map(|u| i64::from(u.sign())).sum::<i64>() == 0)
}
