//! The cell with a hole from the appendix of Paoluzzi et al., stage by stage; and then two cubes that cross.

use cochain::paper::{self, Lar};
use cochain::{Arrangement, Error, Model, Operator, Shape, Z};

fn print(name: &str, matrix: &Operator<Z>) {
    println!("{name}: {} by {}", matrix.rows(), matrix.cols());
    for row in 0..matrix.rows() {
        let entry = |column| format!("{:>3}", matrix.get(row, column).map_or(".".to_owned(), Z::to_string));
        println!("{}", String::from_iter((0..matrix.cols()).map(entry)));
    }
}

/// Each facet alone, cut by the others.
fn fragments<const D: usize>(model: &Model<D>) -> Result<Vec<Lar<D>>, Error> {
    let shapes = model.operands().into_iter().zip(model.shapes());
    let facets =
        shapes.flat_map(|(operand, shape)| (0..shape.facet_count()).map(move |facet| (operand, facet)));
    facets.map(|(operand, facet)| paper::fragment(model, operand, facet)).collect()
}

fn a_cell_with_a_hole() -> Result<(), Error> {
    let v = [[0., 0.], [3., 3.], [1., 2.], [2., 1.], [3., 0.], [1., 1.], [0., 3.], [2., 2.]];
    let ev = [[1, 5], [1, 7], [2, 5], [2, 7], [3, 6], [3, 8], [4, 6], [4, 8]];
    let model = Model::from_iter([Shape::<2>::new(v, ev.map(|edge| edge.map(|vertex| vertex - 1)))?]);

    let fragments = fragments(&model)?;
    println!("fragmenting gives {} edges, each on vertices of its own", fragments.len());

    let skeleton = paper::congruence(&fragments, 0.0)?;
    print("∂₁, after merging by congruence", skeleton.boundary(1));
    assert_eq!(skeleton.counts(), [8, 8]);

    let shells = paper::gift_wrap(&skeleton)?;
    print("the cycles that gift wrapping finds, two for each square", &shells);
    assert_eq!(
        (shells.cols(), (skeleton.boundary(1) * &shells).data().iter().all(|x| *x == Z::from(0))),
        (4, true)
    );

    let complex = paper::nest(&skeleton, &shells)?;
    print("∂₂, with the hole in its cell", complex.boundary(2));
    assert_eq!(Vec::from_iter(complex.boundary(2).outer_iterator().map(|cell| cell.nnz())), [8, 4]);
    assert_eq!(complex.boundary(2), Arrangement::<2, Z>::new(&model)?.boundary(2));
    Ok(())
}

fn two_cubes() -> Result<(), Error> {
    let model = Model::from_iter([0.0, 1.0].map(|x| Shape::cuboid([x; 3], [x + 2.0; 3])));
    let fragments = fragments(&model)?;
    print("∂₂ of a face that the other cube cuts", fragments[1].boundary(2));
    assert_eq!(fragments[1].counts(), [7, 8, 2]);

    let skeleton = paper::congruence(&fragments, 0.0)?;
    let complex = paper::nest(&skeleton, &paper::gift_wrap(&skeleton)?)?;
    print("∂₃", complex.boundary(3));
    assert_eq!(complex.counts(), [22, 36, 18, 3]);
    Ok(())
}

fn main() -> Result<(), Error> {
    a_cell_with_a_hole()?;
    two_cubes()
}
