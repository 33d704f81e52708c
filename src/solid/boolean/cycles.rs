//! A soup in the plane or in space as one cycle for each unit.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use crate::arrangement::UnitId;
use crate::bulk::{Loops, Table, id, mixed, par};
use crate::exact::{PieceId, VertexId};
use crate::model::Soup;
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
    /// Unless some facet is of no unit, or some unit cancels or does not plainly close up, corner to corner.
    pub(super) fn new(soup: &Soup<D>, unit_of: &[Option<UnitId>], units: usize) -> Option<Self> {
        if soup.ledger.census.tangled > 0 || unit_of.contains(&None) {
            return None;
        }
        let origins = &soup.ledger.origins;
        let first = |unit: u32| {
            origins.partition_point(|(_, origin)| unit_of[origin.facet as usize] < Some(UnitId(unit))) as u32
        };
        let ranges = UnitId::table(units, |unit| first(unit.0)..first(unit.0 + 1));

        let origin = soup.points.get(soup.points.len() / 2)?.at;
        let pieces = soup.kernel.pieces();
        let terms = TermId::table(origins.len(), |term| {
            let (piece, given) = origins[term.index()];
            let bounds = Bounds::around(pieces[piece].iter().map(|&corner| *soup.kernel.vertex(corner)));
            Term { piece, sign: if given.reversed { -1 } else { 1 }, bounds: bounds.coarse(&origin) }
        });

        let key = RandomState::new().hash_one(0);
        let sums = par::map(terms.len(), |term| {
            let Term { piece, sign, .. } = terms[TermId::new(term)];
            [mixed(u64::from(piece.0) ^ key), fingerprint(&pieces[piece], key)]
                .map(|it| it.wrapping_mul(sign as u64))
        });
        let is_closed = |range: &Range<u32>| {
            let own = &sums[range.start as usize..range.end as usize];
            let [chain, boundary] =
                [0, 1].map(|i| own.iter().fold(0, |sum: u64, term| sum.wrapping_add(term[i])));
            chain != 0 && boundary == 0
        };
        ranges.iter().all(is_closed).then_some(Self { terms, ranges, origin })
    }
}

/// The sum over the boundary of a segment or a polygon of a number for each wall, which is drawn at random by
/// `key` and changes sign with the wall. A sum of these is 0 for a cycle, and otherwise about once in 2⁶⁴ runs.
#[inline]
fn fingerprint(corners: &[VertexId], key: u64) -> u64 {
    let drawn = |high: VertexId, low: VertexId| mixed((u64::from(high.0) << 32 | u64::from(low.0)) ^ key);
    if let [from, to] = *corners {
        return drawn(to, to).wrapping_sub(drawn(from, from));
    }
    let mut from = corners[corners.len() - 1];
    corners.iter().fold(0, |sum: u64, &to| {
        let from = std::mem::replace(&mut from, to);
        let edge = drawn(from.max(to), from.min(to));
        sum.wrapping_add(if from < to { edge } else { edge.wrapping_neg() })
    })
}
