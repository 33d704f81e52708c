//! Any bytes as a soup of shapes that are known exactly, alone or among rounded ones.

use cochain::nalgebra::SMatrix;
use cochain::{Arrangement, Model, Options, Rounding, Shape, Z2};

use super::{Dice, Kind, Soup, facets_of, turn};

/// `normal · x ≤ offset`, or the hyperplane that bounds that.
type Row<const D: usize> = ([f64; D], f64);

/// A shape, and its facets for the oracle.
type Described<const D: usize> = (Shape<D>, Vec<String>);

impl<const D: usize> Soup<D> {
    /// Of at most so many shapes. Their numbers are small, so much of them meets in points that no `f64` holds.
    pub fn exact(mut dice: Dice<'_>, most: usize) -> Self {
        let side = 2 + dice.roll(3);
        let tolerance = dice.pick(&[Some(0.0), Some(0.0), None, Some(1e-6)]);
        let keeps_dangling = dice.roll(2) == 0;
        let options = Options::new().keep_dangling(keeps_dangling);
        let expression = dice.pick(&["union", "difference", "xor"]);
        let kinds = dice.pick(&[4, 6]);
        let mut has_near_misses = false;
        let shape = |_| match dice.roll(kinds) {
            0 => sheet(&mut dice, side),
            1 => polytope(&mut dice, side),
            2 => result(&mut dice, side),
            3 if D > 3 => {
                let is_turned = dice.roll(2) == 0;
                has_near_misses |= is_turned;
                let shear =
                    SMatrix::from_fn(|i, j| if i < j { dice.roll(3) as f64 } else { f64::from(i == j) });
                image(plain(&mut dice, side), if is_turned { turn(0.7) } else { shear })
            }
            3 | 4 => plain(&mut dice, side),
            _ => {
                has_near_misses = true;
                let corners = (0..=D).map(|_| [(); D].map(|()| dice.roll(3 * side) as f64 / 3.0));
                described(Kind::Simplex.shape(corners.collect()))
            }
        };
        let (shapes, facets): (Vec<_>, Vec<_>) = (0..2 + side % (most - 1)).map(shape).unzip();
        Self {
            model: Model::from_iter(shapes),
            options: tolerance.into_iter().fold(options, Options::tolerance),
            rounding: Rounding::F64,
            expression,
            scale: 1.0,
            ideal: (tolerance == Some(0.0) || !has_near_misses).then(|| (facets.concat(), 1.0)),
            keeps_dangling,
            has_auto_tolerance: false,
        }
    }
}

fn described<const D: usize>(shape: Shape<D>) -> Described<D> {
    let facets = facets_of(&shape);
    (shape, facets)
}

fn plain<const D: usize>(dice: &mut Dice<'_>, side: usize) -> Described<D> {
    let (kind, count) = dice.pick(&[(Kind::Cuboid, 2), (Kind::Simplex, D + 1)]);
    described(kind.shape((0..count).map(|_| [(); D].map(|()| dice.roll(side + 1) as f64)).collect()))
}

fn image<const D: usize>((shape, facets): Described<D>, matrix: SMatrix<f64, D, D>) -> Described<D> {
    let rows: [[f64; D]; D] = matrix.transpose().into();
    let facet = |facet: &String| format!(r#"{{"matrix": {rows:?}, "corners": {facet}}}"#);
    (shape.transformed(&matrix), facets.iter().map(facet).collect())
}

/// The arrangement of two shapes, which has the cells of both.
fn result<const D: usize>(dice: &mut Dice<'_>, side: usize) -> Described<D> {
    let (shapes, facets): (Vec<_>, Vec<_>) = [plain(dice, side), plain(dice, side)].into_iter().unzip();
    let options = Options::new().tolerance(0.0).keep_dangling(true);
    (
        Arrangement::<D, Z2>::with_options(&Model::from_iter(shapes), &options).unwrap().to_shape(),
        facets.concat(),
    )
}

/// It has the middle of the box on its inner side, or on itself.
fn row<const D: usize>(dice: &mut Dice<'_>, side: usize, least: usize) -> Row<D> {
    let mut normal = [(); D].map(|()| dice.pick(&[0.0, 1.0, -1.0, 2.0, 3.0]));
    normal[dice.roll(D)] = dice.pick(&[1.0, -3.0]);
    (normal, normal.iter().sum::<f64>() * side as f64 / 2.0 + (least + dice.roll(2)) as f64)
}

fn walls<const D: usize>(side: usize) -> Vec<Row<D>> {
    let across = |axis: usize, sign: f64| std::array::from_fn(|a| sign * f64::from(a == axis));
    (0..D).flat_map(|axis| [(across(axis, -1.0), 0.0), (across(axis, 1.0), side as f64)]).collect()
}

fn within<const D: usize>(support: &Row<D>, walls: &[Row<D>]) -> String {
    let numbers = |(normal, offset): &Row<D>| [&normal[..], &[*offset]].concat();
    format!(
        r#"{{"support": {:?}, "walls": {:?}}}"#,
        numbers(support),
        Vec::from_iter(walls.iter().map(numbers))
    )
}

fn sheet<const D: usize>(dice: &mut Dice<'_>, side: usize) -> Described<D> {
    let row = row(dice, side, 0);
    (Shape::hyperplane(row.0, row.1, [0.0; D], [side as f64; D]).unwrap(), vec![within(&row, &walls(side))])
}

fn polytope<const D: usize>(dice: &mut Dice<'_>, side: usize) -> Described<D> {
    let rows = [walls(side), vec![row(dice, side, 1), row(dice, side, 1)]].concat();
    (Shape::from_half_spaces(rows.clone()).unwrap(), rows.iter().map(|row| within(row, &rows)).collect())
}
