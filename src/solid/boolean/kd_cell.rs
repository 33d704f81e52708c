//! A box, the pieces that may meet it, and the winding numbers at its least corner.

use std::array;
use std::cell::LazyCell;

use smallvec::SmallVec;

use super::cycles::{Cycles, Term, TermId};
use crate::arrangement::UnitId;
use crate::engine::Probe;
use crate::exact::{Generic, Kernel, PieceId, Plane, Point, SeparatingSlab, Sign, steepest_axis};
use crate::spatial::{Bounds, Coarse, chart};

/// The first k-d cell is larger than the model by about this share, and by another on each axis and side, so that no
/// lattice has vertices where k-d cells meet.
const PADDING: f64 = 0.0137;

/// A piece that is shorter than this share of a k-d cell is known by its box alone.
const SHORT: f32 = 0.25;

/// Pieces are flush if they are within this share of a k-d cell of one hyperplane. So many of a unit are tried for that.
const FLUSH: f64 = 1e-4;
const FEW_TRIED: usize = 16;

/// What all the k-d cells of a soup refer to.
#[derive(Clone, Copy)]
pub(super) struct KdContext<'a, const D: usize> {
    pub(super) kernel: &'a Kernel<D>,
    pub(super) cycles: &'a Cycles<D>,
    /// A k-d cell has the pieces that come so near it.
    pub(super) margin: f64,
}

pub(super) struct KdCell<const D: usize> {
    pub(super) bounds: Bounds<D>,
    /// How many times over its last halvings have multiplied the pairs of terms.
    pub(super) strain: f64,
    /// In order of unit.
    terms: Vec<TermId>,
    /// Of the units that have terms here, or wind round it.
    runs: Vec<Run>,
    /// How many of those have terms here.
    units: u32,
}

#[derive(Clone, Copy)]
struct Run {
    unit: UnitId,
    /// Round a generic point beside the least corner.
    winding: i32,
    /// How many of the terms are its own.
    count: u32,
}

/// A hyperplane across an axis.
#[derive(Clone, Copy)]
pub(super) struct Middle {
    pub(super) axis: usize,
    pub(super) at: f64,
}

impl<const D: usize> KdCell<D> {
    /// Round the whole soup.
    pub(super) fn all(KdContext { kernel, cycles, margin }: KdContext<'_, D>) -> Self {
        let Bounds { low, high } = Bounds::around(kernel.vertices().iter().copied());
        let padding = |axis: usize, side: usize| {
            margin + PADDING * (high[axis] - low[axis]) * ((2 + 2 * axis + side) as f64).sqrt()
        };
        let bounds = Bounds {
            low: array::from_fn(|axis| low[axis] - padding(axis, 0)),
            high: array::from_fn(|axis| high[axis] + padding(axis, 1)),
        };
        let run = |(unit, terms): (u32, &std::ops::Range<u32>)| Run {
            unit: UnitId(unit),
            winding: 0,
            count: terms.end - terms.start,
        };
        let terms = (0..cycles.terms.len()).map(TermId::new).collect();
        let runs = Vec::from_iter((0..).zip(cycles.ranges.iter()).map(run));
        let units = runs.iter().filter(|run| run.count > 0).count() as u32;
        Self { bounds, strain: 1.0, terms, runs, units }
    }

    pub(super) fn terms(&self) -> &[TermId] {
        &self.terms
    }

    /// The length of its longest side.
    pub(super) fn width(&self) -> f64 {
        self.bounds.longest_side()
    }

    /// How often units wind round all of it. For those with a piece here, that is not known.
    pub(super) fn windings(&self) -> impl Iterator<Item = (UnitId, Option<i32>)> {
        self.runs.iter().map(|run| (run.unit, (run.count == 0).then_some(run.winding)))
    }

    /// How many units have a piece here.
    pub(super) fn units(&self) -> usize {
        self.units as usize
    }

    /// Whether half its units, and three at the least, have a piece in about one hyperplane. A few are tried for that.
    pub(super) fn is_flush(&self, KdContext { kernel, cycles, margin }: KdContext<'_, D>) -> bool {
        let runs = SmallVec::<[_; 32]>::from_iter(
            self.runs().map(|(_, terms)| terms).filter(|terms| !terms.is_empty()),
        );
        let corners =
            |term: &TermId| kernel.pieces()[cycles.terms[*term].piece].iter().map(|&it| kernel.vertex(it));
        let width = margin + FLUSH * self.width();
        let is_shared = |term: &TermId| {
            let support = KdContext { kernel, cycles, margin: width }.slab(cycles.terms[*term].piece);
            let is_near = |at: &[f64; D]| {
                let clearance = support.clears(at);
                !(clearance.is_above | clearance.is_below)
            };
            let units = runs.iter().filter(|terms| terms.iter().any(|other| corners(other).all(is_near)));
            units.count() >= runs.len().div_ceil(2).max(3)
        };
        let tried = runs.iter().step_by(runs.len().div_ceil(3).max(1));
        runs.len() >= 3 && tried.flat_map(|terms| terms.iter().take(FEW_TRIED)).any(is_shared)
    }

    fn runs(&self) -> impl Iterator<Item = (Run, &[TermId])> {
        let mut rest = &self.terms[..];
        self.runs.iter().map(move |&run| (run, rest.split_off(..run.count as usize).unwrap_or_default()))
    }

