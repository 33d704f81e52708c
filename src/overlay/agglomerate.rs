//! Gathering cells of one dimension into groups that are balls.

use std::collections::HashMap;

use super::ball::is_a_ball;
use super::carried::boxes;
use super::grid::exceeds;
use crate::algebra::{Use, fans, vertices_of, wall_count};
use crate::bulk::{Lists, Reorder, Subset, UnionFind, ascending, checkpoint, par, power_of_two};
use crate::finish::Joints;
use crate::spatial::{Blade, Bounds};

/// A cell is small if it is under this share of one that it touches.
const SMALL: f64 = 0.05;

/// To be rid of a sliver, a group may have so many times the corners that it should. With more, its dense blocks would be
/// too large. One with few walls is far from that.
const CROWDING: usize = 3;
const FEW_WALLS: usize = 48;

/// Cells of the last of some levels, in groups.
pub(crate) struct Groups<'a> {
    levels: &'a [Lists<Use>],
    /// The walls that may go.
    doors: Joints,
    /// The cell that stands for each group is its root.
    groups: UnionFind,
    /// Of the groups of more than one, by their roots.
    boundaries: HashMap<usize, Vec<Use>>,
}

/// How large a group is, and may be.
#[derive(Clone, Copy)]
struct Extent<const D: usize> {
    measure: f64,
    /// The greatest measure of a cell that touches it.
    scale: f64,
    bounds: Bounds<D>,
    limit: f64,
}

impl<'a> Groups<'a> {
    pub(crate) fn new(levels: &'a [Lists<Use>], doors: Joints) -> Self {
        Self {
            levels,
            doors,
            groups: UnionFind::new(levels[levels.len() - 1].len()),
            boundaries: HashMap::new(),
        }
    }

    fn walls(&self, group: usize) -> &[Use] {
        self.boundaries.get(&group).map_or(&self.levels[self.levels.len() - 1][group], Vec::as_slice)
    }

    /// The sum of some boundaries, if only doors cancel in it and it is that of a ball.
    fn boundary(&self, mut walls: Vec<Use>) -> Option<Vec<Use>> {
        walls.sort_unstable();
        let mut left = Vec::with_capacity(walls.len());
        for same in walls.chunk_by(|a, b| a.cell() == b.cell()) {
            match *same {
                [wall] => left.push(wall),
                [a, b] if a == -b && self.doors[a.cell()].is_some() => {}
                _ => return None,
            }
        }
        (!left.is_empty() && is_a_ball(&self.levels[..self.levels.len() - 1], &left)).then_some(left)
    }

    /// Gathers all the cells that some doors connect, or else none of them. `fits` is given the members and the boundary of
    /// a group.
    pub(super) fn gather(
        &mut self,
        is_a_seam: &(dyn Fn(usize) -> bool + Sync),
        fits: &(dyn Fn(&[u32], &[Use]) -> bool + Sync),
    ) {
        let cells = &self.levels[self.levels.len() - 1];
        let seams = Subset::new(self.doors.len(), |wall| self.doors[wall].is_some() && is_a_seam(wall));
        let ends = Vec::from_iter(seams.iter().filter_map(|wall| self.doors[wall]));
        // Over oriented cells, so that each door is used once with each sign.
        let classes = UnionFind::new(2 * cells.len());
        for &[a, b] in &ends {
            classes.union(a, -b);
            classes.union(-a, b);
        }
        let whole = |cell: usize| classes.find(Use::positive(cell));
        let is_turned = |cell: usize| whole(cell).is_negative();
        let members =
            ends.iter().flatten().map(|it| [whole(it.cell()).cell(), it.cell()].map(|it| it as u32));
        let members = ascending(members);
        let classes = Vec::from_iter(members.chunk_by(|a, b| a[0] == b[0]));
        let sound = par::map_costly(classes.len(), |class| {
            let members = Vec::from_iter(classes[class].iter().map(|[_, cell]| *cell));
            let walls = |&cell: &u32| {
                cells[cell as usize].iter().map(move |it| it.negated_if(is_turned(cell as usize)))
            };
            self.boundary(members.iter().flat_map(walls).collect()).filter(|walls| fits(&members, walls))
        });
        for (class, walls) in
            classes.into_iter().zip(sound).filter_map(|(class, walls)| Some((class, walls?)))
        {
            class.iter().for_each(|&[root, cell]| self.groups.union(root as usize, cell as usize));
            self.boundaries.insert(self.groups.find(class[0][0] as usize), walls);
        }
    }

