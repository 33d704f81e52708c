//! Gradient, curl and divergence on the cells that two turned boxes cut from each other.

use cochain::nalgebra::{Isometry3, Vector3};
use cochain::{Arrangement, Cochain, Model, Shape, Z};

fn largest(cochain: &Cochain<f64>) -> f64 {
    cochain.values().iter().fold(0.0, |a, x| a.max(x.abs()))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let cube = Shape::cuboid([-1.0; 3], [1.0; 3]);
    let turn = Isometry3::new(Vector3::new(0.5, 0.2, 0.3), Vector3::new(0.4, 0.1, 0.7));
    let space = Arrangement::<3, f64>::new(&Model::from_iter([cube.clone(), cube.transformed(&turn)]))?;
    println!("vertices, edges, faces, volumes: {:?}", space.counts());

    // Integrating and then differentiating is the same as differentiating and then integrating.
    let height = space.sample(|p| p.x * p.y + p.z);
    let slope = space.circulation(|p| Vector3::new(p.y, p.x, 1.0));
    assert!(largest(&(space.grad(&height)? - slope)?) < 1e-12);

    let whirl = space.circulation(|p| Vector3::new(-p.y, p.x, p.x * p.x));
    let vorticity = space.flux(|p| Vector3::new(0.0, -2.0 * p.x, 2.0));
    assert!(largest(&(&space.curl(&whirl)? - &vorticity)?) < 1e-12);

    // Stokes' theorem: the flux out of a solid is the divergence inside it.
    let solid = space.chain(3, (0..space.count(3)).map(|cell| (cell, 1.0)))?;
    let outflow = space.flux(|p| p.coords).on(&space.boundary_of(&solid)?)?;
    let volume = space.measure(3).on(&solid)?;
    println!("the flux of (x, y, z) is {outflow:.9}, which is three times the volume of {volume:.9}");
    assert!((outflow - 3.0 * volume).abs() < 1e-12);

    // Over the integers nothing rounds, and the curl of a gradient is exactly zero.
    let exact = space.over::<Z>();
    let steps = exact.sample(|p| Z::from((1000.0 * p.z) as i64));
    assert!(exact.curl(&exact.grad(&steps)?)?.is_zero());
    Ok(())
}
