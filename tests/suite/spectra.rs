//! The Hodge Laplacian: its conditions, its modes, and solvers that are kept.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use cochain::nalgebra::{DMatrix, Matrix2, Matrix3, Point2, Point3, Vector2, Vector3};
use cochain::{CalculusError, Domain, Mode, Operator, Part, Shape};

use crate::domains::{arbitrary, assert_near};
use crate::support::*;

fn dense(matrix: &Operator<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(matrix.rows(), matrix.cols(), |i, j| matrix.get(i, j).copied().unwrap_or(0.0))
}

/// A square with a square hole, in cells of many shapes.
fn frame() -> Domain<2> {
    let plane = arrange([cube(0.0, 3.0), Shape::simplex([[1.0, 1.0], [2.0, 1.2], [1.3, 2.1]])]);
    plane
        .domain(&plane.select(plane.operands()[0] - plane.operands()[1]).unwrap())
        .unwrap()
        .subdivided(0.9)
        .unwrap()
}

/// The unit square in triangles.
fn triangles(across: usize) -> Domain<2> {
    let places = (0..(across + 1).pow(2))
        .map(|i| [i % (across + 1), i / (across + 1)].map(|step| step as f64 / across as f64));
    let halves = |cell: usize| {
        [[0, 1, across + 2], [0, across + 1, across + 2]].map(|half| half.map(|i| cell + cell / across + i))
    };
    Domain::from_simplices(places, (0..across * across).flat_map(halves)).unwrap()
}

#[test]
fn modes_are_those_of_the_dense_operator_in_every_degree() {
    let frame = frame();
    let metric = frame.metric();
    for (p, harmonic) in [(0, 1), (1, 1), (2, 0)] {
        let mass = dense(&metric.star(p).unwrap());
        let mut operator = dense(&metric.stiffness(p).unwrap());
        if p > 0 {
            let up = &mass * dense(frame.coboundary(p - 1));
            operator += &up * dense(&metric.star(p - 1).unwrap()).try_inverse().unwrap() * up.transpose();
        }
        let root = mass.cholesky().unwrap().l().try_inverse().unwrap();
        let expected = sorted((&root * operator * root.transpose()).symmetric_eigenvalues().iter().copied());
        for count in [1, 7, expected.len()] {
            let modes = metric.hodge(p).modes(count).unwrap();
            assert_relative_eq!(
                Vec::from_iter(modes.iter().map(Mode::value))[..],
                expected[..count],
                epsilon = 1e-9,
                max_relative = 1e-7
            );
            assert_eq!(modes.iter().filter(|mode| mode.part() == Part::Harmonic).count(), harmonic);
        }
        assert_eq!(metric.hodge(p).modes(9999).unwrap_err(), CalculusError::TooFewModes(expected.len()));
    }
}

#[test]
fn modes_that_share_an_eigenvalue_lie_each_in_one_part() {
    let square = Domain::from(&arrange([Shape::grid([6, 6]).unwrap()]));
    let metric = square.metric();
    for mode in metric.hodge(1).essential(&square.border()).modes(12).unwrap() {
        let curl = largest(square.curl(mode.cochain()).unwrap().values());
        assert_eq!(curl < 1e-6, mode.part() == Part::Exact);
        assert_relative_eq!(metric.inner(mode.cochain(), mode.cochain()).unwrap(), 1.0, epsilon = 1e-9);
    }
}

#[test]
fn a_curve_in_space_has_the_modes_of_a_string() {
    let helix = (0..=100).map(|i| f64::from(i) / 10.0).map(|t| [t.cos(), t.sin(), t]);
    let wire = Domain::<3>::from_simplices(helix, (0..100).map(|i| [i, i + 1])).unwrap();
    let length: f64 = wire.measure(1).values().iter().sum();
    for (n, mode) in (1..).zip(wire.metric().hodge(0).essential(&wire.border()).modes(3).unwrap()) {
        assert_relative_eq!(mode.value(), (f64::from(n) * PI / length).powi(2), max_relative = 1e-3);
    }
    let start = wire.facets_where(|p| p.z == 0.0);
    let u = wire
        .metric()
        .poisson()
        .robin_on(&start, 2.0, |_| 1.0)
        .neumann(|p, normal| p.z / 10.0 * normal.norm())
        .solve()
        .unwrap();
    assert_relative_eq!(u.values()[100], 1.5 + length, max_relative = 1e-9);
}

#[test]
fn a_linear_solution_meets_conditions_by_operand_in_a_tensor_material() {
    let space = jumble::<3>(4);
    let [block, peg, ..] = space.operands()[..] else { panic!() };
    let solid = space.domain(&space.select(block - peg).unwrap()).unwrap();
    let tensor = Matrix3::new(2.0, 0.5, 0.1, 0.5, 1.0, 0.0, 0.1, 0.0, 3.0);
    let slope = Vector3::new(1.0, -2.0, 0.5);
    let exact = |p: Point3<f64>| slope.dot(&p.coords);
    let metric = solid.metric().with_tensors(vec![tensor; solid.count(3)]).unwrap();
    let floor = solid.facets_where(|p| p.z == -1.0);
    let flow = tensor * slope;
    let inflow = |_, normal: Vector3<f64>| flow.dot(&normal);
    let others = (solid.facets_from(block).unwrap() - floor.clone()).unwrap();
    let problem =
        || metric.poisson().neumann_on(&others, inflow).robin_on(&floor, 4.0, |p| exact(p) - flow.z / 4.0);
    let pocket = solid.facets_from(peg).unwrap();
    assert_near(&problem().dirichlet_on(&pocket, exact).solve().unwrap(), &solid.sample(exact));
    assert_near(&problem().neumann_on(&pocket, inflow).solve().unwrap(), &solid.sample(exact));

    for cochain in [solid.circulation(|_| slope), solid.flux(|_| slope)] {
        assert_relative_eq!(
            metric.inner(&cochain, &cochain).unwrap(),
            124.75 * slope.dot(&flow),
            max_relative = 1e-9
        );
    }
    assert_eq!(
        solid.metric().with_tensors(vec![-tensor; solid.count(3)]).unwrap_err(),
        CalculusError::Coefficient(0)
    );
}

