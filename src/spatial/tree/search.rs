//! The tree, and what can be asked of it.

use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::bounds::{Bounds, LEAF, Leaf, Others};
use super::bundle::{Bundle, round_off_margin};
use crate::bulk::{ordered_bits, par};
use crate::exact::{Hyperplane, PieceId, Ray, Sign};
use crate::spatial::hulls::Hulls;

/// A complete binary tree. Node 1 is the root, and the children of `n` are `2n` and `2n + 1`.
pub(crate) struct Tree<const D: usize> {
    pub(super) nodes: Vec<Bounds<D>>,
    /// The second half of the nodes.
    pub(super) leaves: Vec<Leaf<D>>,
    /// What the leaves' coarse boxes are measured from.
    pub(super) origin: [f64; D],
    /// The tilted bound of each crowded node. Empty if there is none.
    pub(super) bundles: Vec<Option<Box<Bundle<D>>>>,
    /// What a test of a bundle allows for: the reach, and round-off.
    pub(super) margin: f64,
}

/// The pairs among up to so many pieces are one task.
const FEW_PIECES: usize = 1024;

/// The depth of a tree, which halves pieces that are numbered in 32 bits.
const MAX_LEVELS: usize = 32;

/// The pairs of pieces with one below each of two nodes of one level, which may be the same.
#[derive(Clone, Copy)]
pub(crate) struct Block(usize, usize);

