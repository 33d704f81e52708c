//! Laws that every arrangement obeys, on the most degenerate input there is.

use std::array;

use cochain::{Options, Ring, Signed, Z, Z2};
use proptest::prelude::*;

use crate::support::*;

type Facets<const D: usize> = Vec<Vec<[f64; D]>>;

/// Small integers, where everything is degenerate.
fn lattice() -> BoxedStrategy<f64> {
    (0..4).prop_map(f64::from).boxed()
}

/// Clusters of values a few ulps apart. They are multiples of 2^-52 between 1 and 1.4, so that the
/// difference of two, and so a shear, is exact.
fn ulps_apart() -> BoxedStrategy<f64> {
    (1..4, -2..3)
        .prop_map(|(step, ulps)| 1.0 + 0.1 * f64::from(step) + f64::EPSILON * f64::from(ulps))
        .boxed()
}

fn simplex<const D: usize>(corners: &[[f64; D]]) -> Facets<D> {
    (0..=D).map(|opposite| [&corners[..opposite], &corners[opposite + 1..]].concat()).collect()
}

fn cuboid<const D: usize>(ends: [[f64; D]; 2]) -> Facets<D> {
    let facet = |axis: usize, end: usize| {
        let side = move |i: usize, a: usize| {
            if a == axis { end } else { (i ^ i >> 1) >> (a - usize::from(a > axis)) & 1 }
        };
        (0..1 << (D - 1)).map(|i| array::from_fn(|a| ends[side(i, a)][a])).collect()
    };
    (0..2 * D).map(|i| facet(i / 2, i % 2)).collect()
}

/// Some closed simplices, boxes and lone facets.
fn facets<const D: usize>(coordinate: BoxedStrategy<f64>, most: usize) -> impl Strategy<Value = Facets<D>> {
    let corners = prop::collection::vec(prop::array::uniform(coordinate), D + 1);
    let shape = (0..4, corners).prop_map(|(kind, corners)| match kind {
        0 => cuboid([corners[0], corners[1]]),
        1 => vec![corners[1..].to_vec()],
        _ => simplex(&corners),
    });
    prop::collection::vec(shape, 2..=most).prop_map(|shapes| shapes.concat())
}

fn literal<const D: usize>(facets: &Facets<D>, keep_dangling: bool) -> Space<D> {
    arrange_with([soup(facets)], &Options::new().tolerance(0.0).keep_dangling(keep_dangling))
}

fn assert_boundaries_have_no_boundary<const D: usize, R: Ring>(space: &Space<D>) {
    let space = space.over::<R>();
    for p in 2..=D {
        assert!((space.boundary(p - 1) * space.boundary(p)).data().iter().all(R::is_zero));
        assert!((space.coboundary(p - 1) * space.coboundary(p - 2)).data().iter().all(R::is_zero));
    }
    assert!(space.boundary_of(&space.outer_cell()).unwrap().is_zero());
}

fn is_a_complex_in_every_ring<const D: usize>(facets: &Facets<D>) {
    for space in [false, true].map(|keep_dangling| literal(facets, keep_dangling)) {
        assert_boundaries_have_no_boundary::<D, Z2>(&space);
        assert_boundaries_have_no_boundary::<D, Signed>(&space);
        assert_boundaries_have_no_boundary::<D, Z>(&space);
        assert_boundaries_have_no_boundary::<D, f64>(&space);
    }
}

fn has_two_cells_at_each_facet<const D: usize>(facets: &Facets<D>) {
    let space = literal(facets, false);
    let outer = space.outer_cell();
    for (facet, cells) in space.coboundary(D - 1).outer_iterator().enumerate() {
        let mut entries: Vec<_> =
            cells.data().iter().chain([&outer.coefficient(facet)]).map(|c| c.value()).collect();
        entries.retain(|&entry| entry != 0);
        assert!(entries == [1, -1] || entries == [-1, 1]);
    }
}

fn ignores_order_and_repeats<const D: usize>(facets: &Facets<D>, shuffled: &Facets<D>) {
    let backwards = shuffled.iter().step_by(2).map(|facet| facet.iter().rev().copied().collect());
    let repeated = shuffled.iter().cloned().chain(backwards).collect();
    let (original, other) = (literal(facets, true), literal(&repeated, true));
    assert_identical(&original, &other);
    assert_eq!(original.measures(), other.measures());
}

