//! Crowds of facets and of components, which are large enough for the short cuts that keep them fast.

use std::array;

use cochain::{Location, Options, Shape};

use crate::support::*;

/// Point `i` of `n` round a circle at height `z`.
fn on_circle(i: usize, n: usize, z: f64) -> [f64; 3] {
    let (sin, cos) = (std::f64::consts::TAU * (i % n) as f64 / n as f64).sin_cos();
    [cos, sin, z]
}

/// A cylinder in `n` wedges, whose inner walls all share its axis.
fn wedges(n: usize) -> Shape<3> {
    let (low, high, [floor, roof]) =
        (|i| on_circle(i, n, 0.0), |i| on_circle(i, n, 1.0), [[0.0; 3], [0.0, 0.0, 1.0]]);
    let wedge = |i: usize| {
        [
            vec![floor, roof, high(i), low(i)],
            vec![low(i), low(i + 1), high(i + 1), high(i)],
            vec![floor, low(i), low(i + 1)],
            vec![roof, high(i), high(i + 1)],
        ]
    };
    soup(&Vec::from_iter((0..n).flat_map(wedge)))
}

/// A box of this size whose least corner is `low`.
fn cube_at<const D: usize>(low: [f64; D], size: f64) -> Shape<D> {
    Shape::cuboid(low, low.map(|x| x + size))
}

#[test]
fn a_crowded_fan_is_cut_everywhere_that_a_blade_meets_it() {
    // Enough thin triangles for the tree to use tilted bounds and the hub that they share.
    let n = 400;
    let rim = |i: usize| {
        let (sin, cos) = (std::f64::consts::TAU * ((i % n) as f64 + 0.5) / n as f64).sin_cos();
        [cos, sin, 0.0]
    };
    let cone = |tip: f64| soup(&Vec::from_iter((0..n).map(|i| vec![[0.0, 0.0, tip], rim(i), rim(i + 1)])));
    let blade = soup(&[vec![[-9.0, -9.0, 0.5], [9.0, -9.0, 0.5], [0.0, 9.0, 0.5]]]);
    // This one shares the tip, and passes out through the base.
    let spike = Shape::simplex([[0.0, 0.0, 1.0], [0.3, 0.01, -1.0], [0.5, 0.012, -1.0], [0.4, 0.008, -1.0]]);
    let space = arrange([cone(1.0), cone(0.0), blade.clone()].map(|shape| shape.transformed(&turn())));
    assert_eq!(space.counts(), [2 * n + 2, 5 * n, 3 * n + 1, 2]);
    assert_eq!(
        arrange([cone(1.0), cone(0.0), blade, spike].map(|shape| shape.transformed(&turn()))).count(3),
        5
    );
}

#[test]
fn turned_shells_and_slits_nest_through_tilted_bounds() {
    let shells = arrange((1..=40).map(|r| cube(-f64::from(r), f64::from(r)).transformed(&turn())));
    assert_measures(
        &shells,
        &Vec::from_iter((1..=40).map(|r: i32| 8.0 * f64::from(r.pow(3) - (r - 1).pow(3)))),
    );
    // Each slab cuts a hole in the lid, so the lid is a problem with many parallel components.
    let slab =
        |i: i32| Shape::cuboid([f64::from(i) / 64.0, 0.25, 1.5], [(f64::from(i) + 0.5) / 64.0, 1.75, 2.5]);
    let lid = arrange((1..=100).map(slab).chain([cube(0.0, 2.0)]).map(|shape| shape.transformed(&turn())));
    assert_eq!(lid.counts(), [8 + 1200, 12 + 2000, 6 + 1100, 1 + 200]);
}

#[test]
fn walls_round_one_edge_part_as_many_wedges() {
    let n = 300;
    let blade = soup(&[vec![[-9.0, -9.0, 0.5], [9.0, -9.0, 0.5], [0.0, 9.0, 0.5]]]);
    assert_eq!(arrange([wedges(n).transformed(&turn())]).counts(), [2 * n + 2, 5 * n + 1, 4 * n, n]);
    let halved = arrange([wedges(n), blade].map(|shape| shape.transformed(&turn())));
    assert_eq!(halved.counts(), [3 * n + 3, 8 * n + 2, 7 * n, 2 * n]);
}

#[test]
fn walls_round_one_edge_are_found_to_overlap() {
    let n = 300;
    let leaf = |i: usize| soup(&[vec![[0.0; 3], [0.0, 0.0, 1.0], on_circle(i, n, 0.5).map(|x| 0.5 * x)]]);
    let space = arrange_with(
        [wedges(n)].into_iter().chain((0..n).step_by(7).map(leaf)),
        &Options::new().tolerance(0.0),
    );
    let twice = (0..space.count(2)).filter(|&facet| space.sources(facet).count() == 2);
    assert_eq!((twice.count(), space.count(3)), (n.div_ceil(7), n));
}

