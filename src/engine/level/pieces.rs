//! The distinct pieces of all the problems of one dimension: their walls, and the traces that can divide them.

use super::problems::{CornerId, CornerTable, Problems};
use crate::bulk::{Lists, Marks, Overflow, Subset, par};
use crate::engine::context::Engine;
use crate::exact::{Echelon, Plane, PointId};
use crate::spatial::{Incidence, Keep, has};

/// A piece, as one problem has it.
#[derive(Clone, Copy, Default)]
pub(super) struct Instance {
    pub(super) problem: u32,
    /// Its hyperplane, facing canonically within the problem.
    pub(super) plane: Plane,
    pub(super) role: Role,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    /// A wall of the problem, whose hyperplane faces in.
    #[default]
    Floor,
    /// One whose hyperplane faces out.
    Ceiling,
    /// The set that is this trace, or that has it for a wall.
    Trace(u32),
}

pub(in crate::engine) struct Members {
    /// Those of each problem, with the walls first.
    pub(super) all: Lists<Instance>,
    pub(super) corners: Lists<CornerId>,
    /// The distinct piece that each is.
    pub(super) pieces: Vec<u32>,
    /// The one that stands for each distinct piece.
    pub(super) chosen: Subset,
    /// For each set that is a trace, the cuts that make it from its problem.
    pub(super) cuts: Lists<(Plane, Keep)>,
}

#[derive(Default)]
struct Gathered {
    members: Lists<Instance>,
    corners: Lists<CornerId>,
    cuts: Lists<(Plane, Keep)>,
}

impl<const D: usize> Engine<'_, D> {
    pub(in crate::engine) fn pieces(
        &self,
        corners: &CornerTable<D>,
        problems: &Problems<D>,
    ) -> Result<Members, Overflow> {
        let budget = self.job.budget();
        let batches = par::chunks(problems.len(), problems.grain(problems.len()), |some| {
            let mut tab = budget.tab()?;
            let mut batch = Gathered::default();
            for problem in some {
                self.add_members(corners, problems, problem, &mut batch);
                tab.reach(batch.corners.items().len())?;
            }
            tab.close().map(|()| batch)
        });
        let mut batches = batches.into_iter().collect::<Result<Vec<_>, _>>()?;
        let all = Lists::concat(batches.iter_mut().map(|batch| std::mem::take(&mut batch.members)).collect());
        let cuts = Lists::concat(batches.iter_mut().map(|batch| std::mem::take(&mut batch.cuts)).collect());
        let sets = Lists::concat(batches.into_iter().map(|batch| batch.corners).collect());

        let keys = sets.copy_with(|corner| corners.ids[corner]);
        let equal = keys.distinct::<usize>(corners.points.len(), |point: PointId| point.0);
        // The traces of a wall are faces of those of its problem, which takes no arithmetic. So a wall is chosen first.
        let is_a_wall = |member: usize| !matches!(all.items()[member].role, Role::Trace(_));
        let mut chosen = equal.firsts().to_vec();
        for member in (0..keys.len()).rev().filter(|&member| is_a_wall(member)) {
            chosen[equal.of(member)] = member as u32;
        }
        let marks = Marks::new(keys.len());
        par::each(chosen.len(), |piece| marks.mark(chosen[piece] as usize));
        let marks = marks.subset();
        let pieces = par::map(keys.len(), |member| marks.rank(chosen[equal.of(member)] as usize));
        Ok(Members { all, corners: sets, pieces, chosen: marks, cuts })
    }

    fn add_members(
        &self,
        corners: &CornerTable<D>,
        problems: &Problems<D>,
        problem: usize,
        batch: &mut Gathered,
    ) {
        let Gathered { members, corners: sets, cuts } = batch;
        let k = problems.dimension;
        let echelon = Echelon::new(self.kernel, &problems.flats[problem]);
        let own = problems.own(problem);
        let ours = Incidence::new(corners.throughs(own));
        let on = |set: &'_ [CornerId], plane: Plane, into: &mut Vec<CornerId>| {
            into.extend(set.iter().filter(|corner| has(&corners.through[corner.index()], plane)));
        };
        cuts.push([]);
        members.push_with(|members| {
            let mut add =
                |plane: Plane, role: Role| members.push(Instance { problem: problem as u32, plane, role });
            for inward in ours.walls(corners.throughs(own), k) {
                let facing = echelon.facing(inward).expect("a wall leaves the flat");
                add(facing, if facing == inward { Role::Floor } else { Role::Ceiling });
                sets.push_with(|into| on(own, inward, into));
            }
            for trace in problems.traces(problem) {
                let set = &problems.sets[trace];
                let theirs = Incidence::new(corners.throughs(set));
                let equations = || theirs.equations().filter(|&plane| !ours.is_on(plane));
                let bounds = theirs.bounds().filter(|&plane| !ours.touches(plane));
                cuts.push(
                    equations()
                        .map(|plane| (plane, Keep::On))
                        .chain(bounds.map(|plane| (plane, Keep::OnAndAbove))),
                );

                // What lies within a wall divides only that.
                let role = Role::Trace(trace as u32);
                if problems.dimension_of(trace) == k - 1 && !equations().any(|plane| ours.touches(plane)) {
                    add(
                        equations().find_map(|plane| echelon.facing(plane)).expect("a trace leaves the flat"),
                        role,
                    );
                    sets.push(set.iter().copied());
                } else if problems.dimension_of(trace) == k {
                    let is_within_a_wall = |plane: Plane| {
                        let wall = corners.throughs(set).filter(move |through| has(through, plane));
                        ours.bounds().any(|bound| wall.clone().all(|through| has(through, bound)))
                    };
                    for plane in
                        theirs.walls(corners.throughs(set), k).filter(|&plane| !is_within_a_wall(plane))
                    {
                        add(echelon.facing(plane).expect("a wall leaves the flat"), role);
                        sets.push_with(|into| on(set, plane, into));
                    }
                }
            }
        });
    }
}
