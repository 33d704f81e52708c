//! Contact: each distinct piece becomes a problem, whose traces are its contacts with those of the problem above.

use std::convert::Infallible;
use std::mem::take;

use smallvec::SmallVec;

use super::pieces::{Instance, Members, Role};
use super::problems::{CornerId, CornerTable, Problems};
use crate::bulk::{Lists, Loops, Overflow, checkpoint, par};
use crate::engine::context::Engine;
use crate::exact::{Flat, Kernel, PieceId, Plane, PointId, Sign};
use crate::spatial::{
    Clipped, Corner, Cut, Estimated, Hulls, Keep, Planes, Tree, dimension_of, has, is_a_face, rank,
};

/// Among more traces than this, a tree finds the pairs.
const FEW_TRACES: usize = 48;

/// Some problems one dimension down. Their new corners and points are numbered on from the old ones.
#[derive(Default)]
struct Lower<const D: usize> {
    flats: Vec<Flat<D>>,
    dimensions: Lists<u8>,
    sets: Lists<CornerId>,
    ids: Vec<PointId>,
    through: Lists<Plane>,
    /// The hyperplanes that meet in each new point.
    names: Lists<Plane>,
}

impl<const D: usize> Engine<'_, D> {
    pub(in crate::engine) fn contacts(
        &self,
        corners: &mut CornerTable<D>,
        problems: &Problems<D>,
        members: &Members,
    ) -> Result<Problems<D>, Overflow> {
        let count = members.chosen.len();
        let neighbours = self.near_traces(corners, problems)?;
        let meter = self.begin("contact", &problems.flats.first().copied().unwrap_or(Flat::SPACE), count);
        let budget = self.job.budget();
        let batches = par::chunks(count, problems.grain(count), |some| {
            let mut tab = budget.tab()?;
            let mut finder = Finder {
                kernel: self.kernel,
                corners,
                problems,
                members,
                neighbours: &neighbours,
                lower: Lower::default(),
                dimensions: Vec::new(),
                contact: Clipped::default(),
            };
            for piece in some.clone() {
                finder.add(members.chosen.member(piece));
                tab.reach(finder.lower.sets.items().len() + finder.lower.through.items().len())?;
            }
            meter.advance(some.len());
            tab.close().map(|()| finder.lower)
        });
        let batches = batches.into_iter().collect::<Result<_, _>>()?;
        Ok(self.collect_lower(corners, problems.dimension - 1, batches))
    }

    /// For each trace of a crowded problem, the others that it may meet.
    fn near_traces(&self, corners: &CornerTable<D>, problems: &Problems<D>) -> Result<Lists<u32>, Overflow> {
        let both_ways = |first: usize, [a, b]: [PieceId; 2]| {
            let [a, b] = [a, b].map(|trace| first as u32 + trace.0);
            [(a, b), (b, a)]
        };
        if let Some(pairs) = &problems.pairs {
            let pairs = pairs.iter().map(|pairs| pairs.iter().flat_map(|&pair| both_ways(1, pair)).collect());
            return Ok(Lists::from_pairs(problems.sets.len(), pairs.collect()));
        }
        let crowded = Vec::from_iter(
            (0..problems.len()).filter(|&problem| problems.traces(problem).len() > FEW_TRACES),
        );
        if crowded.is_empty() {
            return Ok(Lists::default());
        }
        let budget = self.job.budget();
        let pairs = par::chunks(crowded.len(), crowded.len().div_ceil(par::TASKS), |some| {
            let mut tab = budget.tab()?;
            let mut pairs = Vec::new();
            for traces in crowded[some].iter().map(|&problem| problems.traces(problem)) {
                let sets = PieceId::lists(traces.len(), |trace, ids| {
                    ids.extend(corners.ids(&problems.sets[traces.start + trace.index()]))
                });
                let hulls = Hulls { points: &corners.points, corners: &sets };
                let tree = Tree::new(hulls, 0.0);
                for block in tree.blocks(1) {
                    let Ok(()) = tree.pairs::<Infallible>(hulls, block, &|_| {}, &mut |a, others| {
                        pairs.extend(others.flat_map(|b| both_ways(traces.start, [a, b])));
                        Ok(())
                    });
                }
                tab.reach(pairs.len())?;
            }
            tab.close().map(|()| pairs)
        });
        Ok(Lists::from_pairs(problems.sets.len(), pairs.into_iter().collect::<Result<_, _>>()?))
    }

    /// Constructs each new point once, and gives the points and the corners their numbers.
    fn collect_lower(
        &self,
        corners: &mut CornerTable<D>,
        dimension: usize,
        mut batches: Vec<Lower<D>>,
    ) -> Problems<D> {
        let first_names = par::offsets(batches.iter().map(|batch| batch.names.len()));
        let first_corners = par::offsets(batches.iter().map(|batch| batch.ids.len()));
        let [old_points, old_corners] = [corners.points.len(), corners.ids.len()];

        let names = Lists::concat(batches.iter_mut().map(|batch| take(&mut batch.names)).collect());
        let (new, equal) = self.kernel.corners(&names);
        let numbers = rank(self.kernel, &mut corners.points, vec![new]);
        numbers.apply(&mut corners.ids);
        par::tasks(batches.iter_mut().collect(), |i, batch| {
            for id in &mut batch.ids {
                let name = id.index().checked_sub(old_points).map(|name| equal.of(first_names[i] + name));
                *id = numbers.of(0, name.map_or(*id, |name| PointId::new(old_points + name)));
            }
        });
        batches.iter().for_each(|batch| corners.ids.extend_from_slice(&batch.ids));
        batches.iter().for_each(|batch| corners.through.append(&batch.through, |&plane| plane));

        let sets = batches.iter_mut().map(|batch| take(&mut batch.sets)).collect();
        let mut sets =
            Lists::concat_with(sets, |batch, corner: CornerId| match corner.index() < old_corners {
                true => corner,
                false => CornerId::new(corner.index() + first_corners[batch]),
            });
        sets.update(|_, set| set.sort_unstable_by_key(|&corner| corners.ids[corner]));
        let dimensions = Lists::concat(batches.iter_mut().map(|batch| take(&mut batch.dimensions)).collect());
        let flats = par::concat(batches.into_iter().map(|batch| batch.flats).collect());
        Problems { dimension, flats, dimensions, sets, pairs: None }
    }
}

