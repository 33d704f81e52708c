//! Operands whose inside may not be what was meant.

use std::collections::BTreeSet;

use super::membership::fill;
use super::units::{Defects, Grouping, Weighed};
use crate::algebra::Ring;
use crate::arrangement::{Arrangement, Geometry, Membership};
use crate::bulk::{Id, Loops, Marks, UnionFind, precompiled};
use crate::engine::{CellId, FacetId};
use crate::model::{Error, Fill, Operand};

/// Rounding folds a fine mesh here and there, which turns up to this share of its measure inside out.
const FOLDS: f64 = 1e-5;

/// Why the inside of an operand may not be what was meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Flaw {
    /// It has a surface in space with an open border, which so bounds nothing.
    /// [`Options::close_holes`](crate::Options::close_holes) caps that.
    Open,
    /// A few of its facets are repeated or flipped, and [`Fill::Robust`] gives another inside.
    Miswound,
    /// It has shells that are wound opposite ways, and cancel where they overlap. Under [`Fill::Enclosed`]
    /// they do not.
    Inverted,
    /// Besides its map polygons it has loose lines, which join into closed outlines and yet bound nothing. Under
    /// [`Fill::EvenOdd`] they do.
    Outlined,
    /// The same, but some of those lines branch or end, so that it takes [`Fill::Enclosed`].
    Sketched,
}

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// The operands, ascending, whose inside may not be what was meant. One whose [`Fill`] was chosen can only
    /// be [open](Flaw::Open).
    ///
    /// ```
    /// use cochain::{Arrangement, Flaw, Model, Shape, Z2};
    ///
    /// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    /// let mut model = Model::new();
    /// let cup = model.add(Shape::new(corners, [[0, 2, 1], [0, 1, 3], [0, 3, 2]])?);
    /// assert_eq!(Arrangement::<3, Z2>::new(&model)?.flaws()?, [(cup, Flaw::Open)]);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an operand was given a [`Fill`] that does not apply to it.
    pub fn flaws(&self) -> Result<Vec<(Operand, Flaw)>, Error> {
        precompiled!(flaws as fn(&Geometry<D>) -> Result<Vec<(Operand, Flaw)>, Error>)(&self.geometry)
    }
}

pub(in crate::solid) fn flaws<const D: usize>(geometry: &Geometry<D>) -> Result<Vec<(Operand, Flaw)>, Error> {
    let membership = geometry.membership()?;
    let mut flaws = Vec::from_iter(inverted(geometry, membership).map(|operand| (operand, Flaw::Inverted)));
    if membership.fills.iter().any(|&rule| rule > Fill::NonZero) {
        let weighed = Weighed::new(geometry, Grouping::Operands);
        let defects = weighed.defects(&geometry.fine, geometry.provenance.origins());
        flaws.extend(open(geometry, membership, &defects).map(|operand| (operand, Flaw::Open)));
        flaws.extend(miswound(geometry, &weighed, &defects)?.map(|operand| (operand, Flaw::Miswound)));
    }
    if const { D == 2 } {
        flaws.extend(
            geometry
                .model
                .operands()
                .into_iter()
                .filter_map(|operand| Some((operand, loose_lines(geometry, operand)?))),
        );
    }
    flaws.sort_unstable();
    Ok(flaws)
}

/// The flaw of an operand whose lines close up, and are passed over for its polygons.
fn loose_lines<const D: usize>(geometry: &Geometry<D>, operand: Operand) -> Option<Flaw> {
    let labels = &geometry.model.shapes()[operand.index()].labels;
    let (lines, polygons): (Vec<_>, Vec<_>) =
        labels.features.iter().partition(|feature| feature.contours.is_empty());
    if polygons.is_empty() || labels.fill.is_some() {
        return None;
    }
    let edges = crate::bulk::ascending(
        lines.iter().flat_map(|line| geometry.facets_from(operand, line.facets())).map(|edge| edge.cell()),
    );
    let mut ends =
        Vec::from_iter(edges.iter().flat_map(|&edge| &geometry.levels[0][edge]).map(|end| end.cell()));
    let parts = UnionFind::new(crate::bulk::compact(&mut ends).len());
    let closes_a_loop = |&[from, to]: &[usize; 2]| {
        let is_joined = parts.find(from) == parts.find(to);
        parts.union(from, to);
        is_joined
    };
    let has_a_loop = ends.as_chunks().0.iter().any(closes_a_loop);
    ends.sort_unstable();
    let are_paired = geometry.report.dangling_facets() == 0
        && ends.chunk_by(|a, b| a == b).all(|same| same.len() % 2 == 0);
    has_a_loop.then_some(if are_paired { Flaw::Outlined } else { Flaw::Sketched })
}

