//! Fragment: the cells of each piece, from a problem one dimension down.

use super::contact::Contacts;
use super::context::Engine;
use super::fragments::Fragments;
use super::partition::Skeleton;
use super::problem::{Pieces, Problem};
use super::small::{MAX_PIECES, Small};
use crate::bulk::{Lists, Overflow, checkpoint, compact, par};
use crate::exact::{Flat, PieceId, Plane, PointId, steepest_axis};
use crate::spatial::{Candidates, Sifted, Tree};

/// A trace costs about as much as so many dots or uncut pieces.
const STEPS_A_TRACE: usize = 32;

/// A few crowded pieces cost far more than their traces, so those are shared out finely.
const TRACES_A_TASK: usize = 32;

impl<const D: usize> Engine<'_, D> {
    /// The cells of all the pieces of a problem in the plane or in space.
    pub(super) fn skeleton_of_polygons(
        &self,
        mut problem: Problem<D>,
        tree: &Tree<D>,
        sifted: Vec<Sifted>,
    ) -> Result<Skeleton<D>, Overflow> {
        let contacts = self.contact(&mut problem, tree, sifted)?;
        let fragments = self.fragment_polygons(&problem, contacts)?;
        Ok(self.glue(problem, fragments))
    }

    pub(super) fn fragment_polygons(
        &self,
        problem: &Problem<D>,
        contacts: Contacts,
    ) -> Result<Vec<Fragments<D>>, Overflow> {
        let n = problem.pieces.len();
        let inner = problem.flat.dimension() - 1;
        let traces = contacts.traces.items().len();
        let work = n + contacts.dots.items().len() + STEPS_A_TRACE * traces;
        let tasks = work.div_ceil(par::GRAIN).max((traces / TRACES_A_TASK).clamp(1, par::TASKS));
        let grain = n.div_ceil(tasks).max(1);
        let meter = self.begin("fragment", &problem.flat, n);
        let budget = self.job.budget();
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
            let mut small = Small::new(self, problem);
            for piece in range.clone().map(PieceId::new) {
                let corners = &problem.pieces.corners[piece];
                let dots = &contacts.dots[piece];
                let is_uncut = !contacts.has_any(piece);
                match problem.pieces.plane(piece) {
                    None => {}
                    Some(_) if const { D == 2 } || inner == 1 => out.add_intervals(corners, dots, &mut stops),
                    Some(_) if is_uncut => out.add_polygon(corners),
                    Some(_) if self.add_if_small(problem, piece, &contacts, &mut small, &mut out) => {
                        tab.reach(out.size())?
                    }
                    Some(plane) => {
                        checkpoint();
                        let (within, ids) = self.inside(problem, piece, problem.flat.on(plane), &contacts);
                        let candidates = Candidates::boxed(within.hulls());
                        out.add_cells(self.arrange(within, candidates)?, problem, &ids);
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

    /// Adds the cells of a polygon by the fast path, if that applies.
    fn add_if_small(
        &self,
        problem: &Problem<D>,
        piece: PieceId,
        contacts: &Contacts,
        small: &mut Small<'_, D>,
        out: &mut Fragments<D>,
    ) -> bool {
        let walls = problem.pieces.corners[piece].len();
        let pieces = self.walls(problem, piece).chain(contacts.on_polygon(piece));
        walls + contacts.traces[piece].len() + contacts.dots[piece].len() <= MAX_PIECES
            && small.arrange(problem.flat.on(problem.pieces.planes[piece]), pieces, walls, out)
    }

    /// Those of a polygon in space, by their ends and their lines, which face as [`facing`](crate::exact::Kernel::facing)
    /// would have them.
    fn walls(&self, problem: &Problem<D>, piece: PieceId) -> impl Iterator<Item = ([PointId; 2], Plane)> {
        let corners = &problem.pieces.corners[piece];
        let is_plain = !problem.walled.has(piece);
        let faces_down = is_plain && {
            let normal = self.kernel.support(piece);
            normal[steepest_axis(normal)] < 0.0
        };
        corners.iter().enumerate().map(move |(j, &from)| {
            let to = corners[if j + 1 == corners.len() { 0 } else { j + 1 }];
            let wall = match is_plain {
                true => Plane::of(piece).wall(j).flipped_if(faces_down),
                false => -problem.walled.wall(problem.hulls(), piece, j),
            };
            ([from, to], wall.flipped_if(to < from))
        })
    }

    /// The problem within a piece, made of its walls and its contacts, and the ids in `problem` of its points.
    fn inside(
        &self,
        problem: &Problem<D>,
        piece: PieceId,
        flat: Flat<D>,
        contacts: &Contacts,
    ) -> (Problem<D>, Vec<PointId>) {
        let traces = &contacts.traces[piece];
        let dots = &contacts.dots[piece];
        let mut all = Pieces::with_capacity(problem.pieces.corners[piece].len() + traces.len() + dots.len());
        self.walls(problem, piece).for_each(|(ends, wall)| all.push(ends, wall));
        for &(batch, trace) in traces {
            all.copy(&contacts.batches[batch as usize], trace);
        }
        for &dot in dots {
            all.push([dot], Plane::NONE);
        }

        let ids = compact(all.corners.items_mut());
        let points = ids.iter().map(|&id| problem.points[id]).collect();
        (Problem::new(flat, points, distinct(all, ids.len())), ids)
    }
}

/// One of each set of equal pieces, with its corners sorted.
fn distinct(mut all: Pieces, points: usize) -> Pieces {
    all.corners.update(|_, corners| corners.sort_unstable());
    let mut pieces = Pieces::with_capacity(all.len());
    all.corners
        .distinct::<usize>(points, |id| id.0)
        .firsts()
        .iter()
        .for_each(|&first| pieces.copy(&all, PieceId(first)));
    pieces
}
