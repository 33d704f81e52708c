//! The cells of each problem below the top, from the facets that its pieces were cut into.

use std::mem::take;

use super::pieces::{Instance, Members, Role};
use super::problems::{CornerTable, Problems};
use crate::algebra::{Use, gather, vertices_of};
use crate::bulk::{Lists, Loops, NONE, Overflow, UnionFind, checkpoint, fibonacci_hash, par};
use crate::engine::cells::{FacetId, Slits};
use crate::engine::context::Engine;
use crate::engine::glue::congruent;
use crate::engine::partition::Skeleton;
use crate::engine::problem::{Pieces, Problem};
use crate::engine::wrap::{ShellId, go_round};
use crate::exact::{Echelon, PieceId, PointId, Sign, Slope};
use crate::spatial::Tree;

/// The cells of all the problems of one dimension, and all that bounds them.
#[derive(Default)]
pub(in crate::engine) struct Subdivisions {
    /// `levels[p - 1]` has the walls of each `p`-cell.
    pub(in crate::engine) levels: Vec<Lists<Use>>,
    /// Those of the last level that each problem has.
    pub(in crate::engine) of: Lists<u32>,
    /// The corners of each trace that may lie alone in a cell, which then has no record of it.
    pub(in crate::engine) touches: Lists<PointId>,
}

/// The cells of some problems, before equal ones are one.
#[derive(Default)]
pub(in crate::engine) struct Unglued {
    walls: Lists<Use>,
    /// An entry for each cell of each problem.
    of: Lists<u32>,
    touches: Lists<PointId>,
}

impl Unglued {
    fn end_problem(&mut self) {
        let added = self.walls.len() - self.of.items().len();
        self.of.push(std::iter::repeat_n(0, added));
    }
}

impl Subdivisions {
    /// Cells with the same walls become one, and are the next level.
    pub(in crate::engine) fn glue(
        Self { mut levels, mut touches, .. }: Self,
        vertices: usize,
        mut batches: Vec<Unglued>,
    ) -> Self {
        let cells = Lists::concat(batches.iter_mut().map(|batch| take(&mut batch.walls)).collect());
        let equal = congruent(&cells, levels.last().map_or(vertices, Lists::len));
        levels.push(cells.pick(equal.firsts()));
        batches.iter().for_each(|batch| touches.append(&batch.touches, |&id| id));
        let of = Lists::concat(batches.into_iter().map(|batch| batch.of).collect());
        Self { levels, of: of.with_items(equal.into_table()), touches }
    }
}

impl<const D: usize> Engine<'_, D> {
    /// The end of the recursion: the cells of a segment are the intervals between its points.
    pub(in crate::engine) fn intervals(&self, corners: &CornerTable<D>, lines: &Problems<D>) -> Vec<Unglued> {
        par::chunks(lines.len(), lines.grain(lines.len()), |some| {
            let mut out = Unglued::default();
            let mut stops = Vec::new();
            for sets in some.map(|line| lines.dimensions.range(line)) {
                let items = lines.sets.range(sets.start).start..lines.sets.range(sets.end - 1).end;
                stops.clear();
                stops.extend(corners.ids(&lines.sets.items()[items]));
                stops.sort_unstable();
                for [from, to] in stops.array_windows().filter(|[from, to]| from != to) {
                    out.walls.push([Use::negative(from.index()), Use::positive(to.index())]);
                }
                out.end_problem();
            }
            out
        })
    }

    /// Wraps and nests the facets of each problem.
    pub(in crate::engine) fn wrap_and_nest(
        &self,
        corners: &CornerTable<D>,
        problems: &Problems<D>,
        members: &Members,
        facets: &Subdivisions,
    ) -> Result<Vec<Unglued>, Overflow> {
        let budget = self.job.budget();
        let batches = par::chunks(problems.len(), problems.grain(problems.len()), |some| {
            let mut tab = budget.tab()?;
            let mut wrapper = Wrapper::new(self, corners, problems, members, facets);
            for problem in some {
                wrapper.add(problem);
                tab.reach(wrapper.out.walls.items().len())?;
            }
            tab.close().map(|()| wrapper.out)
        });
        batches.into_iter().collect()
    }
}

