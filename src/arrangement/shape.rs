//! Cells as the input of another arrangement.

use std::sync::Arc;

use super::decompose::Decomposer;
use super::faces::loops;
use super::geometry::Geometry;
use super::space::Arrangement;
use crate::algebra::{Ring, Use};
use crate::bulk::{Lists, par, precompiled};
use crate::engine::simplices;
use crate::model::{Exact, Facets, Shape};

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// Its facets as a shape, each with the number and the orientation that it has here.
    ///
    /// It keeps their hyperplanes, so arranging it again rounds nothing; unless they were healed here.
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
        let sides = Vec::from_iter((0..self.count(D - 1)).map(Use::positive));
        exact_shape(shape_of(self.vertices(), self.levels(), &sides), &self.geometry, &sides)
    }
}

/// The rounded shape of some finished facets, with their hyperplanes too.
pub(crate) fn exact_shape<const D: usize>(
    rounded: Shape<D>,
    geometry: &Geometry<D>,
    sides: &[Use],
) -> Shape<D> {
    let exact = precompiled!(exact as fn(&Geometry<D>, &[Use]) -> Option<Exact>)(geometry, sides);
    Shape { exact: exact.map(Arc::new), ..rounded }
}

/// Unless they were healed, and so are of rounded vertices anyway; or nothing of them is rounded.
fn exact<const D: usize>(geometry: &Geometry<D>, sides: &[Use]) -> Option<Exact> {
    if geometry.report.changes() > 0 {
        return None;
    }
    let decomposer = Decomposer::new(geometry, sides);
    let facet = |i: usize| match decomposer.is_plain(sides[i].cell()) {
        true => Some(Vec::new()),
        false => decomposer.facet(sides[i], i),
    };
    let grain = sides.len().div_ceil(par::TASKS).max(1);
    let facets = par::chunks(sides.len(), grain, |some| some.map(facet).collect::<Option<Vec<_>>>());
    let facets = Vec::from_iter(facets.into_iter().collect::<Option<Vec<_>>>()?.into_iter().flatten());
    let has_facet = Vec::from_iter(facets.iter().map(|parts| !parts.is_empty()));
    let parts = Vec::from_iter(facets.into_iter().flatten());
    (!parts.is_empty()).then(|| Exact::new(parts, has_facet, &|plane| decomposer.kernel().equation(plane)))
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
