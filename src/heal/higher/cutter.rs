//! Cutting cells by hyperplanes, as chains.
//!
//! The part of a cell above a hyperplane is bounded by the parts of its walls above it, and by one new wall that
//! closes those. That needs no search, and always leaves a chain complex. A cut has a width, and is in floating point, so
//! it only ever proposes input for the engine.

use std::collections::HashMap;

use crate::algebra::{Use, net_uses};
use crate::bulk::{Lists, Reorder, Subset, ascending, checkpoint, par};
use crate::exact::Sign;
use crate::spatial::{Blade, Moments, Place, Vector};

/// A cell that is, or once was.
pub(super) struct Node<const D: usize> {
    /// Those may have been cut since.
    walls: Vec<Use>,
    /// What it has been cut into, each oriented as it is.
    pub(super) parts: Vec<usize>,
    pub(super) moments: Moments<D>,
}

/// A hyperplane, and how near to it a vertex counts as on it.
#[derive(Clone, Copy)]
pub(super) struct ThickPlane<const D: usize> {
    pub(super) through: Place<D>,
    pub(super) normal: Vector<D>,
    pub(super) width: f64,
}

/// What a cutting plane has found: the side of each cell that it does not pass through.
type Seen = HashMap<[usize; 2], Sign>;

/// Where to put a new vertex, given the place at which an edge is cut, and the ends of that edge.
type Landing<'a, const D: usize> = dyn Fn(Place<D>, [Place<D>; 2]) -> Place<D> + 'a;

impl<const D: usize> ThickPlane<D> {
    pub(super) fn height(&self, at: &Place<D>) -> f64 {
        self.normal.dot(&(at - self.through))
    }

    pub(super) fn side(&self, at: &Place<D>) -> Sign {
        let height = self.height(at);
        if height.abs() > self.width { Sign::of(height) } else { Sign::Zero }
    }

    /// Where it cuts a segment whose ends are on its two sides.
    pub(super) fn crossing(&self, [from, to]: [Place<D>; 2]) -> Place<D> {
        from + (to - from) * (self.height(&from) / (self.height(&from) - self.height(&to)))
    }

    pub(super) fn reversed(self) -> Self {
        Self { normal: -self.normal, ..self }
    }
}

/// The cells of each dimension. The original ones come first.
pub(super) struct Cutter<const D: usize>(pub(super) Vec<Vec<Node<D>>>);

impl<const D: usize> Node<D> {
    fn vertex(centroid: Place<D>) -> Self {
        let moments = Moments { blade: Blade::scalar(1.0), centroid };
        Self { walls: Vec::new(), parts: Vec::new(), moments }
    }
}

impl<const D: usize> Cutter<D> {
    /// `levels[p - 1]` has the walls of each `p`-cell.
    pub(super) fn new(vertices: &[[f64; D]], levels: &[Lists<Use>]) -> Self {
        let vertex = |i: usize| Node::vertex(vertices[i].into());
        let mut cutter = Self(vec![par::map(vertices.len(), vertex)]);
        for (p, level) in (1..).zip(levels) {
            let nodes = par::map_costly(level.len(), |cell| cutter.node(p, level[cell].to_vec()));
            cutter.0.push(nodes);
        }
        cutter
    }

    /// One box. Each of its faces is, along each axis, at the low end, at the high end, or all along.
    pub(super) fn of_box(ends: [[f64; D]; 2]) -> Self {
        let digit = |code: usize, axis: usize| code / 3usize.pow(axis as u32) % 3;
        let free = |code: usize| (0..D).filter(move |&axis| digit(code, axis) == 2);
        let codes = Vec::from_iter(
            (0..=D).map(|p| Subset::new(3usize.pow(D as u32), |code| free(code).count() == p)),
        );
        let level = |p: usize| {
            let walls = |code: usize| {
                let wall = |place: usize, axis: usize, end: usize| {
                    let wall = codes[p - 1].rank(code - (2 - end) * 3usize.pow(axis as u32));
                    Use::new(wall as usize, (place + end).is_multiple_of(2))
                };
                ascending(
                    free(code).enumerate().flat_map(|(place, axis)| [0, 1].map(|end| wall(place, axis, end))),
                )
            };
            codes[p].iter().map(walls).collect()
        };
        let corner = |code: usize| std::array::from_fn(|axis| ends[digit(code, axis)][axis]);
        Self::new(&Vec::from_iter(codes[0].iter().map(corner)), &Vec::from_iter((1..=D).map(level)))
    }

