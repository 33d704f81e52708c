//! Writes a page on which two turned grids can be coloured by a cochain of each degree.
//!
//! Usage: `cargo run --example colour_by_cochain [PAGE]`

use cochain::io::Export;
use cochain::nalgebra::{Isometry3, Vector3};
use cochain::{Arrangement, Model, Shape};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).unwrap_or("cochains.html".to_owned());
    let grid = Shape::grid([3; 3])?;
    let turn = Isometry3::new(Vector3::new(1.5, -0.6, 0.8), Vector3::new(0.2, 0.1, 0.5));
    let model =
        Model::from_iter([grid.clone().with_name("upright"), grid.transformed(&turn).with_name("turned")]);
    let space = Arrangement::<3, f64>::new(&model)?;

    let height = space.sample(|p| p.z);
    let outflow = space.flux(|p| Vector3::new(p.x * p.z, 0.0, 0.0));
    Export::new(&space)
        .cochain("divergence", &space.div(&outflow)?)?
        .cochain("flux", &outflow)?
        .cochain("gradient", &space.grad(&height)?)?
        .cochain("height", &height)?
        .write(&path)?;
    println!("open {path} in a browser");
    Ok(())
}
