//! What each top cell is: the operands and the labels that it lies in.

use std::collections::HashMap;

use crate::arrangement::Geometry;
use crate::bulk::{Lists, Reorder};
use crate::model::{Operand, Shape};

#[derive(Default)]
pub(super) struct Legend {
    /// Of each operand. Without one, it has its letters.
    pub(super) names: Vec<String>,
    /// Distinct, in order of first use.
    pub(super) labels: Vec<String>,
    /// These two have a list for each top cell of the arrangement, unless an operand has a rule that does not apply.
    operands_of: Lists<usize>,
    labels_of: Lists<usize>,
}

impl Legend {
    pub(super) fn new<const D: usize>(geometry: Option<&Geometry<D>>) -> Self {
        let Some(geometry) = geometry else { return Self::default() };
        let shapes = geometry.model.shapes();
        let name = |(i, shape): (usize, &Shape<D>)| {
            shape.name().filter(|name| !name.is_empty()).map_or_else(|| Operand(i).letters(), str::to_owned)
        };
        let names = Vec::from_iter(shapes.iter().enumerate().map(name));
        let mut operands_of = Lists::default();
        let mut labels_of = Lists::default();
        let mut labels = Vec::new();
        let mut numbers = HashMap::new();
        if let Ok(membership) = geometry.membership() {
            let whole = |operand: Operand| {
                shapes[operand.index()].labels.label.as_deref().unwrap_or(&names[operand.index()])
            };
            for cell in 0..geometry.count(D) {
                let operands = || membership.windings(cell).map(|(operand, _)| operand);
                let features = membership.features(cell);
                let parts = features
                    .iter()
                    .map(|&(operand, feature)| (operand, shapes[operand.index()].features()[feature].name()));
                let unfeatured = operands()
                    .filter(|operand| features.binary_search_by_key(operand, |feature| feature.0).is_err());
                let mut all = Vec::from_iter(parts.chain(unfeatured.map(|operand| (operand, None))));
                all.order_by_key(|&(operand, _)| operand);
                all.dedup();
                operands_of.push(operands().map(Operand::index));
                labels_of.push(
                    all.into_iter().map(|(operand, name)| name.unwrap_or_else(|| whole(operand))).map(
                        |label| {
                            *numbers.entry(label).or_insert_with(|| {
                                labels.push(label.to_owned());
                                labels.len() - 1
                            })
                        },
                    ),
                );
            }
        }
        drop(numbers);
        Self { names, labels, operands_of, labels_of }
    }

    /// Whether it is known what the cells lie in.
    pub(super) fn has(&self, cell: usize) -> bool {
        cell < self.operands_of.len()
    }

    pub(super) fn operands_of(&self, cell: usize) -> &[usize] {
        if self.has(cell) { &self.operands_of[cell] } else { &[] }
    }

    /// For each operand round a cell: the names of its features that cover the cell, or else the label that it is
    /// of an image, or else its own name.
    pub(super) fn labels_of(&self, cell: usize) -> &[usize] {
        if self.has(cell) { &self.labels_of[cell] } else { &[] }
    }

    pub(super) fn label_texts(&self, cell: usize) -> Vec<&str> {
        self.labels_of(cell).iter().map(|&label| self.labels[label].as_str()).collect()
    }
}
