//! Pictures: SVG for the plane, and a page of HTML for the plane or space.

mod colour;
mod html;
mod svg;

use std::io::{Error, Result};

pub(super) use html::write_html;
pub(super) use svg::write_svg;

use crate::algebra::Use;
use crate::arrange::fans;
use crate::bulk::{Lists, Subset};
use crate::{Arrangement, Operand, Ring};

/// The cells to be shown, numbered afresh.
pub(super) struct Scene<'a, const D: usize> {
    vertices: &'a [[f64; D]],
    levels: &'a [Lists<Use>],
    measures: &'a [f64],
    /// `kept[p]` has the number in the arrangement of each `p`-cell.
    kept: &'a [Subset],
    /// The top cells that use each facet.
    users: Lists<Use>,
    colours: Vec<[u8; 3]>,
    /// The operands that each top cell is inside.
    operands: Vec<Vec<usize>>,
    /// What each operand is called.
    names: Vec<String>,
    is_y_down: bool,
}

impl<'a, const D: usize> Scene<'a, D> {
    pub(super) fn new<R: Ring>(
        space: &Arrangement<D, R>,
        (vertices, levels, measures): (&'a [[f64; D]], &'a [Lists<Use>], &'a [f64]),
        kept: &'a [Subset],
    ) -> Result<Self> {
        let operands = |&cell: &u32| {
            let operands = space.operands_at(cell as usize).map_err(Error::other)?;
            Ok(operands.map(|(operand, _)| operand.index()).collect())
        };
        let labels = Vec::from_iter(space.operands().into_iter().flat_map(|operand| space.labels(operand)));
        let names = labels.iter().enumerate().map(|(i, labels)| match &labels.name {
            Some(name) => format!("{} ({name})", Operand(i).letters()),
            None => Operand(i).letters(),
        });
        let users = fans(&levels[D - 1], kept[D - 1].len());
        Ok(Self {
            colours: colour::distinct(&levels[D - 1], &users),
            operands: kept[D].members().iter().map(operands).collect::<Result<_>>()?,
            names: names.collect(),
            is_y_down: labels.iter().any(|labels| labels.is_y_down),
            vertices,
            levels,
            measures,
            kept,
            users,
        })
    }

    /// The middle and the sides of the box round the vertices.
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        let range = |axis: usize| {
            let values = || self.vertices.iter().map(|at| at[axis]);
            [values().reduce(f64::min), values().reduce(f64::max)].map(Option::unwrap_or_default)
        };
        let ranges: [_; D] = std::array::from_fn(range);
        (ranges.map(|[low, high]| 0.5 * (low + high)), ranges.map(|[low, high]| high - low))
    }
}
