//! Cells as the input of another arrangement.

use super::faces::loops;
use super::space::Arrangement;
use crate::algebra::{Ring, Use};
use crate::bulk::Lists;
use crate::engine::simplices;
use crate::model::{Facets, Shape};

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// Its facets as a shape, each with the number and the orientation that it has here, on the rounded vertices.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape, Z2};
    ///
    /// let first = Arrangement::<4, Z2>::new(&Model::from_iter([0.0, 1.0].map(|x| Shape::cuboid([x; 4], [x + 2.0; 4]))))?;
    /// let second = Arrangement::<4, Z2>::new(&Model::from_iter([first.to_shape()]))?;
    /// assert_eq!(second.counts(), first.counts());
    /// # Ok::<(), cochain::Error>(())
    /// ```
    pub fn to_shape(&self) -> Shape<D> {
        shape_of(self.vertices(), self.levels(), &Vec::from_iter((0..self.count(D - 1)).map(Use::positive)))
    }
}

/// Some facets of a complex as a shape holds them: segments, loops, or sums of simplices.
pub(crate) fn shape_of<const D: usize>(
    vertices: &[[f64; D]],
    levels: &[Lists<Use>],
    sides: &[Use],
) -> Shape<D> {
    Shape::unchecked(vertices.to_vec(), facets(&levels[..D - 1], sides))
}

/// `levels` end at the facets.
fn facets(levels: &[Lists<Use>], sides: &[Use]) -> Facets {
    let mut facets = Facets::default();
    for &side in sides {
        let mut parts = Vec::new();
        if levels.len() == 2 {
            parts = loops(
                &levels[0],
                levels[1][side.cell()].iter().map(|edge| edge.negated_if(side.is_negative())),
            );
        } else {
            simplices(levels, side, &mut |corners, negative| {
                let mut simplex: Vec<_> = corners.iter().map(|corner| corner.index()).collect();
                simplex.swap(0, usize::from(negative));
                parts.push(simplex);
            });
        }
        facets.push_parts(parts);
    }
    facets
}
