//! The facets of a complex of convex cells.

use nalgebra::Point;

use crate::bulk::{ascending, par};
use crate::exact::VertexId;
use crate::model::error::Error;
use crate::model::facets::Facets;
use crate::model::shape::{Shape, coordinates};
use crate::model::soup::Numbered;
use crate::spatial::{ConvexHull, Face};

impl<const D: usize> Shape<D> {
    /// All the facets of a complex of `D`-cells, such as a tetrahedral or hexahedral mesh.
    ///
    /// Each cell is the convex hull of the vertices that it lists, in any order. Its facets need
    /// be flat only up to round-off, and a facet that two cells share is taken once.
    ///
    /// ```
    /// let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
    /// let square = cochain::Shape::from_cells(corners, [[0, 1, 2], [1, 2, 3]])?;
    /// assert_eq!(square.facet_count(), 5);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a coordinate is out of range or an index is past the end.
    pub fn from_cells(
        vertices: impl IntoIterator<Item = impl Into<Point<f64, D>>>,
        cells: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self, Error> {
        let bare = Self::checked(coordinates(vertices), Facets::default())?;
        let count = bare.vertices().len();
        let numbered = Numbered::new(bare.vertices(), &Vec::from_iter(0..count as u32));
        let corners = |(element, cell): (usize, &[usize])| match cell.iter().find(|&&index| index >= count) {
            Some(&index) => Err(Error::Index { kind: "cell", element, index, count }),
            None => Ok(ascending(cell.iter().map(|&index| numbered.id(index)))),
        };
        let cells = cells.into_iter().enumerate().map(|(i, cell)| corners((i, cell.as_ref())));
        let cells: Vec<Face> = cells.collect::<Result<_, _>>()?;

        let facets_of = |cell: &Face| {
            let hull = |tolerance| ConvexHull::new(&numbered.kernel, cell, None, tolerance);
            let Some(hull) = hull(numbered.kernel.round_off()).or_else(|| hull(0.0)) else {
                return Vec::new();
            };
            hull.walls.iter().map(|wall| if D == 3 { as_loop(&hull, wall) } else { wall.clone() }).collect()
        };
        let batches = par::chunks(cells.len(), par::COSTLY_GRAIN, |range| {
            Vec::from_iter(cells[range].iter().flat_map(facets_of))
        });
        let mut facets: Vec<Face> = batches.into_iter().flatten().collect();
        facets.sort_unstable();
        facets.dedup();

        let mut original = vec![0; count];
        (0..count).rev().for_each(|index| original[numbered.id(index).index()] = index);
        let indices = |facet: &Face| Vec::from_iter(facet.iter().map(|vertex| original[vertex.index()]));
        Self::checked(std::sync::Arc::unwrap_or_clone(bare.vertices), facets.iter().map(indices).collect())
    }
}

/// The corners of a polygonal wall in order round it, from the least towards its lesser neighbour.
pub(super) fn as_loop(hull: &ConvexHull, wall: &[VertexId]) -> Face {
    let mut edges = hull.walls_of(wall);
    let mut ring = vec![wall[0]];
    while let Some(next) = edges.iter().position(|edge| edge.contains(&ring[ring.len() - 1])) {
        let unvisited = edges.remove(next).into_iter().find(|end| !ring.contains(end));
        ring.extend(unvisited);
    }
    ring
}
