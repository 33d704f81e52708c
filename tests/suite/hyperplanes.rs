//! Whole hyperplanes, their sign vectors, and clipping them.

use std::collections::BTreeSet;

use cochain::dashu_ratio::RBig;
use cochain::nalgebra::SMatrix;
use cochain::{Error, Hyperplanes, Model, Options, Shape};

use crate::support::*;

fn choose(n: usize, k: usize) -> usize {
    (0..k).fold(1, |ways, i| ways * n.saturating_sub(i) / (i + 1))
}

fn random_rows(dimension: usize, count: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut number = uniform(seed);
    (0..count).map(|_| (0..=dimension).map(|_| number()).collect()).collect()
}

/// The bounded cells of hyperplanes in general position, by Buck.
fn bounded(dimension: usize, n: usize) -> Vec<usize> {
    (0..=dimension).map(|k| choose(n, dimension - k) * choose(n + k - dimension - 1, k)).collect()
}

#[test]
fn random_hyperplanes_have_the_cells_of_general_position() {
    fn check<const D: usize>(n: usize) {
        for seed in 0..3 {
            let hyperplanes = Hyperplanes::<D>::new(random_rows(D, n, seed)).unwrap();
            let whole = arrange([hyperplanes.whole()]);
            assert_eq!((whole.counts(), whole.report().tolerance()), (bounded(D, n), 0.0));
            assert!((0..=D).all(|p| !whole.unbounded(p).unwrap().contains(&true)));

            let framed = arrange([hyperplanes.framed()]);
            assert_eq!(framed.count(D), (0..=D).map(|k| choose(n, k)).sum::<usize>());
            let finite = |p| framed.unbounded(p).unwrap().iter().filter(|&&is| !is).count();
            assert_eq!(Vec::from_iter((0..=D).map(finite)), whole.counts());
        }
    }
    check::<2>(12);
    check::<3>(8);
    check::<4>(6);
}

#[test]
fn six_hyperplanes_in_five_dimensions_bound_one_simplex() {
    assert_eq!(
        arrange([Hyperplanes::<5>::new(random_rows(5, 6, 0)).unwrap().whole()]).counts(),
        [6, 15, 20, 15, 6, 1]
    );
}

#[test]
fn every_cell_has_the_signs_of_its_middle() {
    fn check<const D: usize>(rows: &[Vec<f64>]) {
        let space = arrange([Hyperplanes::<D>::new(rows.to_vec()).unwrap().framed()]);
        for p in 0..=D {
            let signs = space.sign_vectors(p).unwrap();
            for (cell, signs) in signs.iter().enumerate() {
                let corners = space.incident(p, [cell], 0).unwrap();
                let corners = corners.indices().iter().map(|&i| space.exact_vertex(i as usize).unwrap());
                let corners = Vec::from_iter(corners);
                let sign = |row: &Vec<f64>| {
                    let row = Vec::from_iter(row.iter().map(|&x| RBig::try_from(x).unwrap()));
                    let height = |at: &[RBig; D]| (0..D).fold(-&row[D], |sum, a| sum + &row[a] * &at[a]);
                    corners.iter().fold(RBig::ZERO, |sum, at| sum + height(at)).cmp(&RBig::ZERO) as i8
                };
                assert_eq!(signs, &Vec::from_iter(rows.iter().map(sign)));
            }
            assert!(p < D || BTreeSet::from_iter(&signs).len() == signs.len());
        }
        assert!(space.sign_vectors(D + 1).is_err() && space.unbounded(D + 1).is_err());
    }
    let small = |rows: Vec<Vec<f64>>| {
        let rows = rows.into_iter().map(|row| Vec::from_iter(row.iter().map(|x| (2.0 * x).round())));
        Vec::from_iter(rows.filter(|row| row[..row.len() - 1].iter().any(|&x| x != 0.0)))
    };
    for seed in 0..2 {
        check::<2>(&random_rows(2, 6, seed));
        check::<2>(&small(random_rows(2, 12, seed)));
        check::<3>(&small(random_rows(3, 7, seed)));
        check::<4>(&small(random_rows(4, 4, seed)));
    }
}

#[test]
fn the_resonance_arrangement_keeps_its_chambers_under_a_shear() {
    fn chambers<const D: usize>() -> usize {
        let rows = (1..1 << D).map(|bits| (0..=D).map(move |axis| bits >> axis & 1));
        let mut number = uniform(0);
        let shear = SMatrix::<f64, D, D>::from_fn(|_, _| (9.0 * number()).round());
        arrange([Hyperplanes::<D>::new(rows).unwrap().framed().transformed(&shear)]).count(D)
    }
    assert_eq!([chambers::<2>(), chambers::<3>(), chambers::<4>()], [6, 32, 370]);
}

#[test]
fn normals_that_do_not_span_space_have_chambers_too() {
    let count = |rows: &[[i32; 4]]| {
        let hyperplanes = Hyperplanes::<3>::new(rows.to_vec()).unwrap();
        assert_eq!(arrange([hyperplanes.whole()]).counts(), [0; 4]);
        let framed = arrange([hyperplanes.framed()]);
        assert!(!framed.unbounded(3).unwrap().contains(&false));
        framed.count(3)
    };
    assert_eq!(count(&[]), 1);
    assert_eq!(count(&[[1, 2, 3, 4], [-2, -4, -6, -8]]), 2);
    assert_eq!(count(&[[1, 2, 3, 4], [1, 2, 3, 50]]), 3);
    assert_eq!(count(&[[1, -1, 0, 0], [0, 1, -1, 0], [1, 0, -1, 7]]), 7);
}

