//! Membership and Boolean expressions.

use cochain::{Error, Expression, Fill, Model, Operand, Options, Shape};
use proptest::prelude::*;

use crate::support::*;

/// The arrangement of some shapes, and their operands.
pub fn operands<const D: usize>(shapes: impl IntoIterator<Item = Shape<D>>) -> (Space<D>, Vec<Operand>) {
    let mut model = Model::new();
    let ids = shapes.into_iter().map(|shape| model.add(shape)).collect();
    (Space::new(&model).unwrap(), ids)
}

fn measure<const D: usize>(space: &Space<D>, expression: impl Into<Expression>) -> f64 {
    space.solid(&space.select(expression).unwrap()).unwrap().measure()
}

fn outline(corners: &[[f64; 2]]) -> Vec<Vec<[f64; 2]>> {
    (0..corners.len()).map(|i| vec![corners[i], corners[(i + 1) % corners.len()]]).collect()
}

fn square(low: f64, high: f64) -> [[f64; 2]; 4] {
    [[low, low], [high, low], [high, high], [low, high]]
}

#[test]
fn an_operand_is_filled_by_the_first_rule_that_applies_or_by_the_one_chosen() {
    let nested = [outline(&square(0.0, 3.0)), outline(&square(1.0, 2.0))].concat();
    let mut flipped = nested.clone();
    flipped[0].reverse();
    let finned = [nested.clone(), vec![vec![[3.0, 3.0], [4.0, 4.0]]]].concat();
    for (shape, fill, windings) in [
        (soup(&nested), Fill::NonZero, [Some(1), Some(2)]),
        (soup(&flipped), Fill::EvenOdd, [Some(1), None]),
        (soup(&finned), Fill::Enclosed, [Some(1), Some(1)]),
        (soup(&nested).with_fill(Fill::EvenOdd), Fill::EvenOdd, [Some(1), None]),
        (soup(&flipped).with_fill(Fill::Enclosed), Fill::Enclosed, [Some(1), Some(1)]),
        (Shape::polygon([square(0.0, 3.0), square(1.0, 2.0)]).unwrap(), Fill::Polygons, [Some(1), None]),
    ] {
        let (plane, ids) = operands([shape]);
        assert_eq!(plane.fill(ids[0]), Ok(fill));
        assert_eq!(
            [0, 1].map(|cell| plane.operands_at(cell).unwrap().next().map(|(_, winding)| winding)),
            windings
        );
    }
    let (plane, ids) = operands([soup(&flipped).with_fill(Fill::NonZero)]);
    assert!(
        matches!(plane.select(ids[0]), Err(Error::Operand { cause, .. }) if *cause == Error::Unfillable(Fill::NonZero))
    );
    assert!(matches!(operands::<2>([]).0.select(ids[0]), Err(Error::NoSuchOperand(_))));
}

#[test]
fn an_open_operand_is_not_closed_by_another() {
    let cup = soup(&outline(&square(0.0, 2.0))[..3]);
    let (plane, ids) = operands([cup, Shape::cuboid([-1.0; 2], [1.0, 3.0]), Shape::grid([2, 2]).unwrap()]);
    assert_eq!([0, 1, 2].map(|i| measure(&plane, ids[i])), [0.0, 8.0, 4.0]);
}

#[test]
fn ten_thousand_operands_work_whether_closed_or_finned() {
    let tile = |i: i32| {
        let (x, y) = (f64::from(i % 100), f64::from(i / 100));
        let fin = (i % 2 == 0).then(|| vec![[x, y], [x + 0.25, y + 0.25]]);
        soup(&Vec::from_iter(
            outline(&[[x, y], [x + 1.5, y], [x + 1.5, y + 1.0], [x, y + 1.0]]).into_iter().chain(fin),
        ))
    };
    let (plane, ids) = operands((0..10_000).map(tile));
    assert_eq!([0, 1].map(|i| plane.fill(ids[i]).unwrap()), [Fill::Enclosed, Fill::NonZero]);
    assert_eq!(measure(&plane, Expression::at_least(2, ids.clone())), 99.0 * 100.0 * 0.5);
    assert_eq!(
        measure(&plane, ids[1..].iter().fold(Expression::from(ids[0]), |all, &next| all | next)),
        100.5 * 100.0
    );
}

#[test]
fn a_feature_is_a_chain() {
    let mut model = Model::new();
    let park = model.add(Shape::polygon([square(0.0, 4.0), square(1.0, 2.0)]).unwrap());
    model.add(Shape::cuboid([3.0; 2], [5.0; 2]));
    let plane = cochain::Arrangement::<2, f64>::with_options(&model, &Options::new()).unwrap();
    assert_eq!(plane.measure(2).on(&plane.region(park, 0).unwrap()), Ok(15.0));
    assert_eq!(plane.measure(1).on(&plane.footprint(park, 0).unwrap()), Ok(20.0));
    // Both rings run anticlockwise, so they enclose 16 and 1.
    let half_whirl = plane.circulation(|p| [-p.y / 2.0, p.x / 2.0].into());
    approx::assert_relative_eq!(
        half_whirl.on(&plane.trace(park, 0).unwrap()).unwrap(),
        17.0,
        max_relative = 1e-14
    );
    assert!(plane.region(park, 1).is_err());
}

