//! Every filtered predicate against plain rational arithmetic, which shares none of its formulas.

use std::array;

use dashu_ratio::RBig;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};

use super::filter::ChartCones;
use super::linear::{Axes, between, minor};
use super::number::{DoubleDouble, Dyadic, Filtered, Number, SAFETY, Short};
use super::{
    Clearance, Echelon, Equation, Flat, Kernel, MAX_COORDINATE, Plane, Point, PointId, Points, Ray,
    SeparatingSlab, Sign, Span, VertexId,
};

fn rational(x: f64) -> RBig {
    RBig::try_from(x).unwrap()
}

fn sign(x: &RBig) -> Sign {
    Sign::of(f64::from(x.cmp(&RBig::ZERO) as i8))
}

fn determinant(mut rows: Vec<Vec<RBig>>) -> RBig {
    let mut product = RBig::ONE;
    for i in 0..rows.len() {
        let Some(pivot) = (i..rows.len()).find(|&row| !rows[row][i].is_zero()) else { return RBig::ZERO };
        rows.swap(i, pivot);
        product *= if pivot == i { rows[i][i].clone() } else { -rows[i][i].clone() };
        for row in i + 1..rows.len() {
            let factor = &rows[row][i] / &rows[i][i];
            rows[row] = rows[row].iter().zip(&rows[i]).map(|(x, y)| x - &factor * y).collect();
        }
    }
    product
}

fn unit<const D: usize>(axis: usize) -> Vec<RBig> {
    (0..D).map(|a| RBig::from(u8::from(a == axis))).collect()
}

fn minus(a: &[RBig], b: &[RBig]) -> Vec<RBig> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

fn dot(a: &[RBig], b: &[RBig]) -> RBig {
    a.iter().zip(b).fold(RBig::ZERO, |sum, (a, b)| sum + a * b)
}

/// Where the line through two vertices crosses a hyperplane, and that point in rationals.
fn pierced<const D: usize>(
    kernel: &Kernel<D>,
    ends: [usize; 2],
    (plane, normal, offset): &(Plane, Vec<RBig>, RBig),
) -> Option<(Point<D>, Vec<RBig>)> {
    let [a, b] = ends.map(|end| kernel.vertices()[end].map(rational));
    let along = minus(&b, &a);
    (!dot(normal, &along).is_zero()).then(|| {
        let t = (offset - dot(normal, &a)) / dot(normal, &along);
        (
            kernel.pierce(ends.map(VertexId::new), *plane),
            a.iter().zip(&along).map(|(x, d)| x + &t * d).collect(),
        )
    })
}

/// A kernel with some hyperplanes and points, and each of them again in rationals.
struct Scene<const D: usize> {
    kernel: Kernel<D>,
    /// With its normal and its offset.
    planes: Vec<(Plane, Vec<RBig>, RBig)>,
    points: Vec<(Point<D>, Vec<RBig>)>,
}

