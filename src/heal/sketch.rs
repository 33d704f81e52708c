//! Splitting and crossing the traces in a plane, until they meet only at their ends.

use super::pool::{Crossed, Crossing, Pool};
use super::ruler::{DETOUR, Vec3, beside, passing};
use crate::bulk::{Budget, Lists, Loops, Overflow, Per, Reorder, compact, par};
use crate::exact::{PieceId, Point, PointId, VertexId};
use crate::spatial::{Hulls, Tree};

/// Bending a trace can make new near misses, so it is repeated, up to this many times.
const ROUNDS: usize = 4;

/// Traces that cross in a plate may be on either side of its plane. They are joined if they are within
/// this many tolerances, so that the vertex between them is well within one of each.
const WIDEST_PASS: f64 = 1.5;

/// Up to this many traces are tried against each other without a tree.
const FEW: usize = 48;

/// A segment from its lesser end, or a point if its ends are equal.
pub(super) type Trace = [VertexId; 2];

#[inline]
pub(super) fn ascending([a, b]: [VertexId; 2]) -> Trace {
    [a.min(b), a.max(b)]
}

/// The traces on a plate, with its edges.
pub(super) struct Sketch {
    origin: Vec3,
    normal: Vec3,
    axes: [Vec3; 2],
    /// Ascending, and distinct.
    pub(super) traces: Vec<Trace>,
    /// Whether they are as they were when last looked at.
    is_settled: bool,
}

/// What one look at some traces has found.
#[derive(Default)]
struct Findings {
    /// The lesser end of a trace, its other end, and a vertex that is on it.
    stops: Vec<(u32, [VertexId; 2])>,
    crossings: Vec<Crossing>,
}

/// The vertices that each segment was bent through, round by round.
///
/// They depend on the segment alone, and not on the plate that has it. So neighbours stay joined, and
/// segments that overlap become equal.
pub(super) struct Bends(Vec<Round>);

/// For each vertex, the other end of each segment from it that is bent, with each stop in order.
struct Round(Lists<[VertexId; 2]>);

/// Bends the traces through the vertices that are near them, and through new ones where they cross.
///
/// A round that finds much more than the one before shows traces tangling instead of settling. It is given up.
pub(super) fn settle(
    mut sketches: Vec<Sketch>,
    pool: &mut Pool,
    capacity: usize,
) -> Result<(Vec<Sketch>, Bends), Overflow> {
    let mut rounds = Vec::new();
    let grain = sketches.len().div_ceil(par::TASKS);
    let spare = sketches.iter().map(|sketch| sketch.traces.len()).sum::<usize>();
    let mut limit = capacity;
    while rounds.len() < ROUNDS {
        let budget = &Budget::new(limit);
        let found = par::chunks(sketches.len(), grain, |range| {
            let mut found = Findings::default();
            for sketch in sketches[range].iter().filter(|sketch| !sketch.is_settled) {
                sketch.look(pool, budget, &mut found)?;
            }
            Ok((found.stops, found.crossings))
        });
        let (mut stops, crossings): (Vec<Vec<_>>, Vec<_>) = match found.into_iter().collect() {
            Err(Overflow) if !rounds.is_empty() => break,
            found => found?,
        };
        let crossings = par::concat(crossings);
        limit = capacity.min(crossings.len() + stops.iter().map(Vec::len).sum::<usize>() + spare);
        let names = pool.name(&crossings);
        stops.extend(par::chunks(names.len(), par::GRAIN, |range| {
            let mut stops = Vec::with_capacity(2 * range.len());
            for (crossing, &name) in crossings[range.clone()].iter().zip(&names[range]) {
                let Crossed::Edge(other) = crossing.crossed else { continue };
                let bent = [crossing.edge, other].into_iter().filter(|trace| !trace.contains(&name));
                stops.extend(bent.map(|[from, to]| (from.0, [to, name])));
            }
            stops
        }));
        if stops.iter().all(Vec::is_empty) {
            break;
        }
        let round = Round::new(stops, pool);
        par::tasks(sketches.chunks_mut(grain).collect(), |_, some| {
            some.iter_mut().for_each(|one| one.bend(&round))
        });
        rounds.push(round);
    }
    Ok((sketches, Bends(rounds)))
}

