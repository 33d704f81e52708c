//! Tying the holes of a cell to the rest of it.
//!
//! No edge joins the outline of a hole to the rest of its cell, so differences along edges would leave the values there
//! afloat. Each such island is held to the linear function that the cell's mean gradient gives, as if by one more edge.
//! That costs a linear function nothing.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, Par};

use super::moments::CellMoments;
use super::projection::Projection;
use crate::bulk::UnionFind;
use crate::spatial::{Place, Vector};

/// Adds to the block on the vertices of a cell, given the projection of its edges and the weight of an edge.
pub(super) fn add_ties<const D: usize>(
    moments: CellMoments<'_, D>,
    [q, cell]: [usize; 2],
    (projection, penalty): (&Projection, f64),
    vertices: &[usize],
    block: &mut [f64],
) {
    let (n, ends) = (vertices.len(), &moments.cells.levels[0]);
    let local =
        |edge: usize| [0, 1].map(|end| vertices.partition_point(|&other| other < ends[edge][end].cell()));
    let islands = UnionFind::new(n);
    projection.cells.iter().map(|&edge| local(edge)).for_each(|[a, b]| islands.union(a, b));
    if (0..n).all(|i| islands.find(i) == 0) {
        return;
    }
    let islands = islands.classes::<usize>();

    // What each vertex adds to the mean gradient, and to the mean over each island.
    let mut gradient = vec![Vector::<D>::zeros(); n];
    for (edge, share) in projection.terms() {
        let [from, to] = local(edge);
        gradient[to] += Vector::from_column_slice(share);
        gradient[from] -= Vector::from_column_slice(share);
    }
    let mut sizes = vec![0.0; islands.len()];
    (0..n).for_each(|i| sizes[islands.of(i)] += 1.0);
    let mean = |island: usize, i: usize| f64::from(islands.of(i) == island) / sizes[island];
    let step = |island: usize, i: usize| mean(island + 1, i) - mean(0, i);
    let offset = |i: usize| Place::from(moments.cells.vertices[vertices[i]]) - moments.centroid(q, cell);
    let span = |island: usize| (0..n).map(|i| offset(i) * step(island, i)).sum::<Vector<D>>();
    let spans = Vec::from_iter((0..islands.len() - 1).map(span));
    let defects = Mat::from_fn(spans.len(), n, |island, i| step(island, i) - gradient[i].dot(&spans[island]));
    let sum = MatMut::from_column_major_slice_mut(block, n, n);
    matmul(sum, Accum::Add, defects.transpose(), &defects, penalty, Par::Seq);
}