#[test]
fn many_components_nest_whether_few_or_none_contain_others() {
    fn assert_nested<const D: usize>() {
        let place = |i: usize, inset: f64| array::from_fn(|axis| inset + [i % 12, i / 12, 0, 0][axis] as f64);
        let size = |side: f64| side.powi(D as i32);
        let bubbles = (0..144).map(|i| cube_at::<D>(place(i, 0.0), 0.5));
        let cores = (0..144).step_by(9).map(|i| cube_at(place(i, 0.125), 0.25));
        let mut expected =
            [vec![size(0.25); 16], vec![size(0.5) - size(0.25); 16], vec![size(0.5); 128]].concat();
        assert_measures(&arrange(bubbles.clone()), &[size(0.5); 144]);
        assert_measures(&arrange(bubbles.clone().chain(cores.clone())), &expected);

        expected.push(size(16.0) - 144.0 * size(0.5));
        assert_measures(&arrange(bubbles.chain(cores).chain([cube(-1.0, 15.0)])), &expected);
    }
    assert_nested::<2>();
    assert_nested::<3>();
}

#[test]
fn a_component_is_not_inside_one_whose_box_alone_holds_it() {
    let bubbles = (0..100).map(|i| cube_at([f64::from(i % 10), f64::from(i / 10)], 0.5));
    let bent = [[-2.0, -2.0], [12.0, -2.0], [12.0, -1.0], [-1.0, -1.0], [-1.0, 12.0], [-2.0, 12.0]];
    let bracket = Shape::new(bent, (0..6).map(|i| [i, (i + 1) % 6])).unwrap();
    let space = arrange(bubbles.chain([bracket, cube(-3.0, 13.0)]));
    assert_measures(&space, &[&[0.25; 100][..], &[27.0, 256.0 - 27.0 - 25.0]].concat());
}

#[test]
fn rays_find_their_own_part_of_a_wall_that_is_cut_into_many() {
    fn assert_one_to_a_floor<const D: usize>(floors: usize, place: impl Fn(Shape<D>) -> Shape<D>) {
        let corner = |x: f64, y: f64| array::from_fn(|axis| if axis == 1 { y } else { x });
        let floor = |i: usize| Shape::cuboid(corner(-1.0, i as f64), corner(2.0, i as f64));
        let side = |i: usize| 0.25 + i as f64 / 1024.0;
        let tower =
            (1..floors).map(floor).chain([Shape::cuboid(corner(0.0, 0.0), corner(1.0, floors as f64))]);
        let furniture = (0..floors).map(|i| cube_at(corner(0.25, i as f64 + 0.25), side(i)));
        let expected = (0..floors).map(|i| side(i).powi(D as i32)).flat_map(|size| [size, 1.0 - size]);
        assert_measures(&arrange(tower.chain(furniture).map(place)), &sorted(expected));
    }
    assert_one_to_a_floor::<2>(200, |shape| shape);
    assert_one_to_a_floor::<3>(100, |shape| shape);
    assert_one_to_a_floor::<3>(100, |shape| shape.transformed(&turn()));
}

#[test]
fn rays_pass_through_the_holes_of_a_wall_and_stop_between_them() {
    let place = |x: f64, i: u8, inset: f64| [x, f64::from(i % 10) + inset, f64::from(i / 10) + inset];
    let posts = (0..100).map(|i| cube_at(place(-0.25, i, 0.125), 0.25));
    let behind = (0..100).map(|i| cube_at(place(1.0, i, if i % 2 == 0 { 0.25 } else { 0.625 }), 0.125));
    let space = arrange(posts.chain(behind).chain([cube(0.0, 10.0)]));
    let room = 1000.0 - 100.0 / 512.0;
    assert_measures(&space, &[&[1.0 / 512.0; 100][..], &[1.0 / 64.0; 100], &[room]].concat());

    let index = space.measures().iter().position(|&measure| measure == room).unwrap();
    let points = (0..100).flat_map(|i| [0.125, 0.25, 0.5].map(|inset| place(0.5, i, inset)));
    assert_eq!(space.locate_all(points).unwrap(), [Location::Cell { degree: 3, index }; 300]);
}

