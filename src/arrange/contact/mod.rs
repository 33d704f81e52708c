//! Contact: the convex set in which two pieces meet, found once and handed to both.
//!
//! [`general`] does this in any dimension. [`segments`] and [`polygons`] are fast paths for a single
//! pair, and give the same arrangement.

mod apart;
mod general;
mod hover;
mod near;
mod polygons;
mod segments;

use super::Engine;
use super::budget::Overflow;
use super::soup::{PieceId, Pieces, Soup};
use super::tree::Tree;
use crate::bulk::{Lists, Subset, par, warm};
use crate::exact::{Point, PointId};
use crate::model::NearMiss;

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
    misses: Vec<NearMiss>,
}

impl<const D: usize> Found<D> {
    fn new(soup: &Soup<D>) -> Self {
        Self {
            first_new: soup.points.len(),
            points: Vec::new(),
            dots: Vec::new(),
            traces: Pieces::default(),
            hosts: Vec::new(),
            misses: Vec::new(),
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
    pub(super) fn contact(&self, soup: &mut Soup<D>, tree: &Tree<D>) -> Result<Contacts, Overflow> {
        let (n, dimension) = (soup.pieces.len(), soup.flat.dimension());
        let blocks = tree.blocks(if dimension == D || n > 1024 { 256 } else { 1 });
        let meter = self.begin("contact", &soup.flat, blocks.len());
        let segments = self.is_plain(dimension).then(|| segments::Segments::new(self, soup));
        let has_polygons = soup.has_polygons() && !self.options.general_only;

        let approach = |pieces: &[PieceId]| {
            if has_polygons && n > par::GRAIN {
                let normal = |piece: &PieceId| self.kernel.support(piece.index());
                warm(pieces.iter().map(normal).map(|normal| normal[0].to_bits() ^ normal[D - 1].to_bits()));
                soup.hulls().warm(pieces.iter().copied());
            }
        };
        let budget = self.options.budget();
        let found = par::chunks(blocks.len(), 1, |block| {
            let (mut found, mut paid) = (Found::new(soup), 0);
            budget.spend(0)?;
            tree.pairs(soup.hulls(), blocks[block.start], &approach, &mut |a, others| {
                match &segments {
                    Some(segments) => segments.contacts(a, others, &mut found),
                    None if has_polygons => self.polygon_contacts(soup, a, others, &mut found),
                    None => others.for_each(|b| self.general_contact(soup, a, b, &mut found)),
                }
                match found.tally() - paid {
                    ..par::GRAIN => Ok(()),
                    owed => budget.spend(owed).map(|()| paid += owed),
                }
            })?;
            meter.advance(1);
            budget.spend(found.tally() - paid).map(|()| found)
        });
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
            soup.misses.extend(batch.misses);
            batches.push(batch.traces);
        }
        soup.misses.sort_unstable();
        soup.misses.dedup();
        let n = soup.pieces.len();
        Contacts { dots: Lists::from_pairs(n, dots), traces: Lists::from_pairs(n, traces), batches }
    }
}
