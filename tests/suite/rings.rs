//! Each ring, in homology, in cohomology and between domains.

use cochain::dashu_int::IBig;
use cochain::dashu_ratio::RBig;
use cochain::nalgebra::{Complex, Vector2};
use cochain::num_traits::Zero;
use cochain::*;
use proptest::prelude::*;

use crate::homology::{glued_square, projective_plane};
use crate::support::*;

fn dense<R: Ring>(rows: &[&[R]]) -> Operator<R> {
    let mut matrix = Operator::zero((rows.len(), rows[0].len()));
    for (i, row) in rows.iter().enumerate() {
        row.iter().enumerate().for_each(|(j, x)| matrix.insert(i, j, x.clone()));
    }
    matrix
}

#[test]
fn a_klein_bottle_has_its_ranks_in_every_ring() {
    fn ranks<R: Homological>() -> Vec<usize> {
        let bottle = ChainComplex::<R>::from_simplices(glued_square(4, true)).unwrap();
        assert_eq!(bottle.homology().betti(), bottle.cohomology().betti());
        bottle.homology().betti()
    }
    let one_sided =
        [ranks::<i64>, ranks::<IBig>, ranks::<RBig>, ranks::<Complex<f64>>, ranks::<Zn<7>>, ranks::<Zn<9>>];
    assert!(one_sided.iter().all(|ranks| ranks() == [1, 1, 0]));
    assert_eq!(ranks::<Zn<4_294_967_291>>(), [1, 1, 0]);
    assert_eq!(ranks::<Zn<2>>(), [1, 2, 1]);
}

#[test]
fn a_modulus_that_is_no_prime_leaves_torsion() {
    let plane = ChainComplex::<Zn<4>>::from_simplices(projective_plane()).unwrap();
    let (homology, two) = (plane.homology(), vec![Zn::new(2)]);
    assert_eq!(
        (homology.betti(), homology.torsion(1), homology.torsion(2)),
        (vec![1, 0, 0], two.clone(), two.clone())
    );
    let twice_the_whole = &homology.torsion_cycles(2)[0];
    assert!(twice_the_whole.terms().count() == 10 && plane.boundary_of(twice_the_whole).unwrap().is_zero());

    // This is the image of no complex of integers.
    let doubling = ChainComplex::from_boundaries([dense(&[&two]), dense(&[&two])]).unwrap().homology();
    assert_eq!([0, 1, 2].map(|p| doubling.torsion(p).len()), [1, 0, 1]);
}

#[test]
fn overflow_never_reaches_homology() {
    let big = 1i64 << 32;
    let torsion =
        ChainComplex::from_boundaries([dense(&[&[big + 1, 0], &[0, big]])]).unwrap().homology().torsion(0);
    assert_eq!(torsion, [Z::from(big + 1) * Z::from(big)]);
    assert!(ChainComplex::from_boundaries([dense(&[&[big]]), dense(&[&[big]])]).is_err());
    let wide = ChainComplex::from_boundaries([dense(&[&torsion])]).unwrap();
    assert!(matches!(wide.over::<i64>(), Err(AlgebraError::BadCell { degree: 1, cell: 0, .. })));
}

#[test]
fn a_boundary_of_a_boundary_that_only_rounds_to_zero_is_refused() {
    assert!(ChainComplex::from_boundaries([dense(&[&[1e-200]]), dense(&[&[1e-200]])]).is_err());
    assert!(ChainComplex::from_boundaries([dense(&[&[3.0, 1.0]]), dense(&[&[1.0 / 3.0], &[-1.0]])]).is_err());
}

#[test]
fn a_phase_round_a_circle_takes_away_its_homology() {
    let circle = |phase: Complex<f64>| {
        let one = Complex::new(1.0, 0.0);
        ChainComplex::from_boundaries([dense(&[&[-one, phase], &[one, -one]])]).unwrap().homology().betti()
    };
    assert_eq!([circle(Complex::new(1.0, 0.0)), circle(Complex::new(1.0, 1e-300))], [[1, 1], [0, 0]]);
}

#[test]
fn a_solid_ring_relative_to_its_skin_has_the_dual_ranks() {
    let space = arrange([Shape::torus([0.0; 3], 2.0, 1.0, [6, 4]).unwrap()]);
    let ring = Domain::from(&space).subdivided(f64::INFINITY).unwrap();
    let (cells, skin) = (ring.over::<Z>().unwrap(), ring.border());
    assert_eq!(cells.relative_homology([&skin]).unwrap().betti(), [0, 0, 1, 1]);
    let cocycle = &cells.relative_cohomology([&skin]).unwrap().cocycles(2)[0];
    assert!(skin.terms().all(|(facet, _)| cocycle.values()[facet].is_zero()));
    // The class of a disc across the ring meets that of its core once.
    let product = cells.cup(&cells.cohomology().cocycles(1)[0], cocycle).unwrap();
    assert_eq!(product.values().iter().cloned().sum::<Z>().canonical(), Z::from(1));
    assert_eq!(space.relative_homology([&skin]).unwrap_err(), AlgebraError::DifferentComplexes);
}