#[test]
fn text_means_what_rust_means() {
    let (line, ids) = operands([0.0, 1.0, 2.0].map(|x| Shape::cuboid([x, 0.0], [x + 3.0, 1.0])));
    let [a, b, c] = ids[..] else { unreachable!() };
    for (text, expression) in [
        ("a - b & c | b ^ a", (a - b) & c | (b ^ a)),
        ("b - (a - c) - a", b - (a - c) - a),
        ("left-box-'my part'|c", (a - b) | c),
        ("union", a | b | c),
        ("intersection", a & b & c),
        ("difference", a - b - c),
        ("xor - difference(c, b)", (a ^ b ^ c) - (c - b)),
        ("atleast(2)", b & (a | c)),
        ("atleast(2, a, c)", a & c),
        (&format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000)), a.into()),
    ] {
        let parsed = Expression::parse(text, &["left-box", "my part", "a"]).unwrap();
        assert_eq!(line.select(parsed), line.select(expression), "{text}");
    }
}

#[test]
fn a_mistake_is_pointed_at() {
    for (text, span, message) in [
        ("", 0..0, "expected an operand"),
        ("a | ", 4..4, "expected an operand"),
        ("a + b", 2..3, "expected one of"),
        ("a ∪ b", 2..5, "expected one of"),
        ("(a | (b)", 0..1, "this bracket is never closed"),
        ("a)", 1..2, "this bracket was never opened"),
        ("a - c", 4..5, "no operand is named \"c\""),
        ("part", 0..4, "both a and b are named"),
        ("atleast(0)", 8..9, "expected a count"),
        ("union(a b)", 8..9, "expected a comma"),
        ("'a", 0..1, "this quote is never closed"),
    ] {
        let error = Expression::parse(text, &["part", "part"]).unwrap_err();
        assert!(error.span() == span && error.to_string().starts_with(message), "{error}");
    }
    assert_eq!(operands::<2>(vec![Shape::cuboid([0.0; 2], [1.0; 2]); 28]).1[27].letters(), "ab");
}

/// A box or a simplex on a small lattice, with its volume.
fn lattice_solid<const D: usize>() -> impl Strategy<Value = (Shape<D>, f64)> {
    (any::<bool>(), prop::collection::vec(prop::array::uniform((0..4).prop_map(f64::from)), D + 1)).prop_map(
        |(is_box, corners): (_, Vec<[f64; D]>)| {
            let edges =
                cochain::nalgebra::DMatrix::from_fn(D, D, |i, axis| corners[i + 1][axis] - corners[0][axis]);
            if is_box {
                (Shape::cuboid(corners[0], corners[1]), edges.row(0).product().abs())
            } else {
                let volume = edges.determinant().abs().round() / (1..=D).product::<usize>() as f64;
                (Shape::from_cells(corners, [Vec::from_iter(0..=D)]).unwrap(), volume)
            }
        },
    )
}

fn obeys_the_laws<const D: usize>(solids: [(Shape<D>, f64); 3]) {
    let (space, ids) = operands(solids.iter().map(|(shape, _)| shape.clone()));
    let [a, b, c] = ids[..] else { unreachable!() };
    for (left, right) in [
        (a | b, b | a),
        ((a & b) & c, a & (b & c)),
        (a & (b | c), (a & b) | (a & c)),
        (a | (b & c), (a | b) & (a | c)),
        (a - (b | c), (a - b) & (a - c)),
        (a - (b & c), (a - b) | (a - c)),
        (a | (a & b), a.into()),
        (a ^ b, (a | b) - (a & b)),
        (Expression::at_least(2, [a, b, c]), a & b | b & c | c & a),
    ] {
        assert_eq!(space.select(left), space.select(right));
    }
    // The volumes are known apart from the arrangement, and each pair is arranged on its own.
    let overlap = |i: usize, j: usize| {
        let (pair, ids) = operands([i, j].map(|k| solids[k].0.clone()));
        measure(&pair, ids[0] & ids[1])
    };
    let expected =
        solids.iter().map(|(_, volume)| volume).sum::<f64>() - overlap(0, 1) - overlap(1, 2) - overlap(0, 2)
            + measure(&space, a & b & c);
    approx::assert_abs_diff_eq!(measure(&space, a | b | c), expected, epsilon = 1e-8);
}

macro_rules! laws {
    ($($name:ident: $D:literal, $cases:literal;)*) => {$(
        proptest! {
            #![proptest_config(seeded($cases))]
            #[test]
            fn $name(solids in prop::array::uniform3(lattice_solid::<$D>())) {
                obeys_the_laws(solids);
            }
        }
    )*};
}

laws! {
    boolean_algebra_and_inclusion_exclusion_hold_in_2d: 2, 200;
    boolean_algebra_and_inclusion_exclusion_hold_in_3d: 3, 80;
    boolean_algebra_and_inclusion_exclusion_hold_in_4d: 4, 12;
}