    pub(super) fn at(&self, vertex: usize) -> Place<D> {
        self.0[0][vertex].moments.centroid
    }

    /// The uncut cells that some `p`-cells are now.
    pub(super) fn leaves(&self, p: usize, cells: &[Use]) -> Vec<Use> {
        let mut pending = cells.to_vec();
        let mut leaves = Vec::new();
        while let Some(cell) = pending.pop() {
            match &self.0[p][cell.cell()].parts[..] {
                [] => leaves.push(cell),
                parts => pending.extend(parts.iter().map(|&part| cell.of(part))),
            }
        }
        leaves.sort_unstable();
        leaves
    }

    pub(super) fn walls(&self, p: usize, cell: usize) -> Vec<Use> {
        self.leaves(p - 1, &self.0[p][cell].walls)
    }

    /// The vertices of some `p`-cells, ascending.
    pub(super) fn corners(&self, p: usize, cells: &[Use]) -> Vec<usize> {
        let cells = Vec::from_iter(cells.iter().map(|cell| cell.cell()));
        (1..=p).rev().fold(cells, |cells, q| {
            ascending(cells.iter().flat_map(|&cell| self.walls(q, cell)).map(Use::cell))
        })
    }

    /// The boundary of some `p`-cells.
    pub(super) fn rim(&self, p: usize, cells: &[Use]) -> Vec<Use> {
        let walls = |cell: &Use| {
            let is_negative = cell.is_negative();
            self.walls(p, cell.cell()).into_iter().map(move |wall| wall.negated_if(is_negative))
        };
        net_uses(cells.iter().flat_map(walls)).collect()
    }

    /// That of the `p`-cell with some walls, as cones over them.
    pub(super) fn moments(&self, p: usize, walls: &[Use]) -> Moments<D> {
        let of = |wall: &Use| &self.0[p - 1][wall.cell()].moments;
        let tip = of(&walls[0]).centroid;
        let cone = |wall: &Use| {
            of(wall).blade.after(p - 1, &(of(wall).centroid - tip)).times(f64::from(wall.sign()) / p as f64)
        };
        let mut blade = Blade::scalar(0.0);
        walls.iter().for_each(|wall| blade.add(&cone(wall)));
        let weight = blade.unit().times(p as f64 / (p + 1) as f64 / blade.norm().max(f64::MIN_POSITIVE));
        let offset: Vector<D> =
            walls.iter().map(|wall| (of(wall).centroid - tip) * cone(wall).dot(&weight)).sum();
        Moments { blade, centroid: tip + offset }
    }

    /// The mean of the vertices of a cell, which is well inside it if it is convex.
    pub(super) fn middle(&self, p: usize, cell: usize) -> Place<D> {
        let corners = self.corners(p, &[Use::positive(cell)]);
        let first = self.at(corners[0]);
        first
            + corners.iter().map(|&corner| self.at(corner) - first).sum::<Vector<D>>() / corners.len() as f64
    }

    fn node(&self, p: usize, walls: Vec<Use>) -> Node<D> {
        Node { moments: self.moments(p, &walls), walls, parts: Vec::new() }
    }

    fn add(&mut self, p: usize, walls: Vec<Use>) -> usize {
        let node = self.node(p, walls);
        self.0[p].push(node);
        self.0[p].len() - 1
    }

    /// Cuts a cell in two, with all of its faces, if the cutting plane passes through it.
    pub(super) fn cut_onto(
        &mut self,
        p: usize,
        cell: usize,
        cutting_plane: &ThickPlane<D>,
        landing: &Landing<'_, D>,
    ) {
        checkpoint();
        self.cut_once([p, cell], cutting_plane, landing, &mut Seen::new());
    }

