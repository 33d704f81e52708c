//! Pare: keeping only the facets that are between a solid and the rest.
//!
//! It takes no more contacts than those that touch that skin. Elsewhere pieces then pass through each other
//! unnoticed, but round each point of the skin the cells are the true ones. So every shell is still wholly inside
//! the solid or wholly outside, and one point of it tells which.

use super::cells::{FacetId, PerSide};
use super::context::Engine;
use super::fragments::Fragments;
use super::partition::Skeleton;
use super::problem::Problem;
use super::wrap::{ShellId, Shells};
use crate::algebra::{Use, renumber};
use crate::bulk::{Id, Lists, Loops, Marks, Subset, par};
use crate::exact::{Generic, Kernel, PieceId, Plane, PointId};

/// A generic point of a facet, and the hyperplane of that.
pub(crate) struct Probe<const D: usize> {
    pub(crate) point: Generic<D>,
    pub(crate) plane: Plane,
}

/// What knows the solid.
pub(crate) trait Judge<const D: usize>: Sync {
    /// Whether a point with these nearest coordinates may be on the skin.
    fn may_touch(&self, at: &[f64; D]) -> bool;

    /// Which sides of some probes face the inside, unless it would take too long to say.
    fn insides(&self, kernel: &Kernel<D>, probes: &[Probe<D>]) -> Option<Marks<Use>>;
}

impl<const D: usize> Engine<'_, D> {
    /// Spares gluing the faces in space that have a crossing of traces off the skin, for a corner.
    pub(super) fn winnow(&self, problem: &Problem<D>, batches: &mut [Fragments<D>], judge: &dyn Judge<D>) {
        let old = problem.points.len();
        par::tasks(batches.iter_mut().filter(|batch| !batch.points.is_empty()).collect(), |_, batch| {
            let Fragments { points, levels, owners } = batch;
            let [edges, faces] = &mut levels[..] else { return };
            let near = Subset::new(points.len(), |point| judge.may_touch(&points[point].at));
            let is_near = |end: &Use| end.cell().checked_sub(old).is_none_or(|point| near.contains(point));
            let kept = Subset::new(faces.len(), |face| {
                faces[face].iter().all(|edge| edges[edge.cell()].iter().all(is_near))
            });
            *owners = Lists::build(owners.len(), |piece, own| {
                own.extend(
                    owners.range(piece).filter(|&face| kept.contains(face)).map(|face| owners.items()[face]),
                )
            });
            *points = near.iter().map(|point| points[point]).collect();
            keep_only(levels, &kept);
            for end in levels[0].items_mut().iter_mut().filter(|end| end.cell() >= old) {
                *end = end.of(old + near.rank(end.cell() - old) as usize);
            }
        });
    }

    /// The skin, and whether each of its sides faces the inside; unless the judge gives up.
    pub(super) fn pare(
        &self,
        skeleton: Skeleton<D>,
        shells: &Shells,
        judge: &dyn Judge<D>,
    ) -> Option<(Skeleton<D>, PerSide<bool>)> {
        self.begin("pare", &skeleton.problem.flat, 0);
        let probed = Marks::new(skeleton.facet_count());
        ShellId::each(shells.len(), |shell| probed.mark(FacetId::of(shells.first(shell))));
        let probed = probed.subset();
        let probes = par::map_costly(probed.len(), |i| Probe {
            point: self.point_of(&skeleton, probed.member(i)),
            plane: skeleton.plane(probed.member(i)),
        });
        let verdicts = judge.insides(self.kernel, &probes)?;
        let is_inside = ShellId::table(shells.len(), |shell| {
            let side = shells.first(shell);
            verdicts.has(side.of(probed.rank(FacetId::of(side))))
        });

        let faces_inside = |side: Use| is_inside[shells.of(side)];
        let skin = FacetId::those(skeleton.facet_count(), |facet| {
            let [positive, negative] = facet.sides();
            faces_inside(positive) != faces_inside(negative)
        });
        let sides = Use::table(2 * skin.len(), |side| faces_inside(side.of(skin.member(side.cell()))));
        Some((skeleton.with_only(&skin), sides))
    }

    /// A generic point of a facet in the plane or in space, however concave that is: just within its first edge.
    pub(super) fn point_of(&self, skeleton: &Skeleton<D>, facet: FacetId) -> Generic<D> {
        let Skeleton { problem, levels, owners, .. } = skeleton;
        let edge = if const { D == 2 } { facet.sides()[0] } else { levels[1][facet.index()][0] };
        let [from, to] = edge.ends(&levels[0]).map(|end| &problem.points[PointId::new(end)]);
        let corners = problem.pieces.corners[owners[facet]].iter().map(|&corner| &problem.points[corner]);
        let inwards = corners
            .filter(|_| D == 3)
            .find(|corner| self.kernel.turn_on(skeleton.plane(facet), [from, to, corner]).is_positive());
        Generic::new([from, to].into_iter().chain(inwards).copied())
    }
}

impl<const D: usize> Skeleton<D> {
    /// The ends of its edges that are shorter than `reach` along each axis, each with the pieces that have that edge.
    pub(super) fn short_edges(&self, reach: f64) -> Vec<(PointId, PieceId)> {
        let ends = |edge: usize| Use::positive(edge).ends(&self.levels[0]).map(PointId::new);
        let short = Subset::new(self.levels[0].len(), |edge| {
            let [from, to] = ends(edge).map(|end| &self.problem.points[end].at);
            (0..D).all(|axis| (from[axis] - to[axis]).abs() < reach)
        });
        let mut found = Vec::new();
        for facet in FacetId::all(self.facet_count()).filter(|_| short.len() > 0) {
            let own = [facet.sides()[0]];
            let edges = if const { D == 2 } { &own[..] } else { &self.levels[1][facet.index()] };
            let ends =
                edges.iter().filter(|edge| short.contains(edge.cell())).flat_map(|edge| ends(edge.cell()));
            found.extend(ends.map(|end| (end, self.owners[facet])));
        }
        found
    }

    /// Some of its facets, and all that bounds them. The points keep their numbers.
    fn with_only(self, facets: &Subset<FacetId>) -> Self {
        let Self { mut problem, mut levels, owners, facets_of } = self;
        problem.is_pared = true;
        if facets.len() == owners.len() {
            return Self { problem, levels, owners, facets_of };
        }
        keep_only(&mut levels, facets);
        let facets_of = Lists::build(facets_of.len(), |piece, kept| {
            let own = facets_of[Id::from_index(piece)].iter().filter(|&&facet| facets.contains(facet));
            kept.extend(own.map(|&facet| FacetId(facets.rank(facet))));
        });
        let owners = FacetId::table(facets.len(), |facet| owners[facets.member(facet.index())]);
        Self { problem, levels, owners, facets_of: facets_of.into() }
    }
}

/// Some cells of the last of `levels`, and all that bounds them. Slits stay, and vertices keep their numbers.
fn keep_only(levels: &mut [Lists<Use>], cells: &Subset<impl Id>) {
    let top = levels.len() - 1;
    levels[top] = levels[top].keep(cells);
    for below in (0..top).rev() {
        let cells = std::mem::take(&mut levels[below + 1]);
        let used = Marks::new(levels[below].len());
        par::each(cells.items().len(), |i| used.mark(cells.items()[i].cell()));
        let used = used.subset();
        levels[below + 1] = renumber(cells, &used);
        levels[below] = levels[below].keep(&used);
    }
}
