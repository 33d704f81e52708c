//! Every vertex, old or new, and the naming of crossings.

use super::ruler::{Passing, Ruler, Vec3, foot};
use crate::bulk::{Lists, Loops, NONE, Table, fibonacci_hash, par};
use crate::exact::VertexId;

/// A crossing is looked for no further along its edge than this many tolerances.
const FURTHEST_SLIDE: f64 = 1024.0;

/// The side of a cell of the grid, in tolerances. Most searches then stay in one cell.
const CELL: f64 = 32.0;

/// The table of the grid starts with so many slots, and grows by this factor when it is half full.
const FIRST_SLOTS: usize = 64;
const GROWTH: usize = 4;

/// Where an edge passes through something.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    at: Vec3,
    /// At an angle `a`, all the edge within `1 / sin a` tolerances is as good a place.
    slide: f64,
    pub(super) edge: [VertexId; 2],
    pub(super) crossed: Crossed,
}

#[derive(Clone, Copy)]
pub(super) enum Crossed {
    Edge([VertexId; 2]),
    /// With this unit normal.
    Plane(Vec3),
}

impl Crossing {
    pub(super) fn new(at: Vec3, sine: f64, edge: [VertexId; 2], crossed: Crossed) -> Self {
        Self { at, slide: sine.recip().clamp(1.0, FURTHEST_SLIDE), edge, crossed }
    }

    pub(super) fn of_edges(passing: &Passing, [ours, theirs]: [[VertexId; 2]; 2]) -> Self {
        Self::new(passing.at, passing.sine, ours, Crossed::Edge(theirs))
    }
}

/// The vertices of the soup come first, so they never move to a constructed one.
#[derive(Clone)]
pub(super) struct Pool {
    ruler: Ruler,
    at: Table<VertexId, Vec3>,
    /// A hashed grid over the vertices that crossings may be named after: the last entry for each hash.
    heads: Vec<u32>,
    /// A vertex, and the entry before it with the same hash.
    entries: Vec<(VertexId, u32)>,
}

impl Pool {
    pub(super) fn new<const D: usize>(vertices: &[[f64; D]], ruler: Ruler) -> Self {
        let at = VertexId::table(vertices.len(), |id| ruler.place(&vertices[id.index()]));
        Self { ruler, at, heads: vec![NONE; FIRST_SLOTS], entries: Vec::new() }
    }

    pub(super) fn ruler(&self) -> Ruler {
        self.ruler
    }

    pub(super) fn len(&self) -> usize {
        self.at.len()
    }

    #[inline]
    pub(super) fn tolerance(&self) -> f64 {
        self.ruler.tolerance
    }

    #[inline]
    pub(super) fn at(&self, vertex: VertexId) -> &Vec3 {
        &self.at[vertex]
    }

    #[inline]
    pub(super) fn ends(&self, [from, to]: [VertexId; 2]) -> [&Vec3; 2] {
        [self.at(from), self.at(to)]
    }

    /// All the vertices in the model's units, given those that it began with.
    pub(super) fn vertices<const D: usize>(&self, first: &[[f64; D]]) -> Vec<[f64; D]> {
        let new = |i: usize| std::array::from_fn(|axis| self.ruler.length(self.at[VertexId::new(i)][axis]));
        par::map(self.len(), |i| first.get(i).copied().unwrap_or_else(|| new(i)))
    }

    /// Lets crossings be named after a vertex.
    pub(super) fn offer(&mut self, vertex: VertexId) {
        if 2 * self.entries.len() >= self.heads.len() {
            self.heads = vec![NONE; GROWTH * self.heads.len()];
            std::mem::take(&mut self.entries).into_iter().for_each(|(earlier, _)| self.offer(earlier));
        }
        let slot = self.slot(self.cell(self.at(vertex), 0.0));
        let before = std::mem::replace(&mut self.heads[slot], self.entries.len() as u32);
        self.entries.push((vertex, before));
    }