/// Finds the cells of one problem after another, and reuses its memory.
struct Wrapper<'a, const D: usize> {
    engine: &'a Engine<'a, D>,
    corners: &'a CornerTable<D>,
    problems: &'a Problems<D>,
    members: &'a Members,
    below: &'a Subdivisions,
    out: Unglued,
    /// The distinct facets of the problem, ascending, each with the place of a member that it lies in.
    facets: Vec<[u32; 2]>,
    slopes: Vec<Slope<D>>,
    /// A hash table of the hinges, each with its latest use.
    hinges: Vec<[u32; 2]>,
    /// Each use of a hinge, with the one before it.
    uses: Vec<(Use, u32)>,
    fan: Vec<Use>,
    /// The sides, each after its shell.
    sides: Vec<u64>,
}

impl<'a, const D: usize> Wrapper<'a, D> {
    fn new(
        engine: &'a Engine<'a, D>,
        corners: &'a CornerTable<D>,
        problems: &'a Problems<D>,
        members: &'a Members,
        below: &'a Subdivisions,
    ) -> Self {
        let (out, facets, slopes, hinges, uses, fan, sides) = Default::default();
        Self { engine, corners, problems, members, below, out, facets, slopes, hinges, uses, fan, sides }
    }

    fn add(&mut self, problem: usize) {
        let Self { members, below, .. } = *self;
        let own = &members.all[problem];
        self.facets.clear();
        for (place, &piece) in members.pieces[members.all.range(problem)].iter().enumerate() {
            self.facets.extend(below.of[piece as usize].iter().map(|&facet| [facet, place as u32]));
        }
        self.facets.sort_unstable_by_key(|&[facet, _]| facet);
        self.facets.dedup_by_key(|&mut [facet, _]| facet);

        // A canonical normal points out of the cell that has the positive side.
        let role = |[_, place]: [u32; 2]| own[place as usize].role;
        if own.last().is_some_and(|last| !matches!(last.role, Role::Trace(_))) {
            self.out
                .walls
                .push(self.facets.iter().map(|&it| Use::new(it[0] as usize, role(it) == Role::Floor)));
        } else {
            let wall = self.facets.iter().position(|&it| !matches!(role(it), Role::Trace(_))).unwrap_or(0);
            let outside = Use::new(wall, role(self.facets[wall]) == Role::Ceiling);
            let shells = self.wrap(problem, own);
            if !self.add_shells(&shells, outside) {
                self.nest(problem, shells);
            }
        }
        self.out.end_problem();
        self.add_touches(problem);
    }

    /// Notes the traces that are too thin to be pieces, unless one of the pieces has all their corners for vertices.
    fn add_touches(&mut self, problem: usize) {
        let Self { engine, corners, problems, members, below, .. } = *self;
        let mut vertices = Vec::<Option<Vec<PointId>>>::new();
        for trace in
            problems.traces(problem).filter(|&it| problems.dimension_of(it) + 2 <= problems.dimension)
        {
            let own = members.all.range(problem);
            vertices.resize(own.len(), None);
            let ids = || corners.ids(&problems.sets[trace]);
            let holds_it = |(member, vertices): (usize, &mut Option<Vec<PointId>>)| {
                let hyperplane = engine.kernel.hyperplane(members.all.items()[member].plane);
                let cells = below.of[members.pieces[member] as usize].iter().map(|&cell| cell as usize);
                ids().all(|id| hyperplane.clear_side(&corners.points[id].at).is_none_or(Sign::is_zero)) && {
                    let vertices = vertices.get_or_insert_with(|| vertices_of(&below.levels, cells));
                    ids().all(|id| vertices.binary_search(&id).is_ok())
                }
            };
            if !own.zip(&mut vertices).any(holds_it) {
                self.out.touches.push(ids());
            }
        }
    }

