//! Halving space until the k-d cells that the skin of a solid may pass through are small.
//!
//! A unit with no piece in a k-d cell winds equally round all of it. Often that settles the expression there, whatever
//! the other units do. Then nothing in the k-d cell is on the skin.

use std::cell::LazyCell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::covers::covers_and_covered;
use super::cycles::Cycles;
use super::formula::Formula;
use super::kd_cell::{KdCell, KdContext, Middle};
use crate::algebra::Use;
use crate::bulk::{Lists, Loops, Marks, Per, Subset, par};
use crate::engine::{Judge, Probe};
use crate::exact::{Kernel, PieceId};
use crate::model::Soup;
use crate::solid::truth::Truth;
use crate::spatial::Bounds;

/// The margin of a k-d cell, in tolerances. Healing moves nothing so far, so what is dropped could not have changed
/// the skin.
const MARGIN: f64 = 8.0;

/// A k-d cell is at least so many margins wide.
const LEAST_WIDTH: f64 = 16.0;

/// A k-d cell is not halved if it has so few terms and pairs of units together. Between two units little is buried.
const FEW_TERMS: usize = 20;
const FEW_TERMS_OF_TWO: usize = 128;

/// Nor is one with more [strain](KdCell::strain) than this.
const MAX_STRAIN: f64 = 32.0;

/// At first, all the halvings together look at each term no more than so many times. No halving parts units that
/// lie flush, or settles the k-d cells that they are in. So there that is all, and with covers it is less.
const FIRST_WORK: f64 = 128.0;
const WORK_WITH_COVERS: f64 = 32.0;

/// The cells of the tree are *deep* if a piece shares one with at least this many units, in the mean.
pub(super) const DEEP: f64 = 4.5;

/// Units lie flush if they do in so many of a sample of the k-d cells.
const SAMPLE: usize = 64;
const FLUSH_KD_CELLS: usize = 3;

/// So many pairs of terms repay a task.
const PAIRS_A_TASK: usize = 1 << 12;

/// So many probes in a k-d cell repay halving it, and so many repay a task.
const MANY_PROBES: usize = 8;
const PROBES_A_TASK: usize = 64;

/// The most tests of a probe against a term in a k-d cell that cannot be halved.
const MAX_TESTS: usize = 1 << 16;

enum Branch<const D: usize> {
    /// Wholly inside the solid, or wholly outside.
    Settled(bool),
    Open(KdCell<D>),
    Halved(Middle, Box<[Branch<D>; 2]>),
}

pub(super) struct KdTree<'a, const D: usize> {
    cycles: Cycles<D>,
    formula: &'a Formula<'a>,
    margin: f64,
    root: Branch<D>,
    /// The box of each open k-d cell.
    open: Vec<Bounds<D>>,
    /// The open k-d cells that each piece may meet, ascending.
    kd_cells_of: Per<PieceId, Lists<u32>>,
    /// That of the open k-d cells. It is large where halving has not parted the units.
    pub(super) depth: f64,
}

/// What it takes to halve a k-d cell.
#[derive(Clone, Copy)]
struct Surveyor<'a, const D: usize> {
    context: KdContext<'a, D>,
    formula: &'a Formula<'a>,
}

impl<'a, const D: usize> KdTree<'a, D> {
    pub(super) fn new(soup: &Soup<D>, cycles: Cycles<D>, formula: &'a Formula<'a>) -> Self {
        let (kernel, (covers, covered)) = (&soup.kernel, covers_and_covered(soup));
        let margin = MARGIN * soup.metadata.tolerance.max(kernel.round_off()).max(f64::MIN_POSITIVE);
        let surveyor = Surveyor { context: KdContext { kernel, cycles: &cycles, margin }, formula };
        let mut root = surveyor.branch(KdCell::all(surveyor.context));
        let work = if covers.is_empty() { FIRST_WORK } else { WORK_WITH_COVERS };
        surveyor.refine(&mut root, work * cycles.terms.len() as f64);
        let mut leaves = Vec::new();
        root.list_open(&mut leaves);
        if covers.is_empty() && surveyor.may_go_on(&kd_cells(&leaves)) {
            leaves = surveyor.go_on(leaves);
        }

        let open = kd_cells(&leaves);
        let pairs = par::chunks(open.len(), open.len().div_ceil(par::TASKS).max(1), |kd_cells| {
            let mut pairs = Vec::new();
            for kd_cell in kd_cells {
                let pieces = open[kd_cell].terms().iter().map(|&term| cycles.terms[term].piece);
                let bounds = open[kd_cell].bounds.widened(margin);
                let covers =
                    covers.iter().copied().filter(|&cover| Bounds::of(soup.hulls(), cover).meets(&bounds));
                pairs.extend(
                    pieces.filter(|&it| !covered.contains(it)).chain(covers).map(|it| (it.0, kd_cell as u32)),
                );
            }
            pairs
        });
        let kd_cells_of: Per<PieceId, Lists<u32>> = Lists::from_pairs(kernel.pieces().len(), pairs).into();
        let depth = depth(&open);
        let open = open.into_iter().map(|kd_cell| kd_cell.bounds).collect();
        Self { cycles, formula, margin, root, open, kd_cells_of, depth }
    }

