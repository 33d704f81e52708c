//! What share of a cube has coordinates that add up to between k and k + 1?

use cochain::{Arrangement, Error, Hyperplanes, Model, Shape, Z2};

/// The unit cube, cut wherever the sum of the coordinates is whole.
fn slabs<const D: usize>() -> Result<Arrangement<D, Z2>, Error> {
    let cube = Shape::cuboid([0.0; D], [1.0; D]);
    let rows = (1..D as i32).map(|sum| std::iter::repeat_n(1, D).chain([sum]));
    let cuts = Hyperplanes::<D>::new(rows)?.within(&cube)?;
    Arrangement::new(&Model::from_iter([cube, cuts]))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Times the factorial of the dimension, the volumes are the Eulerian numbers.
    assert_eq!(slabs::<3>()?.measures(), [1.0, 4.0, 1.0].map(|n| n / 6.0));
    let tesseract = slabs::<4>()?;
    assert_eq!(tesseract.measures(), [1.0, 11.0, 11.0, 1.0].map(|n| n / 24.0));

    // Halfway along the diagonal, the section is an octahedron.
    let middle = tesseract.section::<3>([1.0; 4], 2.0)?;
    assert_eq!(middle.counts(), [6, 12, 8, 1]);

    Ok(cochain::io::write("guide_dimensions.html", &tesseract)?)
}