impl<const D: usize> Scene<D> {
    /// If it `has_equations`, the later hyperplanes are stated by those.
    fn new(vertices: Vec<[f64; D]>, picks: &[[usize; D]], has_equations: bool) -> Self {
        let exact: Vec<Vec<RBig>> = vertices.iter().map(|v| v.map(rational).to_vec()).collect();
        let kernel = Kernel::new(vertices);
        let mut spans = Vec::new();
        let mut planes = Vec::new();
        for (i, pick) in picks.iter().enumerate() {
            let mut frame: Vec<_> = pick[1..].iter().map(|&v| minus(&exact[v], &exact[pick[0]])).collect();
            let mut span = Span::support(&pick.map(VertexId::new));
            if i % 3 == 2 {
                frame[D - 2] = unit::<D>(pick[D - 1] % D);
                span = Span::wall(|j| VertexId::new(pick[j]), pick[D - 1] % D);
            }
            let entry = |axis| determinant([&[unit::<D>(axis)], &frame[..]].concat());
            let normal: Vec<_> = (0..D).map(entry).map(|x| if i % 2 == 1 { -x } else { x }).collect();
            assert_eq!(kernel.hyperplane_through(span).is_some(), normal.iter().any(|x| !x.is_zero()));
            if kernel.hyperplane_through(span).is_some() {
                let offset = dot(&normal, &exact[pick[0]]);
                planes.push((Plane::new(spans.len()).flipped_if(i % 2 == 1), normal, offset));
                spans.push(span);
            }
        }
        let normal = |&span: &Span<D>| Some(kernel.hyperplane_through(span)?.normal);
        let normals = spans.iter().filter_map(normal).collect();
        let mut kernel = kernel.with_planes(spans.into_iter().map(Span::outline).collect(), normals);
        let first_stated = if has_equations { planes.len() / 3 } else { planes.len() };
        let equation = |(_, normal, offset): &(Plane, Vec<RBig>, RBig)| {
            Equation::of_rationals(&[&normal[..], std::slice::from_ref(offset)].concat())
        };
        let stated = kernel.state(planes[first_stated..].iter().map(equation).collect());
        planes[first_stated..].iter_mut().zip(stated).for_each(|(plane, name)| plane.0 = name);

        let mut points: Vec<_> =
            (0..exact.len()).map(|v| (kernel.point(VertexId::new(v)), exact[v].clone())).collect();
        for (i, plane) in planes[..first_stated].iter().enumerate() {
            points.extend(pierced(&kernel, [i % exact.len(), (i + 1) % exact.len()], plane));
        }
        for meeting in planes.windows(D) {
            let with_offsets = |column: usize| {
                let entry =
                    |row: usize, a: usize| if a == column { &meeting[row].2 } else { &meeting[row].1[a] };
                determinant((0..D).map(|row| (0..D).map(|a| entry(row, a).clone()).collect()).collect())
            };
            if !with_offsets(D).is_zero() {
                let at = (0..D).map(|axis| with_offsets(axis) / with_offsets(D)).collect();
                points.push((kernel.meet(array::from_fn(|i| meeting[i].0)), at));
            }
        }
        points.retain(|(point, _)| point.at.iter().all(|x| x.abs() <= MAX_COORDINATE));
        Self { kernel, planes, points }
    }

    fn check_coordinates(&self) {
        for (point, exact) in &self.points {
            assert_eq!(self.kernel.rationals(point).map(|x| x.canonicalize()), exact[..]);
            for (axis, &x) in point.at.iter().enumerate() {
                let distance = |x: f64| (rational(x) - &exact[axis]).sqr();
                assert!(distance(x) <= distance(x.next_up()) && distance(x) <= distance(x.next_down()));
                assert!(!point.is_exact(axis) || distance(x).is_zero());
            }
        }
    }

    fn check_sides_and_order(&self) {
        for (point, exact) in &self.points {
            for (plane, normal, offset) in &self.planes {
                assert_eq!(
                    self.kernel.side(&self.kernel.hyperplane(*plane), point),
                    sign(&(dot(normal, exact) - offset))
                );
            }
            for (other, other_exact) in &self.points {
                assert_eq!(self.kernel.order(point, other), exact.cmp(other_exact));
            }
        }
    }

    /// Each entry of a scaled normal has the sign of the true one, however small it is.
    fn check_normals(&self) {
        for (plane, normal, _) in &self.planes {
            assert!((0..D).all(|axis| self.kernel.hyperplane(*plane).faces(axis) == sign(&normal[axis])));
        }
    }

    /// Each tier alone, on the deepest formulas: it may not answer, but is never wrong. Returns how often it does.
    fn check_tier<T: Number>(&self) -> usize {
        let constructed = &self.points[self.points.len().saturating_sub(D + 1)..];
        let mut answers = Vec::new();
        for [(point, exact), (other, other_exact)] in constructed.array_windows() {
            answers.push((self.kernel.order_in::<T>(point, other, 0), sign(&(&exact[0] - &other_exact[0]))));
            let Some((plane, normal, offset)) = self.planes.first() else { continue };
            answers.push((
                self.kernel.side_in::<T>(&self.kernel.hyperplane(*plane), point),
                sign(&(dot(normal, exact) - offset)).negated_if(plane.is_flipped()),
            ));
        }
        for rank in 1..constructed.len() {
            let edges =
                constructed[1..=rank].iter().map(|(_, to)| minus(to, &constructed[0].1)[..rank].to_vec());
            answers.push((
                self.kernel.orient_in::<T>(&|i| &constructed[i].0, Axes::all(rank)),
                sign(&determinant(edges.collect())),
            ));
        }
        answers
            .iter()
            .filter_map(|&(answer, truth)| answer.inspect(|&answer| assert_eq!(answer, truth)))
            .count()
    }