    pub(super) fn discard(self) {
        par::discard(self.open.len(), self.root);
    }

    /// The pieces that may touch the skin.
    pub(super) fn pieces(&self) -> Subset<PieceId> {
        PieceId::those(self.kd_cells_of.len(), |piece| !self.kd_cells_of[piece].is_empty())
    }

    /// Whether two pieces may meet, or nearly meet, on the skin.
    pub(super) fn may_meet(&self, kernel: &Kernel<D>, pair: [PieceId; 2]) -> bool {
        let context = KdContext { kernel, cycles: &self.cycles, margin: self.margin };
        let slabs = LazyCell::new(|| pair.map(|piece| context.slab(piece)));
        let [mut ours, mut theirs] = pair.map(|piece| &self.kd_cells_of[piece]);
        while let (Some(a), Some(b)) = (ours.first(), theirs.first()) {
            let Bounds { low, high } = &self.open[*a as usize];
            if a == b && !slabs[0].meets_outside(&slabs[1], low, high) {
                return true;
            }
            (ours, theirs) =
                (theirs, &ours[ours.partition_point(|kd_cell| kd_cell < b).max(usize::from(a == b))..]);
        }
        false
    }
}

impl<const D: usize> Judge<D> for KdTree<'_, D> {
    fn may_touch(&self, at: &[f64; D]) -> bool {
        let mut branch = &self.root;
        while let Branch::Halved(middle, halves) = branch {
            branch = &halves[usize::from(at[middle.axis] >= middle.at)];
        }
        matches!(branch, Branch::Open(_))
    }

    /// It takes too long if very many probes share a point with very many pieces.
    fn insides(&self, kernel: &Kernel<D>, probes: &[Probe<D>]) -> Option<Marks<Use>> {
        let context = KdContext { kernel, cycles: &self.cycles, margin: self.margin };
        let hearing = Hearing {
            surveyor: Surveyor { context, formula: self.formula },
            probes,
            inside: Marks::new(2 * probes.len()),
            is_too_long: AtomicBool::new(false),
        };
        hearing.settle(&self.root, Vec::from_iter(0..probes.len()));
        (!hearing.is_too_long.into_inner()).then_some(hearing.inside)
    }
}

impl<const D: usize> Branch<D> {
    fn pairs(&self) -> usize {
        if let Self::Open(kd_cell) = self { kd_cell.terms().len().pow(2) } else { 0 }
    }

    fn list_open<'a>(&'a mut self, open: &mut Vec<&'a mut Self>) {
        match self {
            Self::Settled(_) => {}
            Self::Open(_) => open.push(self),
            Self::Halved(_, halves) => halves.iter_mut().for_each(|half| half.list_open(open)),
        }
    }
}

/// Those of some branches that are open.
fn kd_cells<'a, const D: usize>(branches: &'a [&mut Branch<D>]) -> Vec<&'a KdCell<D>> {
    Vec::from_iter(
        branches.iter().filter_map(|it| if let Branch::Open(kd_cell) = &**it { Some(kd_cell) } else { None }),
    )
}

/// How many units a piece shares one of some k-d cells with, in the mean.
fn depth<const D: usize>(kd_cells: &[&KdCell<D>]) -> f64 {
    let loads = kd_cells.iter().map(|kd_cell| kd_cell.terms().len() * kd_cell.units());
    loads.sum::<usize>() as f64
        / kd_cells.iter().map(|kd_cell| kd_cell.terms().len()).sum::<usize>().max(1) as f64
}