    fn cut_once(
        &mut self,
        [p, cell]: [usize; 2],
        cutting_plane: &ThickPlane<D>,
        landing: &Landing<'_, D>,
        seen: &mut Seen,
    ) {
        if seen.contains_key(&[p, cell]) || !self.0[p][cell].parts.is_empty() {
            return;
        }
        if p == 0 {
            seen.insert([0, cell], cutting_plane.side(&self.at(cell)));
            return;
        }
        self.walls(p, cell)
            .into_iter()
            .for_each(|wall| self.cut_once([p - 1, wall.cell()], cutting_plane, landing, seen));
        let walls = self.walls(p, cell);
        let side = |wall: &Use| seen[&[p - 1, wall.cell()]];
        if !(walls.iter().any(|wall| side(wall).is_positive())
            && walls.iter().any(|wall| side(wall).is_negative()))
        {
            let side = walls.iter().map(side).find(|side| !side.is_zero());
            seen.insert([p, cell], side.unwrap_or(Sign::Zero));
            return;
        }

        // A wall on the cutting plane bounds the part that it faces out of.
        let moments = &self.0[p][cell].moments;
        let faces_down = |wall: &Use| {
            self.0[p - 1][wall.cell()]
                .moments
                .blade
                .after(p - 1, &cutting_plane.normal)
                .dot(&moments.blade.unit())
                * f64::from(wall.sign())
                < 0.0
        };
        let (mut above, mut below): (Vec<Use>, Vec<Use>) = walls
            .iter()
            .partition(|wall| side(wall).is_positive() || (side(wall).is_zero() && faces_down(wall)));
        let caps = match p {
            1 => {
                let ends = [above[0], below[0]].map(|end| self.at(end.cell()));
                self.0[0].push(Node::vertex(landing(cutting_plane.crossing(ends), ends)));
                vec![above[0].of(self.0[0].len() - 1)]
            }
            2 => {
                let stops = self
                    .corners(1, &walls)
                    .into_iter()
                    .filter(|&vertex| seen[&[0, vertex]].is_zero())
                    .collect();
                self.chords(&self.rim(1, &above), stops)
            }
            _ => Some(self.rim(p - 1, &above))
                .filter(|rim| !rim.is_empty())
                .map(|rim| Use::positive(self.add(p - 1, rim)))
                .into_iter()
                .collect(),
        };
        seen.extend(caps.iter().map(|cap| ([p - 1, cap.cell()], Sign::Zero)));
        above.extend(caps.iter().map(|&cap| -cap));
        below.extend(caps);
        self.0[p][cell].parts = vec![self.add(p, above), self.add(p, below)];
        seen.extend(
            self.0[p][cell]
                .parts
                .iter()
                .zip([Sign::Positive, Sign::Negative])
                .map(|(&part, side)| ([p, part], side)),
        );
    }

    /// New edges whose boundary is some ends on a line. They stop at each of some vertices on it.
    fn chords(&mut self, ends: &[Use], mut stops: Vec<usize>) -> Vec<Use> {
        let Some(&first) = stops.first() else { return Vec::new() };
        let offset = |vertex: usize| self.at(vertex) - self.at(first);
        let along = stops
            .iter()
            .map(|&stop| offset(stop))
            .fold(Vector::<D>::zeros(), |a, b| if b.amax() > a.amax() { b } else { a });
        let axis = along.iamax();
        stops.order_by(|&a, &b| offset(a)[axis].total_cmp(&offset(b)[axis]));
        let mut open = 0;
        let mut chords = Vec::new();
        for &[from, to] in stops.array_windows() {
            open -=
                ends.iter().filter(|end| end.cell() == from).map(|end| i32::from(end.sign())).sum::<i32>();
            if open != 0 {
                let chord = self.add(1, vec![Use::negative(from), Use::positive(to)]);
                chords.extend(std::iter::repeat_n(Use::new(chord, open < 0), open.unsigned_abs() as usize));
            }
        }
        chords
    }
}
