//! Steady heat flow through a wall of three layers, against the closed form.
//!
//! The layers are drawn as solids that overlap, and a turned grid cuts them into small cells.

use cochain::nalgebra::{Isometry3, Vector3};
use cochain::{Arrangement, Model, Shape};

/// From where to where in metres, and the conductivity in W/(m K). A later layer wins an overlap.
const LAYERS: [(f64, f64, f64); 3] = [(0.0, 0.25, 0.8), (0.2, 0.4, 0.04), (0.35, 0.4, 0.5)];
const INSIDE: f64 = 20.0;
const OUTSIDE: f64 = -5.0;

/// The thermal resistance from the inner surface to depth `x`, for each square metre.
fn resistance(x: f64) -> f64 {
    x.min(0.2) / 0.8 + (x.clamp(0.2, 0.35) - 0.2) / 0.04 + (x.max(0.35) - 0.35) / 0.5
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut model =
        Model::from_iter(LAYERS.map(|(from, to, _)| Shape::cuboid([from, 0.0, 0.0], [to, 1.0, 1.0])));
    // The grid stays inside the wall, so the cells round it are concave and some have holes.
    let place = Isometry3::new(Vector3::new(0.07, 0.33, 0.21), Vector3::new(0.3, 0.05, 0.02));
    let scale = cochain::nalgebra::Matrix3::from_diagonal(&Vector3::new(0.1, 0.15, 0.15));
    model.add(Shape::grid([3; 3])?.transformed(&scale).transformed(&place));
    let wall = Arrangement::<3, f64>::new(&model)?;

    let layer = |x: f64| {
        LAYERS.iter().rfind(|(from, to, _)| (from..=to).contains(&&x)).map_or(f64::NAN, |layer| layer.2)
    };
    let metric = wall.metric().with_coefficients(wall.centroids(3).iter().map(|centre| layer(centre.x)))?;
    let surface = |x: f64| {
        [(0.0, INSIDE), (0.4, OUTSIDE)].into_iter().find(|(at, _)| *at == x).map(|(_, degrees)| degrees)
    };
    let temperature = metric.poisson().dirichlet(|p| surface(p.x)).solve()?;

    let flow = (INSIDE - OUTSIDE) / resistance(0.4);
    let error = (&temperature - &wall.sample(|p| INSIDE - flow * resistance(p.x)))?;
    let error = error.values().iter().fold(0.0, |a: f64, x| a.max(x.abs()));
    // The power lost is the energy of the gradient over the drop in temperature.
    let gradient = wall.grad(&temperature)?;
    let power = metric.inner(&gradient, &gradient)? / (INSIDE - OUTSIDE);

    println!("{} cells; the largest error in temperature is {error:.1e} K", wall.count(3));
    println!("{power:.9} W pass through the wall, and the closed form gives {flow:.9} W");
    assert!(error < 1e-9 && (power - flow).abs() < 1e-9);
    Ok(())
}
