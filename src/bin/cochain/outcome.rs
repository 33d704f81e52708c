//! What is computed: the whole arrangement, or only the boundary of a solid.

use cochain::{
    Arrangement, Boolean, Chain, Error, Expression, Fill, Flaw, Model, Operand, Options, Route, Signed, Solid,
};

use crate::args::Command;

pub enum Outcome<const D: usize> {
    /// With the cells that are selected, if there is an expression.
    Whole(Arrangement<D, Signed>, Option<Chain<Signed>>),
    Boundary(Boolean<D, Signed>),
}

impl<const D: usize> Outcome<D> {
    pub fn new(
        command: &Command,
        model: &Model<D>,
        expression: Option<Expression>,
        options: &Options,
    ) -> Result<Self, Error> {
        match (command, expression) {
            (Command::Boolean { boundary_only: true, .. }, Some(expression)) => {
                Boolean::with_options(model, expression, options).map(Self::Boundary)
            }
            (_, expression) => {
                let space = Arrangement::with_options(model, options)?;
                let selected = expression.map(|expression| space.select(expression)).transpose()?;
                Ok(Self::Whole(space, selected))
            }
        }
    }

    pub fn arrangement(&self) -> &Arrangement<D, Signed> {
        match self {
            Self::Whole(space, _) => space,
            Self::Boundary(boolean) => boolean.arrangement(),
        }
    }

    pub fn solid(&self) -> Result<Option<Solid<'_, D, Signed>>, Error> {
        match self {
            Self::Whole(space, selected) => selected.as_ref().map(|cells| space.solid(cells)).transpose(),
            Self::Boundary(boolean) => Ok(Some(boolean.solid())),
        }
    }

    pub fn route(&self) -> Route {
        match self {
            Self::Whole(..) => Route::Whole,
            Self::Boundary(boolean) => boolean.route(),
        }
    }

    pub fn fill(&self, operand: Operand) -> Result<Fill, Error> {
        match self {
            Self::Whole(space, _) => space.fill(operand),
            Self::Boundary(boolean) => boolean.fill(operand),
        }
    }

    pub fn flaws(&self) -> Vec<(Operand, Flaw)> {
        match self {
            Self::Whole(space, _) => space.flaws().unwrap_or_default(),
            Self::Boundary(boolean) => boolean.flaws().to_vec(),
        }
    }

    /// Those that enclose nothing.
    pub fn empty_operands(&self) -> Result<Vec<Operand>, Error> {
        match self {
            Self::Whole(space, _) => space.empty_operands(),
            Self::Boundary(boolean) => Ok(boolean.empty_operands().to_vec()),
        }
    }
}
