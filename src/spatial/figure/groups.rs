//! Gathering neighbours that lie in one flat, to within a tolerance.

use super::slab::Slab;
use crate::bulk::{NONE, order_of, par};
use crate::spatial::space::Vector;

/// A group is fitted afresh only if it has grown by this factor, which keeps the work linear.
const GROWTH: f64 = 1.25;

/// For each of so many `p`-cells, the seed that its group has grown from, or [`NONE`]. All of a group is within the tolerance
/// of one flat, so a gentle curve stays a curve. Each grows from the largest seed that is left, as a thin one would lie in
/// many flats.
pub(crate) fn flat_groups<
    const D: usize,
    P: Iterator<Item = Vector<D>> + Clone,
    N: Iterator<Item = usize>,
>(
    (count, seeds): (usize, Vec<usize>),
    (p, tolerance): (usize, f64),
    places: &(impl Fn(usize) -> P + Sync),
    neighbours: impl Fn(usize) -> N + Sync,
) -> Vec<u32> {
    // On a curved surface most have no neighbour in their flats, and all the threads can find that out.
    let surveyed = par::map_costly(seeds.len(), |i| {
        let slab = Slab::through(places(seeds[i]), p);
        let mut others = neighbours(seeds[i]).filter(|&cell| cell != seeds[i]);
        (-slab.log_size, !others.any(|cell| slab.holds(places(cell), tolerance)))
    });
    let (keys, is_alone): (Vec<_>, Vec<_>) = surveyed.into_iter().unzip();
    let mut groups = vec![NONE; count];
    // The last flat that each cell was tried against, by a count of them all.
    let mut tried = vec![0; count];
    let mut flats = 0;
    for i in order_of(&keys) {
        let seed = seeds[i as usize];
        if is_alone[i as usize] && groups[seed] == NONE {
            groups[seed] = seed as u32;
        }
        if groups[seed] != NONE {
            continue;
        }
        let mut members = Vec::new();
        let mut pending = vec![seed];
        let mut fitted = 0;
        while groups[seed] == NONE || (!pending.is_empty() && members.len() as f64 >= GROWTH * fitted as f64)
        {
            let basis = if members.is_empty() { &[seed][..] } else { &members };
            let all = basis.iter().flat_map(|&cell| places(cell));
            let slab = Slab::through(all.clone(), p);
            if !members.is_empty() && !slab.holds(all, tolerance) {
                break;
            }
            fitted = members.len().max(1);
            flats += 1;
            let mut refused = Vec::new();
            while let Some(cell) = pending.pop() {
                if groups[cell] != NONE || std::mem::replace(&mut tried[cell], flats) == flats {
                    continue;
                } else if cell == seed || slab.holds(places(cell), tolerance) {
                    groups[cell] = seed as u32;
                    members.push(cell);
                    pending.extend(neighbours(cell));
                } else {
                    refused.push(cell);
                }
            }
            pending = refused;
        }
    }
    groups
}