#[test]
fn prisms_over_stars_and_combs_and_straight_runs_have_plain_ends() {
    let n = 200;
    let star = (0..n).map(|i| on_circle(i, n, 0.0).map(|x| x * [0.5, 1.0][i % 2])).map(|[x, y, _]| [x, y]);
    let teeth = (0..n - 2).map(|i| [(i / 2) as f64, [1.0, 101.0][i.div_ceil(2) % 2]]);
    let comb = teeth.chain([[(n / 2) as f64, 0.0], [0.0; 2]]);
    let straight = (0..n - 1).map(|i| [i as f64, 0.0]).chain([[9.0, 50.0]]);
    for ring in [Vec::from_iter(star), Vec::from_iter(comb), Vec::from_iter(straight)] {
        let twice = (0..n).map(|i| ring[i][0] * ring[(i + 1) % n][1] - ring[i][1] * ring[(i + 1) % n][0]);
        let area = 0.5 * twice.sum::<f64>().abs();
        for shape in [prism(&[&ring]), prism(&[&ring]).transformed(&turn())] {
            let space = arrange([shape]);
            assert_eq!(space.counts(), [2 * n, 3 * n, n + 2, 1]);
            assert_measures(&space, &[area]);
        }
    }
}

#[test]
fn rings_nest_though_each_ray_grazes_a_corner_of_every_other() {
    let ring = |r: u8| {
        let corners =
            (0..16).map(|i| on_circle(i, 16, 0.0)).map(|[x, y, _]| [x, y].map(|x| x * f64::from(r)));
        Shape::new(corners, (0..16).map(|i| [i, (i + 1) % 16])).unwrap()
    };
    let unit = 8.0 * (std::f64::consts::TAU / 16.0).sin();
    assert_measures(
        &arrange((1..=100).map(ring)),
        &Vec::from_iter((0..100).map(|r| unit * f64::from(2 * r + 1))),
    );
}

#[test]
fn rays_meet_a_wall_with_many_holes_in_four_dimensions() {
    let place = |x: f64, i: u8, inset: f64| [x, f64::from(i % 8) + inset, f64::from(i / 8) + inset, 1.0];
    let posts = (0..48).map(|i| cube_at(place(-0.25, i, 0.125), 0.25));
    let behind = (0..48).map(|i| cube_at(place(1.0, i, if i % 2 == 0 { 0.25 } else { 0.625 }), 0.125));
    let space = arrange(posts.chain(behind).chain([cube(0.0, 8.0)]));
    let (small, large) = (0.125_f64.powi(4), 0.25_f64.powi(4));
    assert_measures(&space, &[&[small; 48][..], &[large; 48], &[4096.0 - 48.0 * small]].concat());
}

#[test]
fn rays_pass_between_the_teeth_of_a_comb_and_stop_on_them() {
    let boxes = |i: i32| {
        let y = f64::from(i);
        [Shape::cuboid([-0.25, y + 0.25, -1.0], [0.25, y + 0.5, 0.75]), cube_at([0.5, y + 0.625, 0.25], 0.25)]
    };
    let space = arrange((0..100).flat_map(boxes).chain([Shape::cuboid([0.0; 3], [1.0, 100.0, 1.0])]));
    assert_eq!(
        sorted_measures(&space).last(),
        Some(&(100.0 - 100.0 * (0.25f64.powi(2) * 0.75 + 0.25f64.powi(3))))
    );
}

#[test]
fn a_convex_polygon_with_many_walls_is_one_face_whichever_way_it_runs() {
    let ring = Vec::from_iter((0..250).map(|i| on_circle(i, 250, 0.5)));
    let mut back = Vec::from_iter(ring.iter().rev().copied());
    back.rotate_left(7);
    let space = arrange_with([soup(&[ring, back])], &Options::new().keep_dangling(true));
    assert_eq!((space.counts(), space.sources(0).count()), (vec![250, 250, 1, 0], 2));
}

#[test]
fn a_ray_finds_the_outside_of_a_large_component() {
    fn check<const D: usize>(side: usize) {
        let shapes = [Shape::<D>::grid([side; D]).unwrap(), cube(-1.0, 50.0)];
        let cells = side.pow(D as u32);
        let mut expected = vec![1.0; cells];
        expected.push(51f64.powi(D as i32) - cells as f64);
        assert_measures(&arrange(shapes.clone()), &expected);
        assert_measures(&arrange(shapes.map(|shape| shape.transformed(&tumble::<D>(2)))), &expected);
    }
    check::<2>(34);
    check::<3>(9);
}

#[test]
fn books_on_one_line_are_apart_only_where_their_spines_are() {
    let book = |[low, high]: [f64; 2]| {
        let page = |i: usize| vec![[0.0, 0.0, low], [0.0, 0.0, high], on_circle(i, 150, 0.5 * (low + high))];
        soup(&Vec::from_iter((0..150).map(page)))
    };
    let counts =
        |spines: [[f64; 2]; 2]| arrange_with(spines.map(book), &Options::new().keep_dangling(true)).counts();
    assert_eq!(counts([[0.0, 1.0], [1.0, 2.0]]), [303, 602, 300, 0]);
    assert_eq!(counts([[0.0, 2.0], [1.0, 3.0]]), [454, 903, 450, 0]);
}
