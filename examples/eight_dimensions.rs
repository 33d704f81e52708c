//! Two simplices that overlap in a third, in six, seven and eight dimensions.

use cochain::{Arrangement, Error, Model, Shape, Signed};

/// A simplex has `N = D + 1` corners.
fn overlap<const D: usize, const N: usize>() -> Result<(), Error> {
    // Where each coordinate is at least `low`, and their sum exceeds that of the corner by no more than `side`.
    let simplex = |low: f64, side: f64| {
        let corner =
            |i: usize| std::array::from_fn::<_, D, _>(|axis| if axis == i { low + side } else { low });
        Shape::simplex::<N>(std::array::from_fn(corner))
    };
    let side = 2.0 * D as f64;
    let space = Arrangement::<D, Signed>::new(&Model::from_iter([simplex(0.0, side), simplex(1.0, side)]))?;
    println!("D = {D}: cells {:?}", space.counts());

    // The overlap has half the side.
    let whole: f64 = (1..=D).map(|k| side / k as f64).product();
    let shared = whole / 2f64.powi(D as i32);
    assert_eq!(space.count(D), 3);
    assert!(
        space
            .measures()
            .iter()
            .zip([whole - shared, shared, whole - shared])
            .all(|(a, b)| (a / b - 1.0).abs() < 1e-9)
    );
    let outside = space.closure(&space.outer_cell())?;
    assert_eq!(outside.count(0), N + 2 * D);
    Ok(())
}

fn main() -> Result<(), Error> {
    overlap::<6, 7>()?;
    overlap::<7, 8>()?;
    overlap::<8, 9>()
}
