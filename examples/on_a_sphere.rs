//! The Laplacian on the skin of a ball has the eigenvalues `l (l + 1)`, each `2 l + 1` times.
//!
//! Usage: `cargo run --example on_a_sphere [PAGE]`

use cochain::io::Export;
use cochain::nalgebra::Vector3;
use cochain::{Arrangement, Model, Shape};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// A cube, so many squares across, blown up into a ball.
fn ball(across: usize) -> Outcome<Shape<3>> {
    let cube = Shape::from_labels([across; 3], |_| Some(1))?;
    let places =
        cube.vertices().iter().map(|&at| Vector3::from(at).add_scalar(-0.5 * across as f64).normalize());
    Ok(Shape::new(places, (0..cube.facet_count()).filter_map(|facet| cube.facet(facet)).flatten())?)
}

/// The greatest relative error for `l` up to 3.
fn error(across: usize) -> Outcome<f64> {
    let mut model = Model::new();
    let ball = model.add(ball(across)?);
    let space = Arrangement::<3, f64>::new(&model)?;
    let sphere = space.domain(&space.boundary_of(&space.select(ball)?)?)?;

    let modes = sphere.metric().hodge(0).modes(16)?;
    Export::of_domain(&sphere)
        .cochain("l = 3", modes[15].cochain())?
        .write(std::env::args().nth(1).unwrap_or("on_a_sphere.html".to_owned()))?;

    assert_eq!(modes[0].value(), 0.0);
    let exact = (1..=3).flat_map(|l| vec![(l * (l + 1)) as f64; 2 * l + 1]);
    Ok(modes[1..]
        .iter()
        .zip(exact)
        .map(|(mode, exact)| (mode.value() / exact - 1.0).abs())
        .fold(0.0, f64::max))
}

fn main() -> Outcome<()> {
    let [coarse, fine] = [error(8)?, error(16)?];
    let order = (coarse / fine).log2();
    println!(
        "the eigenvalues are within {:.2}% of l (l + 1), and converge at order {order:.2}",
        100.0 * fine
    );
    assert!(fine < 0.02 && order > 1.8);
    Ok(())
}
