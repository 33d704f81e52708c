//! The two routes give the same cells.

use std::array;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::pared::Pared;
use super::routes::{directly, from_the_whole};
use crate::algebra::Use;
use crate::{Expression, Fill, Model, Operand, Options, Shape};

/// Boxes, and simplices that are wound either way, on a lattice of so many steps. Some operands have several.
fn model<const D: usize, const N: usize>(steps: i32) -> impl Strategy<Value = Model<D>> {
    let corners = prop::array::uniform::<_, N>(prop::array::uniform::<_, D>((0..steps).prop_map(f64::from)));
    let shape = (any::<bool>(), corners).prop_map(|(is_a_box, corners)| match is_a_box {
        true => {
            Shape::cuboid(corners[0], array::from_fn(|a| corners[0][a] + 1.0 + (corners[1][a] / 2.0).floor()))
        }
        false => Shape::simplex(corners),
    });
    let operand = (prop::collection::vec(shape, 1..3), 0..4).prop_map(|(shapes, rule)| {
        let mut vertices = Vec::<[f64; D]>::new();
        let mut facets = Vec::new();
        for shape in shapes {
            let own = (0..shape.facet_count()).filter_map(|facet| shape.facet(facet)).flatten();
            facets.extend(own.map(|corners| Vec::from_iter(corners.iter().map(|i| i + vertices.len()))));
            vertices.extend(shape.vertices());
        }
        let shape = Shape::new(vertices, facets).unwrap();
        if rule == 0 { shape.with_fill(Fill::EvenOdd) } else { shape }
    });
    prop::collection::vec(operand, 3..if D == 2 { 14 } else { 6 }).prop_map(Model::from_iter)
}

fn expression(kind: usize, all: &[Operand]) -> Expression {
    let rest = |first: usize| all[first..].iter().copied();
    match kind {
        0 | 1 => Expression::union(rest(0)),
        2 => all[0] - Expression::union(rest(1)),
        3 => Expression::at_least(2, rest(0)),
        4 => (all[0] ^ all[1]) & !all[2],
        _ => Expression::xor(rest(1)),
    }
}

/// The boundary of each top cell, and whether it is of the solid. Their order is not fixed.
fn top_cells<const D: usize>(pared: &Pared<D>) -> Vec<(Vec<Use>, bool)> {
    let cells = pared.cells.levels[D - 1].iter().enumerate();
    let mut cells = Vec::from_iter(cells.map(|(cell, sides)| (sides.to_vec(), pared.solid.contains(cell))));
    cells.sort();
    cells
}

fn compare<const D: usize>(model: &Model<D>, kind: usize) -> Result<(), TestCaseError> {
    let expression = expression(kind, &model.operands());
    let direct = directly(model, &expression, &Options::new(), false).unwrap();
    // An operand may be flat.
    prop_assume!(direct.is_some());
    let (direct, joined) = (direct.unwrap(), from_the_whole(model, &expression, &Options::new()).unwrap());
    prop_assert_eq!(&direct.cells.coordinates, &joined.cells.coordinates);
    prop_assert_eq!(&direct.cells.levels[..D - 1], &joined.cells.levels[..D - 1]);
    prop_assert_eq!(top_cells(&direct), top_cells(&joined));
    prop_assert_eq!(&direct.fill_diagnostics.fills, &joined.fill_diagnostics.fills);
    for facet in 0..direct.cells.count(D - 1) {
        let [ours, theirs] =
            [&direct.cells, &joined.cells].map(|cells| cells.provenance.covering(cells.fine_facet(facet)));
        prop_assert_eq!(ours, theirs);
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_routes_agree_in_the_plane(model in prop_oneof![model::<2, 3>(5), model::<2, 3>(40)], kind in 0..6usize) {
        compare(&model, kind)?;
    }

    #[test]
    fn the_routes_agree_in_space(model in prop_oneof![model::<3, 4>(4), model::<3, 4>(12)], kind in 0..6usize) {
        compare(&model, kind)?;
    }
}
