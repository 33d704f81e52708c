//! Fragment: the cells of each piece, from a problem one dimension down.

use super::Engine;
use super::contact::Contacts;
use super::nest::Partition;
use super::polytope::Tight;
use super::soup::{Pieces, Soup};
use crate::algebra::Use;
use crate::bulk::{Lists, Overflow, par};
use crate::exact::{Flat, Plane, Point, PointId};
use crate::spatial::{Candidates, PieceId, compact};

/// The cells of a run of pieces, not yet glued to each other.
pub(super) struct Fragments<const D: usize> {
    /// New points, numbered on from those of the problem.
    pub(super) points: Vec<Point<D>>,
    /// `levels[p - 1]` has the walls of each `p`-cell, up to the facets.
    pub(super) levels: Vec<Lists<Use>>,
    /// For each piece, its own id once for each of its facets.
    pub(super) owners: Lists<PieceId>,
}

impl<const D: usize> Engine<'_, D> {
    pub(super) fn fragment(&self, soup: &Soup<D>, contacts: Contacts) -> Result<Vec<Fragments<D>>, Overflow> {
        let (n, inner) = (soup.pieces.len(), soup.flat.dimension() - 1);
        let traces = contacts.traces.items().len();
        let work = n + contacts.dots.items().len() + 32 * traces;
        // A few crowded pieces cost far more than their traces, so they are shared out finely.
        let tasks = work.div_ceil(par::GRAIN).max((traces / 32).clamp(1, 256));
        let grain = if inner >= 3 { 1 } else { n.div_ceil(tasks).max(1) };
        let meter = self.begin("fragment", &soup.flat, n);
        let budget = self.options.budget();
        let batches = par::chunks(n, grain, |range| {
            let mut tab = budget.tab()?;
            let dots = contacts.dots.starts()[range.end] - contacts.dots.starts()[range.start];
            let edges = (2 * inner - 1) * range.len() + dots as usize;
            let mut levels = vec![Lists::with_capacity(edges, 2 * edges)];
            levels.resize_with(inner, || Lists::with_capacity(range.len(), edges));
            let mut out = Fragments {
                points: Vec::new(),
                levels,
                owners: Lists::with_capacity(range.len(), range.len()),
            };
            let mut stops = Vec::new();
            for piece in range.clone().map(PieceId::new) {
                let (corners, dots) = (soup.pieces.corners(piece), &contacts.dots[piece.index()]);
                let is_uncut = !contacts.has_any(piece.index());
                match soup.pieces.plane(piece) {
                    None => {}
                    Some(_) if inner == 1 => out.add_intervals(corners, dots, &mut stops),
                    Some(_) if is_uncut && soup.has_polygons() && self.is_plain(inner) => {
                        out.add_polygon(corners)
                    }
                    Some(plane) => {
                        let (problem, ids) = self.inside(soup, piece, soup.flat.on(plane), &contacts);
                        let candidates = Candidates::boxed(problem.hulls());
                        out.add_cells(self.arrange(problem, candidates)?, soup, &ids);
                        tab.reach(out.size())?;
                    }
                }
                let added = out.levels[inner - 1].len() - out.owners.items().len();
                out.owners.push(std::iter::repeat_n(piece, added));
            }
            meter.advance(range.len());
            tab.reach(out.size())?;
            tab.close().map(|()| out)
        });
        batches.into_iter().collect()
    }

    /// The problem within a piece, made of its walls and its contacts, and the ids in `soup` of its points.
    fn inside(
        &self,
        soup: &Soup<D>,
        piece: PieceId,
        flat: Flat<D>,
        contacts: &Contacts,
    ) -> (Soup<D>, Vec<PointId>) {
        let (traces, dots) = (&contacts.traces[piece.index()], &contacts.dots[piece.index()]);
        let mut all = Pieces::with_capacity(soup.pieces.corners(piece).len() + traces.len() + dots.len());
        let is_plain = self.is_plain(flat.dimension());
        if is_plain && soup.has_polygons() {
            let corners = soup.pieces.corners(piece);
            for (j, &from) in corners.iter().enumerate() {
                let wall = self.kernel.facing(&flat, soup.pieces.planes[piece.index()].wall(j));
                all.push([from, corners[(j + 1) % corners.len()]], wall.unwrap_or(Plane::NONE));
            }
        } else {
            for wall in self.polytope(soup, piece).walls() {
                self.push_polytope(&mut all, &flat, &wall, flat.dimension() - 1);
            }
        }
        for &(batch, trace) in traces {
            all.copy(&contacts.batches[batch as usize], trace);
        }
        for &dot in dots {
            all.push([dot], Plane::NONE);
            all.tight.extend((!is_plain).then(Tight::new));
        }

        let ids = compact(&mut all.corners);
        let points = ids.iter().map(|&id| *soup.point(id)).collect();
        (Soup::new(flat, points, distinct(all, ids.len())), ids)
    }
}

