//! Near misses: welding, imprinting and merging within the tolerance.

use approx::assert_relative_eq;
use cochain::nalgebra::{Isometry3, Vector3};
use cochain::{Model, Options, Shape, Signed};
use proptest::prelude::*;

use crate::support::{Space, arrange, arrange_with, assert_identical, seeded, sorted_measures, soup, turn};

pub const TOLERANCE: f64 = 1e-6;
pub const GAP: f64 = 1e-7;

pub fn within<const D: usize>(tolerance: f64, shapes: &[Shape<D>]) -> Space<D> {
    arrange_with(shapes.iter().cloned(), &Options::new().tolerance(tolerance))
}

/// `expected` is ascending.
#[track_caller]
fn assert_about<const D: usize>(space: &Space<D>, expected: &[f64]) {
    assert_relative_eq!(sorted_measures(space)[..], expected[..], max_relative = 10.0 * TOLERANCE);
}

/// A unit box whose facets each have their own corners, all a little out.
pub fn cracked<const D: usize>() -> Shape<D> {
    let facet = |side: usize| {
        let corner = |i: usize| {
            let (mut bits, shift) = (i ^ (i >> 1), GAP * side as f64 / (2 * D) as f64);
            std::array::from_fn(|axis| {
                let bit = if axis == side / 2 { side % 2 } else { bits % 2 };
                bits >>= usize::from(axis != side / 2);
                bit as f64 + shift
            })
        };
        Vec::from_iter((0..1 << (D - 1)).map(corner))
    };
    soup(&Vec::from_iter((0..2 * D).map(facet)))
}

/// A wall across the unit cube at `x = 0.25`, which stops short of it all round.
pub fn short_wall(gap: f64) -> Shape<3> {
    let far = 1.0 - gap;
    soup(&[vec![[0.25, gap, gap], [0.25, far, gap], [0.25, far, far], [0.25, gap, far]]])
}

#[test]
fn twin_vertices_are_welded_in_any_dimension() {
    fn check<const D: usize>(counts: &[usize]) {
        assert_eq!(within(0.0, &[cracked::<D>()]).count(D), 0);
        let healed = within(TOLERANCE, &[cracked::<D>()]);
        assert_eq!(healed.counts(), counts);
        assert_eq!(healed.report().welded_vertices(), (D - 1) << D);
    }
    check::<2>(&[4, 4, 1]);
    check::<3>(&[8, 12, 6, 1]);
    check::<4>(&[16, 32, 24, 8, 1]);
}

#[test]
fn a_chain_of_near_neighbours_keeps_its_length() {
    let bottom = (0..100).map(|i| vec![[i as f64 / 100.0, 0.0], [(i + 1) as f64 / 100.0, 0.0]]);
    let mut sides = Vec::from_iter(bottom);
    sides.extend([[1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]].windows(2).map(<[_]>::to_vec));
    let healed = within(0.025, &[soup(&sides)]);
    assert_relative_eq!(healed.measures()[0], 1.0, epsilon = 0.025);
    assert!(healed.count(0) > 30);
    sides.reverse();
    assert_identical(&healed, &within(0.025, &[soup(&sides)]));
}

#[test]
fn a_segment_that_stops_short_is_sealed() {
    let shapes = [Shape::cuboid([0.0; 2], [1.0; 2]), soup(&[vec![[0.25, GAP], [0.25, 1.0 - GAP]]])];
    assert_about(&within(GAP / 2.0, &shapes), &[1.0]);
    let healed = within(TOLERANCE, &shapes);
    assert_about(&healed, &[0.25, 0.75]);
    assert_eq!((healed.counts(), healed.report().sealed_gaps()), (vec![6, 7, 2], 2));
}

#[test]
fn a_segment_that_is_bent_back_on_itself_keeps_its_source() {
    let segments = [
        [[1.0000000000001e40, 1e27], [1e40, 1e40]],
        [[1e40, 0.0], [9.999999999999e39, 1.0000000000001e40]],
        [[9.999999999999e39, 4.000000000000001e26], [0.0, 4.000000000000001e26]],
    ];
    let healed = arrange_with([soup(&segments.map(Vec::from))], &Options::new().keep_dangling(true));
    assert!(
        healed.report().sealed_gaps() > 0
            && (0..healed.count(1)).all(|edge| healed.sources(edge).next().is_some())
    );
}

#[test]
fn a_wall_that_stops_short_is_sealed() {
    let shapes = |gap: f64| [Shape::cuboid([0.0; 3], [1.0; 3]), short_wall(gap)];
    assert_about(&arrange(shapes(f64::EPSILON)), &[0.25, 0.75]);
    assert_about(&within(TOLERANCE, &shapes(0.9 * TOLERANCE)), &[0.25, 0.75]);
    assert_about(&within(TOLERANCE, &shapes(1.1 * TOLERANCE)), &[1.0]);

    let healed = within(TOLERANCE, &shapes(GAP));
    assert_eq!((healed.counts(), healed.report().sealed_gaps()), (vec![12, 20, 11, 2], 4));
    assert!((0..healed.count(2)).all(|face| healed.sources(face).next().is_some()));
    let off_the_input =
        |x: f64| [0.0, 0.25, 1.0].map(|level| (x - level).abs()).into_iter().fold(1.0, f64::min);
    assert!(healed.vertices().as_flattened().iter().all(|&x| off_the_input(x) < TOLERANCE));
}