    /// The smallest first, each small group joins the larger neighbour that it shares most with. No side of the box of a
    /// group outgrows the `limit` of a member; and only a sliver takes it past so many corners. Returns how many groups
    /// are left small.
    pub(crate) fn absorb_small<const D: usize>(
        &mut self,
        vertices: &[[f64; D]],
        limit: &(dyn Fn(usize) -> f64 + Sync),
        most_corners: usize,
    ) -> usize {
        let top = self.levels.len();
        let (mut extents, areas) = self.extents(vertices, limit);
        let is_small = |extent: &Extent<D>| extent.measure < SMALL * extent.scale;
        let mut pending = Vec::from_iter(0..extents.len());
        loop {
            pending = ascending(
                pending.iter().map(|&cell| self.groups.find(cell)).filter(|&it| is_small(&extents[it])),
            );
            pending.order_by(|&a, &b| extents[a].measure.total_cmp(&extents[b].measure));
            let mut has_changed = false;
            for &group in &pending {
                checkpoint();
                let own = extents[group];
                if self.groups.find(group) != group || !is_small(&own) {
                    continue;
                }
                let joined = self.neighbours(group, &areas).into_iter().find_map(|(other, door)| {
                    let both = Some(own.with(&extents[other]))
                        .filter(|it| it.fits() && own.measure <= extents[other].measure)?;
                    let is_turned = self.walls(other).contains(&door);
                    let ours = self.walls(group).iter().map(|wall| wall.negated_if(is_turned));
                    let walls = self.boundary(ours.chain(self.walls(other).iter().copied()).collect())?;
                    let corners = || {
                        vertices_of::<usize>(&self.levels[..top - 1], walls.iter().map(|it| it.cell())).len()
                    };
                    let is_a_sliver = own.measure < SMALL * extents[other].measure;
                    let most = if is_a_sliver { CROWDING * most_corners } else { most_corners };
                    ((is_a_sliver && walls.len() < FEW_WALLS) || corners() <= most)
                        .then_some((other, both, walls))
                });
                let Some((other, both, walls)) = joined else { continue };
                self.groups.union(group, other);
                extents[self.groups.find(group)] = both;
                self.boundaries.insert(self.groups.find(group), walls);
                has_changed = true;
            }
            if !has_changed {
                return pending.len();
            }
        }
    }

    /// The groups beyond the doors of one, each with one of those. Those that it shares most with are first.
    fn neighbours(&self, group: usize, areas: &[f64]) -> Vec<(usize, Use)> {
        let beyond = |&door: &Use| {
            let mut both = self.doors[door.cell()]?.map(|cell| self.groups.find(cell.cell())).into_iter();
            Some((both.find(|&other| other != group)?, door))
        };
        let doors = ascending(self.walls(group).iter().filter_map(beyond));
        let shared =
            |same: &[(usize, Use)]| (same.iter().map(|(_, door)| areas[door.cell()]).sum::<f64>(), same[0]);
        let mut all = Vec::from_iter(doors.chunk_by(|a, b| a.0 == b.0).map(shared));
        all.order_by(|a, b| b.0.total_cmp(&a.0));
        all.into_iter().map(|(_, neighbour)| neighbour).collect()
    }

    /// Those of the groups, by their roots; and the measure of each wall.
    fn extents<const D: usize>(
        &self,
        vertices: &[[f64; D]],
        limit: &(dyn Fn(usize) -> f64 + Sync),
    ) -> (Vec<Extent<D>>, Vec<f64>) {
        let (levels, top) = (self.levels, self.levels.len());
        // In units of the whole, so that no measure leaves the range of `f64`.
        let unit = power_of_two(Bounds::around(vertices.iter().copied()).largest());
        let blades = Blade::of_cells(&par::map(vertices.len(), |i| vertices[i].map(|x| x / unit)), levels);
        let bounds =
            boxes(levels, par::map(vertices.len(), |i| Bounds { low: vertices[i], high: vertices[i] }));
        let mut extents = par::map(bounds[top].len(), |cell| Extent {
            measure: blades[top][cell].norm(),
            scale: 0.0,
            bounds: bounds[top][cell],
            limit: limit(cell),
        });
        for cell in (0..extents.len()).filter(|&cell| self.groups.find(cell) != cell) {
            extents[self.groups.find(cell)] = extents[self.groups.find(cell)].with(&extents[cell]);
        }
        let greatest = |lists: &Lists<Use>, of: Vec<f64>| {
            par::map(lists.len(), |i| lists[i].iter().map(|it| of[it.cell()]).fold(0.0, f64::max))
        };
        let measures = par::map(extents.len(), |cell| extents[self.groups.find(cell)].measure);
        let at_vertices = (1..=top).rev().fold(measures, |above, p| {
            greatest(&fans(&levels[p - 1], wall_count(&levels[..p], vertices.len())), above)
        });
        for (cell, scale) in
            levels.iter().fold(at_vertices, |below, level| greatest(level, below)).into_iter().enumerate()
        {
            let own = &mut extents[self.groups.find(cell)].scale;
            *own = own.max(scale);
        }
        (extents, par::map(blades[top - 1].len(), |wall| blades[top - 1][wall].norm()))
    }

    /// The doors within groups.
    pub(crate) fn into_joints(self) -> Joints {
        let is_within = |[a, b]: &[Use; 2]| self.groups.find(a.cell()) == self.groups.find(b.cell());
        par::map(self.doors.len(), |wall| self.doors[wall].filter(is_within))
    }
}

impl<const D: usize> Extent<D> {
    fn with(&self, other: &Self) -> Self {
        Self {
            measure: self.measure + other.measure,
            scale: self.scale.max(other.scale),
            bounds: self.bounds.join(&other.bounds),
            limit: self.limit.min(other.limit),
        }
    }

    fn fits(&self) -> bool {
        !self.bounds.sides().into_iter().any(|side| exceeds(side, self.limit))
    }
}