    /// Over the sides of its facets, by their places.
    fn wrap(&mut self, problem: usize, own: &[Instance]) -> UnionFind<Use> {
        let Self { engine, problems, below, facets, slopes, hinges, uses, fan, .. } = self;
        let walls = &below.levels[below.levels.len() - 1];
        let count: usize = facets.iter().map(|&[facet, _]| walls.range(facet as usize).len()).sum();
        let bits = count.ilog2() + 1;
        hinges.clear();
        hinges.resize(1 << bits, [NONE; 2]);
        uses.clear();
        for (place, &[facet, _]) in facets.iter().enumerate() {
            for wall in &walls[facet as usize] {
                let hinge = wall.cell() as u32;
                let mut slot = (fibonacci_hash(hinge.into()) >> (64 - bits)) as usize;
                while hinges[slot][0] != hinge && hinges[slot][0] != NONE {
                    slot = (slot + 1) & (hinges.len() - 1);
                }
                uses.push((wall.of(place), hinges[slot][1]));
                hinges[slot] = [hinge, uses.len() as u32 - 1];
            }
        }

        let echelon = Echelon::new(engine.kernel, &problems.flats[problem]);
        slopes.clear();
        slopes.extend(own.iter().map(|member| echelon.slope(member.plane)));
        let slope = |side: Use| &slopes[facets[side.cell()][1] as usize];
        let shells = UnionFind::new(2 * facets.len());
        for &[_, mut next] in hinges.iter().filter(|[hinge, _]| *hinge != NONE) {
            fan.clear();
            while let Some(&(side, before)) = uses.get(next as usize) {
                fan.push(side);
                next = before;
            }
            go_round(fan, |from, to| echelon.turn(slope(from), slope(to)), |a, b| shells.union(a, b));
        }
        shells
    }

    /// If all hangs together, each shell but the one outside is a cell. Returns false, having added nothing, if not.
    fn add_shells(&mut self, shells: &UnionFind<Use>, outside: Use) -> bool {
        let Self { facets, sides, out, .. } = self;
        let components = UnionFind::<u32>::new(2 * facets.len());
        sides.clear();
        for place in 0..facets.len() {
            let both = [Use::positive(place), Use::negative(place)];
            let roots = both.map(|side| shells.find(side).0);
            components.union(roots[0], roots[1]);
            sides.extend([0, 1].map(|i| u64::from(roots[i]) << 32 | u64::from(both[i].0)));
        }
        if sides.iter().any(|&side| components.find((side >> 32) as u32) != 0) {
            return false;
        }
        let outside = shells.find(outside).0;
        sides.retain(|&side| (side >> 32) as u32 != outside);
        sides.sort_unstable();
        for shell in sides.chunk_by(|a, b| a >> 32 == b >> 32) {
            out.walls
                .push(shell.iter().map(|&side| Use(side as u32)).map(|side| side.of(facets[side.cell()][0])));
        }
        true
    }

    /// Nests as the top level does, on a copy of the problem's own cells.
    #[cold]
    fn nest(&mut self, problem: usize, shells: UnionFind<Use>) {
        checkpoint();
        let Self { engine, corners, problems, members, below, .. } = *self;
        let facets = &self.facets;
        let all = facets.iter().map(|&[facet, _]| facet as usize).collect();
        let (vertices, levels) =
            gather(below.levels.len(), all, &|p, cell| below.levels[p - 1][cell].to_vec());

        let mut pieces = Pieces::default();
        let mut facets_of = Lists::default();
        for member in members.all.range(problem) {
            let local = |id: PointId| PointId::new(vertices.partition_point(|&other| other < id.index()));
            pieces.push(corners.ids(&members.corners[member]).map(local), members.all.items()[member].plane);
            let own = below.of[members.pieces[member] as usize].iter();
            facets_of
                .push(own.map(|&facet| FacetId::new(facets.partition_point(|&[other, _]| other < facet))));
        }
        let points = vertices.iter().map(|&vertex| corners.points[PointId::new(vertex)]).collect();
        let skeleton = Skeleton {
            problem: Problem::new(problems.flats[problem], points, pieces),
            levels,
            owners: FacetId::table(facets.len(), |facet| PieceId(facets[facet.index()][1])),
            facets_of: facets_of.into(),
        };
        let tree = Tree::new(skeleton.problem.hulls(), 0.0);
        let mut cells =
            engine.nest(skeleton, shells.classes::<ShellId>(), &tree).cells.boundaries(Slits::Kept);
        cells.pop();
        self.out.walls.append(&cells, |side| side.of(facets[side.cell()][0]));
    }
}
