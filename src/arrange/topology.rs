//! The Betti numbers of the closed union of some top cells, as a point set.
//!
//! The chain complex cannot give them: its cells may have holes, and it does not record an edge or a
//! vertex that lies in the middle of a face.

use super::fine::{Fine, vertices_of};
use super::finish::Geometry;
use super::locate::Index;
use super::refine::Refiner;
use super::wrap::{fans, go_round};
use crate::algebra::{Use, Z, cancel};
use crate::bulk::{Lists, Marks, Subset, UnionFind, par};
use crate::exact::Flat;
use crate::model::Error;

/// The fine facets between a solid and the rest.
pub(super) struct Skin<'a, const D: usize> {
    geometry: &'a Geometry<D>,
    solid: &'a Subset,
    facets: Vec<u32>,
}

impl<const D: usize> Geometry<D> {
    /// The `D` Betti numbers of the closed union of some top cells.
    pub(super) fn betti(&self, solid: &Subset) -> Result<Vec<usize>, Error> {
        let skin = Skin::new(self, solid);
        match D {
            _ if solid.len() == 0 => Ok(vec![0; D]),
            2 => Ok(vec![skin.components(&[]), skin.cavities()]),
            3 => {
                let surface = Surface::new(&skin);
                let (components, cavities) = (skin.components(&surface.dots), skin.cavities());
                Ok(vec![
                    components,
                    ((components + cavities) as i64 - surface.euler_characteristic_of_solid(&skin)?) as usize,
                    cavities,
                ])
            }
            _ => skin.betti_of_convex_cells(),
        }
    }
}

impl<'a, const D: usize> Skin<'a, D> {
    pub(super) fn new(geometry: &'a Geometry<D>, solid: &'a Subset) -> Self {
        let (fine, skin) = (&geometry.fine, Self { geometry, solid, facets: Vec::new() });
        let parts = |facet: usize| skin.has(fine.sides(facet)[0]) != skin.has(fine.sides(facet)[1]);
        Self { facets: Subset::new(fine.facets().len(), parts).into_members(), ..skin }
    }

    /// The way that works in any dimension, for a skin in few hyperplanes.
    pub(super) fn betti_of_convex_cells(&self) -> Result<Vec<usize>, Error> {
        let convex =
            Refiner::new(self.geometry).refine(self.facets.iter().map(|&facet| facet as usize), None)?;
        let inside = (0..convex.within.len()).filter(|&cell| self.has(convex.within[cell]));
        let inside = convex.complex.chain(D, inside.map(|cell| (cell, Z::from(1))))?;
        Ok(convex.complex.closure(&inside)?.homology().betti()[..D].to_vec())
    }

    /// Over the top cells and then the outer one, joined across the facets that are not on the skin.
    fn regions(&self, spare: usize) -> UnionFind {
        let (fine, outer) = (&self.geometry.fine, self.geometry.measures.len());
        let regions = UnionFind::new(outer + 1 + spare);
        par::each(fine.facets().len(), |facet| {
            let [a, b] = fine.sides(facet);
            if self.has(a) == self.has(b) {
                regions.union(a.unwrap_or(outer) as u32, b.unwrap_or(outer) as u32);
            }
        });
        regions
    }

    fn has(&self, cell: Option<usize>) -> bool {
        cell.is_some_and(|cell| self.solid.contains(cell))
    }

    /// The pairs of faces that have a wedge of the solid between them, of those that use one edge.
    fn wedges(&self, fan: &[Use]) -> Vec<[usize; 2]> {
        let (Geometry { kernel, fine, .. }, mut wedges) = (self.geometry, Vec::new());
        let facet = |face: usize| self.facets[face] as usize;
        go_round(
            (kernel, &Flat::SPACE),
            &mut fan.to_vec(),
            |face| fine.plane(facet(face)),
            |a, b| {
                if self.has(fine.sides(facet(a.cell()))[usize::from(a.is_negative())]) {
                    wedges.push([a.cell(), b.cell()]);
                }
            },
        );
        wedges
    }

    /// The bounded parts of the open complement.
    fn cavities(&self) -> usize {
        let (regions, outer) = (self.regions(0), self.geometry.measures.len() as u32);
        (0..outer)
            .filter(|&cell| {
                !self.solid.contains(cell as usize)
                    && regions.find(cell) == cell
                    && regions.find(outer) != cell
            })
            .count()
    }

