//! The exact cells behind those of a domain, and the facets that are embedded in it.

use super::body::{Domain, Lineage, Link};
use crate::algebra::Use;
use crate::bulk::{Lists, Subset};
use crate::calculus::error::CalculusError;
use crate::engine::Slits;
use crate::model::Error;
use crate::overlay::{Backing, CoarseCells, Uncuttable, closure};

impl From<Uncuttable> for CalculusError {
    fn from(fault: Uncuttable) -> Self {
        match fault {
            Uncuttable::TooLarge => Error::TooLarge("cells").into(),
            Uncuttable::Degenerate([degree, cell]) => Self::Uncuttable { degree, cell },
        }
    }
}

impl<const D: usize> Domain<D> {
    pub(crate) fn coarse(&self) -> CoarseCells<'_, D> {
        CoarseCells { vertices: self.vertices(), levels: self.levels() }
    }

    /// The nearest of itself and its ancestors that is no part or merger, and the links down from there.
    fn source(&self) -> (&Self, Vec<&Link<D>>) {
        match self.lineage() {
            Lineage::Derived(link, None) if link.carriers.is_none() => {
                let (source, mut links) = link.parent.source();
                links.push(link);
                (source, links)
            }
            _ => (self, Vec::new()),
        }
    }

    /// Whether it has no other vertices than its rounded ones.
    pub(super) fn is_only_rounded(&self) -> bool {
        !matches!(self.source().0.lineage(), Lineage::Arranged(_) | Lineage::Derived(_, Some(_)))
    }

    /// That of some of its cells, with all that bounds them.
    pub(crate) fn backing(&self, kept: &[Subset]) -> Result<Backing<D>, Uncuttable> {
        let (source, links) = self.source();
        let wholes = |p: usize, cell: usize| whole(&links, p, cell).filter(|it| kept[p].contains(it.cell()));
        match source.lineage() {
            Lineage::Arranged(geometry) => Ok(Backing::of(geometry, self.dimension(), &wholes)),
            Lineage::Derived(_, Some(own)) => Ok(own.backing.within(self.dimension(), &wholes)),
            _ => Backing::of_rounded(self.coarse(), kept),
        }
    }

    /// If it is a part of an arrangement that has dangling facets within it: itself with those, which come last.
    pub(super) fn with_embedded_facets(&self) -> Option<Self> {
        let (root, links) = self.source();
        let Lineage::Arranged(geometry) = root.lineage() else { return None };
        let is_embedded = |facet: usize| {
            let [ahead, behind] = geometry.fine.cells.beside(geometry.fine_facet(facet));
            ahead == behind
                && ahead.bounded().is_some_and(|cell| whole(&links, D, cell).is_some())
                && whole(&links, D - 1, facet).is_none()
        };
        let facets = Some(Subset::new(root.count(D - 1), is_embedded)).filter(|it| it.len() > 0)?;
        let all = closure(root.levels(), root.count(0), Slits::Kept, &|p, cell| {
            p == D - 1 && facets.contains(cell)
        });
        let lacks = |(p, all): (usize, &Subset)| {
            Subset::new(root.count(p), |cell| all.contains(cell) && whole(&links, p, cell).is_none())
        };
        let new = Vec::from_iter(all.iter().enumerate().map(lacks));
        let number = |p: usize, cell: usize| {
            let added =
                || new[p].contains(cell).then(|| Use::positive(self.count(p) + new[p].rank(cell) as usize));
            whole(&links, p, cell).or_else(added)
        };
        let level = |p: usize| {
            let mut level: Lists<Use> = self.levels()[p - 1].copy();
            for cell in new[p].iter() {
                let walls = root.levels()[p - 1][cell].iter();
                let walls =
                    walls.filter_map(|it| Some(number(p - 1, it.cell())?.negated_if(it.is_negative())));
                level.push(crate::bulk::ascending(walls));
            }
            level
        };
        let vertices = self.vertices().iter().copied().chain(new[0].iter().map(|it| root.vertices()[it]));
        let link = root.link_by(&Vec::from_iter((0..=D).map(|p| self.count(p) + new[p].len())), &number);
        Some(Self::new(vertices.collect(), (1..=D).map(level).collect(), Lineage::Derived(link, None)))
    }
}

/// What a `p`-cell is all or a part of, at the end of some links.
fn whole<const D: usize>(links: &[&Link<D>], p: usize, cell: usize) -> Option<Use> {
    links.iter().try_fold(Use::positive(cell), |cell, link| link.whole(p, cell))
}
