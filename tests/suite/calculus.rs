//! The geometry of cells, integrals, and the differential operators.

use approx::assert_abs_diff_eq;
use cochain::nalgebra::{Matrix3, Point, Point3, SVector, Translation3, Vector3};
use cochain::{Arrangement, CalculusError, Cochain, Shape, Z};

use crate::support::*;

#[track_caller]
fn assert_close(a: &Cochain<f64>, b: &Cochain<f64>) {
    assert!(largest((a - b).unwrap().values()) <= 1e-11 * largest(b.values()));
}

#[test]
fn a_concave_cell_and_its_faces_have_their_measures_and_centroids() {
    let ell = arrange([prism(&[&[[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [1.0, 1.0], [1.0, 4.0], [0.0, 4.0]]])]);
    assert_eq!([0, 1, 2, 3].map(|p| ell.measure(p).values().iter().sum::<f64>()), [12.0, 38.0, 30.0, 7.0]);
    assert_abs_diff_eq!(ell.centroids(3)[0], Point3::new(19.0 / 14.0, 19.0 / 14.0, 0.5), epsilon = 1e-14);
    let floor = ell.centroids(2).iter().position(|centre| centre.z == 0.0).unwrap();
    assert_abs_diff_eq!(ell.centroids(2)[floor], Point3::new(19.0 / 14.0, 19.0 / 14.0, 0.0), epsilon = 1e-14);
    let sign = f64::from(ell.boundary(3).get(floor, 0).unwrap().value());
    assert_eq!(
        (ell.normals()[floor] * sign, &ell.blades(2)[floor]),
        (-Vector3::z(), &vec![-7.0 * sign, 0.0, 0.0])
    );
    assert_eq!(ell.blades(1)[0], [0.0, 0.0, 1.0]);
    assert!(ell.measure(4).values().is_empty());
}

#[test]
fn a_hollow_box_far_from_the_origin_has_its_inertia() {
    let far = Translation3::new(1e6, 0.0, 0.0);
    let space = arrange(
        [Shape::cuboid([-1.0, -2.0, -3.0], [1.0, 2.0, 3.0]), Shape::cuboid([-0.5; 3], [0.5; 3])]
            .map(|s| s.transformed(&far)),
    )
    .over();
    let inertia = space.inertia(&space.chain(3, [(0, 2.0)]).unwrap()).unwrap();
    assert_abs_diff_eq!(inertia.mass(), 94.0, epsilon = 1e-9);
    assert_abs_diff_eq!(inertia.centre(), Point3::new(1e6, 0.0, 0.0), epsilon = 1e-8);
    let solid = Vector3::new(16.0 + 36.0, 4.0 + 36.0, 4.0 + 16.0) * 96.0 / 12.0;
    assert_abs_diff_eq!(
        inertia.tensor(),
        Matrix3::from_diagonal(&solid.add_scalar(-2.0 / 6.0)),
        epsilon = 1e-6
    );
    assert_eq!(space.inertia(&space.chain(3, []).unwrap()), Err(CalculusError::NoMass));
}

#[test]
fn cubics_are_integrated_exactly_over_cells_with_holes() {
    let plane = arrange([Shape::cuboid([0.0; 2], [3.0; 2]), Shape::cuboid([1.0; 2], [2.0; 2])]);
    let inner = 7.0 / 3.0 * 1.5;
    assert_abs_diff_eq!(
        plane.integrate(2, |p| p.x * p.x * p.y).values(),
        &[9.0 * 4.5 - inner, inner][..],
        epsilon = 1e-12
    );
    assert_abs_diff_eq!(plane.integrate(1, |p| p.y.powi(3)).values()[0], 81.0 / 4.0, epsilon = 1e-12);
}

#[test]
fn differentiating_twice_gives_zero_and_stokes_theorem_holds_exactly() {
    fn check<const D: usize>(space: &Arrangement<D, f64>) {
        let space = space.over::<Z>();
        let arbitrary = |i: usize| Z::from((i * i * 7919 % 101) as i64 - 50);
        for p in 0..D {
            let cochain = space.cochain(p, (0..space.count(p)).map(arbitrary)).unwrap();
            let derivative = space.coboundary_of(&cochain).unwrap();
            assert!(!derivative.is_zero() && space.coboundary_of(&derivative).unwrap().is_zero());
            let chain =
                space.chain(p + 1, (0..space.count(p + 1)).map(|cell| (cell, arbitrary(cell + 3)))).unwrap();
            assert_eq!(derivative.on(&chain), cochain.on(&space.boundary_of(&chain).unwrap()));
            assert!(p != 0 || space.curl(&space.grad(&cochain).unwrap()).unwrap().is_zero());
            assert!((D, p) != (3, 1) || space.div(&space.curl(&cochain).unwrap()).unwrap().is_zero());
        }
    }
    on_jumbles!(check);
}

#[test]
fn integrating_commutes_with_differentiating() {
    fn check<const D: usize>(space: &Arrangement<D, f64>) {
        // The cube of a linear function, times a constant on each set of axes.
        let slope = SVector::<f64, D>::from_fn(|axis, _| 0.3 + axis as f64);
        let (value, rate) = (
            |p: Point<f64, D>| slope.dot(&p.coords).powi(3),
            |p: Point<f64, D>| 3.0 * slope.dot(&p.coords).powi(2),
        );
        let weight = |axes: &[usize]| axes.iter().map(|&axis| (axis * axis) as f64 - 0.7).product::<f64>();
        for p in 0..D {
            let derivative = |at, axes: &[usize]| {
                let term = |i: usize| {
                    [1.0, -1.0][i % 2] * slope[axes[i]] * weight(&[&axes[..i], &axes[i + 1..]].concat())
                };
                rate(at) * (0..=p).map(term).sum::<f64>()
            };
            let form = space.integrate_form(p, |at, axes| value(at) * weight(axes));
            assert_close(&space.coboundary_of(&form).unwrap(), &space.integrate_form(p + 1, derivative));
        }
        assert_close(&space.grad(&space.sample(value)).unwrap(), &space.circulation(|p| slope * rate(p)));
        assert_close(
            &space.div(&space.flux(|p| slope * value(p))).unwrap(),
            &space.integrate(D, |p| slope.norm_squared() * rate(p)),
        );
    }
    on_jumbles!(check);
    let space = jumble::<3>(9);
    let curl =
        space.curl(&space.circulation(|p| Vector3::new(p.y * p.z, p.x * p.x, p.x * p.y * p.y))).unwrap();
    assert_close(&curl, &space.flux(|p| Vector3::new(2.0 * p.x * p.y, p.y - p.y * p.y, 2.0 * p.x - p.z)));
}

#[test]
fn a_constant_field_is_recovered_in_every_cell() {
    fn check<const D: usize>(space: &Arrangement<D, f64>) {
        let field = SVector::<f64, D>::from_fn(|axis, _| 1.5 - axis as f64);
        let along = space.vectors_from_circulation(&space.circulation(|_| field)).unwrap();
        let through = space.vectors_from_flux(&space.flux(|_| field)).unwrap();
        assert_eq!([along.len(), through.len()], [space.count(D); 2]);
        assert!(along.iter().chain(&through).all(|found| (found - field).norm() < 1e-9));
    }
    on_jumbles!(check);
}
