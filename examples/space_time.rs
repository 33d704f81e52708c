//! Two moving bodies as solids in space and time. Where those overlap, they collide.
//!
//! Usage: `cargo run --release --example space_time [FOLDER]`

use cochain::io::Export;
use cochain::nalgebra::Vector3;
use cochain::{Arrangement, Model, Shape};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::path::PathBuf::from(std::env::args().nth(1).unwrap_or_default());

    // From t = 0 to 4, a block drifts to the right, and an octahedron flies through it to the left.
    let block = Shape::cuboid([-1.0; 3], [1.0; 3]).swept([0.0, 4.0], |t, p| p + Vector3::x() * 0.5 * t)?;
    let dart =
        Shape::cross_polytope([4.3, 0.2, 0.1], 0.6).swept([0.0, 4.0], |t, p| p - Vector3::x() * 1.5 * t)?;
    let mut model = Model::<4>::new();
    let [block, dart] = [model.add(block.with_name("block")), model.add(dart.with_name("dart"))];
    let history = Arrangement::<4, f64>::new(&model)?;
    let collision = history.domain(&history.select(block & dart)?)?;

    // The tip is at 3.7 - 1.5 t, and the face at 1 + 0.5 t. The tail is at 4.9 - 1.5 t, and the back at -1 + 0.5 t.
    let by_time = |a: &&[f64; 4], b: &&[f64; 4]| a[3].total_cmp(&b[3]);
    let first = collision.vertices().iter().min_by(by_time).ok_or("they do not collide")?;
    let last = collision.vertices().iter().max_by(by_time).ok_or("they do not collide")?;
    println!("they first touch at {first:.3?}, and part at {last:.3?}");
    let is_near = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-12);
    assert!(is_near(first, &[1.675, 0.2, 0.1, 1.35]) && is_near(last, &[0.475, 0.2, 0.1, 2.95]));

    // Each point of the dart is in the block for one unit of time.
    let volume = 4.0 / 3.0 * 0.6f64.powi(3);
    assert!(is_near(&[collision.measure(4).values().iter().sum()], &[volume]));

    for (name, time, share) in [("before", 1.0, 0.0), ("halfway_in", 1.65, 0.5), ("inside", 2.1, 1.0)] {
        let overlap = collision
            .section::<3>([0.0, 0.0, 0.0, 1.0], time)?
            .measure(3)
            .values()
            .iter()
            .fold(0.0, |sum, x| sum + x);
        println!("at t = {time} they overlap by {overlap:.3}");
        assert!(is_near(&[overlap], &[share * volume]));
        let moment = history.section::<3>([0.0, 0.0, 0.0, 1.0], time)?;
        Export::of_domain(&moment).write(folder.join(format!("space_time_{name}.html")))?;
    }
    Ok(Export::new(&history).write(folder.join("space_time.html"))?)
}
