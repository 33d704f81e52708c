//! Meshes that are taken as they are, with no arranging.

use super::body::{Domain, Group, Lineage};
use crate::algebra::{AlgebraError, ChainComplex, Ring, Use, simplicial_levels, walls_by_vertices};
use crate::bulk::{Lists, ascending, par};
use crate::calculus::cells::{Cells, are_simplices};
use crate::calculus::error::CalculusError;
use crate::model::{Error, MAX_ELEMENTS, Numbered, Shape};
use crate::spatial::{ConvexHull, Face, Place};

/// Vertices and top cells keep their numbers. Top cells of `D` dimensions are oriented by positive volume, and
/// edges run from their lower vertices. Nothing checks that the cells do not overlap.
impl<const D: usize> Domain<D> {
    /// From simplices of one dimension: segments, triangles, tetrahedra and so on. Those of a surface are oriented by
    /// the order of their vertices.
    ///
    /// ```
    /// let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
    /// let square = cochain::Domain::<2>::from_simplices(corners, [[0, 1, 2], [1, 2, 3]])?;
    /// assert_eq!((square.counts(), square.measure(2).values()), (vec![4, 5, 2], &[0.5, 0.5][..]));
    /// # Ok::<(), cochain::CalculusError>(())
    /// ```
    ///
    /// # Errors
    /// If a coordinate or an index is out of range; or a simplex repeats a vertex or another simplex, or has not as
    /// many vertices as the first, from 2 to `D + 1`.
    pub fn from_simplices(
        vertices: impl IntoIterator<Item = impl Into<Place<D>>>,
        simplices: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self, CalculusError> {
        let vertices = checked(vertices)?;
        let levels = of_simplices(D, vertices.len(), indices(simplices, vertices.len())?)?;
        Ok(Self::given(vertices, levels, Vec::new()))
    }

    /// From polygons, in the plane or as a surface. Each is a loop of vertices, and may be concave.
    ///
    /// # Errors
    /// If a coordinate or an index is out of range, or a polygon repeats a vertex or has fewer than three.
    pub fn from_polygons(
        vertices: impl IntoIterator<Item = impl Into<Place<D>>>,
        polygons: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self, CalculusError> {
        let vertices = checked(vertices)?;
        let levels = of_polygons(vertices.len(), &indices(polygons, vertices.len())?)?;
        Ok(Self::given(vertices, levels, Vec::new()))
    }

    /// From cells of `D` dimensions, each the convex hull of the vertices that it lists, in any order.
    ///
    /// # Errors
    /// If a coordinate or an index is out of range, or a cell has no volume.
    pub fn from_cells(
        vertices: impl IntoIterator<Item = impl Into<Place<D>>>,
        cells: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self, CalculusError> {
        let vertices = checked(vertices)?;
        let cells = indices(cells, vertices.len())?;
        let numbered = Numbered::new(&vertices, &Vec::from_iter(0..vertices.len() as u32));
        // Its faces of each dimension, from the edges up.
        let lattice = |cell: usize| {
            let id = |&vertex: &u32| numbered.id(vertex as usize);
            let hull = ConvexHull::new(
                &numbered.kernel,
                &ascending(cells[cell].iter().map(id)),
                None,
                numbered.kernel.round_off(),
            );
            let hull = hull.ok_or(CalculusError::DegenerateCell(cell))?;
            let mut faces = vec![vec![hull.corners.clone()]];
            while faces.len() < D {
                faces.insert(0, ascending(faces[0].iter().flat_map(|face| hull.walls_of(face))));
            }
            let given = |face: &Face| {
                ascending(
                    cells[cell]
                        .iter()
                        .filter(|vertex| face.contains(&id(vertex)))
                        .map(|&vertex| vertex as usize),
                )
            };
            Ok(Vec::from_iter(faces.iter().map(|faces| Vec::from_iter(faces.iter().map(given)))))
        };
        let lattices: Vec<_> =
            par::map_costly(cells.len(), lattice).into_iter().collect::<Result<_, CalculusError>>()?;
        let all = |p: usize| lattices.iter().flat_map(move |lattice| lattice[p].clone());
        Self::from_lar(
            vertices,
            &Vec::from_iter((0..D).map(|p| if p + 1 < D { ascending(all(p)) } else { all(p).collect() })),
        )
    }

    /// From `[EV, FV, CV, …]`, as [`ChainComplex::from_lar`] reads them. All the cells keep their numbers.
    ///
    /// # Errors
    /// As that; or if a coordinate is out of range, or a cell has a hole, which lists of vertices cannot orient.
    pub fn from_lar(
        vertices: impl IntoIterator<Item = impl Into<Place<D>>>,
        cells: &[Vec<Vec<usize>>],
    ) -> Result<Self, CalculusError> {
        let vertices = checked(vertices)?;
        let levels = of_lar(&vertices, cells)?;
        Ok(Self::given(vertices, levels, Vec::new()))
    }

    /// From a complex and a place for each of its vertices. All the cells keep their numbers.
    ///
    /// # Errors
    /// If a coordinate is out of range, a coefficient is not 1 or -1, or a boundary is no cycle over the integers.
    pub fn from_complex<R: Ring>(
        vertices: impl IntoIterator<Item = impl Into<Place<D>>>,
        complex: &ChainComplex<R>,
    ) -> Result<Self, CalculusError> {
        let vertices = checked(vertices)?;
        complex.basis(0).expect_count(vertices.len())?;
        expect_dimension(D, complex.dimension())?;
        Ok(Self::given(vertices, complex.oriented_levels()?, Vec::new()))
    }

    pub(crate) fn given(vertices: Vec<[f64; D]>, mut levels: Vec<Lists<Use>>, groups: Vec<Group>) -> Self {
        let are_simplices = are_simplices(&levels);
        if levels.len() == D {
            let cells = Cells { vertices: &vertices, levels: &levels, are_simplices };
            let is_inverted = cells.each(D, |cell| cells.blade(D, cell).on((1 << D) - 1) < 0.0);
            levels[D - 1].update(|cell, walls| {
                walls.iter_mut().for_each(|wall| *wall = wall.negated_if(is_inverted[cell]))
            });
        }
        // On a line, an edge may have been turned over.
        Self::with(vertices, (are_simplices && D > 1, levels), Lineage::Given(groups), |complex| complex)
    }
}

pub(crate) fn checked<const D: usize>(
    vertices: impl IntoIterator<Item = impl Into<Place<D>>>,
) -> Result<Vec<[f64; D]>, Error> {
    Ok(Shape::new(vertices, [[0; 0]; 0])?.vertices().to_vec())
}

pub(crate) fn indices(
    cells: impl IntoIterator<Item = impl AsRef<[usize]>>,
    count: usize,
) -> Result<Lists<u32>, Error> {
    let mut lists = Lists::default();
    for (element, cell) in cells.into_iter().enumerate() {
        if let Some(&index) = cell.as_ref().iter().find(|&&index| index >= count) {
            return Err(Error::Index { kind: "cell", element, index, count });
        } else if lists.items().len() + cell.as_ref().len() >= MAX_ELEMENTS / 8 {
            return Err(Error::TooLarge("cells"));
        }
        lists.push(cell.as_ref().iter().map(|&index| index as u32));
    }
    Ok(lists)
}

fn expect_dimension(most: usize, found: usize) -> Result<(), AlgebraError> {
    if (1..=most).contains(&found) {
        Ok(())
    } else {
        Err(AlgebraError::WrongDegree { expected: found.clamp(1, most), found })
    }
}

pub(crate) fn of_lar<const D: usize>(
    vertices: &[[f64; D]],
    cells: &[Vec<Vec<usize>>],
) -> Result<Vec<Lists<Use>>, CalculusError> {
    expect_dimension(D, cells.len())?;
    let levels = walls_by_vertices(vertices.len(), cells)?;
    Cells::new(vertices, &levels).expect_no_holes()?;
    Ok(levels)
}

pub(crate) fn of_simplices(
    most: usize,
    vertices: usize,
    simplices: Lists<u32>,
) -> Result<Vec<Lists<Use>>, AlgebraError> {
    expect_dimension(most, simplices.iter().next().map_or(most, |first| first.len().saturating_sub(1)))?;
    simplicial_levels(vertices, simplices, most)
}

pub(crate) fn of_polygons(vertices: usize, polygons: &Lists<u32>) -> Result<Vec<Lists<Use>>, AlgebraError> {
    if let Some(cell) = polygons.iter().position(|ring| ring.len() < 3 || ascending(ring).len() < ring.len())
    {
        return Err(AlgebraError::BadCell {
            degree: 2,
            cell,
            reason: "repeats a vertex, or has fewer than three",
        });
    }
    let sides = Vec::from_iter(
        polygons.iter().flat_map(|ring| (0..ring.len()).map(|i| [ring[i], ring[(i + 1) % ring.len()]])),
    );
    let sorted: Lists<u32> = sides.iter().map(|&[a, b]| [a.min(b), a.max(b)]).collect();
    let equal = sorted.distinct::<usize>(vertices, |vertex| vertex);
    let mut faces = polygons
        .clone()
        .with_items(par::map(sides.len(), |i| Use::new(equal.of(i), sides[i][0] > sides[i][1])));
    faces.update(|_, walls| walls.sort_unstable());
    Ok(vec![edges(&sorted.pick(equal.firsts())), faces])
}

/// From the ends of each, ascending.
fn edges(ends: &Lists<u32>) -> Lists<Use> {
    Lists::build(ends.len(), |edge, uses| {
        uses.extend([Use::negative(ends[edge][0] as usize), Use::positive(ends[edge][1] as usize)])
    })
}