    /// A separating slab may leave a point undecided, but never puts it on the wrong side.
    fn check_slabs(&self) {
        let kernel = &self.kernel;
        let in_range = |(point, _): &&(Point<D>, _)| point.at.iter().all(|x| x.abs() <= kernel.largest());
        let check = |slab: SeparatingSlab<D>, normal: &[RBig], offset: &RBig| {
            for (point, exact) in self.points.iter().filter(in_range) {
                let Clearance { is_above, is_below } = slab.clears(&point.at);
                let side = sign(&(dot(normal, exact) - offset));
                assert!((!is_above || side.is_positive()) && (!is_below || side.is_negative()));
            }
        };
        for (plane, normal, offset) in self.planes.iter().filter(|it| kernel.stated(it.0).is_none()) {
            check(kernel.slab(&kernel.hyperplane(*plane).normal, kernel.anchor(*plane), 0.0), normal, offset);
        }
        for [(from, start), (to, end)] in self.points[..VERTICES].array_windows() {
            let mut normal = vec![RBig::ZERO; D];
            (normal[0], normal[1]) = (&start[1] - &end[1], &end[0] - &start[0]);
            check(kernel.slab_along([&from.at, &to.at], [0, 1], 0.0), &normal, &dot(&normal, start));
        }
    }

    fn check_turns(&self) {
        for some in (2..=D).flat_map(|count| self.planes.windows(count)) {
            let normals = || some.iter().map(|(_, normal, _)| normal.clone());
            let in_chart = |axes: Axes| sign(&determinant(normals().chain(axes.map(unit::<D>)).collect()));
            let [before @ .., from, to] = some else { unreachable!() };
            let flat = before.iter().fold(Flat::SPACE, |flat, plane| flat.on(plane.0));
            let expected = Sign::leading(Axes::subsets::<D>(D - some.len()).map(in_chart));
            assert_eq!(self.kernel.turn(&flat, from.0, to.0), expected);
        }
    }

    fn check_echelons(&self) {
        let mut flat = Flat::SPACE;
        for &(wall, ..) in &self.planes {
            let echelon = Echelon::new(&self.kernel, &flat);
            let mut slopes = Vec::new();
            for &(plane, ..) in &self.planes {
                assert_eq!(echelon.facing(plane), self.kernel.facing(&flat, plane));
                slopes.extend(echelon.facing(plane).map(|plane| echelon.slope(plane)));
            }
            for [from, to] in slopes.array_windows() {
                assert_eq!(echelon.turn(from, to), self.kernel.turn(&flat, from.plane, to.plane));
            }
            flat = echelon.facing(wall).filter(|_| flat.dimension() > 2).map_or(flat, |wall| flat.on(wall));
        }
    }

    fn check_cones(&self) {
        let points = Points::from_iter(self.points.iter().map(|&(point, _)| point));
        let mut cones = ChartCones::new(&points, Axes::all(D), PointId(0));
        for first in 1..points.len().saturating_sub(D) {
            for last in [first + D - 1, first + D] {
                let corners = Vec::from_iter((first..first + D - 1).chain([last]).map(PointId::new));
                let edge = |id: &PointId| minus(&self.points[id.index()].1, &self.points[0].1);
                let (cone, error) = cones.over(&corners);
                if error.is_finite() {
                    let truth = determinant(corners.iter().map(edge).collect());
                    assert!((rational(cone) - truth).sqr() <= rational(error * SAFETY).sqr());
                }
            }
        }
    }