impl Sketch {
    pub(super) fn new(origin: &Vec3, normal: &Vec3, traces: Vec<Trace>) -> Self {
        let across = normal.cross(&Vec3::ith(normal.iamin(), 1.0)).normalize();
        Self {
            origin: *origin,
            normal: *normal,
            axes: [across, normal.cross(&across)],
            traces: distinct(traces),
            is_settled: false,
        }
    }

    pub(super) fn of_the_plane(traces: Vec<Trace>) -> Self {
        Self { axes: [Vec3::x(), Vec3::y()], ..Self::new(&Vec3::zeros(), &Vec3::z(), traces) }
    }

    /// The coordinates of a point in its plane, in which its plate runs anticlockwise.
    #[inline]
    pub(super) fn seen(&self, point: &Vec3) -> [f64; 2] {
        let offset = point - self.origin;
        [self.axes[0].dot(&offset), self.axes[1].dot(&offset)]
    }

    /// Adds to `found` what each two of its traces have to tell each other.
    fn look(&self, pool: &Pool, budget: &Budget, found: &mut Findings) -> Result<(), Overflow> {
        let traces = &self.traces;
        let reach = WIDEST_PASS * pool.tolerance();
        if traces.len() <= FEW {
            let mut boxes = [[0.0; 4]; FEW];
            for (i, &trace) in traces.iter().enumerate() {
                let [[ax, ay], [bx, by]] = pool.ends(trace).map(|end| self.seen(end));
                let ours = [ax.min(bx), ay.min(by), ax.max(bx) + reach, ay.max(by) + reach];
                for (theirs, &other) in boxes[..i].iter().zip(traces) {
                    if (ours[0] <= theirs[2])
                        & (ours[1] <= theirs[3])
                        & (theirs[0] <= ours[2])
                        & (theirs[1] <= ours[3])
                    {
                        self.meet([other, trace], pool, found);
                    }
                }
                boxes[i] = ours;
            }
            return Ok(());
        }

        let mut corners: Per<PieceId, Lists<_>> =
            traces.iter().map(|trace| trace.map(|end| PointId(end.0))).collect();
        let ids = compact(corners.items_mut());
        let points =
            PointId::table(ids.len(), |id| Point::given(self.seen(pool.at(VertexId(ids[id.index()].0)))));
        let hulls = Hulls { points: &points, corners: &corners };
        let tree = Tree::new(hulls, reach);
        let blocks = tree.tasks();
        let parts = par::chunks(blocks.len(), 1, |block| {
            let mut found = Findings::default();
            let mut tab = budget.tab()?;
            tree.pairs(hulls, blocks[block.start], &|_| {}, &mut |a: PieceId, others| {
                others.for_each(|b| {
                    self.meet([a.min(b), a.max(b)].map(|piece| traces[piece.index()]), pool, &mut found)
                });
                tab.reach(found.stops.len() + found.crossings.len())
            })?;
            tab.close().map(|()| found)
        });
        for part in parts {
            let Findings { stops, crossings } = part?;
            found.stops.extend(stops);
            found.crossings.extend(crossings);
        }
        Ok(())
    }

    /// Two traces cross only if no end of either is on the other. Else those in one line would seem to.
    #[inline]
    fn meet(&self, [a, b]: [Trace; 2], pool: &Pool, found: &mut Findings) {
        let ours = pool.ends(a);
        let theirs = pool.ends(b);
        let mut have_met = false;
        for (host, ends, guest, places) in [(a, ours, b, theirs), (b, theirs, a, ours)] {
            for (end, place) in guest.into_iter().zip(places) {
                if (end == host[0]) | (end == host[1]) {
                    have_met = true;
                } else if beside(place, ends, pool.tolerance())
                    .is_some_and(|gap| !self.is_grain(end, host, gap, pool))
                {
                    found.stops.push((host[0].0, [host[1], end]));
                    have_met = true;
                }
            }
        }
        let straddles = |[from, to]: [&Vec3; 2], [p, q]: [&Vec3; 2]| {
            let across = self.normal.cross(&(to - from));
            (across.dot(&(p - from)) < 0.0) != (across.dot(&(q - from)) < 0.0)
        };
        if !have_met
            && straddles(ours, theirs)
            && straddles(theirs, ours)
            && let Some(passing) = passing(ours, theirs, WIDEST_PASS * pool.tolerance())
        {
            found.crossings.push(Crossing::of_edges(&passing, [a, b]));
        }
    }