/// Finds the traces of one piece after another.
struct Finder<'a, const D: usize> {
    kernel: &'a Kernel<D>,
    corners: &'a CornerTable<D>,
    problems: &'a Problems<D>,
    members: &'a Members,
    neighbours: &'a Lists<u32>,
    lower: Lower<D>,
    /// Those of the sets of the piece at hand.
    dimensions: Vec<u8>,
    contact: Clipped<D>,
}

impl<const D: usize> Finder<'_, D> {
    fn add(&mut self, member: usize) {
        let Self { problems, members, neighbours, .. } = *self;
        let Instance { problem, plane, role } = members.all.items()[member];
        let own = &members.corners[member];
        let traces = problems.traces(problem as usize);
        self.lower.flats.push(problems.flats[problem as usize].on(plane));
        self.lower.sets.push(own.iter().copied());
        self.dimensions.push(problems.dimension as u8 - 1);
        match role {
            Role::Trace(set) if traces.len() > FEW_TRACES || problems.pairs.is_some() => {
                checkpoint();
                neighbours[set as usize].iter().for_each(|&other| self.intersect(own, plane, other as usize));
            }
            Role::Trace(set) => traces
                .filter(|&other| other != set as usize)
                .for_each(|other| self.intersect(own, plane, other)),
            wall => {
                traces.for_each(|trace| self.restrict(own, plane.flipped_if(wall == Role::Ceiling), trace))
            }
        }
        self.lower.dimensions.push(self.dimensions.drain(..));
    }

    /// The corner of a set that is some point.
    #[inline]
    fn corner_at(&self, set: &[CornerId], point: PointId) -> Option<CornerId> {
        set.binary_search_by_key(&point, |&corner| self.corners.ids[corner]).ok().map(|place| set[place])
    }

    /// Whether some points are the corners of a face of a piece, which adds nothing to it.
    #[inline]
    fn is_a_face_of(&self, own: &[CornerId], points: impl Iterator<Item = Option<PointId>>) -> bool {
        let some = points.map(|point| self.corner_at(own, point?)).collect::<Option<SmallVec<[_; 16]>>>();
        some.is_some_and(|some| is_a_face(self.corners.throughs(&some), self.corners.throughs(own)))
    }

    /// Adds the face of a trace that is on a wall of its problem.
    #[inline]
    fn restrict(&mut self, own: &[CornerId], wall: Plane, trace: usize) {
        let Self { corners, problems, .. } = *self;
        let all = &problems.sets[trace];
        let face = all.iter().copied().filter(|corner| has(&corners.through[corner.index()], wall));
        let face = SmallVec::<[_; 32]>::from_iter(face);
        if !face.is_empty() && !self.is_a_face_of(own, corners.ids(&face).map(Some)) {
            let most = problems.dimension_of(trace) - usize::from(face.len() < all.len());
            self.dimensions.push(dimension_of(corners.throughs(&face), D, most) as u8);
            self.lower.sets.push(face);
        }
    }

    /// Adds the contact of a piece, which lies in a support, with another trace of its problem.
    #[inline]
    fn intersect(&mut self, own: &[CornerId], support: Plane, trace: usize) {
        let Self { kernel, corners, problems, members, .. } = *self;
        let cuts = &members.cuts[trace];
        let Some(&first) = cuts.first().filter(|&&cut| !self.plainly_leaves_nothing(cut, own)) else {
            return;
        };
        // No filter can say where nearly parallel hyperplanes cross. Then the walls cut first, and mostly leave nothing.
        let is_flush =
            first.1 == Keep::On && !kernel.hyperplane(first.0).is_steep_to(&kernel.hyperplane(support));
        let (last, cuts) = cuts.split_at(usize::from(is_flush));
        let mut contact = take(&mut self.contact);
        contact.corners.clear();
        contact.corners.extend(corners.ids(own).zip(corners.throughs(own)).map(|(id, through)| Corner {
            at: Estimated::known(&corners.points, id),
            through: Planes::from_slice(through),
        }));
        let mut most = problems.dimension - 1;
        let mut is_crossed = false;
        for &(plane, keep) in cuts.iter().chain(last) {
            let by_name = |point: PointId| {
                let shared = self.corner_at(&problems.sets[trace], point)?;
                Some(if has(&corners.through[shared.index()], plane) { Sign::Zero } else { Sign::Positive })
            };
            let cut = contact.clip((kernel, &corners.points), (plane, keep), by_name);
            if contact.corners.is_empty() {
                break;
            }
            is_crossed |= cut == Cut::Part;
            most -= usize::from(cut == Cut::Face || (cut == Cut::Part && keep == Keep::On));
        }
        if is_crossed
            && !contact.corners.is_empty()
            && !self.is_a_face_of(own, contact.corners.iter().map(|corner| corner.at.id()))
        {
            self.dimensions.push(dimension_of(contact.throughs(), D, most) as u8);
            self.push(&contact);
        }
        self.contact = contact;
    }

    #[inline]
    fn plainly_leaves_nothing(&self, (plane, keep): (Plane, Keep), set: &[CornerId]) -> bool {
        let hyperplane = self.kernel.hyperplane(plane);
        let mut sides = self.corners.ids(set).map(|id| hyperplane.clear_side(&self.corners.points[id].at));
        let first = sides.next().flatten();
        first.is_some_and(|side| keep == Keep::On || side.is_negative()) && sides.all(|side| side == first)
    }

    fn push(&mut self, contact: &Clipped<D>) {
        let Self { kernel, corners, problems, lower, .. } = self;
        let first = corners.ids.len() + lower.ids.len();
        for Corner { at, through } in &contact.corners {
            lower.ids.push(at.id().unwrap_or_else(|| {
                lower.names.push(kernel.basis(through));
                PointId::new(corners.points.len() + lower.names.len() - 1)
            }));
            lower.through.push(through.iter().copied().filter(|_| problems.dimension > 2));
        }
        lower.sets.push((first..first + contact.corners.len()).map(CornerId::new));
    }
}
