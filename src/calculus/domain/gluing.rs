//! Matching facets by a map of space.

use super::body::{Domain, on_any_cells};
use crate::algebra::{AlgebraError, Chain, Gluing, Ring, vertices_of};
use crate::bulk::precompiled;
use crate::exact::round_off;
use crate::model::is_in_range;
use crate::spatial::{Bounds, Neighbours, Place, distance};

/// A vertex is paired with the nearest to its image, if that is within this share of the shortest edge there.
const SLACK: f64 = 1e-3;

on_any_cells!(
    /// The gluing that takes some facets, or other cells, to where a map takes them: a translation, a turn or any
    /// affine map.
    ///
    /// Each vertex is paired with the one at its image, to within a thousandth of the edges there, or the tolerance. Then
    /// [`quotient`](crate::ChainComplex::quotient) matches the cells exactly, or names those that have no match.
    ///
    /// ```
    /// use cochain::{Arrangement, Domain, Model, Shape, Z, nalgebra::Vector2};
    ///
    /// let sheet = Arrangement::<2, Z>::new(&Model::from_iter([Shape::grid([3, 3])?]))?;
    /// let left = Domain::from(&sheet).facets_where(|p| p.x == 0.0);
    /// let tube = sheet.quotient(&[sheet.gluing(&left, |p| p + Vector2::new(3.0, 0.0))?])?;
    /// assert_eq!(tube.homology().betti(), [1, 1, 0]);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the chain belongs to other cells.
    pub fn gluing<S: Ring, P: Into<Place<D>>>(
        &self,
        cells: &Chain<S>,
        mut map: impl FnMut(Place<D>) -> P,
    ) -> Result<Gluing, AlgebraError> {
        self.basis(cells.degree().min(self.dimension())).expect(cells.basis)?;
        let vertices =
            vertices_of::<usize>(&self.levels()[..cells.degree()], cells.terms().map(|(cell, _)| cell));
        let images =
            Vec::from_iter(vertices.iter().map(|&vertex| map(self.vertices()[vertex].into()).into().into()));
        let found = precompiled!(vertices_at as fn(&Domain<D>, &[[f64; D]]) -> Vec<Option<usize>>)(
            &self.to_domain(),
            &images,
        );
        Ok(Gluing::new(vertices.into_iter().zip(found).filter_map(|(vertex, image)| Some([vertex, image?])))
            .on(cells))
    }
);

fn vertices_at<const D: usize>(domain: &Domain<D>, places: &[[f64; D]]) -> Vec<Option<usize>> {
    let vertices = domain.vertices();
    let bounds = Bounds::around(vertices.iter().copied());
    let mut shortest = vec![domain.diameter(); vertices.len()];
    for ends in domain.levels()[0].iter() {
        let length = distance(&vertices[ends[0].cell()], &vertices[ends[1].cell()]);
        ends.iter().for_each(|end| shortest[end.cell()] = shortest[end.cell()].min(length));
    }
    let (index, noise) =
        (Neighbours::new(vertices.to_vec(), 0.0), domain.tolerance() + round_off(bounds.largest()));
    let vertex_at = |place: &[f64; D]| {
        let (vertex, gap) = place.iter().all(|&x| is_in_range(x)).then(|| index.nearest(*place))??;
        (gap <= SLACK * shortest[vertex] + noise).then_some(vertex)
    };
    places.iter().map(vertex_at).collect()
}
