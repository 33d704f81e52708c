//! Merging the small cells of a domain into their neighbours.

use std::ops::Deref;

use super::body::{Domain, Lineage};
use super::subdivide::most_corners;
use crate::algebra::Use;
use crate::bulk::{Lists, Marks, par, precompiled};
use crate::calculus::error::CalculusError;
use crate::model::{Error, Operand};
use crate::overlay::{Carried, Carrier, Groups, Joined, spare_touches};

/// Cells of a surface or a curve are merged only if the cosine of the angle between them is at least this.
const FLAT: f64 = 0.99;

/// A [`Domain`] whose small cells have been [merged](Domain::merged), and what that took.
#[derive(Clone, Debug)]
pub struct Merged<const D: usize> {
    domain: Domain<D>,
    merged: usize,
    left: usize,
}

impl<const D: usize> Merged<D> {
    /// How many top cells have joined another.
    pub fn merged_cells(&self) -> usize {
        self.merged
    }

    /// How many are still small, as they have no neighbour that they may join.
    pub fn small_cells(&self) -> usize {
        self.left
    }
}

impl<const D: usize> Deref for Merged<D> {
    type Target = Domain<D>;

    fn deref(&self) -> &Domain<D> {
        &self.domain
    }
}

impl<const D: usize> Domain<D> {
    /// With each top cell that is under a twentieth of one that it touches joined to the larger neighbour that it shares
    /// most with, if that leaves a cell with no hole. The [chain map](Self::chain_map) says which became which.
    ///
    /// No input facet is crossed but those of the operands in `across`, such as a background grid. In a given mesh, no
    /// named facet is crossed, and cells in different groups stay apart.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape};
    ///
    /// let mut model = Model::new();
    /// let [plate, grid] = [Shape::cuboid([0.0; 2], [2.001, 1.0]), Shape::grid([3, 1])?].map(|it| model.add(it));
    /// let plane = Arrangement::<2, f64>::new(&model)?;
    /// let cells = plane.domain(&plane.select(plate)?)?.merged(&[grid])?;
    /// assert_eq!((cells.count(2), cells.merged_cells(), cells.small_cells()), (2, 1, 0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If it did not come from an arrangement that has those operands.
    pub fn merged(&self, across: &[Operand]) -> Result<Merged<D>, CalculusError> {
        let stored = self.root().records().map_or(0, |records| records.operands.len());
        let operands = self.geometry().map_or(stored, |geometry| geometry.model.shapes().len());
        if let Some(&operand) = across.iter().find(|operand| operand.index() >= operands) {
            return Err(Error::NoSuchOperand(operand).into());
        }
        Ok(precompiled!(merge as fn(&Domain<D>, &[Operand]) -> Merged<D>)(self, across))
    }

    /// For each facet, whether it may go.
    fn doors(&self, across: &[Operand]) -> Vec<bool> {
        let (root, top) = (self.root(), self.dimension());
        let is_crossed = |operand: usize| across.iter().any(|it| it.index() == operand);
        let sources = root.records().map(|records| &records.facet_sources).filter(|all| !all.is_empty());
        let named = Marks::new(root.count(top - 1));
        let groups = root.all_groups();
        groups
            .iter()
            .filter(|it| it.degree == top - 1)
            .flat_map(|it| &it.cells)
            .for_each(|&facet| named.mark(facet));
        let groups_of = Lists::group(root.count(top), groups.len(), |i, pairs| {
            pairs.extend(
                groups[i].cells.iter().filter(|_| groups[i].degree == top).map(|&cell| (cell as u32, i)),
            );
        });
        let (users, cells, facets) = (self.users(), self.in_the_root(top), self.in_the_root(top - 1));
        // On a surface of an arrangement, the input facets are the cells themselves.
        let inputs = |cell: usize| {
            let sources =
                self.geometry().filter(|_| top == D - 1).into_iter().flat_map(|it| it.sources(cell));
            Vec::from_iter(sources.map(|source| (source.operand(), source.facet())))
        };
        self.geometry().inspect(|geometry| geometry.prepare_sources());
        par::map(facets.len(), |facet| {
            let [a, b] = users[facet][..] else { return false };
            let [a, b] = [a, b].map(|user| cells[user.cell()].map(Use::cell));
            match (facets[facet].map(Use::cell), self.geometry(), sources) {
                (None, ..) => a == b,
                (Some(facet), Some(geometry), _) if top == D => {
                    geometry.sources(facet).all(|it| is_crossed(it.operand().index()))
                }
                (Some(facet), _, Some(sources)) if top == D && (!sources[facet].is_empty()) => {
                    sources[facet].iter().all(|it| is_crossed(it[0] as usize))
                }
                (Some(facet), ..) => {
                    !named.has(facet)
                        && a.zip(b)
                            .is_some_and(|(a, b)| groups_of[a] == groups_of[b] && inputs(a) == inputs(b))
                }
            }
        })
    }
}

fn merge<const D: usize>(domain: &Domain<D>, across: &[Operand]) -> Merged<D> {
    let (top, cells) = (domain.dimension(), domain.cells());
    let is_a_door = domain.doors(across);
    let is_flat = |[a, b]: &[Use; 2]| {
        let unit = |cell: &Use| cells.blade(top, cell.cell()).unit().times(f64::from(cell.sign()));
        top == D || -unit(a).dot(&unit(b)) >= FLAT
    };
    let one = |p: usize| vec![Carrier::new(top, Use::default()); domain.count(p)];
    let all = Carried { levels: domain.levels().to_vec(), carriers: (0..=top).map(one).collect() };
    let left = std::cell::Cell::new(0);
    let Joined { cells: joined, wholes, vertices } = all.joined(&|p, is_live, joints| {
        if p < top {
            return vec![None; joints.len()];
        }
        let mut doors =
            par::map(joints.len(), |wall| joints[wall].filter(|both| is_a_door[wall] && is_flat(both)));
        if top < D {
            spare_touches(domain.levels(), domain.count(0), is_live, &mut doors);
        }
        let mut groups = Groups::new(domain.levels(), doors);
        left.set(groups.absorb_small(domain.vertices(), &|_| f64::INFINITY, most_corners(top)));
        groups.into_joints()
    });
    let link =
        domain.link_by(&Vec::from_iter((0..=top).map(|p| joined.count(p))), &|p, cell| wholes[p][cell]);
    let merged = domain.count(top) - joined.count(top);
    let vertices = vertices.iter().map(|vertex| domain.vertices()[vertex]).collect();
    Merged {
        domain: Domain::new(vertices, joined.levels, Lineage::Derived(link, None)),
        merged,
        left: left.get(),
    }
}
