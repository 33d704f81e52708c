//! Outlines that are drawn more than once. Under the even-odd rule two copies would cancel.
//!
//! A wall that two outlines share is drawn twice too, and must cancel. So a segment is a repeat only with its whole
//! outline.

use std::collections::{HashMap, HashSet};

use crate::bulk::{UnionFind, ascending};

/// Points are taken for one if they round to one multiple of this share of the largest coordinate.
const GRAIN: f64 = 1e-12;

/// A segment, and the number of the entity that it is of.
pub(super) type Stroke = ([[f64; 2]; 2], usize);

/// For each of some segments, which are in order of their entities: whether it repeats an earlier one.
pub(super) fn repeats(strokes: &[Stroke]) -> Vec<bool> {
    let unit = GRAIN
        * strokes
            .iter()
            .flat_map(|(ends, _)| ends.as_flattened())
            .fold(f64::MIN_POSITIVE, |most, x| x.abs().max(most));
    let mut numbers = HashMap::new();
    let mut number = |at: [f64; 2]| {
        let next = numbers.len();
        *numbers.entry(at.map(|x| (x / unit).round() as i64)).or_insert(next)
    };
    let ends = Vec::from_iter(strokes.iter().map(|(ends, _)| ends.map(&mut number)));
    let edge = |i: usize| [ends[i][0].min(ends[i][1]), ends[i][0].max(ends[i][1])];

    // First, closed entities that are the same.
    let (mut is_repeat, mut loops) = (Vec::new(), HashSet::new());
    for entity in strokes.chunk_by(|a, b| a.1 == b.1) {
        let own = is_repeat.len()..is_repeat.len() + entity.len();
        let is_closed = entity.len() > 2 && ends[own.start][0] == ends[own.end - 1][1];
        is_repeat.resize(own.end, is_closed && !loops.insert(ascending(own.map(edge))));
    }

    // Then connected lines that are all drawn again, or that close up when each is taken once.
    let left = Vec::from_iter((0..strokes.len()).filter(|&i| !is_repeat[i] && ends[i][0] != ends[i][1]));
    let mut copies = HashMap::<[usize; 2], (usize, usize)>::new();
    left.iter().for_each(|&i| copies.entry(edge(i)).or_insert((i, 0)).1 += 1);
    let (parts, mut is_odd) = (UnionFind::<usize>::new(numbers.len()), vec![false; numbers.len()]);
    for &[a, b] in copies.keys() {
        parts.union(a, b);
        [a, b].into_iter().for_each(|end| is_odd[end] ^= true);
    }
    let open =
        HashSet::<usize>::from_iter((0..is_odd.len()).filter(|&end| is_odd[end]).map(|end| parts.find(end)));
    let single = HashSet::<usize>::from_iter(
        copies.iter().filter(|(_, (_, count))| *count == 1).map(|([end, _], _)| parts.find(*end)),
    );
    for i in left {
        let part = parts.find(ends[i][0]);
        is_repeat[i] = copies[&edge(i)].0 != i && !(open.contains(&part) && single.contains(&part));
    }
    is_repeat
}
