//! Cutting cells until they are small, and have no holes.

use super::body::{Domain, Lineage};
use super::holes::is_a_ball;
use crate::algebra::loops_of;
use crate::algebra::{Use, from_columns};
use crate::bulk::{CAPACITY, Reorder, Subset, UnionFind, ascending, compact};
use crate::calculus::error::{CalculusError, expect_positive};
use crate::spatial::{Bounds, Vector, along};
use crate::spatial::{Cutter, Knife};

/// A cell with more vertices than this makes a slow dense block.
const MAX_CORNERS: usize = 128;

/// Cutting for that is given up after so many cuts, as at the tip of a cone they do no good.
const THINNING_CUTS: usize = 24;

/// Cutting for a hole is given up after so many for each dimension, when next to nothing is left of the cell.
const OPENING_CUTS: usize = 40;

/// A vertex within this share of a cell's size is on a knife. That bends the new wall by far less than matters.
const WIDTH: f64 = 1e-9;

/// A knife is put within this share of the way from the middle of what it is to cut.
const LEEWAY: f64 = 0.2;

impl<const D: usize> Domain<D> {
    /// The same space in cells that have no holes, few vertices, and no side of their boxes longer than `size`.
    /// With an infinite size, only the cells that need it are cut.
    ///
    /// The homology of its cells is that of the space. It has this domain for its [parent](Self::parent), with
    /// a [chain map](Self::chain_map), and keeps the numbers of the vertices.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape};
    ///
    /// let mut model = Model::new();
    /// let [a, b] = [2.0, 1.0].map(|r| model.add(Shape::cuboid([-r; 2], [r; 2])));
    /// let plane = Arrangement::<2, f64>::new(&model)?;
    /// let frame = plane.domain(&plane.select(a - b)?)?;
    /// assert_eq!(frame.homology().betti(), [2, 1, 0]); // of one cell with a hole
    /// assert_eq!(frame.subdivided(0.5)?.homology().betti(), [1, 1, 0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the size is not positive or is far too small, or a cell keeps a hole however it is cut. That may be so in
    /// four or more dimensions, where a cell touches itself.
    pub fn subdivided(&self, size: f64) -> Result<Self, CalculusError> {
        expect_positive("size", if size == f64::INFINITY { f64::MAX } else { size })?;
        let top = self.dimension();
        if self.measure(top).values().iter().sum::<f64>() / (0.5 * size).powi(top as i32)
            > (CAPACITY >> (2 * top)) as f64
        {
            return Err(CalculusError::TooFine(size));
        }
        let mut cutter = Cutter::new(self.vertices(), self.levels());
        for p in (1..=top).rev() {
            (0..self.count(p)).try_for_each(|cell| cutter.settle(p, cell, size, 0))?;
        }
        Ok(cutter.into_domain(self))
    }
}

impl<const D: usize> Cutter<D> {
    /// `vain` is how many cuts have led to this cell since one was last made for its size.
    fn settle(&mut self, p: usize, cell: usize, size: f64, vain: usize) -> Result<(), CalculusError> {
        let mut vain = vain + 1;
        if self.0[p][cell].parts.is_empty() && !self.0[p][cell].is_settled {
            // Walls are made no smaller than their cells make them.
            for wall in self.walls(p, cell) {
                self.settle(p - 1, wall.cell(), f64::INFINITY, 0)?;
            }
            let walls = self.walls(p, cell);
            let corners = self.corners(p - 1, &walls);
            let bounds = self.bounds(&corners);
            let shells = self.shells(p, &walls);
            let unit = self.0[p][cell].form.blade.unit();
            let mut holes = Vec::from_iter(
                shells.iter().filter(|shell| shells.len() > 1 && self.form(p, shell).blade.dot(&unit) < 0.0),
            );
            let axis = longest(&bounds);
            let range = |bounds: Bounds<D>, axis: usize| (axis, [bounds.low[axis], bounds.high[axis]]);

            if holes.is_empty() && shells.len() > 1 {
                self.replace(p, cell, shells);
            } else if !holes.is_empty() {
                holes.order_by(|a, b| {
                    self.0[p - 1][a[0].cell()].form.centroid[axis]
                        .total_cmp(&self.0[p - 1][b[0].cell()].form.centroid[axis])
                });
                let hole = self.bounds(&self.corners(p - 1, holes[holes.len() / 2]));
                let is_broad = |axis: usize| {
                    hole.high[axis] - hole.low[axis]
                        > LEEWAY * (hole.high[longest(&hole)] - hole.low[longest(&hole)])
                };
                self.cut(
                    p,
                    cell,
                    &self.knife(
                        p,
                        cell,
                        &corners,
                        range(hole, if is_broad(axis) { axis } else { longest(&hole) }),
                    ),
                );
            } else if bounds.high[axis] - bounds.low[axis] > size * (1.0 + WIDTH) {
                self.cut(p, cell, &self.knife(p, cell, &corners, range(bounds, axis)));
                vain = 0;
            } else if p > 1 && !is_a_ball(p, cell, &|p, cell| self.walls(p, cell)) {
                let knife = self
                    .through_a_pinch(p, &walls, &bounds)
                    .or_else(|| self.along_a_wall(p, cell, &corners).filter(|_| D > 3 && p > 2 && vain > p))
                    .unwrap_or_else(|| self.knife(p, cell, &corners, range(bounds, axis)));
                self.cut(p, cell, &knife);
            } else if corners.len() > MAX_CORNERS && vain < THINNING_CUTS {
                let centres =
                    Bounds::around(walls.iter().map(|wall| self.0[p - 1][wall.cell()].form.centroid.into()));
                self.cut(p, cell, &self.knife(p, cell, &corners, range(centres, longest(&centres))));
                self.0[p][cell].is_settled = true;
            } else {
                self.0[p][cell].is_settled = true;
            }
            let node = &self.0[p][cell];
            if !node.is_settled && (node.parts.is_empty() || vain > p * OPENING_CUTS) {
                return Err(CalculusError::Holed { degree: node.carrier[0], cell: node.carrier[1] });
            }
        }
        self.0[p][cell].parts.clone().into_iter().try_for_each(|part| self.settle(p, part, size, vain))
    }

