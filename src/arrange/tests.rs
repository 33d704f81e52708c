//! What the public API cannot reach: the general routine alone, and a damaged complex.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::check::check_levels;
use crate::algebra::Use;
use crate::bulk::Lists;
use crate::{Arrangement, Model, Options, Shape, Signed};

/// Boxes, simplices and lone facets on a small lattice, some of their vertices moved by an ulp.
fn model<const D: usize>(shapes: usize) -> impl Strategy<Value = Model<D>> {
    let coordinate =
        (1..5, 0..40).prop_map(|(x, luck)| if luck == 0 { f64::from(x).next_up() } else { f64::from(x) });
    let shape =
        (0..3, prop::collection::vec(prop::array::uniform(coordinate), D + 1)).prop_map(|(kind, corners)| {
            let facet = |opposite| Vec::from_iter((0..=D).filter(|&corner| corner != opposite));
            match kind {
                0 => Shape::cuboid(corners[0], corners[1]),
                1 => Shape::new(corners, (0..=D).map(facet)).unwrap(),
                _ => Shape::new(corners, [facet(0)]).unwrap(),
            }
        });
    prop::collection::vec(shape, 1..shapes).prop_map(Model::from_iter)
}

fn compare_with_the_general_routine<const D: usize>(model: &Model<D>) {
    let [fast, general] = [false, true].map(|general_only| {
        let mut options = Options::new().keep_dangling(true).tolerance(0.0);
        options.general_only = general_only;
        Arrangement::<D, Signed>::with_options(model, &options).unwrap()
    });
    assert_eq!(fast.vertices(), general.vertices());
    assert!((1..=D).all(|p| fast.boundary(p) == general.boundary(p)));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn fast_paths_agree_with_the_general_routine_in_2d(model in model::<2>(12)) {
        compare_with_the_general_routine(&model);
    }

    #[test]
    fn fast_paths_agree_with_the_general_routine_in_3d(model in model::<3>(7)) {
        compare_with_the_general_routine(&model);
    }

    #[test]
    fn fast_paths_agree_with_the_general_routine_in_4d(model in model::<4>(3)) {
        compare_with_the_general_routine(&model);
    }
}

#[test]
fn the_checker_names_each_kind_of_damage() {
    let verdict = |vertices: usize, edges: &[&[i32]], faces: &[&[i32]]| {
        let signed = |&n: &i32| Use::new(n.unsigned_abs() as usize - 1, n < 0);
        let level = |cells: &[&[i32]]| cells.iter().map(|cell| cell.iter().map(signed)).collect::<Lists<_>>();
        check_levels(vertices, &[level(edges), level(faces)], faces.len() - 1)
            .map_err(|fault| fault.to_string())
    };
    let edges: &[&[i32]] = &[&[-1, 2], &[-1, 3], &[-2, 3]];
    let (inner, outer): (&[i32], &[i32]) = (&[1, -2, 3], &[-1, 2, -3]);
    assert_eq!(verdict(3, edges, &[inner, outer]), Ok(()));
    for (found, expected) in [
        (verdict(4, edges, &[inner, outer]), "0-cell 3 bounds nothing"),
        (
            verdict(3, &[&[1, -2], &[-1, 3], &[-2, 3]], &[inner, outer]),
            "1-cell 0 does not run from its lower vertex to its higher",
        ),
        (
            verdict(3, &[&[-1, 2], &[-1, 2], &[-2, 3]], &[inner, outer]),
            "1-cell 1 has the boundary of another",
        ),
        (verdict(3, edges, &[&[1, 2, 3], outer]), "2-cell 0 has a boundary that is not a cycle"),
        (verdict(3, edges, &[&[], outer]), "2-cell 0 has a boundary that is empty or out of order"),
        (verdict(3, edges, &[inner, inner]), "1-cell 0 does not have one cell on each side"),
    ] {
        assert_eq!(found, Err(expected.to_owned()));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn counting_on_the_skin_agrees_with_the_homology_of_convex_cells(
        corners in prop::collection::vec(prop::array::uniform4(prop::array::uniform3((0..3).prop_map(f64::from))), 2),
        picks: u64,
    ) {
        let model = corners.into_iter().map(Shape::simplex).chain([Shape::cuboid([0.0; 3], [2.0; 3])]).collect();
        let space = Arrangement::<3, Signed>::new(&model).unwrap();
        let solid = crate::bulk::Subset::new(space.count(3), |cell| cell == 0 || picks >> (cell % 64) & 1 == 1);
        prop_assert_eq!(space.betti_of(&solid), super::topology::Skin::new(&space.geometry, &solid).betti_of_convex_cells());
    }
}

#[test]
fn a_result_past_the_capacity_is_an_error_at_any_stage_and_depth() {
    fn least_capacity<const D: usize>() -> usize {
        let model = Model::from_iter([0.0, 0.3, 0.6].map(|x| Shape::cuboid([x; D], [x + 1.0; D])));
        let fits = |&capacity: &usize| {
            let mut options = Options::new();
            options.capacity = Some(capacity);
            let result = Arrangement::<D, Signed>::with_options(&model, &options);
            result
                .map_err(|error| assert_eq!(error.to_string(), "too many cells to number with 32 bits"))
                .is_ok()
        };
        (0..20).map(|bits| 1 << bits).find(fits).unwrap()
    }
    assert!(
        8 < least_capacity::<2>()
            && least_capacity::<2>() < least_capacity::<3>()
            && least_capacity::<3>() < least_capacity::<4>()
    );
}
