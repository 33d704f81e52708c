//! Choosing cells by what they are, for conditions and materials.

use super::body::{Domain, Group, Lineage, Link};
use crate::algebra::{Chain, Use};
use crate::arrangement::Geometry;
use crate::bulk::Subset;
use crate::calculus::error::CalculusError;
use crate::model::{Operand, Shape};
use crate::spatial::Place;

/// Some cells of one dimension of the first domain of a line.
type Seeds = (usize, Vec<usize>);

/// Each gives a chain with the coefficient 1, so `+` joins two.
impl<const D: usize> Domain<D> {
    /// The facets that lie on those of an operand.
    ///
    /// # Errors
    /// Unless it came from an arrangement that has the operand.
    pub fn facets_from(&self, operand: Operand) -> Result<Chain<f64>, CalculusError> {
        let Lineage::Arranged(geometry) = self.root().lineage() else {
            return Err(crate::model::Error::NoSuchOperand(operand).into());
        };
        geometry.labels(operand)?;
        let facets = geometry.facets_from(operand, 0..geometry.model.shapes()[operand.index()].facet_count());
        Ok(self.lying_on(self.dimension() - 1, &[(D - 1, facets.iter().map(|facet| facet.cell()).collect())]))
    }

    /// The facets that lie on those of the operands, labels, features or physical groups with a name.
    ///
    /// # Errors
    /// If none has it.
    pub fn facets_named(&self, name: &str) -> Result<Chain<f64>, CalculusError> {
        let seeds = match self.root().lineage() {
            Lineage::Arranged(geometry) => named(geometry, name, |operand, feature| {
                let shape = &geometry.model.shapes()[operand.index()];
                let facets =
                    feature.map_or(0..shape.facet_count(), |feature| shape.features()[feature].facets());
                (D - 1, geometry.facets_from(operand, facets).iter().map(|facet| facet.cell()).collect())
            }),
            _ => self.root().groups(name).into_iter().map(|seeds| self.root().border_of(seeds)).collect(),
        };
        self.found(self.dimension() - 1, &seeds, name)
    }

    /// The top cells that lie in the operands, labels, map features or physical groups with a name.
    ///
    /// # Errors
    /// If none has it, or an operand has a [`Fill`](crate::Fill) that does not apply.
    pub fn cells_named(&self, name: &str) -> Result<Chain<f64>, CalculusError> {
        let seeds = match self.root().lineage() {
            Lineage::Arranged(geometry) => {
                let membership = geometry.membership()?;
                let groups = geometry.groups()?;
                let inside = |operand: Operand| {
                    (0..geometry.count(D))
                        .filter(|&cell| membership.windings(cell).any(|(other, _)| other == operand))
                        .collect()
                };
                named(geometry, name, |operand, feature| {
                    (
                        D,
                        feature.map_or_else(
                            || inside(operand),
                            |feature| groups.cells_of_feature(operand, feature),
                        ),
                    )
                })
            }
            _ => self.root().groups(name),
        };
        self.found(self.dimension(), &seeds, name)
    }

    /// The facets of its [border](Self::border) whose vertices all pass a test.
    pub fn facets_where(&self, mut test: impl FnMut(Place<D>) -> bool) -> Chain<f64> {
        let p = self.dimension() - 1;
        let border = self.border();
        let facets = border.terms().map(|(facet, _)| facet);
        self.each_once(
            p,
            facets.filter(|&facet| {
                self.cells().corners(p, facet).iter().all(|&corner| test(self.vertices()[corner].into()))
            }),
        )
    }

    /// For each of its `p`-cells, the cell of the root that it is a part of, or one that is a part of it, if any.
    pub(crate) fn in_the_root(&self, p: usize) -> Vec<Option<Use>> {
        let Some(link) = self.link_to_the_root() else {
            return (0..self.count(p)).map(|cell| Some(Use::positive(cell))).collect();
        };
        let above = link.parent.in_the_root(p);
        let mut own = vec![None; self.count(p)];
        for (&sign, (cell, whole)) in &link.maps[p] {
            own[cell as usize] = above[whole as usize].map(|whole| whole.negated_if(sign < 0.0));
        }
        own
    }