    /// The lower and the upper half of its longest side. The winding numbers are carried along an edge of the lower.
    pub(super) fn halves(&self, context: KdContext<'_, D>) -> (Middle, [Self; 2]) {
        let KdContext { kernel, cycles, margin } = context;
        let axis = steepest_axis(&self.bounds.sides());
        let at = 0.5 * (self.bounds.low[axis] + self.bounds.high[axis]);
        let mut boxes = [self.bounds; 2];
        (boxes[0].high[axis], boxes[1].low[axis]) = (at, at);
        let mut halves = boxes.map(|bounds| Self {
            bounds,
            strain: self.strain,
            terms: vec![TermId(0); self.terms.len()],
            runs: Vec::with_capacity(self.runs.len()),
            units: 0,
        });
        let [[start, top], [bottom, end]] =
            boxes.map(|half| half.widened(margin).coarse(&cycles.origin)[axis]);
        let edge = Bounds { low: boxes[0].low, high: boxes[1].low }.coarse(&cycles.origin);
        let corners = LazyCell::new(|| boxes.each_ref().map(corner));

        let mut counts = [0; 2];
        for (run, terms) in self.runs() {
            let before = counts;
            let mut winding = run.winding;
            for &id in terms {
                let term = &cycles.terms[id];
                let [low, high] = term.bounds[axis];
                let mut reaches = [low <= top, high >= bottom];
                if reaches[0] & reaches[1] & (high - low > SHORT * (end - start)) {
                    reaches = context.may_meet(term.piece, &boxes);
                }
                if reaches[0] & term.meets(&edge) {
                    winding += term.step(kernel, [&corners[0], &corners[1]]).0;
                }
                for half in 0..2 {
                    halves[half].terms[counts[half]] = id;
                    counts[half] += usize::from(reaches[half]);
                }
            }
            for (half, winding) in [run.winding, winding].into_iter().enumerate() {
                let count = (counts[half] - before[half]) as u32;
                halves[half].units += u32::from(count > 0);
                halves[half].runs.extend((count > 0 || winding != 0).then_some(Run {
                    winding,
                    count,
                    ..run
                }));
            }
        }
        halves.iter_mut().zip(counts).for_each(|(half, count)| half.terms.truncate(count));
        (Middle { axis, at }, halves)
    }

    /// How often units wind round the positive and the negative side of a probe that is within it.
    pub(super) fn windings_at(
        &self,
        KdContext { kernel, cycles, .. }: KdContext<'_, D>,
        probe: &Probe<D>,
    ) -> SmallVec<[(UnitId, [i32; 2]); 16]> {
        let corner = corner(&self.bounds);
        let way = Bounds::around([self.bounds.low, probe.point.near().at].into_iter()).coarse(&cycles.origin);
        let hyperplane = kernel.hyperplane(probe.plane);
        let is_above = corner.sign(|point| kernel.side(&hyperplane, point)).is_positive();
        let sides = |(run, terms): (Run, &[TermId])| {
            let terms = terms.iter().map(|&id| &cycles.terms[id]).filter(|term| term.meets(&way));
            let steps = terms.map(|term| term.step(kernel, [&corner, &probe.point]));
            let (near, across) = steps.fold((run.winding, 0), |sum, step| (sum.0 + step.0, sum.1 + step.1));
            (run.unit, if is_above { [near + across, near] } else { [near, near + across] })
        };
        self.runs().map(sides).collect()
    }
}

fn corner<const D: usize>(kd_cell: &Bounds<D>) -> Generic<D> {
    Generic::beside(Point::given(kd_cell.low))
}

impl<const D: usize> KdContext<'_, D> {
    /// The hyperplane of a piece, with the margin.
    #[inline(always)]
    pub(super) fn slab(self, piece: PieceId) -> SeparatingSlab<D> {
        let corner = self.kernel.vertex(self.kernel.pieces()[piece][0]);
        self.kernel.slab(self.kernel.support(piece), corner, self.margin)
    }

    /// Whether a piece may come within the margin of each of two boxes, for all that its hyperplane and its walls show.
    #[inline(never)]
    fn may_meet(self, piece: PieceId, boxes: &[Bounds<D>; 2]) -> [bool; 2] {
        let Self { kernel, margin, .. } = self;
        let corners = &kernel.pieces()[piece];
        let support = self.slab(piece);
        let mut may_meet = boxes.map(|Bounds { low, high }| {
            let clearance = support.clears_box(&low, &high);
            !(clearance.is_above | clearance.is_below)
        });
        if const { D == 3 } {
            let chart = chart(kernel.support(piece));
            let mut from = kernel.vertex(corners[corners.len() - 1]);
            for to in corners.iter().map(|&corner| kernel.vertex(corner)) {
                let wall = kernel.slab_along([std::mem::replace(&mut from, to), to], chart, margin);
                for (may_meet, Bounds { low, high }) in may_meet.iter_mut().zip(boxes) {
                    *may_meet &= !wall.clears_box(low, high).is_below;
                }
            }
        }
        may_meet
    }
}

impl<const D: usize> Term<D> {
    #[inline(always)]
    fn meets(&self, other: &Coarse<D>) -> bool {
        self.bounds.iter().zip(other).fold(true, |all, (a, b)| all & (a[0] <= b[1]) & (b[0] <= a[1]))
    }

    /// What it adds to a winding number on the way from one generic point to another; and what it would add just
    /// beyond the second, if that is on it.
    #[inline(never)]
    fn step(&self, kernel: &Kernel<D>, ends: [&Generic<D>; 2]) -> (i32, i32) {
        let hyperplane = kernel.hyperplane(Plane::of(self.piece));
        let [from, to] = ends.map(|end| end.sign(|point| kernel.side(&hyperplane, point)));
        if from == to || !kernel.is_threaded(self.piece, ends) {
            return (0, 0);
        }
        let step = if from == Sign::Positive { self.sign } else { -self.sign };
        if to.is_zero() { (0, step) } else { (step, 0) }
    }
}