#[test]
fn the_short_way_on_simplices_gives_the_general_stiffness() {
    let mesh = triangles(3);
    let metric = mesh.metric().with_tensors(vec![Matrix2::new(2.0, 0.5, 0.5, 1.0); 18]).unwrap();
    let d = dense(mesh.coboundary(0));
    assert_relative_eq!(
        dense(&metric.stiffness(0).unwrap()),
        d.transpose() * dense(&metric.star(1).unwrap()) * d,
        epsilon = 1e-12
    );
}

#[test]
fn a_vector_poisson_problem_converges_with_essential_and_natural_data() {
    // Its divergence is 0 on the sides, and its curl is not.
    let field = |p: Point2<f64>| {
        Vector2::new(p.y * p.y * p.y, 0.0) + Vector2::new((PI * p.x).cos() * (PI * p.y).sin(), 0.0)
    };
    let source =
        |p: Point2<f64>| Vector2::new(-6.0 * p.y + 2.0 * PI * PI * (PI * p.x).cos() * (PI * p.y).sin(), 0.0);
    let error = |across: usize| {
        let mesh = triangles(across);
        let exact = mesh.circulation(field);
        let solver = mesh.metric().hodge(1).essential_values(&mesh.border(), &exact).solver().unwrap();
        let error = (solver.solve(&mesh.circulation(source)).unwrap() - exact).unwrap();
        mesh.metric().inner(&error, &error).unwrap().sqrt()
    };
    assert!(error(16) < 0.05 && error(8) / error(16) > 1.9, "{} {}", error(8), error(16));

    // A shear has no normal part on the top, where its derivative along the normal is 1.
    let square = Domain::from(&arrange([Shape::grid([4, 4]).unwrap()]));
    let shear = square.circulation(|p| Vector2::new(p.y, 0.0));
    let top = square.facets_where(|p| p.y == 4.0);
    let rest = (square.facets_where(|_| true) - top.clone()).unwrap();
    let problem = square
        .metric()
        .hodge(1)
        .essential_values(&rest, &shear)
        .natural(&top, &square.circulation(|_| Vector2::x()));
    assert_near(&problem.solver().unwrap().solve(&(&shear * 0.0)).unwrap(), &shear);
}

#[test]
fn a_mode_is_solved_for_and_decays_in_any_degree() {
    let frame = frame();
    let capacity = frame.metric().with_coefficients(vec![2.0; frame.count(2)]).unwrap();
    for p in 0..=2 {
        let part = frame.facets_where(|at| at.x == 0.0);
        let operator = frame.metric().hodge(p).with_mass(&capacity).essential(&part);
        let mode = operator.modes(3).unwrap().pop().unwrap();
        let stepper = operator.stepper(0.01 / mode.value()).unwrap();
        let later = (0..100).fold(mode.cochain().clone(), |now, _| stepper.step(&now).unwrap());
        assert!(largest((later - mode.cochain() * (-1f64).exp()).unwrap().values()) < 1e-5);
        match operator.solver() {
            Ok(solver) => {
                assert_near(&solver.solve(&(mode.cochain() * mode.value())).unwrap(), mode.cochain())
            }
            Err(error) => assert_eq!((p, error), (1, CalculusError::Harmonic(1))),
        }
        assert_eq!(operator.harmonic().unwrap().len(), usize::from(p == 1));
    }
}

#[test]
fn long_steps_reach_the_steady_state_of_a_poisson_problem() {
    let frame = frame();
    let problem = frame.metric().poisson().source(|p| p.x).dirichlet(|p| (p.y == 0.0).then_some(p.x));
    let steady = problem.solve().unwrap();
    let stepper = problem.laplacian().stepper(1e4).unwrap();
    assert_near(&(0..6).fold(arbitrary(&frame, 0, 0), |now, _| stepper.step(&now).unwrap()), &steady);
}

#[test]
fn problems_that_are_ill_posed_say_why() {
    let frame = frame();
    let hodge = |p: usize| frame.metric().hodge(p);
    assert_eq!(hodge(0).solver().unwrap_err(), CalculusError::Singular(0));
    assert_eq!(hodge(1).solver().unwrap_err(), CalculusError::Harmonic(1));
    assert_eq!(hodge(2).essential(&frame.border()).solver().unwrap_err(), CalculusError::Harmonic(2));
    assert!(matches!(hodge(3).modes(1), Err(CalculusError::Algebra(_))));
    assert!(matches!(hodge(0).essential(&triangles(1).border()).modes(1), Err(CalculusError::Algebra(_))));
    assert!(matches!(hodge(0).stepper(0.0), Err(CalculusError::Parameter { .. })));
    assert!(matches!(frame.parent().unwrap().metric().hodge(1).modes(1), Err(CalculusError::Holed { .. })));
}
