//! All the cells on a knife, with each lid told apart into its connected parts.

use std::f64::consts::TAU;

use super::blade::Blade;
use super::cutter::{Cutter, Knife, Seen};
use crate::algebra::{Use, cancel};
use crate::bulk::{Reorder, Subset, UnionFind, ascending};
use crate::spatial::space::{Place, Vector};

/// A point of a wall is this share of the way from one of its own walls to its centroid.
const STEP_IN: f64 = 1e-3;

/// A wall at one of its ridges.
struct Wing<const D: usize> {
    ridge: Use,
    /// Its place among the walls of the lid.
    wall: usize,
    /// From the ridge into the wall, and from the wall into the lid.
    along: Vector<D>,
    inward: Vector<D>,
}

impl<const D: usize> Cutter<D> {
    /// Cuts every cell, and returns those that then lie on the knife, by dimension.
    pub(crate) fn section(&mut self, knife: &Knife<D>) -> Vec<Subset> {
        let counts = Vec::from_iter(self.0.iter().map(Vec::len));
        let mut seen = Seen::new();
        for (p, &count) in counts.iter().enumerate() {
            (0..count).for_each(|cell| self.cut_once([p, cell], knife, &|at, _| at, &mut seen));
        }
        for (p, &count) in counts.iter().enumerate().skip(2) {
            for lid in Vec::from_iter((count..self.0[p].len()).filter(|&lid| self.0[p][lid].carrier[0] > p)) {
                self.separate(p, lid, &seen);
            }
        }
        let on_it = |(p, nodes): (usize, &Vec<_>)| {
            Subset::new(nodes.len(), |cell| self.0[p][cell].parts.is_empty() && is_on(&seen, p, cell))
        };
        self.0.iter().enumerate().map(on_it).collect()
    }

    /// Replaces a lid with its parts, if it has several.
    fn separate(&mut self, p: usize, lid: usize, seen: &Seen) {
        let blade = self.0[p][lid].form.blade.unit();
        let mut walls = self.walls(p, lid);
        // Where the cell is concave at a ridge on the knife, that is a slit in the lid.
        let ridges = self
            .walls(p + 1, self.0[p][lid].carrier[1])
            .into_iter()
            .flat_map(|wall| self.walls(p, wall.cell()));
        let mut slits = ascending(ridges.map(Use::cell).filter(|&ridge| is_on(seen, p - 1, ridge)));
        slits.retain(|&slit| {
            walls.binary_search_by_key(&slit, |wall| wall.cell()).is_err()
                && self.winding(p, &walls, &blade, self.point_of(p - 1, slit)) != 0
        });
        walls.extend(slits.into_iter().flat_map(|slit| [Use::positive(slit), Use::negative(slit)]));

        let sized = |shell: Vec<Use>| (self.form(p, &shell).blade.dot(&blade), shell);
        let (mut parts, holes): (Vec<_>, Vec<_>) =
            self.wrap(p, &walls, &blade).into_iter().map(sized).partition(|(size, _)| *size > 0.0);
        if parts.len() < 2 {
            return;
        }
        parts.order_by(|a, b| a.0.total_cmp(&b.0));
        let mut boundaries = Vec::from_iter(parts.iter().map(|(_, shell)| shell.clone()));
        for (_, hole) in holes {
            let point = self.point_of(p - 1, hole[0].cell());
            let holds =
                |shell: &[Use]| !shell.contains(&-hole[0]) && self.winding(p, shell, &blade, point) != 0;
            boundaries[parts.iter().position(|(_, shell)| holds(shell)).unwrap_or(parts.len() - 1)]
                .extend(hole);
        }
        self.replace(p, lid, boundaries);
    }

