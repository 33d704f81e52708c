//! An operator with its conditions and sources, with no dimension in its type.

use std::sync::Arc;

use super::screened::Unknowns;
use crate::algebra::{Basis, Chain, Cochain, Operator, apex};
use crate::bulk::par;
use crate::calculus::error::{CalculusError, expect_finite};
use crate::calculus::inner::{Bilinear, Material};
use crate::linear::{apply_transposed, largest, sum};

#[derive(Clone)]
pub(super) struct BoundaryProblem {
    pub(super) unknowns: Unknowns,
    pub(super) stiffness: Vec<Material>,
    /// That of time, of modes, and of the sources that a solver is given.
    pub(super) mass: Vec<Material>,
    /// With no coefficients.
    pub(super) plain: Material,
    /// The `m` of `δ κ d + m`. Without one, this is the Hodge Laplacian.
    pub(super) screen: Option<Vec<Material>>,
    /// What Robin conditions add to that.
    pub(super) robin: Vec<Material>,
    /// Those on the cells that are held, and 0 elsewhere.
    pub(super) values: Arc<Vec<f64>>,
    pub(super) held_facets: Vec<usize>,
    /// Sources and natural data, and their sum in weak form.
    pub(super) supplies: Vec<Supply>,
    pub(super) loads: Arc<Vec<f64>>,
    /// Whether to leave out the part of a source that has no solution.
    pub(super) is_lenient: bool,
    /// The first fault in the data, kept for whatever solves it to report.
    pub(super) fault: Result<(), CalculusError>,
}

/// A source in the elements of a material.
#[derive(Clone)]
pub(super) enum Supply {
    /// In degree 0: the factor of each element, spread evenly over it.
    Even(Material),
    /// A cochain, weighed by the material.
    Weighed(Material, Arc<[f64]>),
}

impl BoundaryProblem {
    pub(super) fn basis(&self) -> Basis {
        self.unknowns.cells.complex().basis(self.unknowns.degree)
    }

    pub(super) fn expect(&self, cochain: &Cochain<f64>) -> Result<(), CalculusError> {
        self.basis().expect(cochain.basis)?;
        expect_finite(cochain.degree(), cochain.values())
    }

    /// Those of a chain, if it is one of facets.
    pub(super) fn facets(&self, chain: &Chain<f64>) -> Result<Vec<usize>, CalculusError> {
        self.unknowns.cells.complex().basis(self.unknowns.top() - 1).expect(chain.basis)?;
        Ok(chain.terms().map(|(facet, _)| facet).collect())
    }

    /// The cells of the unknowns that lie on some facets, ascending.
    pub(super) fn cells_on(&self, facets: &[usize]) -> Vec<usize> {
        let mut own =
            Unknowns::new(self.unknowns.cells.clone(), self.unknowns.job.clone(), self.unknowns.degree);
        own.hold(own.top() - 1, facets.iter().copied());
        (0..own.len()).filter(|&cell| own.is_held()[cell]).collect()
    }

    /// `value` is asked of each cell on the facets, in order.
    pub(super) fn fix_on(
        &mut self,
        facets: &Chain<f64>,
        value: &mut dyn FnMut(usize) -> f64,
    ) -> Result<(), CalculusError> {
        let facets = self.facets(facets)?;
        self.cells_on(&facets).into_iter().for_each(|cell| self.set(cell, value(cell)));
        self.unknowns.hold(self.unknowns.top() - 1, facets.iter().copied());
        self.held_facets.extend(facets);
        Ok(())
    }

    /// The value of a cell that is held. Zeros that are never written take no memory.
    pub(super) fn set(&mut self, cell: usize, value: f64) {
        if self.values[cell] != value {
            Arc::make_mut(&mut self.values)[cell] = value;
        }
    }

    /// What the fixed values put on the left, by a matrix on all the cells.
    pub(super) fn pushed(&self, matrix: &Operator<f64>) -> Vec<f64> {
        if largest(&self.values) == 0.0 {
            vec![0.0; self.values.len()]
        } else {
            apply_transposed(matrix, &self.values)
        }
    }

    pub(super) fn supply(&mut self, supply: Supply) -> Result<(), CalculusError> {
        let (cells, p) = (&self.unknowns.cells, self.unknowns.degree);
        match &supply {
            Supply::Weighed(material, values) => {
                self.loads =
                    sum(&self.loads, 1.0, &cells.apply(p, &[(material, Bilinear::Star)], values)?).into();
            }
            Supply::Even(material) => {
                cells.prepare()?;
                let loads = Arc::make_mut(&mut self.loads);
                for first in (0..material.count).step_by(4 * par::GRAIN) {
                    let parts =
                        par::chunks((material.count - first).min(4 * par::GRAIN), par::GRAIN / 8, |some| {
                            let mut loads = Vec::new();
                            for element in some.map(|i| first + i).filter(|&it| material.factor(it) != 0.0) {
                                let shares = cells.shares(material.degree, material.cell(element));
                                loads.extend(
                                    shares
                                        .iter()
                                        .map(|&(vertex, share)| (vertex, share * material.factor(element))),
                                );
                            }
                            loads
                        });
                    parts.into_iter().flatten().for_each(|(vertex, load)| loads[vertex] += load);
                }
            }
        }
        self.supplies.push(supply);
        expect_finite(p, &self.loads)
    }

    /// Whether it has the term `d δ`.
    pub(super) fn is_mixed(&self) -> bool {
        self.screen.is_none() && self.unknowns.degree > 0
    }

    /// Its terms of order zero, with a multiple of its mass.
    pub(super) fn shifted(&self, shift: f64) -> Vec<Material> {
        let mass = self.mass.iter().filter(|_| shift > 0.0).map(|material| material.times(shift));
        self.screen.iter().flatten().cloned().chain(mass).chain(self.robin.iter().cloned()).collect()
    }

    /// Fails if its data are at fault, or if a cell has no stiffness, or has no mass and needs it.
    pub(super) fn expect_to_be_sound(&self, needs_mass: bool) -> Result<(), CalculusError> {
        self.fault.clone()?;
        expect_finite(self.unknowns.degree, &self.values)?;
        if self.unknowns.degree > 0 {
            self.unknowns.cells.expect_no_holes()?;
        }
        [&self.stiffness[0]]
            .into_iter()
            .chain(needs_mass.then_some(&self.mass[0]))
            .try_for_each(Material::expect_everywhere)
    }

    /// Its unknowns, less those that some materials weigh; unless they weigh all.
    pub(super) fn unweighed(&self, materials: &[Material]) -> Option<Unknowns> {
        let (mut rest, top) = (self.unknowns.clone(), self.unknowns.top());
        if materials
            .iter()
            .any(|material| material.degree == top && material.support().count() == material.count)
        {
            return None;
        }
        materials.iter().for_each(|material| rest.hold(material.degree, material.support()));
        Some(rest)
    }

    /// Its unknowns, less those in any connected part that has a Robin condition, which no harmonic form meets.
    pub(super) fn far_from_robin(&self) -> Unknowns {
        let mut touched = Unknowns::new(self.unknowns.cells.clone(), self.unknowns.job.clone(), 0);
        self.robin.iter().for_each(|material| touched.hold(material.degree, material.support()));
        let (parts, levels, top) = (touched.loose_parts(), self.unknowns.cells.levels(), self.unknowns.top());
        let mut rest = self.unknowns.clone();
        rest.hold(top, (0..levels[top - 1].len()).filter(|&cell| parts[apex(levels, cell)].is_none()));
        rest
    }
}
