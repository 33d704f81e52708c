//! Building the tree.

use std::array;
use std::ops::Range;

use super::bounds::{Bounds, LEAF, Leaf};
use super::bundle::{Bundle, round_off_margin, valences};
use super::search::Tree;
use crate::bulk::par;
use crate::exact::{PieceId, Point, PointId, steepest_axis};
use crate::spatial::hulls::Hulls;

/// Up to this many pieces are left in the order they come in, which is along the first axis.
const FEW: usize = 64;

/// The pieces that fit the cache, with their points.
const SLAB: usize = 16384;

/// The shape of a node is judged by so many of its pieces.
const SAMPLE: usize = 24;

/// A node is crowded if it has this many pieces, and they average this share of its size or more. Their boxes must
/// also be enough to fill its own, as those of needles along an axis are not.
const CROWD: usize = 128;
const CROWDED_SIZE: f64 = 0.25;

/// So many leaves or bundles repay a task, in a tree of at least so many pieces.
const NODES_A_TASK: usize = 64;
const SHARED_PIECES: usize = 1024;

/// Splitting so many pieces repays two tasks.
const SHARED_SPLIT: usize = par::GRAIN / 4;

/// Pieces are narrow if a slab of half of them is this many times as wide as they are on average.
const NARROW: f64 = 3.0;

/// A node is split by size if one piece in so many is long.
const LONG_ONE_IN: usize = 8;

impl<const D: usize> Tree<D> {
    /// Its pairs include those that are within `reach` of each other.
    pub(crate) fn new(hulls: Hulls<'_, D>, reach: f64) -> Self {
        Self::among(hulls, None, reach)
    }

    /// Over some boxes, which take the place of pieces.
    pub(crate) fn of_boxes(boxes: &[Bounds<D>]) -> Self {
        let points = boxes.iter().flat_map(|bounds| [bounds.low, bounds.high]).map(Point::given).collect();
        let corners = (0..boxes.len()).map(|i| [2 * i, 2 * i + 1].map(PointId::new)).collect();
        Self::new(Hulls { points: &points, corners: &corners }, 0.0)
    }

    /// Over just `some` of the pieces, which ascend.
    pub(crate) fn among(hulls: Hulls<'_, D>, some: Option<&[u32]>, reach: f64) -> Self {
        let n = some.map_or(hulls.corners.len(), <[_]>::len);
        let count = n.div_ceil(LEAF).next_power_of_two();
        let origin = hulls.points.get(hulls.points.len() / 2).map_or([0.0; D], |point| point.at);
        let mut leaves = par::filled(count, Leaf::EMPTY);
        let mut nodes = par::filled(2 * count, Bulk::NONE);
        Sorter { hulls, some, n, origin, reach }.fill(1, &mut leaves, &mut nodes[count..]);
        for node in (1..count).rev() {
            nodes[node] = nodes[2 * node].join(&nodes[2 * node + 1]);
        }

        let margin = reach + round_off_margin(&nodes[1].bounds);
        let boxes = par::map(nodes.len(), |node| nodes[node].bounds);
        let mut tree = Self { nodes: boxes, leaves, origin, bundles: Vec::new(), margin };

        let mut is_crowded = vec![false; if n < CROWD { 0 } else { 2 * count }];
        for node in 1..is_crowded.len() {
            let pieces = share(node, n).len();
            let Bulk { bounds, sizes, volumes } = &nodes[node];
            let are_large = *sizes > CROWDED_SIZE * pieces as f64 * size(bounds);
            is_crowded[node] =
                is_crowded[node / 2] || (pieces >= CROWD && are_large && *volumes >= volume(bounds));
        }
        if is_crowded.contains(&true) {
            let order = Vec::from_iter(tree.pieces());
            let valences = valences(hulls, &order);
            let bundle = |node: usize| {
                is_crowded[node].then(|| Box::new(Bundle::new(hulls, &order[share(node, n)], &valences)))
            };
            let grain = if n < SHARED_PIECES { is_crowded.len() } else { NODES_A_TASK };
            let bundles = par::chunks(is_crowded.len(), grain, |nodes| Vec::from_iter(nodes.map(bundle)));
            tree.bundles = bundles.into_iter().flatten().collect();
        }
        tree
    }
}

/// The box round some pieces, and sums over their own.
#[derive(Clone, Copy)]
struct Bulk<const D: usize> {
    bounds: Bounds<D>,
    sizes: f64,
    volumes: f64,
}

impl<const D: usize> Bulk<D> {
    const NONE: Self = Self { bounds: Bounds::EMPTY, sizes: 0.0, volumes: 0.0 };

    #[inline]
    fn join(&self, other: &Self) -> Self {
        let bounds = self.bounds.join(&other.bounds);
        Self { bounds, sizes: self.sizes + other.sizes, volumes: self.volumes + other.volumes }
    }
}

/// Sorts `n` pieces into leaves.
struct Sorter<'a, const D: usize> {
    hulls: Hulls<'a, D>,
    some: Option<&'a [u32]>,
    n: usize,
    origin: [f64; D],
    reach: f64,
}

