//! The bounded cells of `n` hyperplanes in general position, against Buck's formula.
//!
//! Usage: `cargo run --release --example hyperplanes`

use cochain::{Arrangement, Error, Model, Shape, Z2};

fn choose(n: usize, k: usize) -> usize {
    (0..k).fold(1, |ways, i| ways * (n - i) / (i + 1))
}

fn count<const D: usize>(n: usize) -> Result<(), Error> {
    // A point is a polynomial of degree D - 1, and each hyperplane has those that agree with xᴰ at one place. So any D
    // of them meet in one point, and no more do. With powers of two for the places, no vertex has to be rounded.
    let hyperplane = |i: usize| {
        let x = (-1f64).powi(i as i32) * 2f64.powi(i as i32 / 2 - 1);
        let normal: [f64; D] = std::array::from_fn(|power| x.powi(power as i32));
        Shape::hyperplane(normal, x.powi(D as i32), [-301.0; D], [303.0; D])
    };
    let model: Model<D> = (0..n).map(hyperplane).collect::<Result<_, _>>()?;

    // What reaches to the box bounds nothing, and is dropped.
    let space = Arrangement::<D, Z2>::new(&model)?;
    let formula = Vec::from_iter((0..=D).map(|k| choose(n, D - k) * choose(n + k - D - 1, k)));
    println!("{n} hyperplanes in {D} dimensions bound {:?} cells", space.counts());
    assert_eq!(space.counts(), formula);
    Ok(())
}

fn main() -> Result<(), Error> {
    count::<2>(12)?;
    count::<3>(9)?;
    count::<4>(8)?;
    count::<5>(8)
}