fn survives<const D: usize>(facets: &Facets<D>, map: impl Fn(&mut [f64; D])) {
    let mut moved = facets.clone();
    moved.iter_mut().flatten().for_each(map);
    for keep_dangling in [false, true] {
        let (original, moved) = (literal(facets, keep_dangling), literal(&moved, keep_dangling));
        assert_eq!(original.counts(), moved.counts());
        assert_measures(&moved, &sorted_measures(&original));
    }
}

fn binomial(n: usize, k: usize) -> usize {
    (0..k).fold(1, |product, i| product * n.saturating_sub(i) / (i + 1))
}

/// The hyperplanes `x₀ + t x₁ + t² x₂ + … = tᴰ` are in general position for distinct `t`: `D` of them
/// meet at the coefficients of the polynomial with those roots. Each is given as a simplex that is
/// large enough to hold all those points.
fn counts_hyperplanes<const D: usize>(ts: &[i32], place: impl Fn(f64) -> f64) {
    const FAR: f64 = 65536.0;
    let facet = |&t: &i32| {
        let corner = |i: usize| {
            let mut at: [f64; D] = array::from_fn(|axis| if axis == i { D as f64 * FAR } else { -FAR });
            at[0] = f64::from(t).powi(D as i32)
                - (1..D).map(|a| at[a] * f64::from(t).powi(a as i32)).sum::<f64>();
            at.map(&place)
        };
        (0..D).map(corner).collect()
    };
    let space = literal::<D>(&ts.iter().map(facet).collect(), false);
    assert_eq!(space.count(D), binomial(ts.len() - 1, D));
    assert_eq!(space.count(0), binomial(ts.len(), D));
}

macro_rules! suite {
    ($($name:ident: $D:literal, $coordinate:ident, $most:literal, $cases:literal, $place:expr;)*) => {$(
        mod $name {
            use super::*;

            proptest! {
                #![proptest_config(seeded($cases))]

                #[test]
                fn the_boundary_of_a_boundary_is_zero(facets in facets::<$D>($coordinate(), $most)) {
                    is_a_complex_in_every_ring(&facets);
                }

                #[test]
                fn each_facet_has_a_cell_on_each_side(facets in facets::<$D>($coordinate(), $most)) {
                    has_two_cells_at_each_facet(&facets);
                }

                #[test]
                fn shuffling_and_repeating_change_nothing(
                    (facets, shuffled) in facets::<$D>($coordinate(), $most).prop_flat_map(|f| (Just(f.clone()), Just(f).prop_shuffle()))
                ) {
                    ignores_order_and_repeats(&facets, &shuffled);
                }

                #[test]
                fn swapping_axes_keeps_counts_and_measures(facets in facets::<$D>($coordinate(), $most), a in 0..$D as usize, step in 1..$D as usize) {
                    survives(&facets, |p| p.swap(a, (a + step) % $D));
                }

                #[test]
                fn shearing_keeps_counts_and_measures(facets in facets::<$D>($coordinate(), $most), a in 0..$D as usize, step in 1..$D as usize) {
                    survives(&facets, |p| p[a] -= p[(a + step) % $D]);
                }

                #[test]
                fn hyperplanes_in_general_position_have_the_closed_form_count(
                    ts in prop::sample::subsequence(Vec::from_iter(-4..=4), $D + 1..$D + 4)
                ) {
                    counts_hyperplanes::<$D>(&ts, $place);
                }
            }
        }
    )*};
}

/// Takes an integer to that many ulps from 1.5, which is exact.
fn in_ulps(x: f64) -> f64 {
    1.5 + x * f64::EPSILON
}

suite! {
    lattice_2d: 2, lattice, 10, 200, |x| x;
    lattice_3d: 3, lattice, 6, 60, |x| x;
    lattice_4d: 4, lattice, 3, 12, |x| x;
    ulps_apart_2d: 2, ulps_apart, 10, 100, in_ulps;
    ulps_apart_3d: 3, ulps_apart, 4, 24, in_ulps;
    ulps_apart_4d: 4, ulps_apart, 2, 6, in_ulps;
}
