//! Going through all the pairs.

use super::found::Found;
use super::segments::Segments;
use crate::bulk::{Lists, Loops, Overflow, Per, par};
use crate::engine::context::Engine;
use crate::engine::problem::{Pieces, Problem};
use crate::exact::{PieceId, Plane, PointId};
use crate::spatial::{Sifted, Tree};

/// What each piece has been handed: the pieces, besides its walls, of its own problem.
pub(in crate::engine) struct Contacts {
    /// The contacts that are single points.
    pub(in crate::engine) dots: Per<PieceId, Lists<PointId>>,
    /// The others, each as a batch and a piece of it.
    pub(in crate::engine) traces: Per<PieceId, Lists<(u32, PieceId)>>,
    pub(in crate::engine) batches: Vec<Pieces>,
}

impl Contacts {
    /// Those on a segment in the plane or a polygon in space, each by its ends and its line. A dot has none.
    pub(in crate::engine) fn on_polygon(
        &self,
        piece: PieceId,
    ) -> impl Iterator<Item = ([PointId; 2], Plane)> {
        let traces = self.traces[piece].iter().map(|&(batch, trace)| {
            let Pieces { corners, planes, .. } = &self.batches[batch as usize];
            ([corners[trace][0], corners[trace][1]], planes[trace])
        });
        traces.chain(self.dots[piece].iter().map(|&dot| ([dot; 2], Plane::NONE)))
    }

    #[inline]
    pub(in crate::engine) fn has_any(&self, piece: PieceId) -> bool {
        !(self.dots[piece].is_empty() && self.traces[piece].is_empty())
    }
}

impl<const D: usize> Engine<'_, D> {
    /// Finds all the contacts, and adds their corners to the points of `problem`.
    pub(in crate::engine) fn contact(
        &self,
        problem: &mut Problem<D>,
        tree: &Tree<D>,
        sifted: Vec<Sifted>,
    ) -> Result<Contacts, Overflow> {
        let n = problem.pieces.len();
        let dimension = problem.flat.dimension();
        let blocks = match sifted.len() {
            0 if dimension == D => tree.blocks(par::TASKS),
            0 => tree.tasks(),
            _ => Vec::new(),
        };
        let batches = blocks.len() + sifted.len();
        let meter = self.begin("contact", &problem.flat, batches);
        let segments = (dimension == 2).then(|| Segments::new(self.kernel, problem));
        let is_plain = |[a, b]: [PieceId; 2]| !problem.walled.has(a.max(b));
        let meet = |[a, b]: [PieceId; 2], found: &mut Found<D>| match &segments {
            Some(segments) => segments.contact(a, b, found),
            None if const { D != 3 }
                || (is_plain([a, b]) && self.polygon_contact(problem, [a, b], found)) => {}
            None => self.clipped_contact(problem, [a, b], found),
        };

        let budget = self.job.budget();
        let found = par::chunks(batches, 1, |batch| {
            let mut found = Found::new(problem);
            let mut tab = budget.tab()?;
            if let Some(Sifted { crossing, close, walled }) = sifted.get(batch.start) {
                match &segments {
                    Some(segments) => crossing.iter().for_each(|&[a, b]| segments.cross(a, b, &mut found)),
                    None => crossing.iter().for_each(|&pair| meet(pair, &mut found)),
                }
                close.iter().chain(walled).for_each(|&pair| meet(pair, &mut found));
                tab.reach(found.tally())?;
            } else {
                tree.pairs(problem.hulls(), blocks[batch.start], &|_| {}, &mut |a, others| {
                    others.for_each(|b| meet([a, b], &mut found));
                    tab.reach(found.tally())
                })?;
            }
            meter.advance(1);
            tab.close().map(|()| found)
        });
        drop(sifted);
        let contacts = self.collect(problem, found.into_iter().collect::<Result<_, _>>()?);
        problem.touched = (dimension == D).then(|| PieceId::those(n, |piece| contacts.has_any(piece)));
        problem.dots = problem.has_polygons().then(|| contacts.dots.copy().into());
        Ok(contacts)
    }

    /// Gives the new points their final numbers, and sorts the contacts by the piece they lie in.
    fn collect(&self, problem: &mut Problem<D>, mut found: Vec<Found<D>>) -> Contacts {
        let numbers = problem
            .rank(self.kernel, found.iter_mut().map(|batch| std::mem::take(&mut batch.points)).collect());
        par::tasks(found.iter_mut().collect(), |i, batch| {
            let ids = batch.dots.iter_mut().map(|(_, id)| id).chain(batch.traces.corners.items_mut());
            ids.for_each(|id| *id = numbers.of(i, *id));
        });
        let mut dots = Vec::new();
        let mut traces = Vec::new();
        let mut batches = Vec::new();
        for (i, batch) in found.into_iter().enumerate() {
            let pair = |(trace, host): (usize, &PieceId)| (host.0, (i as u32, PieceId::new(trace)));
            traces.push(batch.hosts.iter().enumerate().map(pair).collect());
            dots.push(batch.dots);
            batches.push(batch.traces);
        }
        let n = problem.pieces.len();
        Contacts {
            dots: Lists::from_pairs(n, dots).into(),
            traces: Lists::from_pairs(n, traces).into(),
            batches,
        }
    }
}