    fn bounds(&self, vertices: &[usize]) -> Bounds<D> {
        Bounds::around(vertices.iter().map(|&vertex| self.at(vertex).into()))
    }

    /// The closed surfaces that some walls make.
    fn shells(&self, p: usize, walls: &[Use]) -> Vec<Vec<Use>> {
        if p == 1 {
            return vec![walls.to_vec()];
        }
        if p == 2 {
            let ends = |edge: Use| {
                let ends = self.walls(1, edge.cell());
                [0, 1].map(|end| ends[end ^ usize::from(ends[1].is_negative() != edge.is_negative())].cell())
            };
            let edges =
                std::collections::HashMap::<_, _>::from_iter(walls.iter().map(|&edge| (ends(edge), edge)));
            let rings = loops_of(walls.iter().map(|&edge| ends(edge)));
            return rings
                .iter()
                .map(|ring| (0..ring.len()).map(|i| edges[&[ring[i], ring[(i + 1) % ring.len()]]]).collect())
                .collect();
        }
        let ridges = |(i, wall): (usize, &Use)| {
            self.walls(p - 1, wall.cell()).into_iter().map(move |ridge| (ridge.cell(), i))
        };
        let uses = ascending(walls.iter().enumerate().flat_map(ridges));
        // Sheets that only touch along a ridge are apart, if each is closed.
        let joined = |most: usize| {
            let sheets = UnionFind::new(walls.len());
            let fans = uses.chunk_by(|a, b| a.0 == b.0).filter(|fan| fan.len() <= most);
            fans.flat_map(<[_]>::array_windows).for_each(|[a, b]| sheets.union(a.1, b.1));
            let sheets = sheets.classes::<usize>();
            let mut shells = vec![Vec::new(); sheets.len()];
            walls.iter().enumerate().for_each(|(i, &wall)| shells[sheets.of(i)].push(wall));
            shells
        };
        Some(joined(2))
            .filter(|shells| shells.iter().all(|shell| self.rim(p - 1, shell).is_empty()))
            .unwrap_or_else(|| joined(usize::MAX))
    }

    /// A knife across an axis, near the middle of a range.
    ///
    /// In a face or a convex cell it goes through a vertex that is there, so that neighbours are cut alike. In any
    /// other cell a vertex might touch the new wall unseen, so it keeps as far from them as it can.
    fn knife(
        &self,
        p: usize,
        cell: usize,
        corners: &[usize],
        (axis, [low, high]): (usize, [f64; 2]),
    ) -> Knife<D> {
        let middle = 0.5 * (low + high);
        let [first, last] = [-LEEWAY, LEEWAY].map(|share| middle + share * (high - low));
        let width = self.width(&self.bounds(corners));
        let mut stops = Vec::from_iter(
            corners.iter().map(|&corner| self.at(corner)[axis]).filter(|&x| first < x && x < last),
        );
        let place = if p <= 2 || (corners.len() <= MAX_CORNERS && self.is_convex(p, cell, width)) {
            stops
                .into_iter()
                .min_by(|a, b| (a - middle).abs().total_cmp(&(b - middle).abs()))
                .unwrap_or(middle)
        } else {
            stops.extend([first, last]);
            stops.order_by(f64::total_cmp);
            let gap = stops.array_windows().max_by(|[a, b], [c, d]| (b - a).total_cmp(&(d - c)));
            gap.map_or(middle, |[from, to]| 0.5 * (from + to))
        };
        let mut through = self.at(corners[0]);
        through[axis] = place;
        Knife { through, normal: along(axis), width }
    }

