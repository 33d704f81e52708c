//! Constructive solid geometry: arrange once, and then each expression is a cheap selection.

use cochain::{Arrangement, Expression, Location, Model, Shape, Signed};

fn main() -> Result<(), cochain::Error> {
    let mut model = Model::<3>::new();
    let block = model.add(Shape::cuboid([-3.0; 3], [3.0; 3]));
    let [x, y, z] = [[4.0, 1.0, 1.0], [1.0, 4.0, 1.0], [1.0, 1.0, 4.0]]
        .map(|half| model.add(Shape::cuboid(half.map(|h: f64| -h), half)));
    let space = Arrangement::<3, Signed>::new(&model)?;

    for (name, expression, volume, betti) in [
        ("drilled once", block - x, 192.0, [1, 1, 0]),
        ("drilled thrice", block - (x | y | z), 160.0, [1, 5, 0]),
        ("hollowed", block - Expression::at_least(2, [x, y, z]), 208.0, [1, 0, 1]),
        ("the offcuts", (x | y | z) - block, 24.0, [6, 0, 0]),
    ] {
        let cells = space.select(expression)?;
        let surface = space.boundary_of(&cells)?;
        let solid = space.solid(&cells)?;
        println!(
            "{name:15} volume {:3}, {:2} faces, Betti numbers {:?}",
            solid.measure(),
            surface.terms().count(),
            solid.betti()?
        );
        assert_eq!((solid.measure(), solid.betti()?), (volume, betti.to_vec()));
    }

    // The centre is inside all four operands.
    let Location::Cell { degree: 3, index } = space.locate([0.0; 3])? else {
        panic!("the centre is in no volume")
    };
    assert!(space.operands_at(index)?.map(|(operand, _)| operand).eq([block, x, y, z]));
    Ok(())
}
