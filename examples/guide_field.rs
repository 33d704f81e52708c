//! Gradient and curl, and then the heat that flows through a part: a mesh that you name, or else a plate.

use cochain::io::{self, Export};
use cochain::nalgebra::Vector3;
use cochain::{Arrangement, Expression, Model, Options, Shape};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::<3>::new();
    let material: Expression = match std::env::args().nth(1) {
        Some(path) => model.add(io::read(path)?.into_shape()?).into(),
        None => {
            let plate = model.add(Shape::cuboid([0.0; 3], [0.12, 0.06, 0.02])); // in metres
            plate - model.add(Shape::cylinder([0.05, 0.035, -0.01], 0.018, 0.04, 48)?)
        }
    };
    let space = Arrangement::<3, f64>::with_options(&model, &Options::new().auto_tolerance())?;
    let part = space.domain(&space.select(material)?)?;
    let xs = || part.vertices().iter().map(|[x, ..]| *x);
    let (left, right) = (xs().fold(f64::MAX, f64::min), xs().fold(f64::MIN, f64::max));
    let mesh = part.subdivided((right - left) / 40.0)?;

    // A field is integrated over the cells, and a derivative is the transpose of a boundary matrix.
    let whirl = mesh.circulation(|p| Vector3::new(-p.y, p.x, 0.0));
    let error = (mesh.curl(&whirl)? - mesh.flux(|_| Vector3::new(0.0, 0.0, 2.0)))?;
    assert!(error.values().iter().all(|x| x.abs() < 1e-9 * (right - left).powi(2)));

    // One end is held at 100 degrees and the other at 20. No heat passes the other walls.
    let margin = (right - left) / 100.0;
    let hot = mesh.facets_where(|p| p.x < left + margin);
    let cold = mesh.facets_where(|p| p.x > right - margin);
    let metric = mesh.metric();
    let problem = metric.poisson().dirichlet_on(&hot, |_| 100.0).dirichlet_on(&cold, |_| 20.0);
    let temperature = problem.solve()?;
    let (inflow, outflow) = (-problem.flux(&temperature, &hot)?, problem.flux(&temperature, &cold)?);
    assert!(inflow > 0.0 && (inflow - outflow).abs() < 1e-9 * inflow);

    let gradient = mesh.grad(&temperature)?;
    let page =
        Export::of_domain(&mesh).cochain("gradient", &gradient)?.cochain("temperature", &temperature)?;
    Ok(page.write("guide_field.html")?)
}