impl<const D: usize> Surveyor<'_, D> {
    /// Whether more work may settle much of some open k-d cells.
    fn may_go_on(self, open: &[&KdCell<D>]) -> bool {
        let sample = || open.iter().step_by(open.len().div_ceil(SAMPLE));
        depth(open) > DEEP
            && sample().filter(|kd_cell| kd_cell.is_flush(self.context)).count() < FLUSH_KD_CELLS
    }

    /// Refines some open branches with no bound on the work, and lists those that are then open.
    fn go_on(self, leaves: Vec<&mut Branch<D>>) -> Vec<&mut Branch<D>> {
        let mut parts = Vec::from_iter((0..par::TASKS).map(|_| Vec::new()));
        let (size, mut leaves) = (leaves.len().div_ceil(parts.len()), leaves.into_iter());
        let tasks = parts.iter_mut().map(|part| (part, Vec::from_iter(leaves.by_ref().take(size))));
        par::tasks(tasks.collect(), |_, (part, leaves)| {
            for leaf in leaves {
                self.refine(leaf, f64::INFINITY);
                leaf.list_open(part);
            }
        });
        parts.into_iter().flatten().collect()
    }

    fn branch(self, kd_cell: KdCell<D>) -> Branch<D> {
        match self.formula.at(kd_cell.windings()) {
            Truth::Maybe => Branch::Open(kd_cell),
            truth => Branch::Settled(truth == Truth::Yes),
        }
    }

    fn can_halve(self, kd_cell: &KdCell<D>) -> bool {
        kd_cell.width() > LEAST_WIDTH * self.context.margin
    }

    fn halve(self, kd_cell: &KdCell<D>) -> (Middle, Box<[Branch<D>; 2]>) {
        let (middle, halves) = kd_cell.halves(self.context);
        (middle, Box::new(halves.map(|half| self.branch(half))))
    }

    /// Halves a k-d cell for as long as that may settle parts of it. It never does where one unit is alone.
    fn refine(self, branch: &mut Branch<D>, work: f64) {
        let Branch::Open(kd_cell) = &*branch else { return };
        let (units, work) = (kd_cell.units(), work - kd_cell.terms().len() as f64);
        let is_simple = match units {
            ..2 => true,
            2 => kd_cell.terms().len() <= FEW_TERMS_OF_TWO,
            _ => kd_cell.terms().len() + units * units <= FEW_TERMS,
        };
        if is_simple || kd_cell.strain > MAX_STRAIN || work < 0.0 || !self.can_halve(kd_cell) {
            return;
        }
        let (middle, mut halves) = self.halve(kd_cell);
        let pairs = halves.each_ref().map(Branch::pairs);
        let growth = (pairs[0] + pairs[1]) as f64 / branch.pairs() as f64;
        *branch = Branch::Settled(false);
        let terms = pairs.map(|pairs| (pairs as f64).sqrt());
        let refine = |i: usize, half: &mut Branch<D>| {
            if let Branch::Open(kd_cell) = half {
                kd_cell.strain = f64::max(1.0, kd_cell.strain * growth);
            }
            self.refine(half, work * terms[i] / (terms[0] + terms[1]))
        };
        if pairs[0].min(pairs[1]) > PAIRS_A_TASK {
            par::tasks(halves.iter_mut().collect(), refine);
        } else {
            halves.iter_mut().enumerate().for_each(|(i, half)| refine(i, half));
        }
        *branch = Branch::Halved(middle, halves);
    }
}

/// Some probes, on their way down the k-d cells.
struct Hearing<'a, const D: usize> {
    surveyor: Surveyor<'a, D>,
    probes: &'a [Probe<D>],
    inside: Marks<Use>,
    is_too_long: AtomicBool,
}

impl<const D: usize> Hearing<'_, D> {
    fn settle(&self, branch: &Branch<D>, probes: Vec<usize>) {
        let sides = |probe: usize| [Use::positive(probe), Use::negative(probe)];
        match branch {
            _ if probes.is_empty() => {}
            Branch::Settled(false) => {}
            Branch::Settled(true) => {
                probes.into_iter().flat_map(sides).for_each(|side| self.inside.mark(side))
            }
            Branch::Halved(Middle { axis, at }, halves) => {
                let (low, high): (Vec<_>, Vec<_>) =
                    probes.into_iter().partition(|&probe| self.probes[probe].point.near().at[*axis] < *at);
                if low.len().min(high.len()) > PROBES_A_TASK {
                    par::tasks(vec![low, high], |half, probes| self.settle(&halves[half], probes));
                } else {
                    halves.iter().zip([low, high]).for_each(|(half, probes)| self.settle(half, probes));
                }
            }
            Branch::Open(kd_cell)
                if probes.len() > MANY_PROBES
                    && kd_cell.terms().len() > FEW_TERMS
                    && self.surveyor.can_halve(kd_cell) =>
            {
                let (middle, halves) = self.surveyor.halve(kd_cell);
                self.settle(&Branch::Halved(middle, halves), probes);
            }
            Branch::Open(kd_cell)
                if probes.len() > MANY_PROBES && probes.len() * kd_cell.terms().len() > MAX_TESTS =>
            {
                self.is_too_long.store(true, Relaxed)
            }
            Branch::Open(kd_cell) => {
                for probe in probes {
                    let windings = kd_cell.windings_at(self.surveyor.context, &self.probes[probe]);
                    for (i, side) in sides(probe).into_iter().enumerate() {
                        let windings = windings.iter().map(|&(unit, both)| (unit, Some(both[i])));
                        if self.surveyor.formula.at(windings) == Truth::Yes {
                            self.inside.mark(side);
                        }
                    }
                }
            }
        }
    }
}
