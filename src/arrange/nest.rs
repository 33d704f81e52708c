//! Nest: the outer shell of each component joins the cell that contains it.

use super::Engine;
use super::glue::Skeleton;
use super::shoot::Range;
use super::simplices::{Sides, apex};
use super::tree::Tree;
use crate::algebra::Use;
use crate::bulk::{Classes, Lists, Marks, NONE, UnionFind, par};

/// A skeleton, and the bounded cells between its facets.
pub(super) struct Partition<const D: usize> {
    pub(super) skeleton: Skeleton<D>,
    /// The cell on each side of each facet, or [`NONE`] for the outer cell.
    pub(super) cell_of: Vec<u32>,
    pub(super) cells: usize,
}

impl<const D: usize> Partition<D> {
    /// The sides that bound each cell, ascending.
    pub(super) fn boundaries(&self) -> Lists<Use> {
        Lists::group(self.cells, self.cell_of.len(), |side, pairs| {
            if self.cell_of[side] != NONE {
                pairs.push((self.cell_of[side], Use(side as u32)));
            }
        })
    }
}

/// The shells, in classes that are connected through facets.
struct Components<'a, const D: usize> {
    skeleton: &'a Skeleton<D>,
    shells: &'a Classes,
    classes: Classes,
}

impl<const D: usize> Components<'_, D> {
    #[inline]
    fn of_side(&self, side: Use) -> usize {
        self.classes.of[self.shells.of[side.index()] as usize] as usize
    }

    /// The least facet of a component, which holds its least vertex.
    #[inline]
    fn first_facet(&self, component: usize) -> usize {
        Use(self.shells.firsts[self.classes.firsts[component] as usize]).cell()
    }

    #[inline]
    fn least_vertex(&self, component: usize) -> crate::exact::PointId {
        apex(&self.skeleton.levels, self.first_facet(component))
    }
}

impl<const D: usize> Engine<'_, D> {
    pub(super) fn nest(&self, skeleton: Skeleton<D>, shells: Classes, tree: &Tree<D>) -> Partition<D> {
        self.begin("nest", &skeleton.soup.flat, 0);
        let linked = UnionFind::new(shells.len());
        par::each(skeleton.facets().len(), |facet| {
            linked.union(shells.of[2 * facet], shells.of[2 * facet + 1])
        });
        let components = Components { skeleton: &skeleton, shells: &shells, classes: linked.classes() };
        let outer = self.outer_shells(&components);

        // Every other shell is the outside of one cell.
        let rooms = crate::bulk::Subset::new(shells.len(), |shell| {
            outer[components.classes.of[shell] as usize] as usize != shell
        });
        let mut cell_of =
            par::map(shells.len(), |shell| if rooms.contains(shell) { rooms.rank(shell) } else { NONE });
        if outer.len() > 1 {
            for (component, shell) in self.neighbours(&components, &outer, &rooms, tree) {
                cell_of[outer[component] as usize] = shell.map_or(NONE, |shell| cell_of[shell as usize]);
            }
        }
        let mut sides = shells.of;
        par::update(&mut sides, |shell| *shell = cell_of[*shell as usize]);
        Partition { skeleton, cell_of: sides, cells: rooms.len() }
    }

    /// The outer shell of each component: it is among those at the least vertex, and it alone has
    /// a negative volume.
    fn outer_shells(&self, components: &Components<'_, D>) -> Vec<u32> {
        let (Components { skeleton, shells, .. }, count) = (components, components.classes.len());
        let mut candidates = Lists::group(count, skeleton.facets().len(), |facet, pairs| {
            let component = components.of_side(Use::positive(facet));
            if apex(&skeleton.levels, facet) == components.least_vertex(component) {
                pairs.extend(shells.of[2 * facet..][..2].iter().map(|&shell| (component as u32, shell)));
            }
        });
        let in_doubt = Marks::new(shells.len());
        candidates.update(|_, shells| {
            shells.sort_unstable();
            if shells[0] != shells[shells.len() - 1] {
                shells.iter().for_each(|&shell| in_doubt.mark(shell as usize));
            }
        });
        let sides = Lists::group(shells.len(), shells.of.len(), |side, pairs| {
            if in_doubt.has(shells.of[side] as usize) {
                pairs.push((shells.of[side], Use(side as u32)));
            }
        });
        par::map(count, |component| {
            let mut shells = candidates[component].chunk_by(|a, b| a == b).map(|same| same[0]);
            let largest = shells.clone().max_by_key(|&shell| sides[shell as usize].len()).unwrap_or(NONE);
            let is_outer = |&shell: &u32| {
                let surface = Sides::<D> { levels: &skeleton.levels, sides: &sides[shell as usize] };
                shell != largest
                    && self
                        .kernel
                        .volume_sign(&skeleton.soup.flat, &skeleton.soup.points, &surface)
                        .is_negative()
            };
            shells.find(is_outer).unwrap_or(largest)
        })
    }

    /// The components, each after any that contains it, and each with a shell of an earlier one
    /// that bounds the cell it lies in.
    ///
    /// Among the earlier components alone, the first side that a ray meets is such a shell.
    fn neighbours(
        &self,
        components: &Components<'_, D>,
        outer: &[u32],
        rooms: &crate::bulk::Subset,
        tree: &Tree<D>,
    ) -> Vec<(usize, Option<u32>)> {
        let (skeleton, shells) = (components.skeleton, components.shells);
        // At the top level, it does not matter where a component without rooms lies.
        let matters = Marks::new(outer.len());
        par::each(shells.len(), |shell| {
            if rooms.contains(shell) || skeleton.soup.flat.dimension() < D {
                matters.mark(components.classes.of[shell] as usize);
            }
        });
        let mut order = matters.subset().into_members();
        let range = Range::new(self.kernel, skeleton, tree);
        let start = |component: u32| skeleton.owners[components.first_facet(component as usize)];
        let component_of = |facet: usize| components.of_side(Use::positive(facet));

        // A container has a lesser least vertex, so it is earlier already, unless the two share
        // that vertex. Then count how many of those that share it a ray must leave.
        let least = |component: &u32| components.least_vertex(*component as usize);
        for tied in order.chunk_by_mut(|a, b| least(a) == least(b)).filter(|tied| tied.len() > 1) {
            let is_outer = |side: Use| i32::from(!rooms.contains(shells.of[side.index()] as usize));
            tied.sort_by_cached_key(|component| {
                let is_rival = |other: u32| other != *component && least(&other) == least(component);
                let hits = range.all_hits(start(*component), |facet| is_rival(component_of(facet) as u32));
                hits.into_iter().map(|side| is_outer(-side) - is_outer(side)).sum::<i32>()
            });
        }

        let place = par::scatter(outer.len(), order.len(), |i| (order[i] as usize, i as u32));
        let neighbour = |i: usize| {
            let hit = (i > 0)
                .then(|| range.first_hit(start(order[i]), |facet| place[component_of(facet)] < i as u32));
            (order[i] as usize, hit.flatten().map(|side| shells.of[side.index()]))
        };
        par::chunks(order.len(), 64, |range| range.map(neighbour).collect::<Vec<_>>()).concat()
    }
}