    /// Cells that share so much as a point are connected. `dots` are vertices in the middle of facets.
    fn components(&self, dots: &[(usize, usize)]) -> usize {
        let (fine, first_vertex) = (&self.geometry.fine, self.geometry.measures.len() + 1);
        let regions = self.regions(fine.points.len());
        let join = |facet: usize, vertex: usize| {
            let inner = fine.sides(facet).into_iter().filter(|&cell| self.has(cell)).flatten();
            inner.for_each(|cell| regions.union(cell as u32, (first_vertex + vertex) as u32));
        };
        par::each(self.facets.len(), |i| {
            vertices_of(&fine.levels, [self.facets[i] as usize])
                .into_iter()
                .for_each(|vertex| join(self.facets[i] as usize, vertex));
        });
        dots.iter().for_each(|&(i, vertex)| join(self.facets[i] as usize, vertex));
        self.solid.members().iter().filter(|&&cell| regions.find(cell) == cell).count()
    }
}

/// A skin in three dimensions, with every incidence that it has as a point set.
struct Surface {
    /// The edges of each face of the skin, with those slits that are edges of the skin.
    faces: Lists<Use>,
    edges: Subset,
    /// Each face with a vertex of the skin that lies alone in it, ascending.
    dots: Vec<(usize, usize)>,
}

impl Surface {
    fn new<const D: usize>(skin: &Skin<'_, D>) -> Self {
        let (Geometry { kernel, fine, .. }, n) = (skin.geometry, skin.facets.len());
        let (walls, edges) =
            (|i: usize| &fine.facets()[skin.facets[i] as usize], Marks::new(fine.levels[0].len()));
        par::each(n, |i| cancel(walls(i)).for_each(|edge| edges.mark(edge.cell())));
        let faces = Lists::<Use>::build(n, |i, kept| {
            kept.extend(walls(i).iter().filter(|edge| edges.has(edge.cell())))
        });
        let corners = |i: usize| vertices_of(&fine.levels[..1], faces[i].iter().map(|edge| edge.cell()));

        // Only pieces that touch others can hide a vertex, or have one that is hidden.
        let is_touched = |facet: u32| {
            fine.touched.as_ref().is_none_or(|touched| touched.contains(fine.owners[facet as usize].index()))
        };
        let touched = Subset::new(n, |i| is_touched(skin.facets[i]));
        let index =
            Index::new(fine, &Vec::from_iter(touched.members().iter().map(|&i| skin.facets[i as usize])));
        let listed = Lists::group(fine.points.len(), touched.len(), |at, pairs| {
            pairs.extend(
                corners(touched.members()[at] as usize)
                    .into_iter()
                    .map(|vertex| (vertex as u32, touched.members()[at])),
            );
        });
        let mut dots = par::chunks(listed.len(), 256, |vertices| {
            let hidden = |vertex: usize| {
                let is_new =
                    |facet: usize| listed[vertex].iter().all(|&i| skin.facets[i as usize] as usize != facet);
                let found = index.facets_at(kernel, fine, &fine.points[vertex], is_new).into_iter();
                found.map(move |(facet, _)| {
                    (skin.facets.partition_point(|&other| (other as usize) < facet), vertex)
                })
            };
            Vec::from_iter(vertices.filter(|&vertex| !listed[vertex].is_empty()).flat_map(hidden))
        })
        .concat();
        dots.sort_unstable();
        Self { faces, edges: edges.subset(), dots }
    }

