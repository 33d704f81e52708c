//! Which plates meet, and the traces that they leave on each other.

use smallvec::SmallVec;

use super::grain::Grain;
use super::plates::{PlateId, Plates, is_narrow, sides};
use super::pool::{Crossing, Pool};
use super::sketch::{Sketch, ascending};
use super::touch;
use super::touch::{Spot, Touch, bits};
use crate::bulk::{Budget, Id, Lists, Loops, Marks, Overflow, Per, Subset, UnionFind, par};
use crate::exact::{PieceId, VertexId};
use crate::spatial::Sifted;

/// So many pairs of plates repay a task.
const PAIRS_A_TASK: usize = 512;

/// Whether the cells of a healed soup will be searched for near misses that no pair of pieces shows.
#[derive(Clone, Copy)]
pub(crate) enum Look<'a> {
    First,
    /// They will not. These input facets, which ascend, are known to have some.
    Last(&'a [u32]),
}

impl<'a> Look<'a> {
    pub(super) fn suspects(self) -> &'a [u32] {
        if let Self::Last(suspects) = self { suspects } else { &[] }
    }
}

/// The pairs of plates that meet in more than a face of both.
pub(super) struct Meetings {
    batches: Vec<Batch>,
    /// Plates that meet are in one class.
    classes: UnionFind<PlateId>,
    /// The plates that meet another in some way other than by plainly crossing it.
    grazes: Marks<PlateId>,
}

/// Some pairs, each with a list in each table.
#[derive(Default)]
struct Batch {
    pairs: Vec<[PlateId; 2]>,
    /// The vertex of each touch unless it is a crossing, and its gap.
    touches: Lists<(Option<VertexId>, f64)>,
    crossings: Lists<Crossing>,
    /// By the numbers of their ends among the touches. One with equal ends is a tip that touches.
    traces: Lists<[u8; 2]>,
}

/// What is drawn on the imprinted plates.
pub(super) struct Traces {
    /// One for each; or in the plane, one for all.
    pub(super) sketches: Vec<Sketch>,
    /// How many vertices stand for a touch across a gap.
    pub(super) near_misses: usize,
    pub(super) widest_gap: f64,
}

impl Meetings {
    pub(super) fn new(
        plates: &Plates,
        pairs: &[Sifted],
        pool: &Pool,
        budget: &Budget,
    ) -> Result<Self, Overflow> {
        let grain = Grain::new(plates, pool);
        let grazes = Marks::new(plates.len());
        let classes = UnionFind::new(plates.len());
        let of = |piece: PieceId| plates.of_piece[piece];
        par::tasks(pairs.iter().collect(), |_, batch| {
            batch.crossing.iter().for_each(|&[p, q]| classes.union(of(p), of(q)))
        });
        let later = |batch: &Sifted| {
            let pairs = batch.close.iter().map(|&[p, q]| (of(p).min(of(q)).0, of(p).max(of(q))));
            pairs.filter(|(a, b)| *a != b.0).collect()
        };
        let mut later =
            Per::<PlateId, _>::from(Lists::from_pairs(plates.len(), pairs.iter().map(later).collect()));
        later.update(|_, others| others.sort_unstable());

        let step = plates.len().div_ceil((later.items().len() / PAIRS_A_TASK).clamp(1, par::TASKS)).max(1);
        let batches = par::chunks(plates.len(), step, |range| {
            let mut batch = Batch::default();
            let mut touches = Vec::new();
            let mut tab = budget.tab()?;
            for a in range.map(PlateId::new).filter(|&a| !later[a].is_empty()) {
                let ours = plates.plate(a, pool);
                for b in later[a].chunk_by(|a, b| a == b).map(|same| same[0]) {
                    let pair = [&ours, &plates.plate(b, pool)];
                    touch::find(pair, pool.tolerance(), &mut touches);
                    touches.retain(|touch| !grain.explains(pair, touch));
                    if !is_a_face_of_both(&touches) {
                        classes.union(a, b);
                        if !is_a_plain_crossing(&touches) {
                            [a, b].into_iter().for_each(|plate| grazes.mark(plate));
                        }
                        batch.push([a, b], &touches);
                    }
                }
                tab.reach(batch.touches.items().len())?;
            }
            tab.close().map(|()| batch)
        });
        Ok(Self { batches: batches.into_iter().collect::<Result<_, _>>()?, classes, grazes })
    }

