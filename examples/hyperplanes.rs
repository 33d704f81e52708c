//! The cells of random hyperplanes, against Buck's formulas; and of some that are as far from random as can be.
//!
//! Usage: `cargo run --release --example hyperplanes`

use cochain::nalgebra::{DMatrix, SMatrix};
use cochain::{Arrangement, Error, Hyperplanes, Model, Z2};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

fn choose(n: usize, k: usize) -> usize {
    (0..k).fold(1, |ways, i| ways * (n - i) / (i + 1))
}

fn count<const D: usize>(n: usize, random: &mut Random) -> Result<(), Error> {
    let rows =
        Vec::from_iter((0..n).map(|_| Vec::from_iter((0..=D).map(|_| random.random_range(-1.0..1.0)))));
    let hyperplanes = Hyperplanes::<D>::new(rows)?;

    let bounded = Arrangement::<D, Z2>::new(&Model::from_iter([hyperplanes.whole()]))?;
    let formula = Vec::from_iter((0..=D).map(|k| choose(n, D - k) * choose(n + k - D - 1, k)));
    assert_eq!(bounded.counts(), formula);

    // A frame closes the other chambers.
    let all = Arrangement::<D, Z2>::new(&Model::from_iter([hyperplanes.framed()]))?;
    assert_eq!(all.count(D), (0..=D).map(|k| choose(n, k)).sum::<usize>());

    println!("{n} hyperplanes in {D} dimensions make {} chambers, and bound {formula:?} cells", all.count(D));
    println!("  the first bounded chamber is on the sides {:?}", bounded.sign_vectors(D)?[0]);
    Ok(())
}

/// The resonance arrangement has a hyperplane through the origin for each normal of zeros and ones. No linear map
/// that can be undone changes the number of its chambers.
fn resonance<const D: usize>(chambers: usize, random: &mut Random) -> Result<(), Error> {
    let rows = (1..1 << D).map(|bits| (0..=D).map(move |axis| bits >> axis & 1));
    let mut shear = SMatrix::<f64, D, D>::zeros();
    while DMatrix::from_column_slice(D, D, shear.as_slice()).determinant().abs() < 0.5 {
        shear = SMatrix::from_fn(|_, _| f64::from(random.random_range(-9..=9)));
    }
    let sheared = Hyperplanes::<D>::new(rows)?.framed().transformed(&shear);
    let space = Arrangement::<D, Z2>::new(&Model::from_iter([sheared]))?;
    println!("the resonance arrangement in {D} dimensions has {} chambers", space.count(D));
    assert_eq!(space.count(D), chambers);
    Ok(())
}

fn main() -> Result<(), Error> {
    let random = &mut Random::seed_from_u64(1);
    count::<2>(30, random)?;
    count::<3>(20, random)?;
    count::<4>(14, random)?;
    count::<5>(10, random)?;
    resonance::<5>(11_292, random)
}