    /// The symbolic start of a ray is compared with a real one, for a very small ε.
    fn check_rays(&self, pick: &[usize; D]) {
        let Some(support) = self.kernel.hyperplane_through(Span::support(&pick.map(VertexId::new))) else {
            return;
        };
        let mut spans = self.kernel.outlines.clone().into_inner();
        spans.push(support.span.outline());
        let own = Plane::new(spans.len() - 1);
        let kernel = self.kernel.clone().with_planes(spans, Vec::new());
        let ray =
            Ray::new(&kernel, &Flat::SPACE, own, super::Generic::new(pick.iter().map(|&v| self.points[v].0)));
        let epsilon = rational(2f64.powi(-1000));
        let towards = |far: Vec<RBig>, near: &Vec<RBig>| {
            near.iter().zip(minus(&far, near)).map(|(x, d)| x + &epsilon * d).collect()
        };
        let start =
            pick.iter().rev().map(|&v| &self.points[v].1).fold(self.points[pick[D - 1]].1.clone(), towards);

        let drop = |(_, normal, offset): &(Plane, Vec<RBig>, RBig)| {
            let rate = &normal[ray.axis()];
            (!rate.is_zero()).then(|| (dot(normal, &start) - offset) / rate).filter(|drop| *drop > RBig::ZERO)
        };
        for plane in &self.planes {
            assert_eq!(ray.approach(plane.0), drop(plane).map(|_| sign(&plane.1[ray.axis()])));
            let Some(near) = drop(plane) else { continue };
            let reach = ray.reach(plane.0);
            assert!(
                reach == f64::NEG_INFINITY
                    || rational(reach) <= &start[ray.axis()] - &near + rational(1e-295)
            );
            for (other, far) in self.planes.iter().filter_map(|other| Some((other.0, drop(other)?))) {
                assert_eq!(ray.meets_sooner(plane.0, other), near < far);
            }
        }
        for simplex in self.points.windows(D).step_by(3) {
            let weight = |i: usize| {
                let row = |j: usize| {
                    let mut row = if i == j { start.clone() } else { simplex[j].1.clone() };
                    row[ray.axis()] = RBig::ONE;
                    row
                };
                sign(&determinant((0..D).map(row).collect()))
            };
            let expected = !weight(0).is_zero() && (1..D).all(|i| weight(i) == weight(0));
            let points = Points::from_iter(simplex.iter().map(|&(point, _)| point));
            assert_eq!(ray.threads(&points, &array::from_fn::<_, D, _>(PointId::new)), expected);
        }
    }
}

const VERTICES: usize = 7;

fn lattice() -> BoxedStrategy<f64> {
    (-2..3).prop_map(f64::from).boxed()
}

fn ulps_apart() -> BoxedStrategy<f64> {
    let nudged = |(step, ulps): (i32, i64)| {
        f64::from_bits((0.3 + 0.1 * f64::from(step)).to_bits().wrapping_add_signed(ulps))
    };
    (0..3, -2..3i64).prop_map(nudged).boxed()
}

/// Products of these overflow and underflow.
fn extreme() -> BoxedStrategy<f64> {
    let scales = prop::sample::select(vec![5e-324, 1e-300, 1e-160, 1e-80, 1e-17, 1.0, 1e17, 3e59]);
    (lattice(), scales).prop_map(|(x, scale)| x * scale + 0.0).boxed()
}

