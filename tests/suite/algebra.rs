//! Rings, chains and operators.

use cochain::{AlgebraError, Ring, Shape, Signed, Z, Z2};

use crate::support::*;

fn assert_integers_map_homomorphically<R: Ring>() {
    let of = R::from_integer;
    assert!(of(0).is_zero() && of(1).is_one());
    for (a, b) in (-7..8).flat_map(|a| (-7..8).map(move |b| (a, b))) {
        let mut sum = of(3);
        sum.mul_acc(&of(a), &of(b));
        assert_eq!(
            [of(a) + of(b), of(a) - of(b), of(a) * of(b), -of(a), sum],
            [a + b, a - b, a * b, -a, 3 + a * b].map(of)
        );
    }
}

#[test]
fn each_ring_is_an_image_of_the_integers() {
    assert_integers_map_homomorphically::<Z2>();
    assert_integers_map_homomorphically::<Signed>();
    assert_integers_map_homomorphically::<Z>();
    assert_integers_map_homomorphically::<f64>();
    assert_eq!([-2, -1, 0, 1, 2, 3].map(|n| Signed::from_integer(n).value()), [1, -1, 0, 1, -1, 0]);
    assert_eq!([-1, 2, i64::MIN].map(|n| Z2::from_integer(n).value()), [1, 0, 0]);
}

#[test]
fn integers_grow_past_any_width() {
    let square = |z: Z| z.clone() * z;
    let huge = square(square(Z::from(i64::MIN)));
    assert_eq!(huge.to_f64(), 2f64.powi(252));
    assert_eq!((huge.clone() + Z::from(1) - huge).to_i64(), Some(1));
}

#[test]
fn chains_add_scale_and_store_no_zeros() {
    let plane = arrange([Shape::grid([2, 2]).unwrap()]).over::<Z>();
    let chain =
        |terms: &[(usize, i64)]| plane.chain(1, terms.iter().map(|&(cell, n)| (cell, Z::from(n)))).unwrap();
    assert_eq!(chain(&[(3, 1), (0, 2), (3, -1)]), chain(&[(0, 2)]));
    assert_eq!((&chain(&[(0, 2), (5, 1)]) - &chain(&[(5, 1), (7, 4)])).unwrap(), chain(&[(0, 2), (7, -4)]));
    assert_eq!(&chain(&[(0, 2)]) * Z::from(-3), chain(&[(0, -6)]));
    assert_eq!((&chain(&[(0, 2)]) * Z::from(0)).as_vector().nnz(), 0);
}

#[test]
fn the_boundary_of_all_the_cells_is_minus_that_of_the_outer_cell() {
    let space = arrange([Shape::grid([2, 1, 2]).unwrap()]);
    let all = space.chain(3, (0..4).map(|cell| (cell, Signed::ONE))).unwrap();
    assert_eq!(space.boundary_of(&all).unwrap(), -&space.outer_cell());
}

#[test]
fn chains_that_do_not_fit_are_refused() {
    let [plane, twin] = [0, 1].map(|_| arrange([Shape::grid([1, 1]).unwrap()]));
    let [vertex, edge] = [0, 1].map(|p| plane.chain(p, [(0, Signed::ONE)]).unwrap());
    assert!(matches!(&vertex + &edge, Err(AlgebraError::WrongDegree { expected: 0, found: 1, .. })));
    assert_eq!(twin.boundary_of(&edge), Err(AlgebraError::DifferentComplexes));
    assert_eq!(plane.boundary_of(&vertex), Err(AlgebraError::BelowDegreeZero));
    let past_the_end = plane.chain(1, [(4, Signed::ONE)]).unwrap_err();
    assert_eq!(past_the_end.to_string(), "there is no 1-cell 4: the complex has 4");
}

#[test]
fn operators_are_compressed_columns_and_zero_beyond_the_ends() {
    let plane = arrange([Shape::grid([1, 1]).unwrap()]);
    assert_eq!(
        [0, 1, 2, 3, 4, usize::MAX].map(|p| plane.boundary(p).shape()),
        [(0, 4), (4, 4), (4, 1), (1, 0), (0, 0), (0, 0)]
    );
    assert_eq!([0, 1, 2, usize::MAX].map(|p| plane.coboundary(p).shape()), [(4, 4), (1, 4), (0, 1), (0, 0)]);
    assert!((0..4).all(|p| plane.boundary(p).is_csc() && plane.coboundary(p).is_csc()));
}

#[test]
fn orientation_survives_a_trip_through_z2() {
    let space = arrange([Shape::grid([2, 1, 1]).unwrap()]);
    assert_identical(&space.over::<Z2>().over(), &space);
}
