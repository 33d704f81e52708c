//! Any bytes as a degenerate soup, and all that must hold of its arrangement.

use cochain::nalgebra::SMatrix;
use cochain::{Arrangement, Boolean, Expression, Fill, Model, Options, Rounding, Shape, Signed};

struct Dice<'a>(std::slice::Iter<'a, u8>);

impl Dice<'_> {
    fn roll(&mut self, sides: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % sides)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.roll(choices.len())]
    }
}

/// Panics if an invariant fails.
pub fn try_soup(bytes: &[u8]) {
    let mut dice = Dice(bytes.iter());
    match dice.roll(16) {
        0..6 => try_in::<2>(dice, 12),
        6..15 => try_in::<3>(dice, 5),
        _ => try_in::<4>(dice, 2),
    }
}

fn try_in<const D: usize>(mut dice: Dice<'_>, most: usize) {
    let (side, scale, shift) = (
        2 + dice.roll(4),
        dice.pick(&[1.0, 1.0, 1.0, 0.1, 1e-40, 1e40]),
        dice.pick(&[0.0, 0.0, 0.7, 1000.0]),
    );
    // Above three dimensions a facet must be flat, so there the lattice is left alone.
    let (angle, noise) = if D > 3 {
        (0.0, 0.0)
    } else {
        (dice.pick(&[0.0, 0.0, 0.7, 1e-9]), dice.pick(&[0.0, 0.0, 3e-16, 1e-13, 1e-7]))
    };
    let mut options = Options::new().keep_dangling(dice.roll(2) == 0).merge_faces(dice.roll(3) == 0);
    options = options.close_holes(D < 4 && dice.roll(4) == 0);
    let is_robust = dice.roll(4) == 0;
    let rounding = match dice.roll(4) {
        0 if scale < 1e30 => Rounding::F32,
        1 => Rounding::F64.on_grid(scale * dice.pick(&[1e-9, 1e-3, 0.1, 0.7])),
        _ => Rounding::F64,
    };
    if let Some(tolerance) =
        dice.pick(&[Some(0.0), Some(0.0), None, None, Some(1e-6), Some(0.02), Some(0.3), Some(1e-15)])
    {
        options = options.tolerance(tolerance * scale);
    }
    let turn = (1..D).fold(SMatrix::<f64, D, D>::identity() * scale, |turn, axis| {
        let (mut step, (sin, cos)) = (SMatrix::<f64, D, D>::identity(), f64::sin_cos(angle * axis as f64));
        (step[(0, 0)], step[(0, axis)], step[(axis, 0)], step[(axis, axis)]) = (cos, -sin, sin, cos);
        turn * step
    });

    let mut shapes = Vec::new();
    while shapes.len() < most && dice.0.len() > 0 {
        let kind = dice.roll(5);
        let count = [2, D + 1, D, D, if D == 3 { 4 + dice.roll(3) } else { D }][kind];
        let mut coordinate = || {
            let roll = dice.roll(side * 8);
            (roll % side) as f64 + shift + noise * [0.0, 0.0, 0.0, 0.0, 1.0, -1.0, 0.4, -2.5][roll / side]
        };
        let corners = Vec::from_iter((0..count).map(|_| std::array::from_fn::<_, D, _>(|_| coordinate())));
        let shape = match kind {
            0 => Shape::cuboid(corners[0], corners[1]),
            1 => Shape::new(
                corners,
                (0..=D).map(|opposite| Vec::from_iter((0..=D).filter(|&i| i != opposite))),
            )
            .unwrap(),
            _ => Shape::new(corners, [Vec::from_iter(0..count)]).unwrap(),
        };
        shapes.push(if is_robust { shape.with_fill(Fill::Robust) } else { shape }.transformed(&turn));
    }

    let mut model = Model::new();
    let operands = Vec::from_iter(shapes.iter().map(|shape| model.add(shape.clone())));
    let space = Arrangement::<D, Signed>::with_options(&model, &options).unwrap();
    space.check().unwrap();
    assert!(space.suggested_tolerance().is_none_or(f64::is_finite));

    let chosen = space.select(Expression::xor(operands.clone())).unwrap();
    assert!(space.boundary_of(&space.boundary_of(&chosen).unwrap()).unwrap().is_zero());
    let solid = space.solid(&chosen).unwrap();
    space.flaws().unwrap();
    if D < 4 {
        let betti = solid.betti().unwrap();
        assert!((betti[0] > 0) != chosen.is_zero() && betti[0] <= solid.counts()[D]);
        assert!(betti[1] <= space.count(1));
        for mesh in [solid.mesh(rounding).unwrap(), space.mesh(rounding).unwrap()] {
            let simplices = mesh.simplices();
            let written = Model::from_iter([Shape::new(mesh.vertices().to_vec(), &simplices).unwrap()]);
            let again = Arrangement::<D, Signed>::with_options(
                &written,
                &Options::new().tolerance(0.0).keep_dangling(true),
            )
            .unwrap();
            assert_eq!([again.count(0), again.count(D - 1)], [mesh.vertices().len(), simplices.len()]);
        }
    }

    for expression in [Expression::union(operands.clone()), Expression::at_least(2, operands)] {
        let whole = space.solid(&space.select(&expression).unwrap()).unwrap();
        let boolean = Boolean::<D, Signed>::with_options(&model, &expression, &options).unwrap();
        boolean.arrangement().check().unwrap();
        let blur = 1e3 * space.report().tolerance() * scale.powi(D as i32 - 1);
        assert!((boolean.solid().measure() - whole.measure()).abs() <= 1e-8 * whole.measure() + blur);
        if D < 4 && space.report().tolerance() == 0.0 {
            assert_eq!(boolean.solid().betti(), whole.betti());
        }
        if D < 4 {
            boolean.solid().mesh(rounding).unwrap();
        }
    }

    let reversed =
        Arrangement::<D, Signed>::with_options(&Model::from_iter(shapes.into_iter().rev()), &options)
            .unwrap();
    assert_eq!(reversed.count(D), space.count(D));
    if space.report().tolerance() == 0.0 {
        assert!(
            reversed.vertices() == space.vertices()
                && (1..=D).all(|p| reversed.boundary(p) == space.boundary(p))
        );
    }
}