    /// Whether a vertex is beside a trace only because it hangs from one end by a short one.
    /// See [`grain`](super::grain).
    fn is_grain(&self, vertex: VertexId, host: Trace, gap: f64, pool: &Pool) -> bool {
        host.into_iter().any(|end| {
            (pool.at(end) - pool.at(vertex)).norm_squared() < (DETOUR * gap).powi(2)
                && self.traces.binary_search(&ascending([end, vertex])).is_ok()
        })
    }

    fn bend(&mut self, round: &Round) {
        self.is_settled = self.traces.iter().all(|&trace| round.stops(trace).is_empty());
        if !self.is_settled {
            let mut parts = Vec::with_capacity(2 * self.traces.len());
            for &trace in &self.traces {
                round.parts(trace, |part| parts.push(ascending(part)));
            }
            self.traces = distinct(parts);
        }
    }
}

fn distinct(mut traces: Vec<Trace>) -> Vec<Trace> {
    traces.sort_unstable_by_key(|[a, b]| u64::from(a.0) << 32 | u64::from(b.0));
    traces.dedup();
    traces
}

impl Round {
    fn new(stops: Vec<Vec<(u32, [VertexId; 2])>>, pool: &Pool) -> Self {
        let mut stops = Lists::from_pairs(pool.len(), stops);
        stops.update(|_, stops| {
            stops.sort_unstable_by_key(|[to, stop]| u64::from(to.0) << 32 | u64::from(stop.0))
        });
        let mut stops = Lists::build(stops.len(), |from, kept| {
            kept.extend(stops[from].chunk_by(|a, b| a == b).map(|same| same[0]));
        });
        stops.update(|from, stops| {
            for same in stops.chunk_by_mut(|a, b| a[0] == b[0]) {
                let [start, end] = pool.ends([VertexId::new(from), same[0][0]]);
                let along = |[_, stop]: &[VertexId; 2]| (pool.at(*stop) - start).dot(&(end - start));
                same.order_by(|a, b| along(a).total_cmp(&along(b)));
            }
        });
        Self(stops)
    }

    #[inline]
    fn stops(&self, [from, to]: Trace) -> &[[VertexId; 2]] {
        let all = if from.index() < self.0.len() { &self.0[from.index()] } else { &[] };
        let rest = &all[all.partition_point(|stop| stop[0] < to)..];
        &rest[..rest.partition_point(|stop| stop[0] == to)]
    }

    /// Calls `visit` on the parts of a segment, each directed as it is, in no set order.
    #[inline]
    fn parts(&self, [from, to]: [VertexId; 2], mut visit: impl FnMut([VertexId; 2])) {
        let [mut last, end] = ascending([from, to]);
        for next in self.stops([last, end]).iter().map(|stop| stop[1]).chain([end]) {
            visit(if from <= to { [last, next] } else { [next, last] });
            last = next;
        }
    }
}

impl Bends {
    /// Calls `visit` on the segments that an edge has become, each directed as it is.
    pub(super) fn parts(&self, edge: [VertexId; 2], visit: &mut dyn FnMut([VertexId; 2])) {
        fn through(rounds: &[Round], edge: [VertexId; 2], visit: &mut dyn FnMut([VertexId; 2])) {
            match rounds.split_first() {
                Some((first, later)) => first.parts(edge, |part| through(later, part, visit)),
                None => visit(edge),
            }
        }
        through(&self.0, edge, visit);
    }

    pub(super) fn has_bent(&self, edge: [VertexId; 2]) -> bool {
        self.0.iter().any(|round| !round.stops(ascending(edge)).is_empty())
    }
}
