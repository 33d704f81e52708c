//! Contact: the convex set in which two pieces meet, found once and handed to both.
//!
//! [`general`] does this in any dimension. [`segments`] and [`polygons`] are fast paths for a single
//! pair, and give the same arrangement.

mod general;
mod polygons;
mod segments;

use super::Engine;
use super::soup::{Pieces, Soup};
use crate::bulk::{Lists, Overflow, Subset, par};
use crate::exact::{Point, PointId};
use crate::spatial::{Candidates, PieceId, Sifted, Tree};

/// What each piece has been handed: the pieces, besides its walls, of its own problem.
pub(super) struct Contacts {
    /// The contacts that are single points.
    pub(super) dots: Lists<PointId>,
    /// The others, each as a batch and a piece of it.
    pub(super) traces: Lists<(u32, PieceId)>,
    pub(super) batches: Vec<Pieces>,
}

impl Contacts {
    #[inline]
    pub(super) fn has_any(&self, piece: usize) -> bool {
        !(self.dots[piece].is_empty() && self.traces[piece].is_empty())
    }
}

/// The contacts that one batch of work has found.
struct Found<const D: usize> {
    /// The number that its first new point has for now.
    first_new: usize,
    points: Vec<Point<D>>,
    dots: Vec<(u32, PointId)>,
    traces: Pieces,
    /// The piece that each trace lies in.
    hosts: Vec<PieceId>,
}

impl<const D: usize> Found<D> {
    fn new(soup: &Soup<D>) -> Self {
        Self {
            first_new: soup.points.len(),
            points: Vec::new(),
            dots: Vec::new(),
            traces: Pieces::default(),
            hosts: Vec::new(),
        }
    }

    #[inline]
    fn add(&mut self, point: Point<D>) -> PointId {
        self.points.push(point);
        PointId::new(self.first_new + self.points.len() - 1)
    }

    /// The corners of all its contacts.
    #[inline]
    fn tally(&self) -> usize {
        self.dots.len() + self.traces.corners.items().len()
    }

    #[inline]
    fn dot(&mut self, host: PieceId, point: PointId) {
        self.dots.push((host.0, point));
    }
}

impl<const D: usize> Engine<'_, D> {
    /// Finds all the contacts, and adds their corners to the points of `soup`.
    pub(super) fn contact(
        &self,
        soup: &mut Soup<D>,
        tree: &Tree<D>,
        sifted: Vec<Sifted>,
    ) -> Result<Contacts, Overflow> {
        let (n, dimension) = (soup.pieces.len(), soup.flat.dimension());
        let blocks = match sifted.len() {
            0 => tree.blocks(if dimension == D || n > 1024 { Candidates::<D>::BATCHES } else { 1 }),
            _ => Vec::new(),
        };
        let batches = blocks.len() + sifted.len();
        let meter = self.begin("contact", &soup.flat, batches);
        let segments = self.is_plain(dimension).then(|| segments::Segments::new(self, soup));
        let has_polygons = soup.has_polygons() && !self.options.general_only;
        let meet = |[a, b]: [PieceId; 2], found: &mut Found<D>| match &segments {
            Some(segments) => segments.contact(a, b, found),
            None if has_polygons && self.polygon_contact(soup, [a, b], found) => {}
            None => self.general_contact(soup, a, b, found),
        };

        let budget = self.options.budget();
        let found = par::chunks(batches, 1, |batch| {
            let (mut found, mut tab) = (Found::new(soup), budget.tab()?);
            if let Some(Sifted { crossing, close }) = sifted.get(batch.start) {
                match &segments {
                    Some(segments) => crossing.iter().for_each(|&[a, b]| segments.cross(a, b, &mut found)),
                    None => crossing.iter().for_each(|&pair| meet(pair, &mut found)),
                }
                close.iter().for_each(|&pair| meet(pair, &mut found));
                tab.reach(found.tally())?;
            } else {
                tree.pairs(soup.hulls(), blocks[batch.start], &|_| {}, &mut |a, others| {
                    others.for_each(|b| meet([a, b], &mut found));
                    tab.reach(found.tally())
                })?;
            }
            meter.advance(1);
            tab.close().map(|()| found)
        });
        drop(sifted);
        let contacts = self.collect(soup, found.into_iter().collect::<Result<_, _>>()?);
        soup.touched = (dimension == D).then(|| Subset::new(n, |piece| contacts.has_any(piece)));
        Ok(contacts)
    }

    /// Gives the new points their final numbers, and sorts the contacts by the piece they lie in.
    fn collect(&self, soup: &mut Soup<D>, mut found: Vec<Found<D>>) -> Contacts {
        let numbers =
            self.rank(soup, found.iter_mut().map(|batch| std::mem::take(&mut batch.points)).collect());
        par::tasks(found.iter_mut().collect(), |i, batch| {
            let ids = batch.dots.iter_mut().map(|(_, id)| id).chain(batch.traces.corners.items_mut());
            ids.for_each(|id| *id = numbers.of(i, *id));
        });
        let (mut dots, mut traces, mut batches) = (Vec::new(), Vec::new(), Vec::new());
        for (i, batch) in found.into_iter().enumerate() {
            let pair = |(trace, host): (usize, &PieceId)| (host.0, (i as u32, PieceId::new(trace)));
            traces.push(batch.hosts.iter().enumerate().map(pair).collect());
            dots.push(batch.dots);
            batches.push(batch.traces);
        }
        let n = soup.pieces.len();
        Contacts { dots: Lists::from_pairs(n, dots), traces: Lists::from_pairs(n, traces), batches }
    }
}
