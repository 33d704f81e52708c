//! Winding numbers for facets that disagree about them.
//!
//! Each facet says by how much the number steps across it, and its vote is weighed by its area. Regions are given
//! numbers from the outside in, first the one whose best number has the most weight. Then, in sweeps, each takes
//! the number that most of the weight round it asks for, given those of its neighbours.

use std::collections::{BTreeMap, BinaryHeap};

use crate::bulk::{Lists, compact};

/// The most sweeps. A change always lowers the weight of the facets that disagree, so they end by themselves,
/// mostly after one or two. Stopping sooner leaves valid numbers, which a few more facets may disagree with.
const SWEEPS: usize = 8;

/// What one facet says of the two regions beside it.
pub(super) struct Ballot {
    pub(super) regions: [usize; 2],
    /// The winding number of the first region less that of the second.
    pub(super) step: i32,
    /// The weight of its vote.
    pub(super) trust: f64,
}

/// Each region with its winding number. That of `outside` is 0.
pub(super) fn vote(outside: usize, ballots: &[Ballot]) -> Vec<(usize, i32)> {
    let mut places = Vec::from_iter(ballots.iter().flat_map(|ballot| ballot.regions).chain([outside]));
    let regions = compact(&mut places);
    let outside = places[places.len() - 1];
    // For each region: a neighbour, how much more is wound round that, and the trust in it.
    let neighbours = Lists::group(regions.len(), ballots.len(), |i, pairs| {
        let Ballot { step, trust, .. } = ballots[i];
        let [a, b] = places.as_chunks().0[i];
        if a != b {
            pairs.extend([(a as u32, (b, -step, trust)), (b as u32, (a, step, trust))]);
        }
    });

    let mut settled = vec![None; regions.len()];
    let mut tallies = BTreeMap::<(usize, i32), f64>::new();
    let mut leaders = BinaryHeap::from([(0, outside, 0)]);
    while let Some((_, region, winding)) = leaders.pop() {
        if settled[region].is_none() {
            settled[region] = Some(winding);
            for &(other, step, trust) in
                neighbours[region].iter().filter(|(other, ..)| settled[*other].is_none())
            {
                let tally = tallies.entry((other, winding + step)).or_default();
                *tally += trust;
                leaders.push((tally.to_bits(), other, winding + step));
            }
        }
    }

    let mut windings = Vec::from_iter(settled.into_iter().map(Option::unwrap_or_default));
    for _ in 0..SWEEPS {
        let mut is_stable = true;
        for region in (0..regions.len()).filter(|&region| region != outside) {
            let mut tallies = BTreeMap::from([(windings[region], 0.0)]);
            for &(other, step, trust) in &neighbours[region] {
                *tallies.entry(windings[other] - step).or_default() += trust;
            }
            let own = tallies[&windings[region]];
            if let Some((better, _)) =
                tallies.into_iter().filter(|&(_, tally)| tally > own).max_by(|a, b| a.1.total_cmp(&b.1))
            {
                windings[region] = better;
                is_stable = false;
            }
        }
        if is_stable {
            break;
        }
    }
    regions.into_iter().zip(windings).collect()
}