    /// All of them, given the pairs of pieces that they were found among.
    pub(super) fn pairs<'a>(
        &'a self,
        plates: &'a Plates,
        pieces: &'a [Sifted],
    ) -> impl Iterator<Item = [PlateId; 2]> {
        let crossing = pieces.iter().flat_map(|batch| &batch.crossing);
        let crossing = crossing.map(|pair| pair.map(|piece| plates.of_piece[piece]));
        self.batches.iter().flat_map(|batch| &batch.pairs).copied().chain(crossing)
    }

    /// The plates to imprint: those of flawed pieces and suspect facets, and all that they meet, directly or not.
    /// Imprinting bends a plate, so whatever touched it exactly would be left with a near miss.
    ///
    /// A piece whose plate only plainly crosses others had its near miss at a seam, where it does no harm. Nor is such
    /// a plate harmed by bending, unless it is one of several through a line or a point. That shows in the cells, so at
    /// a first look the spread stops at such plates, if that spares most of the work. It says whether it did.
    pub(super) fn spread(
        &self,
        (plates, pieces): (&Plates, &[Sifted]),
        (flawed, look): (&[PieceId], Look<'_>),
        pool: &Pool,
    ) -> (Subset<PlateId>, bool) {
        let mut seeds = Vec::from_iter(flawed.iter().map(|&piece| plates.of_piece[piece]));
        seeds.retain(|&plate| {
            self.grazes.has(plate)
                || is_narrow(&plates.corners[plate], |corner| *pool.at(corner), pool.tolerance())
        });
        let (suspects, has_company) = (look.suspects(), Marks::new(plates.len()));
        let class = |plate: PlateId| self.classes.find(plate);
        let all = || PlateId::all(plates.len()).filter(|_| !suspects.is_empty());
        all().filter(|&plate| class(plate) != plate).for_each(|plate| has_company.mark(class(plate)));
        seeds.extend(all().filter(|&plate| has_company.has(class(plate))).filter(|&plate| {
            plates.origins_of(plate).iter().any(|origin| suspects.binary_search(&origin.facet).is_ok())
        }));

        let reached = |classes: &UnionFind<PlateId>| {
            let is_wanted = Marks::new(plates.len());
            seeds.iter().for_each(|&plate| is_wanted.mark(classes.find(plate)));
            PlateId::those(plates.len(), |plate| is_wanted.has(classes.find(plate)))
        };
        let far = reached(&self.classes);
        let may_stop = matches!(look, Look::First)
            && 2 * far.iter().filter(|&plate| self.grazes.has(plate)).count() <= far.len();
        if !may_stop {
            return (far, false);
        }
        let grazing = UnionFind::new(plates.len());
        for [a, b] in self.pairs(plates, pieces).filter(|pair| pair.iter().all(|&it| self.grazes.has(it))) {
            grazing.union(a, b);
        }
        let near = reached(&grazing);
        let has_stopped = near.len() < far.len();
        (near, has_stopped)
    }

    /// Gives the crossings their vertices, and hands each trace to both its plates.
    pub(super) fn traces(&self, plates: &Plates, imprinted: &Subset<PlateId>, pool: &mut Pool) -> Traces {
        let corners = Marks::new(pool.len());
        imprinted.iter().flat_map(|plate| &plates.corners[plate]).for_each(|corner| corners.mark(*corner));
        corners.subset().iter().for_each(|corner| pool.offer(corner));

        let crossings = par::chunks(self.batches.len(), 1, |batch| {
            let batches = self.batches[batch].iter();
            Vec::from_iter(
                batches.flat_map(|batch| batch.among(imprinted).flat_map(|i| &batch.crossings[i])).copied(),
            )
        });
        let firsts = par::offsets(crossings.iter().map(Vec::len));
        let names = pool.name(&par::concat(crossings));

        let missed = Marks::new(pool.len());
        let found = par::chunks(self.batches.len(), 1, |batch| {
            let mut names = names[firsts[batch.start]..].iter().copied();
            let batch = &self.batches[batch.start];
            let mut traces = Vec::new();
            let mut widest = 0.0;
            for i in batch.among(imprinted) {
                let vertices: SmallVec<[_; 8]> = batch.touches[i]
                    .iter()
                    .filter_map(|(vertex, _)| vertex.or_else(|| names.next()))
                    .collect();
                for (vertex, &(_, gap)) in
                    vertices.iter().zip(&batch.touches[i]).filter(|(_, (_, gap))| *gap > 0.0)
                {
                    missed.mark(*vertex);
                    widest = gap.max(widest);
                }
                for trace in
                    batch.traces[i].iter().map(|ends| ascending(ends.map(|end| vertices[usize::from(end)])))
                {
                    traces.extend(batch.pairs[i].map(|plate| (imprinted.rank(plate), trace)));
                }
            }
            (traces, widest)
        });
        let (traces, gaps): (Vec<_>, Vec<_>) = found.into_iter().unzip();

        let outline = |plate: PlateId| sides(&plates.corners[plate]).map(ascending);
        let sketches = if plates.corners[PlateId(0)].len() == 2 {
            vec![Sketch::of_the_plane(imprinted.iter().flat_map(outline).collect())]
        } else {
            let traces = Lists::from_pairs(imprinted.len(), traces);
            let sketch = |i: usize| {
                let plate = imprinted.member(i);
                let all = outline(plate).chain(traces[i].iter().copied()).collect();
                Sketch::new(pool.at(plates.corners[plate][0]), &plates.normals[plate], all)
            };
            par::map_costly(imprinted.len(), sketch)
        };
        Traces {
            sketches,
            near_misses: missed.subset().len(),
            widest_gap: gaps.into_iter().fold(0.0, f64::max),
        }
    }
}