    /// With `χ` of open cells counted by compact supports, and `ℓ` the Euler characteristic of the
    /// solid's interior close to a cell, that of the solid is `Σ χ (1 - ℓ / 2)` over the skin's cells.
    fn euler_characteristic_of_solid<const D: usize>(&self, skin: &Skin<'_, D>) -> Result<i64, Error> {
        let fine = &skin.geometry.fine;
        let (ends, faces_at) = (&fine.levels[0], fans(&self.faces, fine.levels[0].len()));
        // A face has ℓ = 1, and χ = 2 less the number of its outlines and dots.
        let outlines = |face: usize| match &self.faces[face] {
            few if few.len() <= 3 => 1,
            edges => components(edges.iter().map(|edge| [0, 1].map(|end| ends[edge.cell()][end].cell()))),
        };
        let outlines: usize = par::map(self.faces.len(), outlines).into_iter().sum();
        let mut twice = 2 * self.faces.len() as i64 - (outlines + self.dots.len()) as i64;
        // An edge has χ = -1, and a wedge of the solid for each two faces.
        twice -= 2 * self.edges.len() as i64 - self.faces.items().len() as i64 / 2;

        // A vertex has χ = 1. If the faces round it hang together, they cut a small sphere into discs, and
        // ℓ counts those that are in the solid.
        let edges_at = Lists::group(fine.points.len(), self.edges.len(), |i, pairs| {
            let edge = self.edges.members()[i] as usize;
            pairs.extend(ends[edge].iter().map(|end| (end.cell() as u32, edge)));
        });
        let is_dot = Marks::new(fine.points.len());
        self.dots.iter().for_each(|&(_, vertex)| is_dot.mark(vertex));
        let discs = |vertex: usize| {
            let fans = || edges_at[vertex].iter().map(|&edge| &faces_at[edge]);
            let mut faces: Vec<_> = fans().flatten().map(|face| face.cell()).collect();
            faces.sort_unstable();
            let link = fans().flat_map(|fan| fan.array_windows().map(|pair| pair.map(Use::cell)));
            let has_plain_edges = fans().all(|fan| fan.len() == 2);
            let is_simple = !is_dot.has(vertex)
                && faces.chunk_by(|a, b| a == b).all(|same| same.len() == 2)
                && (faces.len() <= 6 && has_plain_edges || components(link) == 1);
            is_simple.then(|| match has_plain_edges {
                true => 1,
                false => components(fans().flat_map(|fan| skin.wedges(fan)).collect::<Vec<_>>().into_iter()),
            })
        };
        let vertices = Subset::new(fine.points.len(), |vertex| !edges_at[vertex].is_empty()).into_members();
        let discs = par::map_costly(vertices.len(), |i| discs(vertices[i] as usize));
        twice += discs.iter().flatten().map(|&discs| 2 - discs as i64).sum::<i64>();
        let pinches = Vec::from_iter(
            vertices.iter().zip(discs).filter_map(|(&vertex, discs)| discs.is_none().then_some(vertex)),
        );
        if !pinches.is_empty() {
            let (refiner, _) = (Refiner::new(skin.geometry), skin.geometry.index());
            for part in par::chunks(pinches.len(), 1, |i| {
                outside_of_link(skin, &refiner, fine, pinches[i.start] as usize)
            }) {
                twice += part?;
            }
        }
        Ok(twice / 2)
    }
}

/// The Euler characteristic, `2 - ℓ`, of the closed part of a small sphere round a vertex that is
/// not inside the solid.
fn outside_of_link<const D: usize>(
    skin: &Skin<'_, D>,
    refiner: &Refiner<'_, D>,
    fine: &Fine<D>,
    vertex: usize,
) -> Result<i64, Error> {
    let (tip, is_skin) =
        (&fine.points[vertex], |facet: usize| skin.facets.binary_search(&(facet as u32)).is_ok());
    let facets = skin.geometry.index().facets_at(&skin.geometry.kernel, fine, tip, is_skin);
    let cones = refiner.refine(facets.into_iter().map(|(facet, _)| facet), Some(tip))?;
    let outside = cones.rim.iter().filter(|&&(_, cell)| !skin.has(cones.within[cell]));
    let outside = cones.complex.chain(D - 1, outside.map(|&(facet, _)| (facet, Z::from(1))))?;
    Ok(cones.complex.closure(&outside)?.counts().into_iter().rev().fold(0, |sum, count| count as i64 - sum))
}

/// The number of connected parts of a graph, given by its edges.
fn components(edges: impl Iterator<Item = [usize; 2]> + Clone) -> usize {
    let mut nodes: Vec<_> = edges.clone().flatten().collect();
    nodes.sort_unstable();
    nodes.dedup();
    let (parts, number) =
        (UnionFind::new(nodes.len()), |node: usize| nodes.partition_point(|&other| other < node) as u32);
    edges.for_each(|[a, b]| parts.union(number(a), number(b)));
    (0..nodes.len() as u32).filter(|&node| parts.find(node) == node).count()
}
