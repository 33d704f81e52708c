//! Clipping whole hyperplanes to a box that loses nothing: it holds all their vertices, and all the other shapes.

use std::sync::Arc;

use super::extremes::{extremes, free_axes};
use super::size::are_too_many;
use crate::bulk::par;
use crate::exact::{Equation, Kernel, MAX_COORDINATE};
use crate::model::assembly::Model;
use crate::model::error::Error;
use crate::model::exact::{Exact, WholeRows};
use crate::model::shape::Shape;
use crate::model::shapes::{Clipper, walls_of};
use crate::spatial::Bounds;

/// The margin round the vertices is at least this share of their extent, this share of their magnitude, and so many
/// tolerances.
const MARGIN: f64 = 0.125;
const LEAST_MARGIN: f64 = 1e-6;
const TOLERANCES: f64 = 1e4;

impl<const D: usize> Model<D> {
    /// With its whole hyperplanes, if it has any, clipped to one box.
    pub(crate) fn boxed(&self, tolerance: f64) -> Result<Self, Error> {
        if !self.has_whole_hyperplanes() {
            return Ok(self.clone());
        }
        let (inner, margin) =
            with_margin(&self.reach()?, Some(tolerance).filter(|it| it.is_finite()).unwrap_or(0.0));
        let [core, outer] = [0.5, 1.0].map(|share| inner.widened(share * margin));
        if outer.largest() > MAX_COORDINATE {
            return Err(Error::Argument(
                "a box round the hyperplanes would have coordinates that are out of range",
            ));
        }
        let boxed = |shape: &Shape<D>| {
            let Some(whole) = shape.whole() else { return shape.clone() };
            let clipper = Clipper::new(&whole.rows, &walls_of(&outer), outer.largest());
            let boxed = if whole.is_framed { clipper.framed() } else { clipper.shape() };
            let plain = || Exact { has_facet: vec![false; boxed.facet_count()], ..Exact::default() };
            let exact = Exact {
                whole: Some(WholeRows {
                    core: Some([core.low.to_vec(), core.high.to_vec()]),
                    ..whole.clone()
                }),
                ..boxed.exact.as_deref().cloned().unwrap_or_else(plain)
            };
            Shape { exact: Some(Arc::new(exact)), labels: shape.labels.clone(), ..boxed }
        };
        Ok(self.shapes().iter().map(boxed).collect())
    }

    /// The box round the vertices of its whole hyperplanes, and its other shapes.
    fn reach(&self) -> Result<Bounds<D>, Error> {
        let mut rows = Vec::new();
        let mut places = Vec::new();
        let mut bounds = Bounds::EMPTY;
        for (operand, shape) in self.shapes().iter().enumerate() {
            shape.check_coordinates().map_err(|error| error.within(operand))?;
            match shape.whole() {
                Some(WholeRows { is_lost: true, .. }) => {
                    let fault = "whole hyperplanes can be transformed only by an invertible affine map";
                    return Err(Error::Argument(fault).within(operand));
                }
                Some(whole) => {
                    rows.extend_from_slice(&whole.rows);
                    places.extend((0..whole.rows.len()).map(|row| (operand, row)));
                }
                None => bounds = bounds.join(&Bounds::around(shape.vertices().iter().copied())),
            }
        }
        if are_too_many::<D>(&rows) {
            return Err(Error::TooLarge("cells"));
        }
        rows.extend(free_axes(D, &rows).into_iter().map(|axis| Equation::across(D, axis, 0.0)));
        let meets = extremes(D, &rows);
        let mut kernel = Kernel::<D>::new(Vec::new());
        let planes = kernel.state(rows);
        let vertices =
            par::map_costly(meets.len(), |i| kernel.meet(std::array::from_fn(|j| planes[meets[i][j]])).at);
        if let Some(far) = vertices.iter().position(|at| at.iter().any(|x| x.abs() > 0.5 * MAX_COORDINATE)) {
            let (operand, row) =
                meets[far].iter().filter_map(|&row| places.get(row).copied()).max().unwrap_or_default();
            let fault = format!("it has a vertex too far away: coordinates end at {MAX_COORDINATE:e}");
            return Err(Error::Hyperplane { row, fault }.within(operand));
        }
        Ok(bounds.join(&Bounds::around(vertices.into_iter())))
    }
}

/// A margin that is a power of two, and a box round another whose corners are multiples of that. So hyperplanes with
/// small whole coefficients stay on a lattice.
fn with_margin<const D: usize>(bounds: &Bounds<D>, tolerance: f64) -> (Bounds<D>, f64) {
    let extent = bounds.longest_side();
    let least = if extent > 0.0 { MARGIN * extent } else { 1.0 };
    let margin = least
        .max(LEAST_MARGIN * bounds.largest())
        .max(TOLERANCES * tolerance)
        .max(1e-300)
        .log2()
        .ceil()
        .exp2();
    let low = bounds.low.map(|x| (x / margin).floor() * margin);
    (Bounds { low, high: bounds.high.map(|x| (x / margin).ceil() * margin) }, margin)
}