#[test]
fn coefficients_are_literal_unless_a_tolerance_is_given() {
    let third = RBig::from(1) / RBig::from(3);
    let rows = [[1, 0, 1], [0, 1, 2], [1, 1, 3]];
    let exact = rows.map(|[a, b, c]| [RBig::from(a), RBig::from(b), RBig::from(c) * &third]);
    assert_eq!(arrange([Hyperplanes::<2>::new(exact).unwrap().framed()]).count(2), 6);

    let tenths = Hyperplanes::<2>::new([[1.0, 0.0, 0.1], [0.0, 1.0, 0.2], [1.0, 1.0, 0.3]]).unwrap();
    assert_eq!(arrange([tenths.framed()]).count(2), 7);
    assert_eq!(arrange_with([tenths.framed()], &Options::new().tolerance(1e-9)).count(2), 6);
}

#[test]
fn whole_hyperplanes_cut_other_shapes() {
    let planes = Hyperplanes::<3>::new([[3, 0, 0, 1], [0, 3, 0, 1]]).unwrap();
    assert_measures(&arrange([cube(0.0, 1.0), planes.whole()]), &[1.0, 2.0, 2.0, 4.0].map(|x| x / 9.0));
}

#[test]
fn a_bad_row_is_named() {
    let fault = |rows: &[&[f64]]| match Hyperplanes::<2>::new(rows.iter().map(|row| row.to_vec())) {
        Err(error @ Error::Hyperplane { row: 1, .. }) => error.to_string(),
        other => panic!("{other:?}"),
    };
    let good = &[1.0, 0.0, 0.0][..];
    assert!(fault(&[good, &[0.0, -0.0, 1.0]]).contains("normal is zero"));
    assert!(fault(&[good, &[1.0, f64::NAN, 1.0]]).contains("entry 1"));
    assert!(fault(&[good, &[1.0, 1.0, f64::INFINITY]]).contains("entry 2"));
    assert!(fault(&[good, &[1.0, 1.0]]).contains("2 numbers"));

    let far = Hyperplanes::<2>::new([[0.0, 1.0, 0.0], [1e-200, 1.0, 1.0]]).unwrap();
    let error = Space::new(&Model::from_iter([far.whole()])).unwrap_err();
    assert!(error.to_string().contains("hyperplane 1"), "{error}");
}

#[test]
fn too_many_cells_are_refused_before_any_is_made() {
    let hyperplanes = Hyperplanes::<4>::new(random_rows(4, 2000, 0)).unwrap();
    assert_eq!(Space::new(&Model::from_iter([hyperplanes.whole()])).unwrap_err(), Error::TooLarge("cells"));
}

#[test]
fn a_hyperplane_that_is_clipped_to_a_cell_cuts_it_alone() {
    fn check<const D: usize>() {
        let mut model = Model::from_iter([Shape::cross_polytope([0.0; D], 1.0)]);
        let mut number = uniform(1);
        let mut space = arrange_with(model.shapes().to_vec(), &literally());
        let volume = space.measures()[0];
        for step in 0..5 {
            let cell = step / 2;
            let corners = space.incident(D, [cell], 0).unwrap();
            let normal = [(); D].map(|()| number());
            let height = |&i: &u32| (0..D).map(|a| normal[a] * space.vertices()[i as usize][a]).sum::<f64>();
            let offset = corners.indices().iter().map(height).sum::<f64>() / corners.nnz() as f64;
            model.add(
                space.clip(&Hyperplanes::new([[&normal[..], &[offset]].concat()]).unwrap(), cell).unwrap(),
            );
            space = arrange_with(model.shapes().to_vec(), &literally());
            assert_eq!((space.count(D), space.report().dangling_facets()), (step + 2, 0));
        }
        approx::assert_relative_eq!(space.measures().iter().sum::<f64>(), volume, max_relative = 1e-9);
    }
    check::<2>();
    check::<3>();
    check::<4>();
}

#[test]
fn only_a_convex_polytope_clips() {
    let lines = Hyperplanes::<2>::new([[3, 0, 1], [1, 0, 0], [1, 0, 9]]).unwrap();
    let clipped = lines.within(&cube(0.0, 1.0)).unwrap();
    assert_eq!(clipped.facet_count(), 3);
    assert_measures(&arrange_with([cube(0.0, 1.0), clipped], &literally()), &[1.0 / 3.0, 2.0 / 3.0]);

    let dart = Shape::new([[0.0, 0.0], [2.0, 1.0], [0.0, 2.0], [1.0, 1.0]], [[0, 1], [1, 2], [2, 3], [3, 0]])
        .unwrap();
    assert_eq!(lines.within(&dart).unwrap_err(), Error::NotConvex);
    assert!(arrange([cube::<2>(0.0, 1.0)]).clip(&lines, 1).is_err());
}