/// One of each set of equal pieces, with its corners sorted.
pub(super) fn distinct(mut all: Pieces, points: usize) -> Pieces {
    if !all.tight.is_empty() {
        for piece in 0..all.len() {
            let tight = &mut all.tight[all.corners.range(piece)];
            let mut corners: Vec<_> =
                all.corners[piece].iter().zip(tight.iter_mut().map(std::mem::take)).collect();
            corners.sort_unstable_by_key(|(id, _)| *id);
            tight.iter_mut().zip(corners).for_each(|(slot, (_, planes))| *slot = planes);
        }
    }
    all.corners.update(|_, corners| corners.sort_unstable());
    let mut pieces = Pieces::with_capacity(all.len());
    all.corners
        .distinct(points, |id| id.0)
        .firsts
        .into_iter()
        .for_each(|first| pieces.copy(&all, PieceId(first)));
    pieces
}

impl<const D: usize> Fragments<D> {
    fn size(&self) -> usize {
        self.points.len() + self.levels.iter().map(|level| level.items().len()).sum::<usize>()
    }

    /// The end of the recursion: the cells of a segment are the intervals between its points.
    #[inline]
    fn add_intervals(&mut self, ends: &[PointId], dots: &[PointId], stops: &mut Vec<PointId>) {
        stops.clear();
        stops.extend(ends.iter().chain(dots));
        stops.sort_unstable();
        for pair in stops.windows(2).filter(|pair| pair[0] != pair[1]) {
            self.levels[0].push([Use::negative(pair[0].index()), Use::positive(pair[1].index())]);
        }
    }

    /// A polygon that nothing cuts is its own only cell.
    #[inline]
    fn add_polygon(&mut self, corners: &[PointId]) {
        let [edges, faces] = &mut self.levels[..] else { unreachable!("a polygon has edges and a face") };
        faces.push(corners.iter().enumerate().map(|(j, &from)| {
            let to = corners[if j + 1 == corners.len() { 0 } else { j + 1 }];
            edges.push([Use::negative(from.min(to).index()), Use::positive(from.max(to).index())]);
            Use::new(edges.len() - 1, to < from)
        }));
    }

    /// Adds the cells of a problem within `soup`, which began with the points `ids`.
    fn add_cells(&mut self, partition: Partition<D>, soup: &Soup<D>, ids: &[PointId]) {
        let mut known = ids.iter().peekable();
        let number = |point: &Point<D>| match known.next_if(|&&id| soup.point(id).has_the_name_of(point)) {
            Some(id) => id.0,
            None => {
                self.points.push(*point);
                (soup.points.len() + self.points.len() - 1) as u32
            }
        };
        let numbers: Vec<_> = partition.skeleton.soup.points.iter().map(number).collect();
        let (mut cells, mut base) = (partition.boundaries(true), None);
        cells.pop();
        for (level, from) in self.levels.iter_mut().zip(partition.skeleton.levels.iter().chain([&cells])) {
            let before = level.len() as u32;
            match base.replace(before) {
                None => level.append(from, |u| u.of(numbers[u.cell()])),
                Some(base) => level.append(from, |u| u.of(base + u.cell() as u32)),
            }
        }
    }
}
