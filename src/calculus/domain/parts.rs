//! Parts of a domain, and carrying chains and cochains between it and those that it came from.

use super::body::{Domain, Lineage, Link};
use crate::algebra::{
    AlgebraError, Basis, Chain, ChainComplex, Closure, Cochain, Ring, Use, entries, from_columns,
};
use crate::arrangement::Arrangement;
use crate::bulk::{Subset, par};
use crate::calculus::error::CalculusError;
use crate::calculus::linearity::by_parts;
use crate::linear::{apply, apply_transposed};
use crate::overlay::Wholes;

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
        let whole = |p: usize, cell: usize| {
            kept[p].contains(cell).then(|| Use::new(kept[p].rank(cell) as usize, is_turned(p, cell)))
        };
        let link = self.link_by(&Vec::from_iter(kept.iter().map(Subset::len)), &whole);
        let vertices = kept[0].iter().map(|vertex| self.vertices()[vertex]).collect();
        Ok(Self::new(vertices, levels, Lineage::Derived(link, None)))
    }

    /// To itself, from a domain with so many cells of each dimension, of which its own are all or parts.
    pub(super) fn link_by(&self, counts: &[usize], wholes: &Wholes<'_>) -> Link<D> {
        let map = |(p, &count): (usize, &usize)| {
            let column =
                |cell: usize| wholes(p, cell).map(|it| (it.cell(), f64::from(it.sign()))).into_iter();
            from_columns(count, (0..self.count(p)).map(column))
        };
        Link { parent: self.clone(), maps: counts.iter().enumerate().map(map).collect(), carriers: None }
    }

    /// The facets that only one top cell has, facing out of it.
    pub fn border(&self) -> Chain<f64> {
        let (facets, top) = (self.count(self.dimension() - 1), self.dimension());
        // One for each use, up to two; and above those, the sign of the last.
        let mut tallies = vec![0u8; facets];
        for wall in self.levels()[top - 1].items() {
            let tally = &mut tallies[wall.cell()];
            *tally = (*tally % 4 + 1).min(2) + 4 * u8::from(wall.is_negative());
        }
        let lone = (0..facets).filter(|&facet| tallies[facet] % 4 == 1);
        self.chain_of_uses(top - 1, lone.map(|facet| Use::new(facet, tallies[facet] >= 4)))
    }

    /// What lies here of a chain of the arrangement, or of any domain, that this came from. Cells that were merged
    /// have the mean of their coefficients.
    ///
    /// # Errors
    /// If it is of no such one, or has a higher degree than the top cells.
    pub fn inherit(&self, chain: &Chain<f64>) -> Result<Chain<f64>, CalculusError> {
        self.inherit_over(chain)
    }

    /// As [`inherit`](Self::inherit), for a chain over any ring.
    ///
    /// # Errors
    /// As that; or if cells that were merged have different coefficients, which are neither real nor complex.
    pub fn inherit_over<R: Ring>(&self, chain: &Chain<R>) -> Result<Chain<R>, CalculusError> {
        let p = chain.degree();
        let values = self
            .descent(chain.basis)?
            .into_iter()
            .try_fold(Cochain::of_terms(chain), |above, (child, link)| {
                link.means(&above).map(|values| Cochain::new(child.basis(p), values))
            })?;
        Ok(Chain::new(
            self.basis(p),
            values.values().iter().cloned().enumerate().filter(|(_, x)| !x.is_zero()),
        ))
    }

    /// A cochain of this domain as one of the arrangement, or of the domain, that it came from. That is zero
    /// outside it. On a cell that was subdivided it is the sum over the parts, and cells that were merged share their value
    /// by their measures.
    ///
    /// # Errors
    /// Unless the cochain is of this domain, and this came from `ancestor`.
    pub fn extend<R: Ring>(
        &self,
        cochain: &Cochain<f64>,
        ancestor: &ChainComplex<R>,
    ) -> Result<Cochain<f64>, CalculusError> {
        self.extend_over(cochain, ancestor)
    }

    /// As [`extend`](Self::extend), for a cochain over any ring.
    ///
    /// # Errors
    /// As that; or if cells that were merged must share a value that is neither real nor complex.
    pub fn extend_over<R: Ring>(
        &self,
        cochain: &Cochain<R>,
        ancestor: &ChainComplex<impl Ring>,
    ) -> Result<Cochain<R>, CalculusError> {
        let p = cochain.degree();
        self.basis(p).expect(cochain.basis)?;
        let mut links = self.descent(ancestor.basis(p))?.into_iter().rev();
        links.try_fold(cochain.clone(), |below, (_, link)| {
            Ok(Cochain::new(link.parent.basis(p), link.extend(&below)?))
        })
    }

    /// The domains from the child of the one that has some cells down to this one, each with the link to its parent.
    pub(in crate::calculus) fn descent(&self, cells: Basis) -> Result<Vec<(&Self, &Link<D>)>, AlgebraError> {
        let p = cells.degree();
        if p > self.dimension() {
            return Err(AlgebraError::WrongDegree { expected: self.dimension(), found: p });
        }
        let link = if self.root().basis(p) == cells { Self::link_to_the_root } else { Self::link };
        let mut line = Vec::new();
        let mut domain = self;
        while domain.basis(p) != cells {
            let link = link(domain).ok_or(AlgebraError::DifferentComplexes)?;
            line.insert(0, (domain, link));
            domain = &link.parent;
        }
        Ok(line)
    }
}