fn winding(membership: &Membership, cell: CellId, operand: Operand) -> i32 {
    let found =
        cell.bounded().and_then(|cell| membership.windings(cell).find(|(other, _)| *other == operand));
    found.map_or(0, |(_, winding)| winding)
}

/// Those that wind both ways round the cells at one hinge.
fn inverted<const D: usize>(
    geometry: &Geometry<D>,
    membership: &Membership,
) -> impl Iterator<Item = Operand> {
    let fine = &geometry.fine;
    let mut measures = vec![[0.0; 2]; membership.fills.len()];
    for (cell, measure) in geometry.measures.iter().enumerate() {
        membership
            .windings(cell)
            .for_each(|(operand, winding)| measures[operand.index()][usize::from(winding < 0)] += measure);
    }
    let is_mixed = |operand: Operand| {
        let [positive, negative] = measures[operand.index()];
        f64::min(positive, negative) > FOLDS * (positive + negative)
            && geometry.model.chosen_fill(operand).is_none()
    };
    let mut signs = Vec::new();
    if geometry.model.operands().into_iter().any(is_mixed) {
        for facet in FacetId::all(fine.facet_count()) {
            let origins = geometry.provenance.covering(facet).into_iter();
            for operand in
                origins.map(|it| geometry.provenance.operand_of(it.facet)).filter(|&it| is_mixed(it))
            {
                let windings = fine.cells.beside(facet).map(|cell| winding(membership, cell, operand));
                for winding in windings.into_iter().filter(|&winding| winding != 0) {
                    signs.extend(fine.hinges(facet).iter().map(|hinge| (operand, hinge.cell(), winding > 0)));
                }
            }
        }
    }
    signs.sort_unstable();
    signs.dedup();
    BTreeSet::from_iter(signs.array_windows().filter(|[a, b]| (a.0, a.1) == (b.0, b.1)).map(|[a, _]| a.0))
        .into_iter()
}

/// Those with a facet that is on a border, and has the same on both sides.
fn open<const D: usize>(
    geometry: &Geometry<D>,
    membership: &Membership,
    defects: &Defects,
) -> impl Iterator<Item = Operand> {
    let fine = &geometry.fine;
    let origins = geometry.provenance.origins();
    let is_open = Marks::new(membership.fills.len());
    FacetId::each(if D == 3 { fine.facet_count() } else { 0 }, |facet| {
        for origin in origins[facet].iter().filter(|origin| defects.on_a_border.has(origin.facet)) {
            let operand = geometry.provenance.operand_of(origin.facet);
            let [ahead, behind] =
                fine.cells.beside(facet).map(|cell| winding(membership, cell, operand) != 0);
            if ahead == behind {
                is_open.mark(operand.index());
            }
        }
    });
    is_open.subset().into_indices().into_iter().map(|operand| Operand(operand as usize))
}

/// Those that a vote fills otherwise, and most of whose facets are beside no defect.
fn miswound<const D: usize>(
    geometry: &Geometry<D>,
    weighed: &Weighed,
    defects: &Defects,
) -> Result<impl Iterator<Item = Operand>, Error> {
    let membership = geometry.membership()?;
    let is_nearly_sound = |operand: Operand| {
        let [first, end] =
            [0, 1].map(|next| geometry.provenance.first_facets()[operand.index() + next] as u32);
        let suspects = (first..end).filter(|&input| defects.suspects.has(input)).count();
        membership.fills[operand.index()] > Fill::NonZero
            && geometry.model.chosen_fill(operand).is_none()
            && (1..=(first..end).len() / 2).contains(&suspects)
    };
    let tried = Vec::from_iter(geometry.model.operands().into_iter().map(is_nearly_sound));
    let mut changed = BTreeSet::new();
    if tried.contains(&true) {
        let rule = |operand: Operand| {
            if tried[operand.index()] { Some(Fill::Robust) } else { geometry.model.chosen_fill(operand) }
        };
        let robust = fill(geometry, weighed, &rule)?;
        for cell in 0..geometry.count(D) {
            let [before, after] = [membership, &robust]
                .map(|all| BTreeSet::from_iter(all.windings(cell).map(|(operand, _)| operand)));
            changed.extend(before.symmetric_difference(&after));
        }
    }
    Ok(changed.into_iter())
}
