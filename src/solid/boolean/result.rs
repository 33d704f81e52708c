//! The public type.

use std::sync::Arc;

use super::pared::{FillDiagnostics, Pared, Route};
use super::routes::pare;
use crate::algebra::{Chain, Closure, Ring, Use};
use crate::arrangement::{Arrangement, Geometry, Options, prepared};
use crate::bulk::{Subset, precompiled};
use crate::model::{Error, Fill, Model, Operand};
use crate::solid::body::Solid;
use crate::solid::expression::Expression;
use crate::solid::inside::Flaw;

/// The solid that an expression describes, with one top cell for each connected part and nothing inside it.
///
/// It is the point set that [`Arrangement::select`] gives, and takes far less time where much is buried.
///
/// ```
/// use cochain::{Boolean, Model, Shape, Signed};
///
/// let mut model = Model::<3>::new();
/// let a = model.add(Shape::cuboid([0.0; 3], [2.0; 3]));
/// let b = model.add(Shape::cuboid([1.0; 3], [3.0; 3]));
///
/// let union = Boolean::<3, Signed>::new(&model, a | b)?;
/// assert_eq!(union.solid().counts(), [20, 30, 12, 1]);
/// assert_eq!(union.solid().measure(), 15.0);
/// # Ok::<(), cochain::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Boolean<const D: usize, R> {
    space: Arrangement<D, R>,
    solid: Subset,
    fill_diagnostics: FillDiagnostics,
}

type Parts<const D: usize> = (Arc<Geometry<D>>, Subset, FillDiagnostics);

impl<const D: usize, R: Ring> Boolean<D, R> {
    /// With the default [`Options`].
    ///
    /// # Errors
    /// As [`Arrangement::new`] and [`Arrangement::select`].
    pub fn new(model: &Model<D>, expression: impl Into<Expression>) -> Result<Self, Error> {
        Self::with_options(model, expression, &Options::new())
    }

    /// Dangling facets are never kept.
    ///
    /// # Errors
    /// As [`Arrangement::with_options`] and [`Arrangement::select`].
    pub fn with_options(
        model: &Model<D>,
        expression: impl Into<Expression>,
        options: &Options,
    ) -> Result<Self, Error> {
        let parts = precompiled!(parts as fn(&Model<D>, Expression, &Options) -> Result<Parts<D>, Error>);
        let (geometry, solid, fill_diagnostics) = parts(model, expression.into(), options)?;
        Ok(Self { space: Arrangement::assemble(geometry, options), solid, fill_diagnostics })
    }

    /// The partition of space by its boundary, whose top cells are its parts and its cavities.
    ///
    /// Facets know their [sources](Arrangement::sources). Top cells are not divided by operand, so asking which
    /// operands they are in gives [`Error::BoundaryOnly`].
    pub fn arrangement(&self) -> &Arrangement<D, R> {
        &self.space
    }

    /// That arrangement, to keep without a copy.
    pub fn into_arrangement(self) -> Arrangement<D, R> {
        self.space
    }

    /// Its parts, as a chain of that arrangement.
    pub fn chain(&self) -> Chain<R> {
        self.space.chain_of_uses(D, self.solid.iter().map(Use::positive))
    }

    /// Its parts as one body, which has the measure, the topology and the mesh.
    pub fn solid(&self) -> Solid<'_, D, R> {
        let space = &self.space;
        Solid { space, closure: Closure::with_all_below(space.levels(), space.count(0), self.solid.clone()) }
    }

    /// How it was computed.
    pub fn route(&self) -> Route {
        self.fill_diagnostics.route
    }

    /// The rule by which an operand was filled.
    ///
    /// # Errors
    /// If it does not exist.
    pub fn fill(&self, operand: Operand) -> Result<Fill, Error> {
        self.fill_diagnostics.fills.get(operand.index()).copied().ok_or(Error::NoSuchOperand(operand))
    }

    /// As [`Arrangement::flaws`], but that [`Flaw::Inverted`] may go unnoticed, as it lies within the operand.
    pub fn flaws(&self) -> &[(Operand, Flaw)] {
        &self.fill_diagnostics.flaws
    }

    /// The operands, ascending, that were found to enclose nothing.
    pub fn empty_operands(&self) -> &[Operand] {
        &self.fill_diagnostics.empty
    }
}

fn parts<const D: usize>(
    model: &Model<D>,
    expression: Expression,
    options: &Options,
) -> Result<Parts<D>, Error> {
    expression.check(model.shapes().len())?;
    let (model, holes) = prepared(model, options)?;
    let Pared { mut cells, solid, fill_diagnostics } = pare(&model, &expression, options)?;
    cells.report.closed_holes = holes;
    Ok((Geometry::of(cells, model, options, fill_diagnostics.rooms), solid, fill_diagnostics))
}
