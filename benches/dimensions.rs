//! Times the same kinds of model in three to six dimensions, and prints a Markdown table. A time includes making the shapes.
//!
//! ```text
//! cargo bench --bench dimensions -- [KIND...] [DIMENSION...]
//! ```

#[path = "stages/random.rs"]
mod random;

use std::array;
use std::time::Instant;

use cochain::nalgebra::{Point, SMatrix};
use cochain::{Arrangement, Error, Hyperplanes, Model, Shape, Signed};

use random::Random;

/// Each kind, and how many shapes it has in three to six dimensions. It is also timed with half as many again.
const KINDS: [(&str, [usize; 4]); 7] = [
    ("boxes", [100, 50, 30, 20]),
    ("lattice-boxes", [300, 60, 20, 10]),
    ("simplices", [50, 30, 20, 14]),
    ("tumbled-boxes", [24, 10, 6, 4]),
    ("turned-lattice", [100, 30, 12, 8]),
    ("whole-hyperplanes", [60, 24, 15, 12]),
    ("boxed-hyperplanes", [60, 24, 15, 12]),
];

/// Short work is repeated for so many seconds, and the best time taken.
const PATIENCE: f64 = 0.7;

fn rotation<const D: usize>(random: &mut Random) -> SMatrix<f64, D, D> {
    let planes = (0..D).flat_map(|j| (0..j).map(move |i| (i, j)));
    planes.fold(SMatrix::identity(), |rotation, (i, j)| {
        let (sin, cos) = (std::f64::consts::TAU * random.unit()).sin_cos();
        let mut turn = SMatrix::<f64, D, D>::identity();
        [turn[(i, i)], turn[(i, j)], turn[(j, i)], turn[(j, j)]] = [cos, -sin, sin, cos];
        turn * rotation
    })
}

/// By Box and Muller.
fn normal(random: &mut Random) -> f64 {
    (-2.0 * (1.0 - random.unit()).ln()).sqrt() * (std::f64::consts::TAU * random.unit()).cos()
}

fn model<const D: usize>(kind: &str, count: usize) -> Result<Model<D>, Error> {
    let random = &mut Random::new(1);
    let whole = rotation::<D>(random);
    if kind.ends_with("hyperplanes") {
        let rows = Vec::from_iter((0..count).map(|_| Vec::from_iter((0..=D).map(|_| normal(random)))));
        let boxed = |row: &Vec<f64>| {
            Shape::hyperplane(array::from_fn::<_, D, _>(|a| row[a]), row[D], [-10.0; D], [10.0; D])
        };
        return match kind {
            "whole-hyperplanes" => Ok(Model::from_iter([Hyperplanes::new(rows)?.whole()])),
            _ => rows.iter().map(boxed).collect(),
        };
    }
    let mut shape = || {
        let low: [f64; D] = array::from_fn(|_| random.unit());
        let on_a_lattice = |random: &mut Random| {
            let low = low.map(|x| (8.0 * x).floor());
            Shape::cuboid(low, low.map(|x| x + 2.0 + random.below(5)))
        };
        Ok(match kind {
            "boxes" => Shape::cuboid(low, low.map(|x| x + 0.3 + 0.5 * random.unit())),
            "lattice-boxes" => on_a_lattice(random),
            "simplices" => Shape::convex_hull(
                (0..=D).map(|_| Point::from(array::from_fn::<_, D, _>(|_| random.unit()))),
            )?,
            "tumbled-boxes" => Shape::cuboid(low.map(|x| 0.5 * x - 0.75), low.map(|x| 0.5 * x + 0.25))
                .transformed(&rotation::<D>(random)),
            _ => on_a_lattice(random).transformed(&whole),
        })
    };
    (0..count).map(|_| shape()).collect()
}

/// The cells of all dimensions, and the seconds.
fn time<const D: usize>(kind: &str, count: usize) -> Result<(usize, f64), Error> {
    let first = Instant::now();
    let mut best = f64::INFINITY;
    loop {
        let start = Instant::now();
        let cells = Arrangement::<D, Signed>::new(&model::<D>(kind, count)?)?.counts().iter().sum();
        best = best.min(start.elapsed().as_secs_f64());
        if first.elapsed().as_secs_f64() > PATIENCE {
            return Ok((cells, best));
        }
    }
}

fn main() -> Result<(), Error> {
    let (dimensions, kinds): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).filter(|word| word != "--bench").partition(|word| word.len() == 1);
    let is_wanted =
        |words: &[String], word: &str| words.is_empty() || words.iter().any(|other| other == word);
    println!("| Kind | Dimension | Shapes | Cells | Seconds | µs a cell |\n|---|---|---|---|---|---|");
    for (kind, counts) in KINDS.into_iter().filter(|(kind, _)| is_wanted(&kinds, kind)) {
        for ((dimension, time), count) in (3..).zip([time::<3>, time::<4>, time::<5>, time::<6>]).zip(counts)
        {
            for count in
                [count, count * 3 / 2].into_iter().filter(|_| is_wanted(&dimensions, &dimension.to_string()))
            {
                let (cells, seconds) = time(kind, count)?;
                println!(
                    "| {kind} | {dimension} | {count} | {cells} | {seconds:.3} | {:.2} |",
                    1e6 * seconds / cells as f64
                );
            }
        }
    }
    Ok(())
}
