//! Cup products, quotients and dual complexes.

use cochain::nalgebra::{Point3, Vector2, Vector3};
use cochain::*;
use proptest::prelude::*;

use crate::homology::{glued_square, projective_plane};
use crate::support::*;

fn assert_leibniz<R: Ring>(complex: &ChainComplex<R>, seed: u64) {
    let mut next = uniform(seed);
    let mut random = |p: usize| {
        complex.cochain(p, (0..complex.count(p)).map(|_| R::from_integer((9.0 * next()) as i64))).unwrap()
    };
    let (d, cup) =
        (|a: &Cochain<R>| complex.coboundary_of(a).unwrap(), |a: &_, b: &_| complex.cup(a, b).unwrap());
    for (p, q) in (0..complex.dimension()).flat_map(|sum| (0..=sum).map(move |p| (p, sum - p))) {
        let (a, b, sign) = (random(p), random(q), R::from_integer(1 - 2 * (p as i64 % 2)));
        assert_eq!(d(&cup(&a, &b)), (cup(&d(&a), &b) + cup(&a, &d(&b)) * sign).unwrap());
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn the_cup_product_obeys_the_rule_of_leibniz_on_any_balls(seed: u64) {
        let cells = Domain::from(&jumble::<3>(seed)).subdivided(f64::INFINITY).unwrap();
        assert_leibniz(&cells.over::<i64>().unwrap(), seed);
        assert_leibniz(&cells.over::<Zn<6>>().unwrap(), seed);
        assert_leibniz(&Domain::from(&jumble::<2>(seed)).subdivided(f64::INFINITY).unwrap().over::<Z2>().unwrap(), seed);
        assert_leibniz(&arrange([Shape::cross_polytope([0.0; 4], 1.0)]).over::<Z>(), seed);
    }
}

#[test]
fn on_a_simplex_the_cup_product_is_the_front_face_by_the_back() {
    let simplex = ChainComplex::<i64>::from_simplices([[0, 1, 2, 3]]).unwrap();
    let (edges, faces) =
        (simplex.cochain(1, [2, 3, 5, 7, 11, 13]).unwrap(), simplex.cochain(2, [17, 19, 23, 29]).unwrap());
    assert_eq!(simplex.cup(&edges, &faces).unwrap().values(), [2 * 29]);
    assert_eq!(simplex.cup(&faces, &edges).unwrap().values(), [17 * 13]);
    assert_eq!(simplex.cup(&edges, &edges).unwrap().values(), [2 * 7, 2 * 11, 3 * 13, 7 * 13]);
}

#[test]
fn a_cell_that_is_no_ball_is_named() {
    let plane = arrange([cube::<2>(0.0, 3.0), cube(1.0, 2.0)]).over::<Z>();
    let a = plane.cochain(1, vec![Z::from(1); 8]).unwrap();
    assert!(matches!(plane.cup(&a, &a), Err(AlgebraError::NotABall { degree: 2, cell: 0, .. })));

    let square = arrange([cube::<2>(0.0, 1.0)]).over::<Z>();
    let torus = square.quotient(&[Gluing::new([(0, 2), (1, 3)]), Gluing::new([(0, 1), (2, 3)])]).unwrap();
    assert_eq!((torus.counts(), torus.homology().betti()), (vec![1, 2, 1], vec![1, 2, 1]));
    let a = &torus.cohomology().cocycles(1)[0];
    assert!(matches!(torus.cup(a, a), Err(AlgebraError::NotABall { degree: 1, cell: 0, .. })));
}

#[test]
fn a_turned_box_in_f32_is_glued_into_a_three_torus() {
    let grid = changed(&Shape::grid([3, 2, 2]).unwrap(), |at| {
        (turn() * Point3::from(at)).map(|x| f64::from(x as f32)).into()
    });
    let cells = Domain::from(&arrange_with([grid], &Options::new().auto_tolerance()));
    let gluing = |axis: usize| {
        let side = cells.facets_where(|p| (turn().inverse() * p)[axis] < 0.5);
        cells.gluing(&side, |p| p + turn() * Vector3::ith(axis, [3.0, 2.0, 2.0][axis])).unwrap()
    };
    let boxed = cells.over::<Z>().unwrap();
    let torus = boxed.quotient(&[0, 1, 2].map(gluing)).unwrap();
    assert_eq!((torus.counts(), torus.homology().betti()), (vec![12, 36, 36, 12], vec![1, 3, 3, 1]));
    for p in 1..=3 {
        let [below, own] = [p - 1, p].map(|q| torus.chain_map(q).unwrap().map(Z::to_f64));
        assert_eq!(
            (&below * cells.boundary(p)).to_dense(),
            (&torus.boundary(p).map(Z::to_f64) * &own).to_dense()
        );
    }
    let [a, b, c] = &torus.cohomology().cocycles(1)[..] else { panic!() };
    let volume = torus.cup(&torus.cup(a, b).unwrap(), c).unwrap();
    let whole = boxed.chain(3, (0..12).map(|cell| (cell, Z::from(1)))).unwrap();
    assert_eq!(volume.on(&torus.push_forward(&whole).unwrap()).unwrap().canonical(), Z::from(1));
    assert!(boxed.coboundary_of(&torus.pull_back(a).unwrap()).unwrap().is_zero());
    assert_eq!(torus.dual().unwrap().boundary(2), torus.coboundary(1));
}

#[test]
fn facets_without_a_match_are_named() {
    let plane = arrange([Shape::grid([2, 2]).unwrap(), Shape::cuboid([1.5, 0.5], [2.0, 1.0])]);
    let left = Domain::from(&plane).facets_where(|p| p.x == 0.0);
    let error = plane.quotient(&[plane.gluing(&left, |p| p + Vector2::new(2.0, 0.0)).unwrap()]).unwrap_err();
    assert_eq!(error.to_string(), "in gluing 0, 1-cell 0 has no match");
    let error = plane.quotient(&[plane.gluing(&left, |p| p * f64::NAN).unwrap()]).unwrap_err();
    assert!(matches!(error, AlgebraError::Unmatched { degree: 1, cells, .. } if cells.len() == 2));
}

#[test]
fn a_cell_is_not_glued_to_itself_by_a_turn() {
    let triangles = ChainComplex::<Z2>::from_simplices([[0, 1, 2], [3, 4, 5]]).unwrap();
    let [straight, turned] =
        [[3, 4, 5], [4, 5, 3]].map(|images| Gluing::new([0, 1, 2].into_iter().zip(images)));
    assert_eq!(triangles.quotient(std::slice::from_ref(&turned)).unwrap().counts(), [3, 3, 1]);
    assert!(matches!(triangles.quotient(&[straight, turned]), Err(AlgebraError::BadCell { degree: 2, .. })));
    assert!(matches!(
        triangles.quotient(&[Gluing::new([(0, 1), (1, 0)])]),
        Err(AlgebraError::BadCell { degree: 1, .. })
    ));
    assert!(matches!(triangles.quotient(&[Gluing::new([(0, 9)])]), Err(AlgebraError::NoSuchCell { .. })));
}

#[test]
fn the_dual_cells_fill_the_same_manifold() {
    let moebius = projective_plane().into_iter().filter(|triangle| triangle[0] != 5).collect();
    for triangles in [glued_square(4, false), glued_square(4, true), projective_plane(), moebius] {
        let surface = ChainComplex::<Z>::from_simplices(triangles).unwrap();
        let [own, dual] = [surface.homology(), surface.dual().unwrap().homology()];
        assert_eq!((own.betti(), own.torsion(1)), (dual.betti(), dual.torsion(1)));
    }
    let dual = arrange([Shape::grid([2, 2, 2]).unwrap()]).dual().unwrap();
    assert_eq!(
        (dual.counts(), dual.homology().betti()),
        (vec![8 + 24, 36 + 48, 54 + 26, 27], vec![1, 0, 0, 0])
    );
    for (triangles, degree) in [(vec![[0, 1, 2], [0, 3, 4]], 0), (vec![[0, 1, 2], [0, 1, 3], [0, 1, 4]], 1)] {
        let error = ChainComplex::<Z>::from_simplices(triangles).unwrap().dual().unwrap_err();
        assert!(
            matches!(error, AlgebraError::NotAManifold { degree: found, cell: 0, .. } if found == degree)
        );
    }
}
