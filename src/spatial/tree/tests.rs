//! The tilted bounds against rational arithmetic.

use std::array;

use dashu_ratio::RBig;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::bundle::{Bundle, perpendicular, round_off_margin, valences};
use super::{Bounds, Tree};
use crate::bulk::Id;
use crate::exact::{Generic, Kernel, PieceId, Point, PointId, Points, Ray};
use crate::spatial::Hulls;

fn exact_dot(a: &[f64], b: &[f64]) -> RBig {
    let exact = |x: &f64| RBig::try_from(*x).unwrap();
    a.iter().zip(b).fold(RBig::ZERO, |sum, (a, b)| sum + exact(a) * exact(b))
}

/// Each of two shadows may use half of the margin.
fn check_shadows<const D: usize>(numbers: &[f64], offset: f64) {
    let vectors = numbers.as_chunks::<D>().0;
    let points: Points<D> = vectors[1..].iter().map(|at| Point::given(at.map(|x| x + offset))).collect();
    let corners = (1..points.len()).map(|i| [i - 1, i].map(PointId::new)).collect();
    let hulls = Hulls { points: &points, corners: &corners };
    let pieces = Vec::from_iter(PieceId::all(corners.len()));
    let bundle = Bundle::new(hulls, &pieces, &valences(hulls, &pieces));
    let half = 0.5 * round_off_margin(&Bounds::around(points.iter().map(|point| point.at)));
    let along_the_middle = array::from_fn(|axis| {
        let [from, to] = [0, 1].map(|end| hulls.at(hulls.corners(pieces[pieces.len() / 2])[end]));
        to[axis] - from[axis]
    });
    for way in [vectors[0], along_the_middle] {
        let way = perpendicular::<D>(way.into(), &[]).unwrap();
        let [low, high] = bundle.shadow(&[], &way);
        let range = exact_dot(&[low, half], &[1.0, -1.0])..=exact_dot(&[high, half], &[1.0, 1.0]);
        assert!(points.iter().all(|point| range.contains(&exact_dot(&point.at, way.as_slice()))));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_margin_covers_the_round_off_of_a_shadow(
        numbers in prop::collection::vec(-1.0..1.0, 40),
        offset in prop::sample::select(vec![0.0, 1e3, 1e9]),
    ) {
        check_shadows::<2>(&numbers[..10], offset);
        check_shadows::<3>(&numbers[..15], offset);
        check_shadows::<5>(&numbers[..25], offset);
        check_shadows::<8>(&numbers, offset);
    }
}

#[test]
fn a_ray_from_far_outside_finds_the_tip_that_it_grazes() {
    let needle = |i: usize| [[0.0, 0.001 * i as f64], [0.7, 1.0 + 0.001 * i as f64]];
    let points: Points<2> = (0..200).flat_map(needle).map(Point::given).collect();
    let corners = (0..200).map(|i| [2 * i, 2 * i + 1].map(PointId::new)).collect();
    let tree = Tree::new(Hulls { points: &points, corners: &corners }, 0.0);
    let kernel = Kernel::new(Vec::new());
    for (piece, far) in
        [0, 199].into_iter().flat_map(|piece| (1..20).map(move |i| (piece, 1.1e9 * f64::from(i))))
    {
        let start = Point::given([far, needle(piece)[piece.min(1)][1]]);
        let ray = Ray::through_space(&kernel, Generic::beside(start));
        let mut is_found = false;
        tree.along(&ray, |other, _| is_found |= other.index() == piece);
        assert!(is_found, "needle {piece} from {far}");
    }
}
