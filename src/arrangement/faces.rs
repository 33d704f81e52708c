//! Faces as other programs want them: simple loops, and triangles where a loop will not do.
//!
//! The choices here are made by exact predicates on the rounded vertices, which are what is written.

use super::space::Arrangement;
use crate::algebra::{AlgebraError, Ring, Use, loops_of};
use crate::bulk::{Lists, ascending, precompiled};
use crate::exact::VertexId;
use crate::spatial::{Cover, is_fan, triangulate};

/// Longer outlines are triangulated without a search for a corner to fan them from.
const MAX_FAN: usize = 64;

/// Each triangle of a fan has this share of its area, so that a reader's round-off cannot turn one over.
const LEAST_SHARE: f64 = 1e-9;

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// The outline of a face, as loops of vertices that run the way it is oriented. There is one for the
    /// outside and one for each hole, in no set order.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape, Z2};
    ///
    /// let plane = Arrangement::<2, Z2>::new(&Model::from_iter([Shape::cuboid([0.0; 2], [1.0; 2])]))?;
    /// assert_eq!(plane.loops(0)?, [[0, 2, 3, 1]]);
    /// assert_eq!(plane.triangles(0)?, [[0, 2, 3], [0, 3, 1]]);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such 2-cell.
    pub fn loops(&self, face: usize) -> Result<Vec<Vec<usize>>, AlgebraError> {
        self.basis(2).expect_cell(face)?;
        Ok(loops(&self.levels()[0], self.levels()[1][face].iter().copied()))
    }

    /// Triangles on the vertices of a face that cover it, oriented as it is.
    ///
    /// # Errors
    /// If there is no such 2-cell.
    pub fn triangles(&self, face: usize) -> Result<Vec<[usize; 3]>, AlgebraError> {
        self.basis(2).expect_cell(face)?;
        Ok(triangles(self.vertices(), self.levels(), Use::positive(face)))
    }
}

/// The [`polygons`] of a face, each fanned from its first vertex.
pub(crate) fn triangles<const D: usize>(
    vertices: &[[f64; D]],
    levels: &[Lists<Use>],
    face: Use,
) -> Vec<[usize; 3]> {
    precompiled!(polygons as fn(&[[f64; D]], &[Lists<Use>], Use) -> Vec<Vec<usize>>)(vertices, levels, face)
        .iter()
        .flat_map(|polygon| fan(polygon))
        .collect()
}

pub(crate) fn fan(polygon: &[usize]) -> impl Iterator<Item = [usize; 3]> {
    polygon[1..].windows(2).map(|edge| [polygon[0], edge[0], edge[1]])
}

/// Loops that repeat no vertex, and together take each of some oriented edges, which make a cycle.
pub(crate) fn loops(edges: &Lists<Use>, cycle: impl Iterator<Item = Use>) -> Vec<Vec<usize>> {
    loops_of(cycle.map(|edge| edge.ends(edges)))
}

/// Twice the signed area of a loop on two axes.
fn area<const D: usize>(vertices: &[[f64; D]], ring: &[usize], [x, y]: [usize; 2]) -> f64 {
    let offset = |vertex: usize, axis: usize| vertices[vertex][axis] - vertices[ring[0]][axis];
    ring.windows(2)
        .map(|edge| offset(edge[0], x) * offset(edge[1], y) - offset(edge[0], y) * offset(edge[1], x))
        .sum()
}

/// Polygons that add up to an oriented face. Each is a fan of triangles
/// from its first vertex, as readers assume; a face with a hole or a deep bay comes as triangles.
pub(crate) fn polygons<const D: usize>(
    vertices: &[[f64; D]],
    levels: &[Lists<Use>],
    face: Use,
) -> Vec<Vec<usize>> {
    let edges = &levels[1][face.cell()];
    polygons_within(vertices, loops(&levels[0], edges.iter().map(|edge| edge.negated_if(face.is_negative()))))
}

/// As [`polygons`], for a face that is given by its loops.
pub(crate) fn polygons_within<const D: usize>(
    vertices: &[[f64; D]],
    rings: Vec<Vec<usize>>,
) -> Vec<Vec<usize>> {
    if matches!(&rings[..], [ring] if ring.len() == 3) {
        return rings;
    }
    let charts = (0..D).flat_map(|y| (0..y).map(move |x| [x, y]));
    let shadows =
        charts.map(|chart| (chart, rings.iter().map(|ring| area(vertices, ring, chart)).sum::<f64>()));
    let (chart, whole) = shadows.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap_or_default();
    let seen = |vertex: VertexId| chart.map(|axis| vertices[vertex.index()][axis]);
    let ids = |ring: &Vec<usize>| Vec::from_iter(ring.iter().copied().map(VertexId::new));

    if let [ring] = &rings[..]
        && ring.len() <= MAX_FAN
    {
        let is_sturdy = |fan: &Vec<usize>| {
            fan[1..].windows(2).all(|e| area(vertices, &[fan[0], e[0], e[1]], chart) / whole > LEAST_SHARE)
        };
        let mut fans = (0..ring.len()).map(|start| [&ring[start..], &ring[..start]].concat());
        if let Some(fan) = fans.find(|fan| is_sturdy(fan) && is_fan(&ids(fan), seen)) {
            return vec![fan];
        }
    }
    let rings = Vec::from_iter(rings.iter().map(ids));
    let mut triangles = Vec::new();
    let corners = ascending(rings.concat());
    triangulate(&corners, rings.iter().map(Vec::as_slice), Cover::Signed, seen, |triangle| {
        triangles.push(triangle.map(VertexId::index).to_vec());
    });
    triangles
}
