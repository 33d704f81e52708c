//! The units of a model, how they cover the facets, and where they fail to be cycles.

use super::winding::Weights;
use crate::arrangement::{Geometry, Unit, UnitId, Weight};
use crate::bulk::{Id, Loops, Marks, Table};
use crate::engine::FacetId;
use crate::finish::{Fine, Origins};
use crate::model::{Fill, Model, Operand};

pub(in crate::solid) type Units = Table<UnitId, Unit>;

/// What has an inside of its own, in an operand with no map polygons.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::solid) enum Grouping {
    Operands,
    /// Each of its features, if it has several: the groups of a mesh, or the layers of a drawing.
    Features,
}

pub(super) struct Weighed {
    pub(super) units: Units,
    /// That of each input facet that bounds anything.
    pub(super) unit_of: Vec<Option<UnitId>>,
    pub(super) weights: Weights,
}

/// A unit is a cycle if its weights cancel round every hinge.
pub(super) struct Defects {
    /// The first rule that applies to each unit.
    pub(super) natural: Table<UnitId, Fill>,
    /// The input facets that have a hinge where they do not.
    pub(super) suspects: Marks<u32>,
    /// The input facets that have a hinge which no other of their unit has.
    pub(super) on_a_border: Marks<u32>,
}

impl Weighed {
    pub(super) fn new<const D: usize>(geometry: &Geometry<D>, grouping: Grouping) -> Self {
        let (units, unit_of) = units(&geometry.model, geometry.provenance.first_facets(), grouping);
        Self { weights: weights(geometry.provenance.origins(), &unit_of), units, unit_of }
    }

    /// The input facets of a unit that cover a facet.
    pub(super) fn inputs(
        &self,
        origins: &Origins,
        facet: FacetId,
        unit: UnitId,
    ) -> impl Iterator<Item = u32> {
        origins[facet]
            .iter()
            .map(|origin| origin.facet)
            .filter(move |&input| self.unit_of[input as usize] == Some(unit))
    }

    pub(super) fn defects<const D: usize>(&self, fine: &Fine<D>, origins: &Origins) -> Defects {
        let mut hinges =
            FacetId::group(fine.hinge_count(), self.weights.len(), |facet, pairs| {
                for &(unit, weight) in &self.weights[facet] {
                    let hinges = fine.hinges(facet).iter();
                    pairs.extend(hinges.map(|hinge| {
                        (hinge.cell() as u32, ((unit, weight * i32::from(hinge.sign())), facet))
                    }));
                }
            });
        let [is_open, is_odd] = [(); 2].map(|()| Marks::new(self.units.len()));
        let [suspects, on_a_border] = [(); 2].map(|()| Marks::new(self.unit_of.len()));
        hinges.update(|_, uses| {
            uses.sort_unstable();
            for same in uses.chunk_by(|a, b| a.0.0 == b.0.0) {
                let unit = same[0].0.0;
                let sum: i32 = same.iter().map(|((_, weight), _)| weight).sum();
                if sum != 0 {
                    if sum % 2 == 0 { &is_open } else { &is_odd }.mark(unit);
                    for input in same.iter().flat_map(|&(_, facet)| self.inputs(origins, facet, unit)) {
                        suspects.mark(input);
                        if same.len() == 1 {
                            on_a_border.mark(input);
                        }
                    }
                }
            }
        });
        let rule = |unit: UnitId| match (is_odd.has(unit), is_open.has(unit)) {
            (true, _) => Fill::Enclosed,
            (false, true) => Fill::EvenOdd,
            (false, false) => Fill::NonZero,
        };
        Defects { natural: UnitId::all(self.units.len()).map(rule).collect(), suspects, on_a_border }
    }
}

/// The units, and that of each input facet that bounds anything.
pub(in crate::solid) fn units<const D: usize>(
    model: &Model<D>,
    first_facets: &[usize],
    grouping: Grouping,
) -> (Units, Vec<Option<UnitId>>) {
    let operands = model.shapes().iter().map(|shape| &shape.labels);
    let mut units = Units::default();
    let mut unit_of = vec![None; first_facets[operands.len()]];
    for (operand, labels) in (0..).map(Operand).zip(operands) {
        let facets = &mut unit_of[first_facets[operand.index()]..first_facets[operand.index() + 1]];
        let features =
            labels.features.iter().enumerate().filter(|_| matches!(labels.fill, None | Some(Fill::Polygons)));
        let mut outside = None;
        for (feature, contour) in
            features.flat_map(|(i, feature)| feature.contours.iter().map(move |contour| (i, contour)))
        {
            let unit = UnitId::new(units.len());
            let outside = *outside.insert(outside.filter(|_| contour.is_hole).unwrap_or(unit));
            facets[contour.facets.clone()].fill(Some(unit));
            units.push(Unit { operand, contour: Some((feature, outside)), least_rule: contour.least_rule });
        }
        let least_rule = if labels.is_unwound { Fill::EvenOdd } else { Fill::NonZero };
        if outside.is_none() && grouping == Grouping::Features && labels.has_groups() {
            for (i, feature) in labels.features.iter().enumerate() {
                let unit = UnitId::new(units.len());
                facets[feature.facets()].fill(Some(unit));
                units.push(Unit { operand, contour: Some((i, unit)), least_rule });
            }
        } else if outside.is_none() {
            facets.fill(Some(UnitId::new(units.len())));
            labels
                .features
                .iter()
                .for_each(|it| facets[it.facets.end - it.repeats..it.facets.end].fill(None));
            units.push(Unit { operand, contour: None, least_rule });
        }
    }
    (units, unit_of)
}

/// How many times each unit covers each facet.
fn weights(origins: &Origins, unit_of: &[Option<UnitId>]) -> Weights {
    FacetId::lists(origins.len(), |facet, weights: &mut Vec<Weight>| {
        let start = weights.len();
        for origin in &origins[facet] {
            let Some(unit) = unit_of[origin.facet as usize] else { continue };
            let weight = if origin.reversed { -1 } else { 1 };
            match weights[start..].last_mut() {
                Some(last) if last.0 == unit => last.1 += weight,
                _ => weights.push((unit, weight)),
            }
        }
    })
}
