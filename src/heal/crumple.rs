//! Noticing where imprinting has made things worse.
//!
//! Its pieces should meet only in shared faces. Where facets cross at angles too shallow to tell from
//! touching, or many pass within one tolerance, they cross instead, and may leave the engine far more to do
//! than the input would have.

use super::plates::{Plate, PlateId, Plates};
use super::ruler::Ruler;
use super::touch;
use super::touch::Spot;
use crate::bulk::{Loops, Marks, Subset, Table, par};
use crate::exact::PieceId;
use crate::model::Soup;
use crate::spatial::Sifted;

/// If none of so many pairs cross, the rest are not tried.
const SAMPLE: usize = 1024;

/// The pieces of a facet may cross so many others for each plate that it met, and this many besides.
const CROSSINGS_A_MEETING: usize = 2;
const SPARE_CROSSINGS: usize = 16;

/// The pieces of a healed soup that were cut afresh.
pub(super) fn imprinted<const D: usize>(healed: &Soup<D>) -> Subset<PieceId> {
    let is_imprinted = Marks::new(healed.corners.len());
    par::each(healed.metadata.origins.len(), |i| {
        if let (piece, origin) = healed.metadata.origins[i]
            && origin.is_imprinted
        {
            is_imprinted.mark(piece);
        }
    });
    is_imprinted.subset()
}

/// The pairs of those that cross.
pub(super) fn crossings<const D: usize>(
    healed: &Soup<D>,
    (imprinted, pairs): (&Subset<PieceId>, &[Sifted]),
    ruler: Ruler,
) -> Vec<[PieceId; 2]> {
    let is_wanted = |pair: &&[PieceId; 2]| pair.iter().all(|piece| imprinted.contains(*piece));
    let among_every = |step: usize| {
        par::concat(par::chunks(pairs.len(), 1, |batch| {
            let Sifted { crossing, close, .. } = &pairs[batch.start];
            let mut touches = Vec::new();
            let cross = |pair: &&[PieceId; 2]| {
                let [a, b] = pair.map(|piece| Plate::of_piece(&healed.kernel, piece, ruler));
                touch::find([&a, &b], 0.0, &mut touches);
                touches.iter().any(|touch| matches!(touch.spot, Spot::Crossing(_)))
            };
            let close = close.iter().filter(is_wanted).step_by(step).filter(cross);
            crossing.iter().filter(is_wanted).chain(close).copied().collect()
        }))
    };
    let step = pairs.iter().map(|batch| batch.close.len()).sum::<usize>() / SAMPLE + 1;
    let sampled = among_every(step);
    if step == 1 || sampled.is_empty() { sampled } else { among_every(1) }
}

/// Those of the imprinted plates whose facets have few of these crossings for the plates that each met.
pub(super) fn smooth<const D: usize>(
    healed: &Soup<D>,
    crossings: &[[PieceId; 2]],
    (plates, imprinted): (&Plates, &Subset<PlateId>),
    meetings: impl Iterator<Item = [PlateId; 2]>,
) -> Subset<PlateId> {
    let mut of_piece = Table::<PieceId, _>::from(vec![0; healed.corners.len()]);
    crossings.as_flattened().iter().for_each(|piece| of_piece[*piece] += 1);
    let mut of_facet = vec![0usize; healed.metadata.first_facets[healed.metadata.first_facets.len() - 1]];
    for &(piece, origin) in &healed.metadata.origins {
        of_facet[origin.facet as usize] += of_piece[piece];
    }
    for origin in meetings.flatten().flat_map(|plate| plates.origins_of(plate)) {
        let excess = &mut of_facet[origin.facet as usize];
        *excess = excess.saturating_sub(CROSSINGS_A_MEETING);
    }
    PlateId::those(plates.len(), |plate| {
        imprinted.contains(plate)
            && plates
                .origins_of(plate)
                .iter()
                .all(|origin| of_facet[origin.facet as usize] <= SPARE_CROSSINGS)
    })
}
