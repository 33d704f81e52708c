//! What a picture shows of each cell.

use std::io::Result;
use std::ops::Deref;

use super::colour;
use crate::algebra::{Use, fans};
use crate::bulk::Lists;
use crate::io::write::subject::Subject;
use crate::model::Operand;

pub(in crate::io::write) struct Scene<'a, const D: usize> {
    subject: &'a Subject<'a, D>,
    /// The top cells that use each facet.
    pub(super) users: Lists<Use>,
    pub(super) colours: Vec<[u8; 3]>,
    /// The operands that each top cell is inside.
    pub(super) operands: Vec<Vec<usize>>,
    /// What each operand is called.
    pub(super) names: Vec<String>,
    pub(super) is_y_down: bool,
}

impl<'a, const D: usize> Scene<'a, D> {
    pub(in crate::io::write) fn new(subject: &'a Subject<'a, D>) -> Result<Self> {
        subject.membership()?;
        let legend = subject.legend();
        let shapes = subject.shapes();
        let names = legend.names.iter().enumerate().map(|(i, name)| match Operand(i).letters() {
            letters if shapes.get(i).map_or(letters == *name, |shape| shape.name().is_none()) => letters,
            letters => format!("{letters} ({name})"),
        });
        let top = subject.top();
        let users = fans(&subject.levels[top - 1], subject.count(top - 1));
        Ok(Self {
            colours: colour::distinct(&subject.levels[top - 1], &users),
            operands: subject
                .ids(top)
                .map(|cell| if top == D { legend.operands_of(cell).to_vec() } else { Vec::new() })
                .collect(),
            names: names.collect(),
            is_y_down: shapes.iter().any(|shape| shape.labels.world.is_y_down),
            subject,
            users,
        })
    }

    /// The middle and the sides of the box round the vertices.
    pub(super) fn bounds(&self) -> ([f64; D], [f64; D]) {
        let range = |axis: usize| {
            let values = || self.vertices.iter().map(|at| at[axis]);
            [values().reduce(f64::min), values().reduce(f64::max)].map(Option::unwrap_or_default)
        };
        let ranges: [_; D] = std::array::from_fn(range);
        (ranges.map(|[low, high]| 0.5 * (low + high)), ranges.map(|[low, high]| high - low))
    }
}

impl<'a, const D: usize> Deref for Scene<'a, D> {
    type Target = Subject<'a, D>;

    fn deref(&self) -> &Subject<'a, D> {
        self.subject
    }
}
