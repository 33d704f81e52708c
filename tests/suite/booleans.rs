//! Booleans that are given their expression beforehand.

use std::array;

use cochain::nalgebra::Translation3;
use cochain::{
    Boolean, Chain, Error, Expression, Fill, Flaw, Location, Model, Operand, Options, Rounding, Route, Shape,
    Signed,
};
use proptest::prelude::*;

use crate::support::*;

fn boolean<const D: usize>(model: &Model<D>, expression: &str, options: &Options) -> Boolean<D, Signed> {
    let names = vec![String::new(); model.shapes().len()];
    let boolean =
        Boolean::with_options(model, Expression::parse(expression, &names).unwrap(), options).unwrap();
    boolean.arrangement().check().unwrap();
    boolean
}

/// The same measure, topology and points as the selection from the whole, and no facet but the skin.
fn assert_is_the_selection<const D: usize>(model: &Model<D>, expression: &str, options: &Options) {
    let pared = boolean(model, expression, options);
    let whole = arrange_with(model.shapes().to_vec(), options);
    let names = vec![String::new(); model.shapes().len()];
    let selected = whole.select(Expression::parse(expression, &names).unwrap()).unwrap();
    let (ours, theirs) = (pared.solid(), whole.solid(&selected).unwrap());
    assert!((ours.measure() - theirs.measure()).abs() < 1e-9);
    assert_eq!(ours.betti().ok(), theirs.betti().ok());
    let (space, parts) = (pared.arrangement(), pared.chain());
    assert_eq!(space.boundary_of(&parts).unwrap().terms().count(), space.count(D - 1));

    let points = (0..5usize.pow(D as u32)).map(|i| {
        array::from_fn::<_, D, _>(|a| (i / 5usize.pow(a as u32) % 5) as f64 * 0.83 + 0.1 * a as f64)
    });
    let is_inside = |place: Location, chain: &Chain<Signed>| match place {
        Location::Cell { degree, index } => {
            (degree == D).then(|| chain.terms().any(|(cell, _)| cell == index))
        }
        Location::Outside => Some(false),
    };
    let places = whole.locate_all(points.clone()).unwrap().into_iter().zip(space.locate_all(points).unwrap());
    for (theirs, ours) in places.filter_map(|(theirs, ours)| Some((is_inside(theirs, &selected)?, ours))) {
        assert_eq!(is_inside(ours, &parts), Some(theirs));
    }
}

/// Boxes and simplices on a small lattice. Some are flat, and some lack a facet.
fn shapes<const D: usize, const N: usize>(most: usize) -> impl Strategy<Value = Model<D>> {
    let corners = prop::array::uniform::<_, N>(prop::array::uniform::<_, D>((0..4).prop_map(f64::from)));
    let shape = (0..16, corners).prop_map(|(kind, corners)| match kind {
        0 => soup(&[corners[1..].to_vec()]),
        1..6 => Shape::simplex(corners),
        _ => Shape::cuboid(corners[0], array::from_fn(|a| corners[0][a] + 1.0 + corners[1][a] % 2.0)),
    });
    prop::collection::vec(shape, 3..=most).prop_map(Model::from_iter)
}

fn expressions() -> impl Strategy<Value = &'static str> {
    prop::sample::select(
        &["union", "difference", "xor", "atleast(2)", "(a | b) & !c", "b", "!union", "!a"][..],
    )
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn it_is_the_selection_in_the_plane(model in shapes::<2, 3>(12), expression in expressions()) {
        assert_is_the_selection(&model, expression, &Options::new());
    }

    #[test]
    fn it_is_the_selection_in_space(model in shapes::<3, 4>(6), expression in expressions(), merges: bool) {
        assert_is_the_selection(&model, expression, &Options::new().merge_faces(merges));
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn it_is_the_selection_when_healed(model in shapes::<3, 4>(4), expression in expressions()) {
        assert_is_the_selection(&model.transformed(&turn()), expression, &Options::new());
    }
}

#[test]
fn it_is_the_selection_in_four_dimensions() {
    let model = Model::from_iter([cube::<4>(0.0, 2.0), cube(1.0, 3.0), cube(0.25, 0.75)]);
    assert_is_the_selection(&model, "(a | b) - c", &Options::new());
    assert_eq!(boolean(&model, "union", &Options::new()).solid().counts(), [44, 88, 60, 16, 1]);
}

#[test]
fn it_is_the_selection_of_many_round_operands() {
    let ball = |i: u64| {
        let centre = [3, 5, 7].map(|step| (i * step % 11) as f64 * 0.27);
        Shape::ball([0.0; 3], 1.0, 6)
            .unwrap()
            .transformed(&tumble::<3>(i))
            .transformed(&Translation3::from(centre))
    };
    let model = Model::from_iter((0..8).map(ball));
    ["union", "a - (b | c | e)"].iter().for_each(|it| assert_is_the_selection(&model, it, &Options::new()));
}

#[test]
fn parts_and_cavities_are_cells_however_they_nest() {
    let model = Model::from_iter([1.0, 2.0, 3.0, 4.0].map(|r| cube::<3>(-r, r)));
    let shells = boolean(&model, "xor", &Options::new());
    assert_eq!((shells.arrangement().count(3), shells.solid().counts()[3]), (4, 2));
    assert_eq!(shells.solid().betti().unwrap(), [2, 0, 2]);
}

