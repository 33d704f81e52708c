//! Parts of a domain, and carrying chains and cochains between it and those that it came from.

use super::body::{Domain, Lineage};
use crate::algebra::{AlgebraError, Basis, Chain, Closure, Cochain, Ring, Use, from_columns};
use crate::arrangement::Arrangement;
use crate::bulk::Subset;
use crate::calculus::error::CalculusError;
use crate::calculus::sparse::{apply, apply_transposed};

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// The cells of a chain, with all that bounds them: a solid, a surface or a curve. See [`Domain::subdomain`].
    ///
    /// # Errors
    /// Unless it is a chain of this arrangement, of degree 1 or more.
    pub fn domain<S: Ring>(&self, chain: &Chain<S>) -> Result<Domain<D>, CalculusError> {
        Domain::from(self).subdomain(chain)
    }
}

impl<const D: usize> Domain<D> {
    /// The cells of a chain, with all that bounds them. Below `D` dimensions, a cell whose coefficient is -1 is
    /// turned over, so the skin of a solid faces outwards. Edges always run from their lower vertices.
    ///
    /// # Errors
    /// Unless it is a chain of this domain, of degree 1 or more.
    pub fn subdomain<S: Ring>(&self, chain: &Chain<S>) -> Result<Self, CalculusError> {
        let top = chain.degree();
        self.basis(top.clamp(1, self.dimension())).expect(chain.basis)?;
        let Closure { kept, mut levels } =
            Closure::new(&self.levels()[..top], self.count(0), chain.support(self.count(top)));
        let is_turned = |p: usize, cell: usize| {
            p == top && (2..D).contains(&top) && S::one() != -S::one() && chain.coefficient(cell) == -S::one()
        };
        levels[top - 1].update(|cell, walls| {
            let is_turned = is_turned(top, kept[top].member(cell));
            walls.iter_mut().for_each(|wall| *wall = wall.negated_if(is_turned));
        });
        let map = |(p, kept): (usize, &Subset)| {
            let column = |cell: usize| {
                kept.contains(cell)
                    .then(|| (kept.rank(cell) as usize, if is_turned(p, cell) { -1.0 } else { 1.0 }))
                    .into_iter()
            };
            from_columns(kept.len(), (0..self.count(p)).map(column))
        };
        let maps = kept.iter().enumerate().map(map).collect();
        let vertices = kept[0].iter().map(|vertex| self.vertices()[vertex]).collect();
        Ok(Self::new(vertices, levels, Lineage::Derived { parent: self.clone(), maps, carriers: None }))
    }

    /// The facets that only one top cell has, facing out of it.
    pub fn border(&self) -> Chain<f64> {
        let users = self.users();
        let lone = (0..users.len()).filter(|&facet| users[facet].len() == 1);
        self.chain_of_uses(self.dimension() - 1, lone.map(|facet| Use::of(users[facet][0], facet)))
    }

    /// What lies here of a chain of the arrangement, or of any domain, that this came from.
    ///
    /// # Errors
    /// If it is of no such one, or has a higher degree than the top cells.
    pub fn inherit(&self, chain: &Chain<f64>) -> Result<Chain<f64>, CalculusError> {
        let p = chain.degree();
        let mut values = vec![0.0; chain.as_vector().dim()];
        chain.terms().for_each(|(cell, &coefficient)| values[cell] = coefficient);
        let values = self
            .descent(chain.basis)?
            .into_iter()
            .filter_map(|child| child.chain_map(p))
            .fold(values, |values, map| apply(map, &values));
        Ok(self.chain(p, values.into_iter().enumerate())?)
    }

    /// A cochain of this domain as one of the arrangement, or of the domain, that it came from. That is zero
    /// outside it, and on a cell that was subdivided is the sum over the parts.
    ///
    /// # Errors
    /// Unless the cochain is of this domain, and this came from `ancestor`.
    pub fn extend<R: Ring>(
        &self,
        cochain: &Cochain<f64>,
        ancestor: &crate::algebra::ChainComplex<R>,
    ) -> Result<Cochain<f64>, CalculusError> {
        let p = cochain.degree();
        self.basis(p).expect(cochain.basis)?;
        let maps = self.descent(ancestor.basis(p))?.into_iter().rev().filter_map(|child| child.chain_map(p));
        Ok(Cochain::new(
            ancestor.basis(p),
            maps.fold(cochain.values().to_vec(), |values, map| apply_transposed(map, &values)),
        ))
    }

    /// The domains from the child of the one that has some cells down to this one.
    pub(in crate::calculus) fn descent(&self, cells: Basis) -> Result<Vec<&Self>, AlgebraError> {
        let p = cells.degree();
        if p > self.dimension() {
            return Err(AlgebraError::WrongDegree { expected: self.dimension(), found: p });
        }
        let mut line = Vec::from_iter(std::iter::successors(Some(self), |domain| domain.parent()));
        let owner = line
            .iter()
            .position(|domain| domain.basis(p) == cells)
            .ok_or(AlgebraError::DifferentComplexes)?;
        line.truncate(owner);
        line.reverse();
        Ok(line)
    }
}