    /// The shells of a `p`-cell: its walls, joined where they face each other round a ridge.
    fn wrap(&self, p: usize, walls: &[Use], blade: &Blade<D>) -> Vec<Vec<Use>> {
        let inward = |q: usize, wall: Use, cell: &Blade<D>| {
            self.0[q][wall.cell()].form.blade.outward(q, cell) * -f64::from(wall.sign())
        };
        let mut wings = Vec::new();
        for (i, &wall) in walls.iter().enumerate() {
            let into_the_cell = inward(p - 1, wall, blade);
            wings.extend(self.walls(p - 1, wall.cell()).into_iter().map(|ridge| Wing {
                ridge: ridge.negated_if(wall.is_negative()),
                wall: i,
                along: inward(p - 2, ridge, &self.0[p - 1][wall.cell()].form.blade),
                inward: into_the_cell,
            }));
        }
        wings.order_by_key(|wing| wing.ridge);
        let classes = UnionFind::new(walls.len());
        for fan in wings.chunk_by(|a, b| a.ridge.cell() == b.ridge.cell()) {
            let (starts, ends) = fan.split_at(fan.partition_point(|wing| !wing.ridge.is_negative()));
            for from in starts {
                let angle = |to: &Wing<D>| match walls[to.wall] == -walls[from.wall] {
                    true => TAU,
                    false => to.along.dot(&from.inward).atan2(to.along.dot(&from.along)).rem_euclid(TAU),
                };
                let next = ends.iter().min_by(|a, b| angle(a).total_cmp(&angle(b)));
                next.into_iter().for_each(|to| classes.union(from.wall, to.wall));
            }
        }
        let classes = classes.classes::<usize>();
        let mut shells = vec![Vec::new(); classes.len()];
        walls.iter().enumerate().for_each(|(i, &wall)| shells[classes.of(i)].push(wall));
        let shells = Vec::from_iter(
            shells
                .into_iter()
                .map(|shell| Vec::from_iter(cancel(&ascending(shell))))
                .filter(|shell| !shell.is_empty()),
        );
        // In a cell too thin for angles they may not close, and then it is left whole.
        if shells.iter().all(|shell| self.rim(p - 1, shell).is_empty()) { shells } else { Vec::new() }
    }

    /// How many times some walls wind round a point of their flat, by a ray.
    fn winding(&self, p: usize, walls: &[Use], blade: &Blade<D>, point: Place<D>) -> i32 {
        let form = |wall: &Use| &self.0[p - 1][wall.cell()].form;
        let normals = Vec::from_iter(walls.iter().map(|wall| form(wall).blade.outward(p - 1, blade)));
        // Uneven weights keep it off the ridges of a lattice.
        let ray: Vector<D> =
            normals.iter().enumerate().map(|(i, normal)| normal * (i as f64 + 0.5).powi(2).sin()).sum();
        let crossings = |(wall, normal): (&Use, &Vector<D>)| {
            let reach = normal.dot(&(form(wall).centroid - point)) / normal.dot(&ray);
            let within = match p {
                _ if !(reach.is_finite() && reach > 0.0) => 0,
                1 => 1,
                _ => self.winding(
                    p - 1,
                    &self.walls(p - 1, wall.cell()),
                    &form(wall).blade,
                    point + ray * reach,
                ),
            };
            within * i32::from(wall.sign()) * normal.dot(&ray).signum() as i32
        };
        walls.iter().zip(&normals).map(crossings).sum()
    }

    /// A point in a cell, or very near it, that is on none of its walls.
    fn point_of(&self, p: usize, cell: usize) -> Place<D> {
        let centroid = self.0[p][cell].form.centroid;
        if p <= 1 {
            return centroid;
        }
        let wall = self.walls(p, cell)[0];
        let form = &self.0[p - 1][wall.cell()].form;
        let outward = form.blade.outward(p - 1, &self.0[p][cell].form.blade) * f64::from(wall.sign());
        self.point_of(p - 1, wall.cell())
            - outward * (STEP_IN.powi(p as i32 - 1) * (centroid - form.centroid).norm())
    }
}

/// What a knife has not seen is a part of a lid.
fn is_on(seen: &Seen, p: usize, cell: usize) -> bool {
    seen.get(&[p, cell]).is_none_or(|side| side.is_zero())
}