    fn width(&self, bounds: &Bounds<D>) -> f64 {
        let axis = longest(bounds);
        WIDTH * (bounds.high[axis] - bounds.low[axis])
            + crate::exact::round_off(Vector::from(bounds.low).amax())
    }

    /// Where a volume touches itself at a vertex alone, any cut that misses that leaves it so. This one passes through
    /// it, and through both of the cones that meet there.
    fn through_a_pinch(&self, p: usize, walls: &[Use], bounds: &Bounds<D>) -> Option<Knife<D>> {
        let corners = |face: usize| {
            let edges = self.walls(2, face).into_iter();
            edges.flat_map(move |edge| {
                self.walls(1, edge.cell()).into_iter().map(move |end| [end.cell(), edge.cell(), face])
            })
        };
        let corners =
            ascending(walls.iter().filter(|_| p == 3 && D == 3).flat_map(|wall| corners(wall.cell())));
        corners.chunk_by(|a, b| a[0] == b[0]).find_map(|at_one| {
            let mut faces = Vec::from_iter(at_one.iter().map(|corner| corner[2]));
            let ids = compact(&mut faces);
            let cones = UnionFind::new(ids.len());
            (1..at_one.len())
                .filter(|&i| at_one[i][1] == at_one[i - 1][1])
                .for_each(|i| cones.union(faces[i - 1], faces[i]));
            let other = faces.iter().copied().find(|&face| cones.find(face) != cones.find(faces[0]))?;

            // Uneven weights keep it off the other vertices of a lattice.
            let tip = self.at(at_one[0][0]);
            let into = |face: usize, weight: f64| -> Vector<D> {
                let ends = at_one
                    .iter()
                    .filter(|corner| corner[2] == ids[face])
                    .flat_map(|corner| self.walls(1, corner[1]));
                ends.enumerate()
                    .map(|(i, end)| (self.at(end.cell()) - tip) * (weight + i as f64).sqrt())
                    .sum()
            };
            let [a, b] = [into(faces[0], std::f64::consts::E), into(other, 0.1)].map(|way| way.normalize());
            let normal = Vector::<D>::from_fn(|i, _| {
                a[(i + 1) % D] * b[(i + 2) % D] - a[(i + 2) % D] * b[(i + 1) % D]
            });
            Some(Knife { through: tip, normal: normal.try_normalize(0.0)?, width: self.width(bounds) })
        })
    }

    /// The hyperplane of the wall that leaves most corners outside it. Above three dimensions, once a few cuts have
    /// closed in on where a cell touches itself, this passes through that. Such cuts end in convex cells.
    fn along_a_wall(&self, p: usize, cell: usize, corners: &[usize]) -> Option<Knife<D>> {
        let width = self.width(&self.bounds(corners));
        let knife = |wall: Use| {
            let form = &self.0[p - 1][wall.cell()].form;
            let normal = form.blade.outward(p - 1, &self.0[p][cell].form.blade) * f64::from(wall.sign());
            let knife = Knife { through: form.centroid, normal, width };
            (corners.iter().filter(|&&corner| knife.side(&self.at(corner)).is_positive()).count(), knife)
        };
        let knives = self.walls(p, cell).into_iter().map(knife).filter(|(outside, _)| *outside > 0);
        knives.max_by_key(|(outside, _)| *outside).map(|(_, knife)| knife)
    }

    fn into_domain(self, parent: &Domain<D>) -> Domain<D> {
        let kept = Vec::from_iter(
            self.0.iter().map(|nodes| Subset::new(nodes.len(), |node| nodes[node].parts.is_empty())),
        );
        let renumbered = |p: usize, cell: Use| self.renumbered(&kept, p, cell);
        let map = |p: usize| {
            let column = |cell: usize| {
                let parts =
                    self.leaves(p, &[Use::positive(cell)]).into_iter().map(move |part| renumbered(p, part));
                parts.map(|part| (part.cell(), f64::from(part.sign())))
            };
            from_columns(kept[p].len(), (0..parent.count(p)).map(column))
        };
        let degrees = 0..kept.len();
        let carriers =
            degrees.clone().map(|p| kept[p].iter().map(|cell| self.0[p][cell].carrier).collect()).collect();
        let lineage = Lineage::Derived {
            parent: parent.clone(),
            maps: degrees.map(map).collect(),
            carriers: Some(carriers),
        };
        let vertices = kept[0].iter().map(|vertex| self.at(vertex).into()).collect();
        Domain::new(vertices, self.levels(&kept), lineage)
    }
}

fn longest<const D: usize>(bounds: &Bounds<D>) -> usize {
    (Vector::from(bounds.high) - Vector::from(bounds.low)).imax()
}
