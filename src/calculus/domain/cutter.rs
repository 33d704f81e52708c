//! Cutting cells by hyperplanes, as chains.
//!
//! The part of a cell above a hyperplane is bounded by the parts of its walls above it, and by one new wall that
//! closes those. That needs no search, whatever shape the cell has, and always leaves a chain complex. A part may
//! be in several pieces, which `subdivide` then tells apart.

use std::collections::HashMap;

use crate::algebra::Use;
use crate::bulk::{Reorder, ascending};
use crate::calculus::blade::Blade;
use crate::calculus::cells::{Cells, Form};
use crate::exact::Sign;
use crate::spatial::{Place, Vector};

/// A cell that is, or once was.
pub(super) struct Node<const D: usize> {
    /// Those may have been cut since.
    walls: Vec<Use>,
    /// What it has been cut into, each oriented as it is.
    pub(super) parts: Vec<usize>,
    pub(super) form: Form<D>,
    /// The dimension and the number of the least original cell that holds it.
    pub(super) carrier: [usize; 2],
    pub(super) is_settled: bool,
}

/// A hyperplane, and how near to it a vertex counts as on it.
pub(super) struct Knife<const D: usize> {
    pub(super) through: Place<D>,
    pub(super) normal: Vector<D>,
    pub(super) width: f64,
}

/// What a knife has found: the side of each cell that it does not pass through.
type Seen = HashMap<[usize; 2], Sign>;

/// The cells of each dimension. The original ones come first.
pub(super) struct Cutter<const D: usize>(pub(super) Vec<Vec<Node<D>>>);

impl<const D: usize> Cutter<D> {
    pub(super) fn new(cells: Cells<'_, D>) -> Self {
        let level = |p: usize| {
            cells.each(p, |cell| Node {
                walls: p.checked_sub(1).map_or(Vec::new(), |below| cells.levels[below][cell].to_vec()),
                parts: Vec::new(),
                form: cells.form(p, cell),
                carrier: [p, cell],
                is_settled: p == 0,
            })
        };
        Self((0..=cells.dimension()).map(level).collect())
    }

    pub(super) fn at(&self, vertex: usize) -> Place<D> {
        self.0[0][vertex].form.centroid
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
        let mut walls = Vec::from_iter(cells.iter().flat_map(|cell| {
            self.walls(p, cell.cell()).into_iter().map(|wall| wall.negated_if(cell.is_negative()))
        }));
        walls.sort_unstable();
        let net = |same: &[Use]| {
            let times: i32 = same.iter().map(|wall| i32::from(wall.sign())).sum();
            std::iter::repeat_n(Use::new(same[0].cell(), times < 0), times.unsigned_abs() as usize)
        };
        walls.chunk_by(|a, b| a.cell() == b.cell()).flat_map(net).collect()
    }

    /// That of the `p`-cell with some walls, as cones over them.
    pub(super) fn form(&self, p: usize, walls: &[Use]) -> Form<D> {
        let of = |wall: &Use| &self.0[p - 1][wall.cell()].form;
        let tip = of(&walls[0]).centroid;
        let cone = |wall: &Use| {
            of(wall).blade.after(p - 1, &(of(wall).centroid - tip)).times(f64::from(wall.sign()) / p as f64)
        };
        let mut blade = Blade::scalar(0.0);
        walls.iter().for_each(|wall| blade.add(&cone(wall)));
        let weight = blade.unit().times(p as f64 / (p + 1) as f64 / blade.norm().max(f64::MIN_POSITIVE));
        let offset: Vector<D> =
            walls.iter().map(|wall| (of(wall).centroid - tip) * cone(wall).dot(&weight)).sum();
        Form { blade, centroid: tip + offset }
    }

    fn add(&mut self, p: usize, walls: Vec<Use>, carrier: [usize; 2]) -> usize {
        let form = self.form(p, &walls);
        self.0[p].push(Node { walls, parts: Vec::new(), form, carrier, is_settled: false });
        self.0[p].len() - 1
    }

