//! What each route to the boundary of a solid gives, and the last steps that they share.

use std::borrow::{Borrow, BorrowMut};
use std::fmt;

use crate::arrangement::{Options, Rooms};
use crate::bulk::Subset;
use crate::finish;
use crate::finish::{Dangling, Finished};
use crate::model::{Fill, Operand};
use crate::solid::inside::Flaw;

/// How a [`Boolean`](crate::Boolean) was computed. That is chosen from the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// Only what touches the boundary of the solid was arranged.
    Boundary,
    /// Operands that overlap heavily were combined two at a time, and then those results.
    Tree,
    /// Everything was arranged, and the cells were then joined.
    Whole,
}

impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Boundary => "boundary",
            Self::Tree => "tree",
            Self::Whole => "whole",
        })
    }
}

/// A cell for each connected part of a solid, and of the rest.
pub(super) struct Pared<const D: usize> {
    pub(super) cells: Finished<D>,
    /// Those that are of the solid.
    pub(super) solid: Subset,
    pub(super) fill_diagnostics: FillDiagnostics,
}

/// What was found out about the operands on the way.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct FillDiagnostics {
    pub(super) route: Route,
    pub(super) rooms: Rooms,
    pub(super) fills: Vec<Fill>,
    pub(super) flaws: Vec<(Operand, Flaw)>,
    pub(super) empty: Vec<Operand>,
}

impl FillDiagnostics {
    /// Of operands that are all closed.
    pub(super) fn clean(route: Route, fills: Vec<Fill>) -> Self {
        Self { route, rooms: Rooms::Ignored, fills, flaws: Vec::new(), empty: Vec::new() }
    }
}

impl<const D: usize> Pared<D> {
    /// From some cells whose faces have not been merged, and those of them that are of the solid.
    pub(super) fn joining(
        cells: Finished<D>,
        selected: &Subset,
        fill_diagnostics: FillDiagnostics,
        options: &Options,
    ) -> Self {
        let report = cells.report;
        let (draft, solid) = finish::join(cells, selected);
        let cells =
            finish::inherit_sources(finish::finish(draft, options.coplanar, Dangling::Dropped, &options.job));
        Self { cells: Finished { report, ..cells }, solid, fill_diagnostics }
    }
}

impl<const D: usize> Borrow<Finished<D>> for Pared<D> {
    fn borrow(&self) -> &Finished<D> {
        &self.cells
    }
}

impl<const D: usize> BorrowMut<Finished<D>> for Pared<D> {
    fn borrow_mut(&mut self) -> &mut Finished<D> {
        &mut self.cells
    }
}
