//! What each top cell is: the operands and the labels that it lies in.

use std::collections::HashMap;

use crate::arrangement::Geometry;
use crate::bulk::{Lists, Reorder, precompiled};
use crate::calculus::{Domain, Group, Records};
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
    numbers: HashMap<String, usize>,
}

impl Legend {
    fn of_records(records: &Records) -> Self {
        let mut legend = Self { names: records.operands.clone(), ..Self::default() };
        for (operands, labels) in records.cell_operands.iter().zip(&records.cell_labels) {
            legend.push(operands.iter().copied(), labels.iter().map(String::as_str));
        }
        legend
    }

    /// For so many top cells of some dimension, unless none is in a group.
    fn of_groups(groups: &[Group], [top, count]: [usize; 2]) -> Self {
        let names = Lists::group(count, groups.len(), |i, pairs| {
            let Group { name, degree, cells } = &groups[i];
            pairs.extend(cells.iter().filter(|_| *degree == top).map(|&cell| (cell as u32, name.as_str())));
        });
        let mut legend = Self::default();
        for own in names.iter().filter(|_| !names.items().is_empty()) {
            legend.push(std::iter::empty(), own.iter().copied());
        }
        legend
    }

    /// Adds the next top cell.
    fn push<'a>(&mut self, operands: impl Iterator<Item = usize>, labels: impl Iterator<Item = &'a str>) {
        self.operands_of.push(operands);
        self.labels_of.push(labels.map(|label| {
            self.numbers.get(label).copied().unwrap_or_else(|| {
                self.numbers.insert(label.to_owned(), self.labels.len());
                self.labels.push(label.to_owned());
                self.labels.len() - 1
            })
        }));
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

pub(super) fn of_arrangement<const D: usize>(geometry: &Geometry<D>) -> Legend {
    precompiled!(of_geometry as fn(&Geometry<D>) -> Legend)(geometry)
}

/// Each top cell has what the cell has that it came from. One of a surface or a curve lies in nothing.
pub(super) fn of_domain<const D: usize>(domain: &Domain<D>) -> Legend {
    let (root, top) = (domain.root(), domain.dimension());
    let of_root = match (domain.geometry(), root.records()) {
        (Some(geometry), _) => of_arrangement(geometry),
        (_, Some(records)) => Legend::of_records(records),
        _ => Legend::of_groups(root.all_groups(), [root.dimension(), root.count(root.dimension())]),
    };
    let mut legend = Legend { names: of_root.names.clone(), ..Legend::default() };
    let wholes = domain.in_the_root(top).into_iter().flatten().map(|whole| whole.cell());
    for whole in wholes.filter(|&whole| top == root.dimension() && of_root.has(whole)) {
        legend.push(of_root.operands_of(whole).iter().copied(), of_root.label_texts(whole).into_iter());
    }
    legend
}

fn of_geometry<const D: usize>(geometry: &Geometry<D>) -> Legend {
    let shapes = geometry.model.shapes();
    let name = |(i, shape): (usize, &Shape<D>)| {
        shape.name().filter(|name| !name.is_empty()).map_or_else(|| Operand(i).letters(), str::to_owned)
    };
    let names = Vec::from_iter(shapes.iter().enumerate().map(name));
    let mut legend = Legend { names: names.clone(), ..Legend::default() };
    let (Ok(membership), Ok(groups)) = (geometry.membership(), geometry.groups()) else { return legend };
    let whole =
        |operand: Operand| shapes[operand.index()].labels.label.as_deref().unwrap_or(&names[operand.index()]);
    for cell in 0..geometry.count(D) {
        let operands = || membership.windings(cell).map(|(operand, _)| operand);
        let mut features = groups.features(cell);
        features.retain(|(operand, _)| operands().any(|other| other == *operand));
        let parts = features
            .iter()
            .map(|&(operand, feature)| (operand, shapes[operand.index()].features()[feature].name()));
        let unfeatured =
            operands().filter(|operand| features.binary_search_by_key(operand, |feature| feature.0).is_err());
        let mut all = Vec::from_iter(parts.chain(unfeatured.map(|operand| (operand, None))));
        all.order_by_key(|&(operand, _)| operand);
        all.dedup();
        legend.push(
            operands().map(Operand::index),
            all.into_iter().map(|(operand, name)| name.unwrap_or_else(|| whole(operand))),
        );
    }
    legend
}
