//! Water rises round a house, which stands on a ring beside a ball. What is under water gains and loses parts,
//! loops and voids.
//!
//! Usage: `cargo run --release --example persistence [FOLDER]`

use std::path::PathBuf;

use cochain::io::{self, Export};
use cochain::{Arrangement, Model, Shape, Z2};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(std::env::args().nth(1).unwrap_or_default());
    let mut model = Model::new();
    let house =
        model.add(io::read(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/house.obj"))?.into_shape()?);
    let ring = model.add(Shape::torus([4.0, 3.0, -0.5], 2.0, 0.75, [24, 12])?);
    let ball = model.add(Shape::ball([4.0, -0.5, 1.0], 1.25, 16)?);
    let bubble = model.add(Shape::cuboid([3.0, 2.0, 1.0], [5.0, 4.0, 2.0]));
    let space = Arrangement::<3, f64>::new(&model)?;
    let solids = space.domain(&space.select((house | ring | ball) - bubble)?)?.subdivided(0.5)?;

    let height = solids.sample(|p| p.z);
    let persistence = solids.over::<Z2>()?.persistence(&height)?;
    let lives = |p: usize| Vec::from_iter(persistence.bars(p).iter().map(|bar| [bar.birth(), bar.death()]));
    (0..3).for_each(|p| println!("degree {p}: {:?}", lives(p)));
    assert_eq!(lives(0)[0], [-1.25, f64::INFINITY]); // from the foot of the ring
    assert_eq!(lives(0)[1], [-0.25, 0.0]); // the ball, until the floor joins it
    assert_eq!(lives(1)[0], [-1.25, 0.0]); // the ring, until the floor closes it
    assert_eq!(lives(2), [[2.0, f64::INFINITY]]); // the bubble, once it is covered

    let cycle = persistence.cycle(&persistence.bars(1)[0])?.map(|_| 1.0);
    assert!(solids.measure(1).on(&cycle)? > 12.0); // all the way round
    let on_cycle = solids.cochain(1, (0..solids.count(1)).map(|edge| cycle.coefficient(edge)))?;
    Export::of_domain(&solids)
        .cochain("height", &height)?
        .cochain("cycle", &on_cycle)?
        .write(folder.join("cycle.html"))?;
    std::fs::write(folder.join("persistence.svg"), persistence.to_svg())?;
    Ok(())
}
