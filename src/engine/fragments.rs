//! What fragmenting makes.

use super::cells::Slits;
use super::partition::Partition;
use super::problem::Problem;
use crate::algebra::Use;
use crate::bulk::Lists;
use crate::exact::{PieceId, Point, PointId};

/// The cells of a run of pieces, not yet glued to each other.
pub(super) struct Fragments<const D: usize> {
    /// New points, numbered on from those of the problem.
    pub(super) points: Vec<Point<D>>,
    /// `levels[p - 1]` has the walls of each `p`-cell, up to the facets.
    pub(super) levels: Vec<Lists<Use>>,
    /// For each piece, its own id once for each of its facets.
    pub(super) owners: Lists<PieceId>,
}

impl<const D: usize> Fragments<D> {
    pub(super) fn size(&self) -> usize {
        self.points.len() + self.levels.iter().map(|level| level.items().len()).sum::<usize>()
    }

    /// The end of the recursion: the cells of a segment are the intervals between its points.
    #[inline]
    pub(super) fn add_intervals(&mut self, ends: &[PointId], dots: &[PointId], stops: &mut Vec<PointId>) {
        stops.clear();
        stops.extend(ends.iter().chain(dots));
        stops.sort_unstable();
        for pair in stops.windows(2).filter(|pair| pair[0] != pair[1]) {
            self.levels[0].push([Use::negative(pair[0].index()), Use::positive(pair[1].index())]);
        }
    }

    /// A polygon that nothing cuts is its own only cell.
    #[inline]
    pub(super) fn add_polygon(&mut self, corners: &[PointId]) {
        let [edges, faces] = &mut self.levels[..] else { unreachable!("a polygon has edges and a face") };
        faces.push(corners.iter().enumerate().map(|(j, &from)| {
            let to = corners[if j + 1 == corners.len() { 0 } else { j + 1 }];
            edges.push([Use::negative(from.min(to).index()), Use::positive(from.max(to).index())]);
            Use::new(edges.len() - 1, to < from)
        }));
    }

    /// Adds the cells of a problem within `problem`, which began with the points `ids`.
    pub(super) fn add_cells(&mut self, partition: Partition<D>, problem: &Problem<D>, ids: &[PointId]) {
        let mut known = ids.iter().peekable();
        let number = |point: &Point<D>| match known.next_if(|&&id| problem.points[id].has_the_name_of(point))
        {
            Some(id) => id.0,
            None => {
                self.points.push(*point);
                (problem.points.len() + self.points.len() - 1) as u32
            }
        };
        let numbers: Vec<_> = partition.skeleton.problem.points.iter().map(number).collect();
        let mut cells = partition.cells.boundaries(Slits::Kept);
        let mut base = None;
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
