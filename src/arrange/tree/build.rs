//! Building the tree.

use std::array;
use std::ops::Range;

use super::bounds::{LEAF, Leaf};
use super::bundle::Bundle;
use super::{Bounds, Tree};
use crate::arrange::soup::{PieceId, Soup};
use crate::bulk::par;
use crate::exact::steepest_axis;

/// Up to this many pieces are left in the order they come in, which is along the first axis.
const FEW: usize = 64;

/// The pieces that fit the cache, with their points.
const SLAB: usize = 16384;

/// A node is crowded if it has this many pieces, and they average a quarter of its size or more.
const CROWD: usize = 128;

impl<const D: usize> Tree<D> {
    /// Its pairs include those that are within `reach` of each other.
    pub(in crate::arrange) fn new(soup: &Soup<D>, reach: f64) -> Self {
        let n = soup.pieces.len();
        let count = n.div_ceil(LEAF).next_power_of_two();
        let bounds =
            |piece: usize| Bounds::around(soup.pieces.corners[piece].iter().map(|&id| soup.point(id).at));
        let mut order = Vec::new();
        if n > FEW {
            let mut centres = par::map(n, |piece| {
                let bounds = bounds(piece);
                (array::from_fn(|a| bounds.low[a] + bounds.high[a]), PieceId::new(piece))
            });
            let width = |piece: PieceId| bounds(piece.index()).sides()[0];
            halve::<D>(&mut centres, 1, n, count.ilog2(), Some(&width));
            order = par::map(n, |place| centres[place].1);
        }
        let piece = |place: usize| order.get(place).copied().unwrap_or(PieceId::new(place));
        let origin = soup.points.get(soup.points.len() / 2).map_or([0.0; D], |point| point.at);

        // Beside each node's box, the sum of the sizes of its pieces.
        let (mut leaves, mut nodes) =
            (par::filled(count, Leaf::EMPTY), par::filled(2 * count, (Bounds::EMPTY, 0.0)));
        par::tasks(
            leaves.chunks_mut(64).zip(nodes[count..].chunks_mut(64)).collect(),
            |task, (leaves, nodes)| {
                for (node, (leaf, (all, sizes))) in (count + 64 * task..).zip(leaves.iter_mut().zip(nodes)) {
                    if n > SLAB {
                        soup.warm(share(node, n).map(piece));
                    }
                    for (i, piece) in share(node, n).map(piece).enumerate() {
                        let bounds = bounds(piece.index()).widened(0.5 * reach);
                        leaf.set(i, piece, bounds.coarse(&origin));
                        (*all, *sizes) = (all.join(&bounds), *sizes + size(&bounds));
                    }
                }
            },
        );
        for node in (1..count).rev() {
            let [(a, a_sizes), (b, b_sizes)] = [nodes[2 * node], nodes[2 * node + 1]];
            nodes[node] = (a.join(&b), a_sizes + b_sizes);
        }

        let mut is_crowded = vec![false; if n < CROWD { 0 } else { 2 * count }];
        for node in 1..is_crowded.len() {
            let (pieces, (bounds, sizes)) = (share(node, n).len(), &nodes[node]);
            is_crowded[node] =
                is_crowded[node / 2] || (pieces >= CROWD && 4.0 * sizes > pieces as f64 * size(bounds));
        }
        let bundle =
            |node: usize| is_crowded[node].then(|| Box::new(Bundle::new(soup, &order[share(node, n)])));
        let bundles = match is_crowded.contains(&true) {
            true => par::chunks(is_crowded.len(), 64 + 2 * count * usize::from(n < 1024), |nodes| {
                Vec::from_iter(nodes.map(bundle))
            })
            .concat(),
            false => Vec::new(),
        };
        let Bounds { low, high } = nodes[1].0;
        let margin = reach + 1e-13 * low.iter().chain(&high).fold(1e-280, |a: f64, x| a.max(x.abs()));
        Self { nodes: par::map(nodes.len(), |node| nodes[node].0), leaves, origin, bundles, margin }
    }
}

#[inline]
fn size<const D: usize>(bounds: &Bounds<D>) -> f64 {
    bounds.sides().iter().sum()
}

/// The places of the pieces below a node, out of `n`.
#[inline]
fn share(node: usize, n: usize) -> Range<usize> {
    let (level, nth) = (node.ilog2(), (node - (1 << node.ilog2())) as u64);
    ((nth * n as u64) >> level) as usize..(((nth + 1) * n as u64) >> level) as usize
}

/// Orders the pieces below a node by splitting them at the median of their widest axis, repeatedly.
///
/// While they are still in order along the first axis, as their points are in memory, `width` gives
/// their extent along it. Many narrow pieces are split as they lie, into slabs that fit the cache.
fn halve<const D: usize>(
    centres: &mut [([f64; D], PieceId)],
    node: usize,
    n: usize,
    levels: u32,
    width: Option<&(dyn Fn(PieceId) -> f64 + Sync)>,
) {
    const SAMPLE: usize = 24;
    if levels == 0 {
        return;
    }
    let sample = || centres.iter().step_by(centres.len().div_ceil(SAMPLE));
    // Centres are doubled, so a half of the node is a quarter of this wide.
    let spread = Bounds::around(sample().map(|(centre, _)| *centre)).sides();
    let width = width.filter(|width| {
        centres.len() > SLAB
            && 12.0 * sample().map(|(_, piece)| width(*piece)).sum::<f64>() < SAMPLE as f64 * spread[0]
    });
    let (middle, is_large) = (share(2 * node, n).len(), centres.len() > par::GRAIN / 4);
    if width.is_none() {
        let axis = steepest_axis(&spread) % D;
        centres.select_nth_unstable_by(middle, |(a, _), (b, _)| a[axis].total_cmp(&b[axis]));
    }
    let (left, right) = centres.split_at_mut(middle);
    let below = |half: usize, centres| halve(centres, 2 * node + half, n, levels - 1, width);
    if is_large {
        par::tasks(vec![left, right], below);
    } else {
        below(0, left);
        below(1, right);
    }
}
