//! A tree of boxes over the pieces of a problem.

use std::array;
use std::ops::Range;

use super::soup::{PieceId, Soup};
use crate::bulk::par;

/// The most pieces in a leaf, and the most that are compared pair by pair without a tree.
const LEAF: usize = 8;
const FEW: usize = 48;

/// A closed box round nearest coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds<const D: usize> {
    pub(super) low: [f64; D],
    pub(super) high: [f64; D],
}

impl<const D: usize> Bounds<D> {
    const EMPTY: Self = Self { low: [f64::INFINITY; D], high: [f64::NEG_INFINITY; D] };

    #[inline]
    fn join(self, other: &Self) -> Self {
        Self {
            low: array::from_fn(|a| if other.low[a] < self.low[a] { other.low[a] } else { self.low[a] }),
            high: array::from_fn(|a| if other.high[a] > self.high[a] { other.high[a] } else { self.high[a] }),
        }
    }

    #[inline]
    fn around(points: impl Iterator<Item = [f64; D]>) -> Self {
        points.fold(Self::EMPTY, |bounds, at| bounds.join(&Self { low: at, high: at }))
    }

    #[inline]
    fn meets(&self, other: &Self) -> bool {
        (0..D).fold(true, |all, a| all & (self.low[a] <= other.high[a]) & (other.low[a] <= self.high[a]))
    }
}

/// A complete binary tree. Node 1 is the root, and the children of `n` are `2n` and `2n + 1`.
pub(super) struct Tree<const D: usize> {
    depth: u32,
    nodes: Vec<Bounds<D>>,
    /// The pieces, leaf by leaf.
    pieces: Vec<(Bounds<D>, PieceId)>,
}

/// The pairs of pieces with one below each of two nodes, which may be the same.
#[derive(Clone, Copy)]
pub(super) struct Block(usize, usize);

impl<const D: usize> Tree<D> {
    pub(super) fn new(soup: &Soup<D>) -> Self {
        let n = soup.pieces.len();
        let bounds =
            |piece: usize| Bounds::around(soup.pieces.corners[piece].iter().map(|&id| soup.point(id).at));
        if n <= FEW {
            let pieces = par::map(n, |piece| (bounds(piece), PieceId::new(piece)));
            return Self { depth: 0, nodes: Vec::new(), pieces };
        }
        let mut tree = Self {
            depth: n.div_ceil(LEAF).next_power_of_two().ilog2(),
            nodes: Vec::new(),
            pieces: Vec::new(),
        };
        let mut centres = par::map(n, |piece| {
            let bounds = bounds(piece);
            (array::from_fn(|a| bounds.low[a] + bounds.high[a]), PieceId::new(piece))
        });
        halve::<D>(&mut centres, 1, n, tree.depth);
        tree.pieces = par::map(n, |i| (bounds(centres[i].1.index()), centres[i].1));
        let leaves = 1 << tree.depth;
        tree.nodes = par::map(2 * leaves, |node| {
            let pieces = if node < leaves { &[] } else { tree.below(node) };
            pieces.iter().fold(Bounds::EMPTY, |all, (bounds, _)| all.join(bounds))
        });
        (1..leaves)
            .rev()
            .for_each(|node| tree.nodes[node] = tree.nodes[2 * node].join(&tree.nodes[2 * node + 1]));
        tree
    }

    /// Blocks that hold each pair of pieces whose boxes meet just once: at least `count` if it can.
    pub(super) fn blocks(&self, count: usize) -> Vec<Block> {
        let mut blocks = vec![Block(1, 1)];
        while blocks.len() < count && !self.is_leaf(blocks[0].0) {
            blocks = blocks.into_iter().flat_map(|block| self.quarters(block)).collect();
        }
        blocks
    }

    /// Calls `visit` on each pair of a block whose boxes meet.
    pub(super) fn pairs(&self, block: Block, visit: &mut impl FnMut(PieceId, PieceId)) {
        let Block(a, b) = block;
        if !self.is_leaf(a) {
            return self.quarters(block).for_each(|quarter| self.pairs(quarter, visit));
        }
        let others = self.below(b);
        for (i, (bounds, piece)) in self.below(a).iter().enumerate() {
            if a == b || bounds.meets(&self.nodes[b]) {
                let others = if a == b { &others[i + 1..] } else { others };
                let mut met = others
                    .iter()
                    .rev()
                    .fold(0u64, |met, (other, _)| met << 1 | u64::from(bounds.meets(other)));
                while met != 0 {
                    visit(*piece, others[met.trailing_zeros() as usize].1);
                    met &= met - 1;
                }
            }
        }
    }

    /// Calls `visit` on each piece whose box meets `region`, which it may shrink. Those higher up
    /// `axis` tend to come first.
    pub(super) fn search(
        &self,
        mut region: Bounds<D>,
        axis: usize,
        mut visit: impl FnMut(PieceId, &mut Bounds<D>),
    ) {
        let mut pending = smallvec::SmallVec::<[usize; 32]>::from_slice(&[1]);
        while let Some(node) = pending.pop() {
            if node > 1 && !self.nodes[node].meets(&region) {
                continue;
            }
            if self.is_leaf(node) {
                for (bounds, piece) in self.below(node) {
                    if bounds.meets(&region) {
                        visit(*piece, &mut region);
                    }
                }
            } else {
                let higher =
                    usize::from(self.nodes[2 * node + 1].high[axis] > self.nodes[2 * node].high[axis]);
                pending.extend([2 * node + 1 - higher, 2 * node + higher]);
            }
        }
    }

    /// The blocks one level down whose boxes meet.
    #[inline]
    fn quarters(&self, Block(a, b): Block) -> impl Iterator<Item = Block> {
        let quarters =
            [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().map(move |(i, j)| Block(2 * a + i, 2 * b + j));
        quarters.filter(|&Block(a, b)| a == b || (a < b && self.nodes[a].meets(&self.nodes[b])))
    }

    #[inline]
    fn is_leaf(&self, node: usize) -> bool {
        node >> self.depth != 0
    }

    #[inline]
    fn below(&self, node: usize) -> &[(Bounds<D>, PieceId)] {
        &self.pieces[share(node, self.pieces.len())]
    }
}

/// The places of the pieces below a node, out of `n`.
#[inline]
fn share(node: usize, n: usize) -> Range<usize> {
    let (level, nth) = (node.ilog2(), (node - (1 << node.ilog2())) as u64);
    ((nth * n as u64) >> level) as usize..(((nth + 1) * n as u64) >> level) as usize
}

/// Orders the pieces below a node by splitting them at the median of their widest axis, repeatedly.
fn halve<const D: usize>(centres: &mut [([f64; D], PieceId)], node: usize, n: usize, levels: u32) {
    if levels == 0 {
        return;
    }
    let spread =
        Bounds::around(centres.iter().step_by(centres.len().div_ceil(32)).map(|(centre, _)| *centre));
    let axis = crate::exact::steepest_axis::<D>(&array::from_fn(|a| spread.high[a] - spread.low[a]));
    let (middle, is_large) = (share(2 * node, n).len(), centres.len() > par::GRAIN / 4);
    centres.select_nth_unstable_by(middle, |(a, _), (b, _)| a[axis].total_cmp(&b[axis]));
    let (left, right) = centres.split_at_mut(middle);
    let (mut left, mut right) =
        (|| halve(left, 2 * node, n, levels - 1), || halve(right, 2 * node + 1, n, levels - 1));
    if is_large {
        rayon::join(left, right)
    } else {
        (left(), right())
    };
}