    /// Replaces a cell with those that have some boundaries.
    pub(super) fn replace(&mut self, p: usize, cell: usize, boundaries: Vec<Vec<Use>>) {
        let carrier = self.0[p][cell].carrier;
        self.0[p][cell].parts = boundaries.into_iter().map(|walls| self.add(p, walls, carrier)).collect();
    }

    /// Cuts a cell in two, with all of its faces, if the knife passes through it.
    pub(super) fn cut(&mut self, p: usize, cell: usize, knife: &Knife<D>) {
        self.cut_once(p, cell, knife, &mut Seen::new());
    }

    fn cut_once(&mut self, p: usize, cell: usize, knife: &Knife<D>, seen: &mut Seen) {
        if seen.contains_key(&[p, cell]) || !self.0[p][cell].parts.is_empty() {
            return;
        }
        let height = |at: Place<D>| knife.normal.dot(&(at - knife.through));
        if p == 0 {
            let height = height(self.at(cell));
            seen.insert([0, cell], if height.abs() > knife.width { Sign::of(height) } else { Sign::Zero });
            return;
        }
        self.walls(p, cell).into_iter().for_each(|wall| self.cut_once(p - 1, wall.cell(), knife, seen));
        let walls = self.walls(p, cell);
        let side = |wall: &Use| seen[&[p - 1, wall.cell()]];
        if !(walls.iter().any(|wall| side(wall).is_positive())
            && walls.iter().any(|wall| side(wall).is_negative()))
        {
            let side = walls.iter().map(side).find(|side| !side.is_zero());
            seen.insert([p, cell], side.unwrap_or(Sign::Zero));
            return;
        }

        // A wall on the knife bounds the part that it faces out of.
        let Node { form, carrier, .. } = &self.0[p][cell];
        let faces_down = |wall: &Use| {
            self.0[p - 1][wall.cell()].form.blade.after(p - 1, &knife.normal).dot(&form.blade.unit())
                * f64::from(wall.sign())
                < 0.0
        };
        let (mut above, mut below): (Vec<Use>, Vec<Use>) = walls
            .iter()
            .partition(|wall| side(wall).is_positive() || (side(wall).is_zero() && faces_down(wall)));
        let carrier = *carrier;
        let lids = match p {
            1 => {
                let [from, to] = [above[0], below[0]].map(|end| self.at(end.cell()));
                let centroid = from + (to - from) * (height(from) / (height(from) - height(to)));
                let form = Form { blade: Blade::scalar(1.0), centroid };
                self.0[0].push(Node {
                    walls: Vec::new(),
                    parts: Vec::new(),
                    form,
                    carrier,
                    is_settled: true,
                });
                vec![above[0].of(self.0[0].len() - 1)]
            }
            2 => {
                let stops = self
                    .corners(1, &walls)
                    .into_iter()
                    .filter(|&vertex| seen[&[0, vertex]].is_zero())
                    .collect();
                self.chords(&self.rim(1, &above), stops, carrier)
            }
            _ => Some(self.rim(p - 1, &above))
                .filter(|rim| !rim.is_empty())
                .map(|rim| Use::positive(self.add(p - 1, rim, carrier)))
                .into_iter()
                .collect(),
        };
        seen.extend(lids.iter().map(|lid| ([p - 1, lid.cell()], Sign::Zero)));
        above.extend(lids.iter().map(|&lid| -lid));
        below.extend(lids);
        self.replace(p, cell, vec![above, below]);
        seen.extend(
            self.0[p][cell]
                .parts
                .iter()
                .zip([Sign::Positive, Sign::Negative])
                .map(|(&part, side)| ([p, part], side)),
        );
    }

    /// New edges whose boundary is some ends on a line. They stop at each of some vertices on it.
    fn chords(&mut self, ends: &[Use], mut stops: Vec<usize>, carrier: [usize; 2]) -> Vec<Use> {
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
                let chord = self.add(1, vec![Use::negative(from), Use::positive(to)], carrier);
                chords.extend(std::iter::repeat_n(Use::new(chord, open < 0), open.unsigned_abs() as usize));
            }
        }
        chords
    }
}
