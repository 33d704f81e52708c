//! A soup in the plane or in space as one cycle for each unit.

use std::ops::Range;

use super::covers::is_a_cover;
use crate::algebra::signed_sum;
use crate::arrangement::UnitId;
use crate::bulk::{Lists, Loops, Table, id, par};
use crate::exact::PieceId;
use crate::model::{Origin, Soup, open_surfaces};
use crate::spatial::{Bounds, Coarse};

id! {
    /// A term of one of the cycles. They are in order of unit.
    TermId
}

/// A piece, with its sign in a cycle.
pub(super) struct Term<const D: usize> {
    pub(super) piece: PieceId,
    pub(super) sign: i32,
    pub(super) bounds: Coarse<D>,
}

pub(super) struct Cycles<const D: usize> {
    pub(super) terms: Table<TermId, Term<D>>,
    /// Those of each unit.
    pub(super) ranges: Table<UnitId, Range<u32>>,
    /// What the coarse boxes are measured from.
    pub(super) origin: [f64; D],
}

impl<const D: usize> Cycles<D> {
    /// Unless some facet is of no unit, or some unit cancels or does not close up.
    pub(super) fn new(soup: &Soup<D>, unit_of: &[Option<UnitId>], units: usize) -> Option<Self> {
        if soup.metadata.diagnostics.tangled > 0 || unit_of.contains(&None) {
            return None;
        }
        let unit = |origin: &Origin| {
            unit_of[origin.facet as usize].filter(|_| !is_a_cover(origin)).map_or(units as u32, |unit| unit.0)
        };
        let all = &soup.metadata.origins;
        let own = Lists::group(units + 1, all.len(), |i, pairs| {
            pairs.push((unit(&all[i].1), (all[i].0, if all[i].1.reversed { -1 } else { 1 })))
        });
        if par::count(units, |unit| cancels(&own[unit])) > 0
            || open_surfaces(soup, &unit, units + 1).iter().any(|unit| unit < units)
        {
            return None;
        }

        let origin = soup.points.get(soup.points.len() / 2)?.at;
        let terms = TermId::table(own.starts()[units] as usize, |term| {
            let (piece, sign) = own.items()[term.index()];
            let corners = soup.kernel.pieces()[piece].iter().map(|&corner| *soup.kernel.vertex(corner));
            Term { piece, sign, bounds: Bounds::around(corners).coarse(&origin) }
        });
        let ranges = UnitId::table(units, |unit| own.starts()[unit.index()]..own.starts()[unit.index() + 1]);
        Some(Self { terms, ranges, origin })
    }
}

/// Whether some pieces with signs add up to nothing. Mostly the first shows that they do not.
fn cancels(terms: &[(PieceId, i32)]) -> bool {
    terms.iter().filter(|(piece, _)| *piece == terms[0].0).map(|(_, sign)| sign).sum::<i32>() == 0
        && signed_sum(terms.iter().copied()).is_empty()
}
