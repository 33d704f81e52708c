//! From the facets to the top cells.

use super::congruence::{Quotient, quotient};
use super::lar::Lar;
use crate::algebra::{AlgebraError, Operator, Ring, Use, Z, cancel, from_columns, gather, is_cycle};
use crate::bulk::{Id, Lists, ascending, precompiled};
use crate::engine::Facetted;
use crate::model::Error;

/// Topological gift wrapping: a row for each facet of a skeleton, and a column for each of its least cycles.
///
/// Those are the *shells*. Each connected component has one round each of its cells, and one round itself, which
/// faces in. Each row has a 1 and a -1, or nothing if its facet separates nothing.
///
/// # Errors
/// Unless its cells go up to dimension `D - 1`; or if a facet repeats another, or has no size.
pub fn gift_wrap<const D: usize>(skeleton: &Lar<D>) -> Result<Operator<Z>, Error> {
    let shells = precompiled!(shells as fn(&Lar<D>) -> Result<Lists<Use>, Error>)(skeleton)?;
    let columns = shells
        .iter()
        .map(|shell| shell.iter().map(|side| (side.cell(), Z::from_integer(side.sign().into()))));
    Ok(from_columns(skeleton.count(D - 1), columns))
}

/// Gives the outer shell of each component to the cell that holds it, as a hole, and returns the skeleton with
/// those cells on top. `shells` is as [`gift_wrap`] returns it.
///
/// # Errors
/// As that; or unless each column is a cycle, and each row has a 1 and a -1 or nothing.
pub fn nest<const D: usize>(skeleton: &Lar<D>, shells: &Operator<Z>) -> Result<Lar<D>, Error> {
    precompiled!(cells as fn(&Lar<D>, &Operator<Z>) -> Result<Lar<D>, Error>)(skeleton, shells)
}

fn fault<const D: usize>(facet: usize, reason: &'static str) -> Error {
    AlgebraError::BadCell { degree: D - 1, cell: facet, reason }.into()
}

/// Some facets of a skeleton as the engine numbers them, and for each of those, what it is in the skeleton.
fn numbered<const D: usize>(skeleton: &Lar<D>, facets: Vec<usize>) -> Result<(Facetted<D>, Vec<Use>), Error> {
    let (vertices, levels) = gather(D - 1, facets.clone(), &|p, cell| skeleton.levels[p - 1][cell].to_vec());
    let part = Lar::of(vertices.into_iter().map(|vertex| skeleton.vertices()[vertex]).collect(), levels);
    let Quotient { kernel, levels, images } = quotient(&[part], 0.0)?;
    let mut given = vec![None; levels[D - 2].len()];
    for (facet, image) in facets.into_iter().zip(images) {
        let image = image.ok_or(fault::<D>(facet, "has no size"))?;
        if given[image.cell()].replace(image.of(facet)).is_some() {
            return Err(fault::<D>(facet, "repeats another; merge by congruence first"));
        }
    }
    Ok((Facetted { kernel, levels }, given.into_iter().flatten().collect()))
}

fn expect_a_skeleton<const D: usize>(skeleton: &Lar<D>) -> Result<(), AlgebraError> {
    let found = skeleton.dimension();
    if found == D - 1 { Ok(()) } else { Err(AlgebraError::WrongDegree { expected: D - 1, found }) }
}

/// The sides of each of so many classes, as the skeleton has them, less the classes that are left empty.
fn boundaries(count: usize, given: &[Use], class: impl Fn(Use) -> Option<usize>) -> Lists<Use> {
    let mut sides = vec![Vec::new(); count];
    for side in Use::all(2 * given.len()) {
        class(side)
            .into_iter()
            .for_each(|class| sides[class].push(given[side.cell()].negated_if(side.is_negative())));
    }
    sides
        .into_iter()
        .map(|sides| Vec::from_iter(cancel(&ascending(sides))))
        .filter(|sides| !sides.is_empty())
        .collect()
}

fn shells<const D: usize>(skeleton: &Lar<D>) -> Result<Lists<Use>, Error> {
    expect_a_skeleton(skeleton)?;
    let (mut facets, given) = numbered(skeleton, (0..skeleton.count(D - 1)).collect())?;
    let shells = facets.wrap().map_err(|facet| fault::<D>(given[facet].cell(), "has no size"))?;
    Ok(boundaries(shells.len(), &given, |side| Some(shells.of(side))))
}

fn cells<const D: usize>(skeleton: &Lar<D>, shells: &Operator<Z>) -> Result<Lar<D>, Error> {
    expect_a_skeleton(skeleton)?;
    skeleton.basis(D - 1).expect_count(shells.rows())?;
    let mut shell_of = vec![None; 2 * shells.rows()];
    let mut count = 0;
    for (cell, column) in shells.to_csc().outer_iterator().enumerate() {
        let bad = |reason| AlgebraError::BadCell { degree: D, cell, reason };
        let mut sides = Vec::new();
        for (facet, entry) in column.iter().filter(|(_, entry)| **entry != Z::from(0)) {
            let sign = [1, -1]
                .iter()
                .position(|&unit| *entry == Z::from(unit))
                .ok_or(bad("has a coefficient that is not 1 or -1"))?;
            sides.push(Use::new(facet, sign == 1));
            if shell_of[Use::new(facet, sign == 1).to_index()].replace(count).is_some() {
                return Err(fault::<D>(facet, "has one side in two shells"));
            }
        }
        if !is_cycle(&sides, &skeleton.levels[D - 2]) {
            return Err(bad("has a boundary that is not a cycle").into());
        }
        count += usize::from(!sides.is_empty());
    }
    let rows = shell_of.as_chunks::<2>().0;
    if let Some(facet) = rows.iter().position(|[a, b]| a.is_some() != b.is_some()) {
        return Err(fault::<D>(facet, "has only one side in a shell"));
    }
    let (facets, given) =
        numbered(skeleton, (0..rows.len()).filter(|&facet| rows[facet][0].is_some()).collect())?;
    let shell_of = Vec::from_iter(
        given.iter().flat_map(|&facet| [facet, -facet]).filter_map(|side| shell_of[side.to_index()]),
    );
    let (cells, is_turned) =
        facets.nest(&shell_of).map_err(|facet| fault::<D>(given[facet].cell(), "has no size"))?;
    let top = boundaries(cells.count(), &given, |side| {
        cells.facing(side.negated_if(is_turned[side.cell()])).bounded()
    });
    Ok(Lar::of(skeleton.vertices().to_vec(), [&skeleton.levels[..], &[top]].concat()))
}
