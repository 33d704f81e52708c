//! Some top cells as one closed body.

use super::topology::betti;
use crate::algebra::{Chain, Closure, Ring, Use, fans};
use crate::arrangement::{Arrangement, Geometry, exact_shape, shape_of, triangles};
use crate::bulk::{Lists, Subset, UnionFind, precompiled};
use crate::model::{Error, Shape};

/// The closed union of some top cells of an arrangement.
///
/// ```
/// use cochain::{Arrangement, Model, Shape, Signed};
///
/// let mut model = Model::<3>::new();
/// let plate = model.add(Shape::cuboid([0.0; 3], [3.0, 3.0, 1.0]));
/// let drill = model.add(Shape::cuboid([1.0, 1.0, -1.0], [2.0; 3]));
/// let space = Arrangement::<3, Signed>::new(&model)?;
///
/// let drilled = space.solid(&space.select(plate - drill)?)?;
/// assert_eq!(drilled.measure(), 8.0);
/// assert_eq!(drilled.betti()?, [1, 1, 0]); // one piece, one tunnel, no cavity
/// # Ok::<(), cochain::Error>(())
/// ```
#[derive(Debug)]
pub struct Solid<'a, const D: usize, R> {
    pub(crate) space: &'a Arrangement<D, R>,
    /// Its cells of every dimension, numbered afresh.
    pub(crate) closure: Closure,
}

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// The solid made of the top cells that have a coefficient in a chain.
    ///
    /// # Errors
    /// Unless it is a `D`-chain of this arrangement.
    pub fn solid<S: Ring>(&self, chain: &Chain<S>) -> Result<Solid<'_, D, R>, Error> {
        self.basis(D).expect(chain.basis)?;
        Ok(Solid {
            space: self,
            closure: Closure::new(self.levels(), self.count(0), chain.support(self.count(D))),
        })
    }
}

impl<const D: usize, R: Ring> Solid<'_, D, R> {
    /// The numbers of its vertices, edges and so on, inner ones included.
    pub fn counts(&self) -> Vec<usize> {
        self.closure.kept.iter().map(Subset::len).collect()
    }

    /// Its area, volume or hypervolume.
    pub fn measure(&self) -> f64 {
        self.closure.kept[D].iter().fold(0.0, |sum, cell| sum + self.space.measures()[cell])
    }

    /// Its skin as a shape, facing outwards, to be an operand of another model.
    ///
    /// It keeps its hyperplanes, unless it was healed. So a chain of Booleans rounds nothing.
    pub fn to_shape(&self) -> Shape<D> {
        let Closure { kept, levels } = &self.closure;
        let vertices = Vec::from_iter(kept[0].iter().map(|vertex| self.space.vertices()[vertex]));
        let skin = parts(&levels[D - 1], kept[D - 1].len());
        let sides = Vec::from_iter(skin.items().iter().map(|side| side.of(kept[D - 1].member(side.cell()))));
        exact_shape(shape_of(&vertices, levels, skin.items()), &self.space.geometry, &sides)
    }

    /// Its `D` Betti numbers as a point set: in space, its components, tunnels and cavities.
    ///
    /// Parts that touch along an edge or at a point are connected, and holes in cells do not matter.
    ///
    /// # Errors
    /// [`Error::TooLarge`], in four or more dimensions, if cutting its cells into balls would make too many.
    pub fn betti(&self) -> Result<Vec<usize>, Error> {
        precompiled!(betti as fn(&Geometry<D>, &Subset) -> Result<Vec<usize>, Error>)(
            &self.space.geometry,
            &self.closure.kept[D],
        )
    }

    /// Its Euler characteristic as a point set, which is not the alternating sum of its
    /// [counts](Self::counts) if a cell has a hole.
    ///
    /// # Errors
    /// As [`betti`](Self::betti).
    pub fn euler_characteristic(&self) -> Result<i64, Error> {
        Ok(self.betti()?.into_iter().rev().fold(0, |sum, betti| betti as i64 - sum))
    }
}

impl<R: Ring> Solid<'_, 3, R> {
    /// Its surface, facing outwards, on the [vertices](Arrangement::vertices) of the arrangement. Rounding may
    /// have made those cross: for another program, use [`mesh`](Self::mesh).
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape, Z2};
    ///
    /// let mut model = Model::new();
    /// let bar = model.add(Shape::grid([2, 1, 1])?);
    /// let space = Arrangement::<3, Z2>::new(&model)?;
    /// assert_eq!(space.solid(&space.select(bar)?)?.triangles().len(), 20);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    pub fn triangles(&self) -> Vec<[usize; 3]> {
        let vertices = self.space.vertices();
        let levels = self.space.levels();
        let facets = &self.closure.kept[2];
        let skin = parts(&self.closure.levels[2], facets.len());
        skin.items()
            .iter()
            .flat_map(|side| triangles(vertices, levels, side.of(facets.member(side.cell()))))
            .collect()
    }
}

/// The outward boundary of each part of some top cells whose interior is connected. They are over so many facets.
fn parts(cells: &Lists<Use>, facets: usize) -> Lists<Use> {
    let users = fans(cells, facets);
    let parts = UnionFind::new(cells.len());
    users
        .iter()
        .filter(|users| users.len() == 2)
        .for_each(|pair| parts.union(pair[0].cell(), pair[1].cell()));
    let parts = parts.classes::<u32>();
    Lists::group(parts.len(), facets, |facet, pairs| {
        if let [cell] = users[facet] {
            pairs.push((parts.of(cell.cell()), cell.of(facet)));
        }
    })
}