impl<const D: usize> Sorter<'_, D> {
    /// Fills the leaves below a node, and gives each its bulk.
    ///
    /// The pieces come in order along the first axis, as their points are in memory. Many narrow ones are
    /// split as they lie, into slabs that fit the cache.
    fn fill(&self, node: usize, leaves: &mut [Leaf<D>], sums: &mut [Bulk<D>]) {
        let places = share(node, self.n);
        let count = leaves.len();
        if places.len() > SLAB && self.are_narrow(places.clone()) {
            let halves = leaves.chunks_mut(count / 2).zip(sums.chunks_mut(count / 2)).collect();
            return par::tasks(halves, |half, (leaves, sums)| self.fill(2 * node + half, leaves, sums));
        }
        let sorted = if self.n > FEW { places.len() } else { 0 };
        let boxes = par::map(sorted, |i| self.bounds(places.start + i));
        let mut keys = par::map(sorted, |i| Key {
            centre: centre(&boxes[i]),
            size: size(&boxes[i]) as f32,
            index: i as u32,
        });
        if sorted > 0 {
            halve(&mut keys, node, self.n, count.ilog2());
        }
        let fill = |task: usize, (leaves, sums): (&mut [Leaf<D>], &mut [Bulk<D>])| {
            for (node, (leaf, bulk)) in
                (node * count + NODES_A_TASK * task..).zip(leaves.iter_mut().zip(sums))
            {
                for (slot, place) in share(node, self.n).enumerate() {
                    let (place, bounds) = match keys.get(place - places.start) {
                        Some(key) => (places.start + key.index as usize, boxes[key.index as usize]),
                        None => (place, self.bounds(place)),
                    };
                    leaf.set(slot, self.piece(place), bounds.coarse(&self.origin));
                    *bulk = bulk.join(&Bulk { bounds, sizes: size(&bounds), volumes: volume(&bounds) });
                }
            }
        };
        match count {
            ..=NODES_A_TASK => fill(0, (leaves, sums)),
            _ => {
                par::tasks(leaves.chunks_mut(NODES_A_TASK).zip(sums.chunks_mut(NODES_A_TASK)).collect(), fill)
            }
        }
    }

    /// See [`NARROW`]. The centres are doubled, so half of the pieces span a quarter of their spread.
    fn are_narrow(&self, places: Range<usize>) -> bool {
        let sample = places.clone().step_by(places.len().div_ceil(SAMPLE)).map(|place| self.bounds(place));
        let spread = Bounds::around(sample.clone().map(|bounds| centre(&bounds))).sides()[0];
        4.0 * NARROW * sample.map(|bounds| bounds.sides()[0]).sum::<f64>() < SAMPLE as f64 * spread
    }

    #[inline]
    fn piece(&self, place: usize) -> PieceId {
        self.some.map_or(PieceId::new(place), |some| PieceId(some[place]))
    }

    #[inline(always)]
    fn bounds(&self, place: usize) -> Bounds<D> {
        Bounds::of(self.hulls, self.piece(place)).widened(0.5 * self.reach)
    }
}

/// Twice the centre.
#[inline]
fn centre<const D: usize>(bounds: &Bounds<D>) -> [f64; D] {
    array::from_fn(|a| bounds.low[a] + bounds.high[a])
}

#[inline]
fn size<const D: usize>(bounds: &Bounds<D>) -> f64 {
    bounds.sides().iter().sum()
}

#[inline]
fn volume<const D: usize>(bounds: &Bounds<D>) -> f64 {
    bounds.sides().iter().product()
}

/// The places of the pieces below a node, out of `n`.
#[inline]
fn share(node: usize, n: usize) -> Range<usize> {
    let level = node.ilog2();
    let nth = (node - (1 << node.ilog2())) as u64;
    ((nth * n as u64) >> level) as usize..(((nth + 1) * n as u64) >> level) as usize
}

/// What a piece is sorted by.
#[derive(Clone, Copy)]
struct Key<const D: usize> {
    centre: [f64; D],
    size: f32,
    /// Among the pieces of its slab.
    index: u32,
}

/// Orders the pieces below a node by splitting them at the median of their widest axis, repeatedly.
///
/// Where they differ far more in size than in place, they are split by size. Otherwise each leaf might
/// have a long piece among short ones, and reach as far as it does.
fn halve<const D: usize>(keys: &mut [Key<D>], node: usize, n: usize, levels: u32) {
    if levels == 0 {
        return;
    }
    let sample = keys.iter().step_by(keys.len().div_ceil(SAMPLE));
    let spread = Bounds::around(sample.clone().map(|key| key.centre)).sides();
    let axis = steepest_axis(&spread) % D;
    let least = sample.clone().fold(f32::INFINITY, |least, key| least.min(key.size));
    let long = sample.clone().filter(|key| f64::from(key.size - least) > D as f64 * spread[axis]).count();
    let middle = share(2 * node, n).len();
    let is_large = keys.len() > SHARED_SPLIT;
    if LONG_ONE_IN * long >= sample.len() {
        keys.select_nth_unstable_by(middle, |a, b| a.size.total_cmp(&b.size));
    } else {
        keys.select_nth_unstable_by(middle, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    }
    let (left, right) = keys.split_at_mut(middle);
    let below = |half: usize, keys| halve(keys, 2 * node + half, n, levels - 1);
    if is_large {
        par::tasks(vec![left, right], below);
    } else {
        below(0, left);
        below(1, right);
    }
}