#[test]
fn the_homology_of_the_space_sees_through_holes_and_tips() {
    let tip = |x: f64| Shape::simplex([[x, 1.0, 4.0], [0.0, 0.0, 5.0], [4.0, 0.0, 5.0], [2.0, 3.0, 5.5]]);
    let space = arrange([cube(0.0, 4.0), cube(1.0, 2.0), tip(1.0), tip(3.0)]);
    assert_eq!(space.cell_with_a_hole().map(|_| ()), Some(()));
    let whole = space.homology_of_space().unwrap();
    assert_eq!(whole.betti(), [1, 1, 0, 0]);
    assert!(whole.cells().over().unwrap().boundary_of(&whole.cycles(1)[0]).unwrap().is_zero());
    let shell = space.solid(&space.chain(3, [(0, Ring::from_integer(1))]).unwrap()).unwrap();
    assert_eq!(shell.homology_of_space().unwrap().betti(), [1, 0, 1, 0]);

    let tube = Shape::new(
        cube::<3>(0.0, 1.0).vertices().to_vec(),
        [[0, 1, 3, 2], [2, 3, 7, 6], [6, 7, 5, 4], [4, 5, 1, 0]],
    );
    let tube = arrange_with([tube.unwrap()], &Options::new().keep_dangling(true));
    assert_eq!(tube.homology_of_space().unwrap().betti(), [1, 1, 0, 0]);
    assert_eq!(arrange::<2>([]).homology_of_space().unwrap().betti(), [0, 0, 0]);
}

#[test]
fn chains_and_cochains_of_any_ring_move_between_domains() {
    let plane = arrange([Shape::grid([3, 2]).unwrap()]).over::<Zn<5>>();
    let some = plane.chain(2, [(0, Zn::new(2)), (1, Zn::new(3))]).unwrap();
    let part = plane.domain(&some).unwrap();
    let fine = part.subdivided(0.5).unwrap();
    let labels = plane.sample(|p| Zn::<5>::new((p.x + 2.0 * p.y) as i64));
    assert_eq!(part.restrict_over(&labels).unwrap(), part.sample(|p| Zn::new((p.x + 2.0 * p.y) as i64)));
    assert_eq!(fine.restrict_over(&labels), Err(CalculusError::NeedsReals));
    assert_eq!(
        fine.inherit_over(&some).unwrap().terms().map(|(_, x)| x.value()).filter(|&x| x == 2).count(),
        4
    );
    let ones = fine.over::<i64>().unwrap().cochain(2, [1; 8]).unwrap();
    assert_eq!(fine.extend_over(&ones, &plane).unwrap().values(), [4, 4, 0, 0, 0, 0]);

    let field = Vector2::new(Complex::new(1.0, 2.0), Complex::new(0.0, -1.0));
    let circulation = fine.restrict_over(&plane.complex_circulation(|_| field)).unwrap();
    let [Some(inside), None] = &fine.evaluate_over(&circulation, [[0.3, 0.4], [9.0, 9.0]]).unwrap()[..]
    else {
        panic!()
    };
    assert!((0..2).all(|axis| (inside[axis] - field[axis]).norm_sqr() < 1e-24));
}

#[test]
fn a_section_takes_a_complex_field() {
    let space = arrange([Shape::grid([2, 2, 2]).unwrap()]);
    let cut = space.section::<2>([0.0, 0.0, 1.0], 0.7).unwrap();
    let [re, im] = [1.0, -3.0].map(|slope| space.sample(|p| slope * p.x + p.z));
    let both = space.sample(|p| Complex::new(p.x + p.z, -3.0 * p.x + p.z));
    let parts = [re, im].map(|part| cut.restrict(&part).unwrap());
    let expected = parts[0].values().iter().zip(parts[1].values()).map(|(&re, &im)| Complex::new(re, im));
    assert_eq!(cut.restrict_over(&both).unwrap().values(), Vec::from_iter(expected));
    assert_eq!(cut.restrict_over(&space.sample(|_| 1_i64)), Err(CalculusError::NeedsReals));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn cohomology_follows_from_homology(simplices in prop::collection::vec(prop::sample::subsequence(Vec::from_iter(0..8usize), 2..5), 0..8)) {
        let complex = ChainComplex::<Z>::from_simplices(simplices.into_iter().chain(projective_plane().into_iter().map(Vec::from))).unwrap();
        let (homology, cohomology) = (complex.homology(), complex.cohomology());
        let modulo_6 = complex.over::<Zn<6>>().unwrap().homology();
        for p in 0..=complex.dimension() {
            prop_assert_eq!(cohomology.torsion(p + 1), homology.torsion(p));
            let (cycles, cocycles) = (homology.cycles(p), cohomology.cocycles(p));
            prop_assert!(cocycles.iter().chain(&cohomology.torsion_cocycles(p)).all(|it| complex.coboundary_of(it).unwrap().is_zero()));
            let pairings = nalgebra::DMatrix::from_fn(cycles.len(), cocycles.len(), |i, j| cocycles[j].on(&cycles[i]).unwrap().to_f64());
            prop_assert_eq!(pairings.determinant().abs().round(), 1.0);
            prop_assert_eq!(modulo_6.betti()[p], cycles.len());
            prop_assert_eq!(modulo_6.torsion(p).len(), homology.torsion(p).len() + cohomology.torsion(p).len());
        }
    }
}

#[test]
fn the_calls_for_real_values_still_tell_the_compiler_their_ring() {
    let mut model = cochain::Model::new();
    let square = model.add(cochain::Shape::cuboid([0.0; 2], [1.0; 2]));
    let plane = cochain::Arrangement::<2, Z>::new(&model).unwrap();
    let (cells, ones) = (plane.select(square).unwrap(), plane.sample(|_| Z::from(1)));
    let whole = cochain::Domain::from(&plane);
    assert_eq!(whole.inherit(&cells.over()).unwrap().terms().count(), 1);
    assert_eq!(whole.restrict(&ones.over()).unwrap().values(), [1.0; 4]);
    assert!(whole.evaluate(&ones.over(), [[0.5; 2]]).unwrap()[0].is_some());
}