#[test]
fn solids_that_nearly_meet_share_a_face() {
    for gap in [GAP, -GAP] {
        let mut model = Model::new();
        let a = model.add(Shape::cuboid([0.0; 3], [2.0; 3]));
        let b = model.add(Shape::cuboid([2.0 + gap, 0.5, 0.5], [3.0, 1.5, 1.5]));
        let healed = within(TOLERANCE, model.shapes());
        assert_about(&healed, &[1.0, 8.0]);
        assert_eq!(healed.counts(), [16, 24, 12, 2]);
        let solid = |expression| healed.solid(&healed.select(expression).unwrap()).unwrap();
        assert_eq!(solid(a | b).betti().unwrap(), [1, 0, 0]);
        assert_eq!(solid(a & b).measure(), 0.0);
        assert_relative_eq!(solid(b - a).measure(), 1.0, max_relative = TOLERANCE);
        let is_of =
            |face: usize, operand| healed.sources(face).any(|s| s.operand() == operand && !s.is_seal());
        assert_eq!((0..healed.count(2)).filter(|&face| is_of(face, a) && is_of(face, b)).count(), 1);
    }
}

#[test]
fn solids_that_nearly_meet_at_a_tip_or_an_edge_are_joined() {
    let simplex = |corners: [[f64; 3]; 4]| Shape::from_cells(corners, [[0, 1, 2, 3]]).unwrap();
    let block = || Shape::cuboid([-2.0; 3], [2.0, 2.0, 0.0]);
    let tip = |z: f64| simplex([[0.1, 0.2, z], [1.0, 0.0, 1.0], [-1.0, 1.0, 1.0], [-1.0, -1.0, 1.0]]);
    let wedge = |z: f64| simplex([[-1.0, 0.0, z], [1.0, 0.0, z], [0.0, -1.0, 1.0], [0.0, 1.0, 1.0]]);
    let ridge = || simplex([[0.3, -1.0, 0.0], [0.3, 1.0, 0.0], [-1.0, 0.0, -1.0], [1.0, 0.0, -1.0]]);
    for (gap, components) in [(GAP, 1), (0.9 * TOLERANCE, 1), (-GAP, 1), (1.1 * TOLERANCE, 2)] {
        for pair in [[block(), tip(gap)], [block(), wedge(gap)], [ridge(), wedge(gap)]] {
            for pair in [pair.clone(), pair.map(|shape| shape.transformed(&turn()))] {
                let healed = within(TOLERANCE, &pair);
                let apart = pair.map(|shape| arrange([shape]).measures()[0]);
                assert_about(&healed, &[apart[0].min(apart[1]), apart[0].max(apart[1])]);
                let both = healed.chain(3, [(0, Signed::ONE), (1, Signed::ONE)]).unwrap();
                assert_eq!(healed.solid(&both).unwrap().betti().unwrap(), [components, 0, 0]);
            }
        }
    }
}

#[test]
fn a_sliver_is_merged_in_any_dimension() {
    fn check<const D: usize>() {
        let (mut low, mut high) = ([0.5; D], [1.5; D]);
        (low[0], high[0]) = (2.0 - GAP, 3.0);
        let shapes = [Shape::cuboid([0.0; D], [2.0; D]), Shape::cuboid(low, high)];
        let literal = within(0.0, &shapes);
        assert_eq!((literal.count(D), literal.suggested_tolerance()), (3, Some(TOLERANCE)));
        assert_about(&within(TOLERANCE, &shapes), &[1.0, f64::from(1 << D)]);
    }
    check::<2>();
    check::<3>();
    check::<4>();
}

fn lattice_boxes() -> impl Strategy<Value = Vec<Shape<3>>> {
    let cuboid = |(low, size): ([u8; 3], [u8; 3])| {
        Shape::cuboid(low.map(f64::from), std::array::from_fn(|axis| f64::from(low[axis] + size[axis])))
    };
    prop::collection::vec(([0..3u8, 0..3, 0..3], [1..3u8, 1..3, 1..3]).prop_map(cuboid), 1..4)
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn what_touches_exactly_or_not_at_all_is_left_alone(boxes in lattice_boxes()) {
        assert_identical(&within(1e-3, &boxes), &within(0.0, &boxes));
    }

    #[test]
    fn turning_a_lattice_keeps_its_booleans(boxes in lattice_boxes(), shift in 0.0..100.0) {
        let motion = Isometry3::new(Vector3::repeat(shift), turn().scaled_axis());
        let mut model = Model::new();
        let operands = Vec::from_iter(boxes.iter().map(|shape| model.add(shape.clone().transformed(&motion))));
        let (plain, turned) = (arrange(boxes), arrange(model.shapes().iter().cloned()));
        assert_about(&turned, &sorted_measures(&plain));
        for (&a, &b) in operands.iter().zip(operands.iter().cycle().skip(1)) {
            let [plain, turned] = [&plain, &turned].map(|space| space.solid(&space.select(a - b).unwrap()).unwrap().measure());
            assert_relative_eq!(plain, turned, max_relative = 1e-9);
        }
    }
}