#[test]
fn one_facet_may_bound_parts_that_do_not_hang_together() {
    let mut model = Model::from_iter([Shape::cuboid([0.0; 3], [9.0, 9.0, 1.0])]);
    for r in [1.0, 2.0, 3.0] {
        model.add(Shape::cuboid([4.5 - r, 4.5 - r, -r], [4.5 + r, 4.5 + r, 1.0 + r]));
    }
    let rings = boolean(&model, "a - (b ^ c ^ d)", &Options::new());
    assert_eq!(rings.solid().counts(), [32, 48, 20, 2]);
    assert_eq!(rings.solid().measure(), 81.0 - 36.0 + 16.0 - 4.0);
}

#[test]
fn what_is_buried_leaves_no_mark() {
    // An edge of the simplex lies in the lid, from side to side.
    let wedge = Shape::simplex([[0.0, 2.0, 4.0], [4.0, 2.0, 4.0], [2.0, 1.0, 1.0], [2.0, 3.0, 1.0]]);
    let model = Model::from_iter([cube(0.0, 4.0), wedge]);
    assert_eq!(boolean(&model, "union", &Options::new()).solid().counts(), [8, 12, 6, 1]);
}

#[test]
fn facets_know_their_sources_and_cells_do_not_know_their_operands() {
    let mut model = Model::new();
    let [a, b] = [cube::<3>(0.0, 2.0), cube(1.0, 3.0)].map(|shape| model.add(shape));
    let bitten = Boolean::<3, Signed>::new(&model, a - b).unwrap();
    let space = bitten.arrangement();
    let from = |operand: Operand| {
        (0..space.count(2)).filter(|&facet| space.sources(facet).any(|it| it.operand() == operand)).count()
    };
    assert_eq!([from(a), from(b)], [6, 3]);
    assert_eq!(bitten.fill(b), Ok(Fill::NonZero));
    assert_eq!(space.select(a), Err(Error::BoundaryOnly));
    assert!(bitten.solid().mesh(Rounding::default()).unwrap().repair().is_none());

    let fewer = Model::from_iter([cube::<3>(0.0, 1.0)]);
    assert_eq!(Boolean::<3, Signed>::new(&fewer, a | b).err(), Some(Error::NoSuchOperand(b)));
}

#[test]
fn an_open_operand_is_named_and_can_be_closed() {
    let cup = Shape::new(
        [[0.0; 3], [6.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
        [[0, 2, 1], [0, 1, 3], [0, 3, 2]],
    );
    let model = Model::from_iter([cup.unwrap()]);
    let open = boolean(&model, "a", &Options::new());
    assert_eq!(open.flaws(), [(model.operands()[0], Flaw::Open)]);
    assert_eq!(open.empty_operands(), model.operands());
    assert_eq!(boolean(&model, "a", &Options::new().close_holes(true)).solid().measure(), 1.0);
}

#[test]
fn the_holes_of_map_polygons_are_holes() {
    let square = |low: f64, high: f64| vec![[low, low], [high, low], [high, high], [low, high]];
    let frames = (0..6)
        .map(f64::from)
        .map(|x| Shape::polygon([square(x, x + 9.0), square(x + 1.5, x + 7.25)]).unwrap());
    assert_is_the_selection(&Model::from_iter(frames), "union", &Options::new());
}

#[test]
fn nothing_is_a_result_too() {
    let apart = Model::from_iter([cube::<3>(0.0, 1.0), cube(2.0, 3.0)]);
    assert_eq!(boolean(&apart, "a & b", &Options::new()).arrangement().counts(), [0; 4]);
    let none = Boolean::<2, Signed>::new(&Model::new(), Expression::union([])).unwrap();
    assert_eq!(none.solid().counts(), [0; 3]);
}

#[test]
fn a_knot_beside_the_skin_is_untied_as_in_the_whole() {
    // Three edges pass within round-off of one point.
    let half = |turns: f64| {
        let corners = [[-3.0, 0.0], [3.0, 0.0], [0.0, 2.0]];
        let shape = Shape::simplex::<3>(corners).transformed(&cochain::nalgebra::Rotation2::new(turns));
        shape.transformed(&cochain::nalgebra::Translation2::new(1.1, 2.3))
    };
    for step in 1..12 {
        let model = Model::from_iter([0.0, 1.0, 2.0].map(|i| half(0.1 * f64::from(step) + 2.0 * i)));
        ["union", "atleast(2)", "xor", "a - b - c"]
            .iter()
            .for_each(|it| assert_is_the_selection(&model, it, &Options::new()));
    }
}

#[test]
fn a_near_miss_is_healed_however_many_pairs_are_buried() {
    let bar = |i: u32| {
        let turn = cochain::nalgebra::Rotation2::new(0.01 + std::f64::consts::PI * f64::from(i) / 250.0);
        Shape::cuboid([-1.0, -0.1], [1.0, 0.1]).transformed(&turn)
    };
    let pair = [Shape::cuboid([3.0, 0.0], [4.0, 1.0]), Shape::cuboid([4.0 + 1e-14, 0.25], [5.0, 0.75])];
    let union = boolean(&(0..250).map(bar).chain(pair).collect(), "union", &Options::new());
    assert_eq!(union.route(), Route::Boundary);
    assert_eq!(union.arrangement().report().crowded_facets(), 0);
    assert_eq!(union.solid().betti().unwrap(), [2, 0]);
}

#[test]
fn a_buried_tip_leaves_no_vertex_among_many_small_operands() {
    let square = |x: f64| Shape::cuboid([x, 0.0], [x + 1.0, 1.0]);
    for tip in [0.0, 0.1] {
        let spike = Shape::simplex::<3>([[0.5, tip], [0.7, 0.5], [0.3, 0.5]]);
        let model = (0..600).map(|i| square(f64::from(2 * i))).chain([spike]).collect();
        let union = boolean(&model, "union", &Options::new());
        assert_eq!(union.route(), Route::Whole);
        assert_eq!(union.solid().counts(), [2400, 2400, 600]);
    }
}