/// Whether the touches are none, a shared corner, or the ends of a shared edge.
fn is_a_face_of_both(touches: &[Touch]) -> bool {
    touches.iter().all(|touch| matches!(touch.spot, Spot::Shared(_)))
        && match touches {
            [a, b] => (0..2).all(|plate| a.edges[plate] & b.edges[plate] != 0),
            _ => touches.len() < 2,
        }
}

/// Whether the touches are the two ends of a trace, at each of which an edge goes through the inside of a plate.
fn is_a_plain_crossing(touches: &[Touch]) -> bool {
    touches.len() == 2
        && touches.iter().all(|touch| matches!(touch.spot, Spot::Crossing(_)) && touch.edges.contains(&0))
}

impl Batch {
    /// The numbers of the pairs that are among some plates.
    fn among<'a>(&'a self, plates: &'a Subset<PlateId>) -> impl Iterator<Item = usize> {
        (0..self.pairs.len()).filter(|&i| self.pairs[i].iter().all(|&plate| plates.contains(plate)))
    }

    fn push(&mut self, pair: [PlateId; 2], touches: &[Touch]) {
        self.pairs.push(pair);
        self.touches.push(touches.iter().map(|touch| match touch.spot {
            Spot::Shared(vertex) | Spot::Corner(vertex, _) => (Some(vertex), touch.gap),
            Spot::Crossing(_) => (None, touch.gap),
        }));
        self.crossings.push(touches.iter().filter_map(|touch| match touch.spot {
            Spot::Crossing(crossing) => Some(crossing),
            _ => None,
        }));
        self.traces.push_with(|traces| join(touches, traces));
    }
}

/// The traces between some touches. An edge that touches in two places runs along the other plate, and
/// plates that are level leave only such runs. Otherwise they meet in one segment, or one point.
///
/// Two plates of 15 corners have at most 15² + 30 touches, which fit a byte.
fn join(touches: &[Touch], traces: &mut Vec<[u8; 2]>) {
    let furthest = |ours: &[u8], theirs: &[u8]| {
        let length =
            |[a, b]: &[u8; 2]| (touches[usize::from(*a)].at - touches[usize::from(*b)].at).norm_squared();
        ours.iter()
            .flat_map(|&a| theirs.iter().map(move |&b| [a, b]))
            .max_by(|a, b| length(a).total_cmp(&length(b)))
    };
    let those = |test: &dyn Fn(&Touch) -> bool| -> SmallVec<[u8; 16]> {
        (0..=u8::MAX).zip(touches).filter(|(_, touch)| test(touch)).map(|(i, _)| i).collect()
    };
    if let [] | [_] | [_, _] = touches {
        return traces.push([0, touches.len().saturating_sub(1) as u8]);
    }
    let runs = [0, 1].map(|plate| {
        let edges = touches.iter().map(|touch| touch.edges[plate]);
        edges.fold((0, 0), |(once, twice), edges| (once | edges, twice | once & edges)).1
    });
    for (plate, edge) in (0..2).flat_map(|plate| bits(runs[plate]).map(move |edge| (plate, edge))) {
        let on_it = those(&|touch| touch.edges[plate] >> edge & 1 == 1);
        traces.extend(furthest(&on_it, &on_it));
    }
    let loose = those(&|touch| (0..2).all(|plate| touch.edges[plate] & runs[plate] == 0));
    traces.extend(furthest(&loose, &those(&|_| true)));
}