    /// Those that a file has named, if it is the root.
    pub(crate) fn all_groups(&self) -> &[Group] {
        if let Lineage::Given(groups) | Lineage::Stored(groups, _) = self.lineage() { groups } else { &[] }
    }

    fn groups(&self, name: &str) -> Vec<Seeds> {
        self.all_groups()
            .iter()
            .filter(|group| group.name == name)
            .map(|group| (group.degree, group.cells.clone()))
            .collect()
    }

    /// Top cells as the facets that one of them has, and lower cells as they are.
    fn border_of(&self, (p, cells): Seeds) -> Seeds {
        if p < self.dimension() {
            return (p, cells);
        }
        let mut is_odd = vec![false; self.count(p - 1)];
        cells
            .iter()
            .flat_map(|&cell| &self.levels()[p - 1][cell])
            .for_each(|wall| is_odd[wall.cell()] ^= true);
        (p - 1, (0..is_odd.len()).filter(|&facet| is_odd[facet]).collect())
    }

    fn found(&self, p: usize, seeds: &[Seeds], name: &str) -> Result<Chain<f64>, CalculusError> {
        if seeds.is_empty() {
            Err(CalculusError::NoSuchName(name.to_owned()))
        } else {
            Ok(self.lying_on(p, seeds))
        }
    }

    /// The `p`-cells that lie in the closure of some cells of the root.
    fn lying_on(&self, p: usize, seeds: &[Seeds]) -> Chain<f64> {
        self.each_once(p, self.closure_of(seeds)[p].iter())
    }

    /// For each dimension, the cells here that lie in the closure of some cells of the root.
    fn closure_of(&self, seeds: &[Seeds]) -> Vec<Subset> {
        let degrees = 0..=self.dimension();
        let Some(Link { parent, maps, carriers }) = self.link_to_the_root() else {
            let union = |q: usize| {
                let all = Vec::from_iter(
                    seeds.iter().map(|(p, cells)| self.faces_of(*p, cells.iter().copied(), q)),
                );
                self.faces_of(q, all.iter().flat_map(Subset::iter), q)
            };
            return degrees.map(union).collect();
        };
        let above = parent.closure_of(seeds);
        let here = |p: usize| match carriers {
            Some(carriers) => Subset::new(self.count(p), |cell| {
                above[carriers[p][cell].degree()].contains(carriers[p][cell].whole.cell())
            }),
            None => self.faces_of(
                p,
                maps[p]
                    .iter()
                    .filter(|(_, (_, cell))| above[p].contains(*cell as usize))
                    .map(|(_, (own, _))| own as usize),
                p,
            ),
        };
        degrees.map(here).collect()
    }

    fn each_once(&self, p: usize, cells: impl Iterator<Item = usize>) -> Chain<f64> {
        self.chain_of_uses(p, cells.map(Use::positive))
    }
}

/// `cells` of each operand with a name; or else, of each of its features with it.
fn named<const D: usize>(
    geometry: &Geometry<D>,
    name: &str,
    cells: impl Fn(Operand, Option<usize>) -> Seeds,
) -> Vec<Seeds> {
    let of_shape = |(operand, shape): (Operand, &Shape<D>)| {
        let features =
            Vec::from_iter((0..shape.features().len()).filter(|&i| shape.features()[i].name() == Some(name)));
        if shape.name() == Some(name) || (features.len() == 1 && shape.features().len() == 1) {
            vec![cells(operand, None)]
        } else {
            features.into_iter().map(|feature| cells(operand, Some(feature))).collect()
        }
    };
    geometry.model.operands().into_iter().zip(geometry.model.shapes()).flat_map(of_shape).collect()
}