fn scene<const D: usize>(
    coordinate: BoxedStrategy<f64>,
) -> impl Strategy<Value = (Vec<[f64; D]>, Vec<[usize; D]>)> {
    let pick =
        Just(Vec::from_iter(0..VERTICES)).prop_shuffle().prop_map(|order| array::from_fn(|i| order[i]));
    (prop::collection::vec(prop::array::uniform(coordinate), VERTICES), prop::collection::vec(pick, 7))
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

macro_rules! suite {
    ($($name:ident: $dimension:literal, $coordinate:ident, $cases:literal, $rays:literal;)*) => {$(
        proptest! {
            #![proptest_config(config($cases))]
            #[test]
            fn $name((vertices, picks) in scene::<$dimension>($coordinate())) {
                for has_equations in [false, true] {
                    let scene = Scene::new(vertices.clone(), &picks, has_equations);
                    scene.check_coordinates();
                    scene.check_sides_and_order();
                    scene.check_normals();
                    scene.check_slabs();
                    scene.check_turns();
                    scene.check_echelons();
                    scene.check_cones();
                    if $rays && !has_equations {
                        scene.check_rays(&picks[0]);
                    }
                }
            }
        }
    )*};
}

suite! {
    filters_agree_with_rationals_on_a_lattice_in_2d: 2, lattice, 200, true;
    filters_agree_with_rationals_on_a_lattice_in_3d: 3, lattice, 100, true;
    filters_agree_with_rationals_on_a_lattice_in_4d: 4, lattice, 30, true;
    filters_agree_with_rationals_ulps_apart_in_2d: 2, ulps_apart, 200, true;
    filters_agree_with_rationals_ulps_apart_in_3d: 3, ulps_apart, 60, true;
    filters_agree_with_rationals_ulps_apart_in_4d: 4, ulps_apart, 15, true;
    filters_agree_with_rationals_at_extreme_magnitudes_in_2d: 2, extreme, 100, false;
    filters_agree_with_rationals_at_extreme_magnitudes_in_3d: 3, extreme, 30, false;
    filters_agree_with_rationals_at_extreme_magnitudes_in_4d: 4, extreme, 4, false;
}

/// Corners of boxes whose sizes are not round: the ties are many, and no `f64` holds their arithmetic.
fn flush() -> BoxedStrategy<f64> {
    prop::sample::select(vec![0.1, 0.3, 0.7, 1.3, 1.7]).boxed()
}

proptest! {
    #![proptest_config(config(60))]
    #[test]
    fn ties_between_flush_parts_agree_with_rationals((mut vertices, picks) in scene::<3>(flush())) {
        // Two storeys, the second over the first.
        for i in 0..VERTICES / 2 {
            vertices[i][2] = 0.1;
            vertices[VERTICES / 2 + i] = [vertices[i][0], vertices[i][1], 0.7];
        }
        let mut scene = Scene::new(vertices, &picks, false);
        for plane in scene.planes.iter().take(4) {
            let edges = (0..VERTICES).flat_map(|b| (0..b).map(move |a| [a, b]));
            scene.points.extend(edges.filter_map(|ends| pierced(&scene.kernel, ends, plane)));
        }
        scene.check_sides_and_order();
    }
}

/// A determinant of differences, which cancels heavily for coordinates that are close.
fn volume<T: Number>(corners: &[[f64; 3]; 4]) -> T {
    let rows: [[T; 3]; 3] = array::from_fn(|i| between(&corners[3], &corners[i]));
    minor(&rows, Axes::all(3))
}

proptest! {
    #![proptest_config(config(2000))]
    #[test]
    fn error_bounds_hold_the_true_value(corners in prop::array::uniform4(prop::array::uniform3(prop_oneof![ulps_apart(), extreme()]))) {
        let value = |x: Dyadic| x.over(&Dyadic::of(1.0)).canonicalize();
        let exact = value(volume(&corners));
        let holds = |near: RBig, error: f64| (near - &exact).sqr() <= rational(error * SAFETY).sqr();
        let filtered = volume::<Filtered>(&corners);
        let fine = volume::<DoubleDouble<3>>(&corners);
        prop_assert!(holds(rational(filtered.value), filtered.error));
        prop_assert!(holds(rational(fine.high) + rational(fine.low), fine.error()));
    }
}

/// Enough hyperplanes for `D + 1` points that are each where `D` of them meet.
fn check_tiers<const D: usize>(coordinate: BoxedStrategy<f64>) -> [usize; 4] {
    let pick = Just(Vec::from_iter(0..2 * D)).prop_shuffle().prop_map(|order| array::from_fn(|i| order[i]));
    let parts =
        (prop::collection::vec(prop::array::uniform(coordinate), 2 * D), prop::collection::vec(pick, 2 * D));
    let (vertices, picks) = parts.new_tree(&mut TestRunner::new(config(1))).unwrap().current();
    let stated = Scene::<D>::new(vertices.clone(), &picks, true);
    stated.check_coordinates();
    stated.check_tier::<DoubleDouble<D>>();
    stated.check_echelons();
    stated.check_cones();
    let scene = Scene::<D>::new(vertices, &picks, false);
    scene.check_coordinates();
    scene.check_normals();
    [
        scene.check_tier::<Filtered>(),
        scene.check_tier::<Short>(),
        scene.check_tier::<DoubleDouble<D>>(),
        scene.check_tier::<Dyadic>(),
    ]
}

/// A debug build also asserts that no formula is deeper than [`DoubleDouble`] allows for.
#[test]
fn each_tier_agrees_with_rationals_up_to_eight_dimensions() {
    let eighths = || (-8..9).prop_map(|x| f64::from(x) / 8.0).boxed();
    for check in [
        check_tiers::<2>,
        check_tiers::<3>,
        check_tiers::<4>,
        check_tiers::<5>,
        check_tiers::<6>,
        check_tiers::<7>,
        check_tiers::<8>,
    ] {
        let [filtered, _, double_double, exact] = check(eighths());
        assert!(0 < filtered && 0 < double_double && double_double <= exact);
        check(lattice());
    }
    check_tiers::<5>(ulps_apart());
}