impl<const D: usize> Tree<D> {
    /// All the pieces, near ones together.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = PieceId> {
        self.leaves.iter().flat_map(|leaf| leaf.meeting(&[[f32::NEG_INFINITY, f32::INFINITY]; D], 0))
    }

    /// Blocks that between them hold each pair worth testing, once: at least `count` if it can.
    pub(crate) fn blocks(&self, count: usize) -> Vec<Block> {
        let mut blocks = vec![Block(1, 1)];
        while blocks.len() < count && self.leaf(blocks[0].0).is_none() {
            let mut quarters = Vec::new();
            blocks.into_iter().for_each(|block| self.quarter(block, |quarter| quarters.push(quarter)));
            blocks = quarters;
        }
        blocks
    }

    /// As many [`blocks`](Self::blocks) as repay a task each.
    pub(crate) fn tasks(&self) -> Vec<Block> {
        self.blocks(if self.leaves.len() * LEAF > FEW_PIECES { par::TASKS } else { 1 })
    }

    /// Calls `visit` on the pairs of a block that may meet in more than a face of both, a few at a time.
    /// It calls `approach` on the pieces of a leaf, mostly before any pair that has one of them.
    /// It stops at the first error.
    pub(crate) fn pairs<'t, E>(
        &'t self,
        hulls: Hulls<'_, D>,
        block: Block,
        approach: &impl Fn(&[PieceId]),
        visit: &mut impl FnMut(PieceId, Others<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let Block(a, b) = block;
        let mut result = Ok(());
        let (Some(ours), Some(theirs)) = (self.leaf(a), self.leaf(b)) else {
            self.quarter(block, |quarter| {
                if result.is_ok() {
                    result = self.pairs(hulls, quarter, approach, visit);
                }
            });
            return result;
        };
        if a == b {
            approach(&ours.pieces);
        }
        // One bundle may jut into another although none of its pieces does.
        let reaching = |leaf: &'t Leaf<D>, node: usize| {
            let pieces = leaf.meeting(&self.nodes[node].coarse(&self.origin), 0);
            match self.bundle(node) {
                Some(bundle) if a != b => pieces.keeping(|piece| bundle.may_meet(hulls, piece, self.margin)),
                _ => pieces,
            }
        };
        let mut near = reaching(ours, b);
        if near.is_empty() {
            return result;
        }
        let far = reaching(theirs, a);
        while let Some(i) = near.next_place() {
            let others = theirs.meeting(&ours.coarse(i), if a == b { i + 1 } else { 0 }).among(&far);
            if !others.is_empty() {
                visit(ours.pieces[i], others)?;
            }
        }
        result
    }

    /// Calls `visit` on each piece that a ray may meet, the nearer ones mostly first. It may raise
    /// its second argument, the value of the ray's axis at which to stop.
    pub(crate) fn along(&self, ray: &Ray<'_, D>, mut visit: impl FnMut(PieceId, &mut f64)) {
        let (low, high) = ray.bounds();
        let axis = ray.axis();
        let mut region = Bounds { low, high };
        let direction = if self.bundles.is_empty() { None } else { ray.approximate_direction() };
        // The start may be far outside the tree, where round-off is greater.
        let margin = self.margin + round_off_margin(&Bounds::around([*ray.start()].into_iter()));
        // The highest value of the axis at which the ray may be in a node.
        let entry = |node: usize| match (self.bundle(node), &direction) {
            (Some(bundle), Some(direction)) => {
                bundle.entry(ray.start(), direction, margin).map(|t| high[axis] - t + margin)
            }
            _ => Some(self.nodes[node].high[axis]),
        };
        // Nearest first across the whole tree: one branch might be all grazed, while the next has a hit.
        let mut pending = BinaryHeap::with_capacity(MAX_LEVELS);
        pending.push((u64::MAX, 1));
        while let Some((_, node)) =
            pending.pop().filter(|&(height, _)| height >= ordered_bits(region.low[axis]))
        {
            if let Some(leaf) = self.leaf(node) {
                leaf.meeting(&region.coarse(&self.origin), 0)
                    .for_each(|piece| visit(piece, &mut region.low[axis]));
                continue;
            }
            let children =
                [2 * node, 2 * node + 1].into_iter().filter(|&child| self.nodes[child].meets(&region));
            children
                .filter_map(|child| Some((ordered_bits(entry(child)?), child)))
                .for_each(|next| pending.push(next));
        }
    }

    /// Whether a point is in the box round all the pieces.
    pub(crate) fn holds(&self, at: &[f64; D]) -> bool {
        self.nodes[1].meets(&Bounds { low: *at, high: *at })
    }

    /// Calls `visit` on each piece that may hold a point with these nearest coordinates.
    pub(crate) fn around(&self, at: &[f64; D], visit: impl FnMut(PieceId)) {
        let is_inside = |bundle: &Bundle<D>| bundle.entry(at, &[0.0; D], self.margin).is_some();
        self.meeting(Bounds { low: *at, high: *at }, |node| self.bundle(node).is_none_or(is_inside))
            .for_each(visit);
    }

    /// The pieces whose boxes meet a region.
    pub(crate) fn within(&self, region: Bounds<D>) -> impl Iterator<Item = PieceId> {
        self.meeting(region, |_| true)
    }

    /// The same, less some that are plainly on one side of a hyperplane.
    pub(crate) fn across(&self, region: Bounds<D>, plane: &Hyperplane<D>) -> impl Iterator<Item = PieceId> {
        self.meeting(region, move |node| {
            let Bounds { low, high } = &self.nodes[node];
            let corner =
                |side: Sign| std::array::from_fn(|a| if plane.faces(a) == side { low[a] } else { high[a] });
            [Sign::Positive, Sign::Negative]
                .into_iter()
                .all(|side| plane.clear_side(&corner(side)) != Some(side))
        })
    }

    /// As [`within`](Self::within), less the pieces of nodes that are not wanted.
    fn meeting(&self, region: Bounds<D>, is_wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = PieceId> {
        let coarse = region.coarse(&self.origin);
        let mut pending = SmallVec::<[usize; MAX_LEVELS]>::from_slice(&[1]);
        let leaves = std::iter::from_fn(move || {
            loop {
                let node = pending.pop()?;
                if self.nodes[node].meets(&region) && is_wanted(node) {
                    match self.leaf(node) {
                        None => pending.extend_from_slice(&[2 * node, 2 * node + 1]),
                        leaf => return leaf,
                    }
                }
            }
        });
        leaves.flat_map(move |leaf| leaf.meeting(&coarse, 0))
    }

    /// Calls `visit` on the blocks one level down that are worth testing.
    #[inline(always)]
    fn quarter(&self, Block(a, b): Block, mut visit: impl FnMut(Block)) {
        for quarter in [0, 3, 1, 2] {
            let a = 2 * a + quarter / 2;
            let b = 2 * b + quarter % 2;
            if a == b
                || (a < b
                    && self.nodes[a].meets(&self.nodes[b])
                    && (self.bundles.is_empty() || !self.are_apart(a, b)))
            {
                visit(Block(a, b));
            }
        }
    }

    fn are_apart(&self, a: usize, b: usize) -> bool {
        match (self.bundle(a), self.bundle(b)) {
            (Some(a), Some(b)) => a.is_apart(b, self.margin),
            (Some(a), None) => a.is_apart(&Bundle::upright(&self.nodes[b]), self.margin),
            (None, Some(_)) => self.are_apart(b, a),
            (None, None) => false,
        }
    }

    #[inline]
    fn bundle(&self, node: usize) -> Option<&Bundle<D>> {
        self.bundles.get(node)?.as_deref()
    }

    #[inline]
    fn leaf(&self, node: usize) -> Option<&Leaf<D>> {
        self.leaves.get(node.checked_sub(self.leaves.len())?)
    }
}