impl<const D: usize> Link<D> {
    /// For a link that is no subdivision's: the cell that a `p`-cell of the parent is all or a part of.
    pub(super) fn whole(&self, p: usize, cell: Use) -> Option<Use> {
        let map = self.maps.get(p)?;
        let at = map.indptr().outer_inds_sz(cell.cell()).next()?;
        Some(cell.of(map.indices()[at] as usize).negated_if(map.data()[at] < 0.0))
    }

    /// Whether each `p`-cell is all or a part of at most one of the parent's.
    fn merges_none(&self, p: usize) -> bool {
        let mut is_met = vec![false; self.maps[p].rows()];
        self.maps[p].indices().iter().all(|&cell| !std::mem::replace(&mut is_met[cell as usize], true))
    }

    /// Each `p`-cell and a value that it takes from a cell of the parent, given the values of those.
    fn terms<R: Ring>(&self, p: usize, values: &[R]) -> impl Iterator<Item = (usize, R)> {
        let of = move |(whole, value)| {
            entries(&self.maps[p], whole).map(move |(cell, sign)| (cell, signed(*sign, value)))
        };
        values.iter().enumerate().flat_map(of)
    }

    /// For each `p`-cell, the sum of the values that it takes from the parent's.
    pub(in crate::calculus) fn sums<R: Ring>(&self, p: usize, values: &[R]) -> Vec<R> {
        let mut sums = vec![R::zero(); self.maps[p].rows()];
        self.terms(p, values).for_each(|(cell, value)| sums[cell] = sums[cell].clone() + value);
        sums
    }

    /// Their mean.
    fn means<R: Ring>(&self, above: &Cochain<R>) -> Result<Vec<R>, CalculusError> {
        let p = above.degree();
        let mut firsts = vec![None; self.maps[p].rows()];
        if self
            .terms(p, above.values())
            .all(|(cell, value)| *firsts[cell].get_or_insert_with(|| value.clone()) == value)
        {
            return Ok(firsts.into_iter().map(|first| first.unwrap_or_else(R::zero)).collect());
        }
        let counts = apply(&self.maps[p].map(|sign| sign.abs()), &vec![1.0; above.values().len()]);
        by_parts(above, |part| {
            Ok(self
                .sums(p, part.values())
                .into_iter()
                .zip(&counts)
                .map(|(sum, count)| sum / count.max(1.0))
                .collect())
        })
    }

    fn extend<R: Ring>(&self, below: &Cochain<R>) -> Result<Vec<R>, CalculusError> {
        let p = below.degree();
        let map = &self.maps[p];
        if self.merges_none(p) {
            let parts =
                |whole: usize| entries(map, whole).map(|(cell, sign)| signed(*sign, &below.values()[cell]));
            return Ok(par::map(map.cols(), |whole| parts(whole).fold(R::zero(), |sum, value| sum + value)));
        }
        let (measures, parts) = (self.parent.measure(p), map.map(|sign| sign.abs()));
        let wholes = apply_transposed(&parts, &apply(&parts, measures.values()));
        let shares =
            measures.values().iter().zip(&wholes).map(|(part, whole)| part / whole.max(f64::MIN_POSITIVE));
        by_parts(below, |part| {
            Ok(apply_transposed(map, part.values())
                .into_iter()
                .zip(shares.clone())
                .map(|(value, share)| value * share)
                .collect())
        })
    }
}

fn signed<R: Ring>(sign: f64, value: &R) -> R {
    if sign < 0.0 { -value.clone() } else { value.clone() }
}
