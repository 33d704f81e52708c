//! The cells that a block and a rod cut from each other, and their matrices.

use cochain::{Arrangement, Model, Shape, Signed};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::<3>::new();
    let block = model.add(Shape::cuboid([-2.0, -2.0, -1.0], [2.0, 2.0, 1.0]));
    let rod = model.add(Shape::cylinder([0.0, 0.0, -2.0], 1.0, 4.0, 12)?);
    let space = Arrangement::<3, Signed>::new(&model)?;
    assert_eq!(space.counts(), [56, 96, 46, 4]); // vertices, edges, faces and volumes

    // Each column of a boundary matrix has the walls of one cell, and a boundary has no boundary.
    let (d2, d3) = (space.boundary(2), space.boundary(3));
    assert_eq!((d2.shape(), d3.shape()), ((96, 46), (46, 4)));
    assert!((d2 * d3).iter().all(|(&entry, _)| entry == Signed::default()));

    // A Boolean is a vector over the volumes, and its skin is the product with the last matrix.
    let drilled = space.select(block - rod)?;
    assert_eq!(space.boundary_of(&drilled)?.terms().count(), 6 + 12);
    assert_eq!(space.solid(&drilled)?.betti()?, [1, 1, 0]); // one part, one tunnel, no cavity

    Ok(cochain::io::write("guide_cells.html", &space)?)
}