    /// The vertex for each crossing: a known one that lies on both things, or else a new one.
    /// The steepest go first, as their places are the best known.
    pub(super) fn name(&mut self, crossings: &[Crossing]) -> Vec<VertexId> {
        let rank = |slide: f64| (slide as u32).max(1).ilog2();
        let order = Lists::group(rank(FURTHEST_SLIDE) as usize + 1, crossings.len(), |i, pairs| {
            pairs.push((rank(crossings[i].slide), i as u32))
        });
        let mut names = vec![VertexId::default(); crossings.len()];
        for &i in order.items() {
            let crossing = &crossings[i as usize];
            names[i as usize] = self.known(crossing).unwrap_or_else(|| {
                let vertex = VertexId::new(self.len());
                self.at.push(crossing.at);
                self.offer(vertex);
                vertex
            });
        }
        names
    }

    /// Searches outwards along the edge, half a cell at a time.
    fn known(&self, crossing: &Crossing) -> Option<VertexId> {
        const STRIDE: f64 = CELL / 2.0;
        let tolerance = self.tolerance();
        let [from, to] = self.ends(crossing.edge);
        let reach = (crossing.slide + 1.0).min(STRIDE / 2.0 + 1.0) * tolerance;
        self.nearest(crossing, &crossing.at, reach).or_else(|| {
            let length = (to - from).norm();
            let steps = (crossing.slide.min(length / tolerance) / STRIDE).round() as i32;
            let step = (to - from) * (STRIDE * tolerance / length);
            let mut centres = (1..=steps).flat_map(|i| [i, -i]).map(|i| crossing.at + step * f64::from(i));
            centres.find_map(|centre| self.nearest(crossing, &centre, reach))
        })
    }

    /// Of the vertices within `reach` of a centre that a crossing may be, the nearest.
    fn nearest(&self, crossing: &Crossing, centre: &Vec3, reach: f64) -> Option<VertexId> {
        let low = self.cell(centre, -reach);
        let high = self.cell(centre, reach);
        let mut best = None;
        for x in low[0]..=high[0] {
            for y in low[1]..=high[1] {
                for z in low[2]..=high[2] {
                    let mut entry = self.heads[self.slot([x, y, z])];
                    while let Some(&(vertex, before)) = self.entries.get(entry as usize) {
                        let found = ((self.at(vertex) - centre).norm_squared(), vertex);
                        if found.0 <= reach * reach
                            && best.is_none_or(|best| found < best)
                            && self.lies_on(crossing, self.at(vertex))
                        {
                            best = Some(found);
                        }
                        entry = before;
                    }
                }
            }
        }
        best.map(|(_, vertex)| vertex)
    }

    fn lies_on(&self, crossing: &Crossing, point: &Vec3) -> bool {
        let is_on = |edge| (foot(point, self.ends(edge)) - point).norm_squared() <= self.tolerance().powi(2);
        is_on(crossing.edge)
            && match crossing.crossed {
                Crossed::Edge(other) => is_on(other),
                Crossed::Plane(normal) => normal.dot(&(point - crossing.at)).abs() <= self.tolerance(),
            }
    }

    /// The cell of a point that is shifted along every axis. Zero is in the middle of one.
    #[inline]
    fn cell(&self, point: &Vec3, shift: f64) -> [i64; 3] {
        let scale = (CELL * self.tolerance()).recip();
        [point.x, point.y, point.z].map(|x| {
            let place = (x + shift) * scale;
            (place + 0.5f64.copysign(place)) as i64
        })
    }

    #[inline]
    fn slot(&self, cell: [i64; 3]) -> usize {
        let stir = |bits: u64, x: i64| fibonacci_hash(bits.rotate_left(23) ^ x as u64);
        (cell.into_iter().fold(0, stir) >> (64 - self.heads.len().ilog2())) as usize
    }
}
