//! Capping the open borders of each operand.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::weld::{Welded, weld};
use crate::bulk::{Job, Lists, Reorder, UnionFind, ascending, compact, par};
use crate::exact::VertexId;
use crate::model::{Error, Model, Shape};
use crate::spatial::{Cover, Frame, triangulate};

/// The model with its holes capped, and how many there were. Vertices within a tolerance count as one.
pub(crate) fn close_holes<const D: usize>(
    model: &Model<D>,
    tolerance: Option<f64>,
    job: &Job,
) -> Result<(Model<D>, usize), Error> {
    if const { D > 3 } {
        return Err(Error::TooManyDimensions("holes are closed"));
    }
    let Welded { vertices, first_vertices, metadata } = weld(&model.rounded(), tolerance, job)?;
    let tolerance = metadata.tolerance.max(vertices.kernel.round_off());
    let closed = par::chunks(model.shapes().len(), 1, |operands| {
        let mut shape = model.shapes().get(operands.start)?.clone();
        let sheets =
            Sheets::new(&shape, &|vertex| vertices.id(first_vertices[operands.start] + vertex), tolerance);
        let holes = match D {
            _ if shape.whole().is_some() => Vec::new(),
            2 => sheets.gaps(),
            _ => sheets.borders(),
        };
        for cap in holes.iter().flat_map(|hole| sheets.caps(hole)) {
            Arc::make_mut(&mut shape.facets).push(cap.into_iter().map(|vertex| sheets.indices[vertex]));
            shape.labels.caps += 1;
            shape.exact = None;
        }
        Some((shape, holes.len()))
    });
    let (shapes, holes): (Vec<_>, Vec<_>) = closed.into_iter().flatten().unzip();
    Ok((Model::from_iter(shapes), holes.into_iter().sum()))
}

/// The connected parts of one shape, on its distinct vertices.
struct Sheets<const D: usize> {
    /// An index in the shape for each, and its place.
    indices: Vec<usize>,
    places: Vec<[f64; D]>,
    /// The segments, or the edges of the polygons.
    edges: Vec<[usize; 2]>,
    parts: Vec<usize>,
    /// The vertices of each part.
    members: Lists<usize>,
    tolerance: f64,
}

impl<const D: usize> Sheets<D> {
    fn new(shape: &Shape<D>, welded: &dyn Fn(usize) -> VertexId, tolerance: f64) -> Self {
        // Map polygons are closed already, and the lines beside them bound nothing.
        let has_polygons = shape.labels.fill.is_none()
            && shape.features().iter().any(|feature| !feature.contours.is_empty());
        let rings =
            (0..shape.facet_count()).filter(|_| !has_polygons).flat_map(|facet| shape.facets.parts(facet));
        let given = Vec::from_iter(rings.filter(|ring| ring.len() >= D).flat_map(|ring| {
            let count = if D == 2 { 1 } else { ring.len() };
            (0..count).flat_map(|i| [i, (i + 1) % ring.len()].map(|end| ring[end] as usize))
        }));
        let mut ends = Vec::from_iter(given.iter().map(|&vertex| welded(vertex).index()));
        let mut indices = vec![0; compact(&mut ends).len()];
        ends.iter().zip(given).for_each(|(&end, index)| indices[end] = index);
        let edges = Vec::from_iter(ends.as_chunks().0.iter().copied().filter(|[from, to]| from != to));

        let parts = UnionFind::new(indices.len());
        edges.iter().for_each(|&[from, to]| parts.union(from, to));
        let parts = parts.classes::<usize>();
        let members = Lists::group(parts.len(), indices.len(), |vertex, pairs| {
            pairs.push((parts.of(vertex) as u32, vertex))
        });
        let places = indices.iter().map(|&index| shape.vertices()[index]).collect();
        Self { indices, places, edges, parts: parts.into_table(), members, tolerance }
    }

    /// How some vertices are seen, unless they are in one hyperplane.
    fn frame_if_bent(&self, vertices: &[usize]) -> Option<Frame<D>> {
        let points = Vec::from_iter(vertices.iter().map(|&vertex| self.places[vertex]));
        (points.len() > D)
            .then(|| Frame::fit(&points))
            .filter(|frame| frame.deviation(&points, D - 1) > self.tolerance)
    }

    /// In the plane: from the last end to the first, of each line that is not straight and has two.
    fn gaps(&self) -> Vec<Vec<usize>> {
        let mut uses = Vec::from_iter(self.edges.iter().flat_map(|&[from, to]| [(from, 1), (to, 0)]));
        uses.sort_unstable();
        let ends = uses.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() == 1).map(|same| same[0]);
        let mut ends = Vec::from_iter(ends.map(|(vertex, place)| (self.parts[vertex], place, vertex)));
        ends.sort_unstable();
        let lines = ends
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|ends| ends.len() == 2 && self.frame_if_bent(&self.members[ends[0].0]).is_some());
        lines.map(|ends| vec![ends[0].2, ends[1].2]).collect()
    }

    /// In space: the loops of the edges that only one polygon has, each running against most of those.
    fn borders(&self) -> Vec<Vec<usize>> {
        let sorted = |&[a, b]: &[usize; 2]| [a.min(b), a.max(b)];
        let mut edges = self.edges.clone();
        edges.order_by_key(sorted);
        let lone =
            edges.chunk_by(|a, b| sorted(a) == sorted(b)).filter(|same| same.len() == 1).map(|same| same[0]);
        let mut is_bent = BTreeMap::new();
        let border = BTreeSet::from_iter(lone.filter(|&[from, _]| {
            let part = self.parts[from];
            *is_bent.entry(part).or_insert_with(|| self.frame_if_bent(&self.members[part]).is_some())
        }));
        let mut rings = rings(&border);
        for ring in &mut rings {
            let along =
                (0..ring.len()).filter(|&i| border.contains(&[ring[i], ring[(i + 1) % ring.len()]])).count();
            if 2 * along > ring.len() {
                ring.reverse();
            }
        }
        rings
    }

    /// Facets whose boundaries add up to a hole, however it winds.
    fn caps(&self, hole: &[usize]) -> Vec<Vec<usize>> {
        let Some(frame) = self.frame_if_bent(hole) else { return vec![hole.to_vec()] };
        let ring = Vec::from_iter(hole.iter().copied().map(VertexId::new));
        let seen =
            |vertex: VertexId| [0, 1].map(|axis| frame.coordinates(&self.places[vertex.index()])[axis]);
        let mut caps = Vec::new();
        let corners = ascending(ring.iter().copied());
        triangulate(&corners, [&ring[..]].into_iter(), Cover::Signed, seen, |triangle| {
            caps.push(triangle.map(VertexId::index).to_vec())
        });
        caps
    }
}

/// Loops along some edges, whichever way those run. An edge that leads nowhere is in none.
fn rings(edges: &BTreeSet<[usize; 2]>) -> Vec<Vec<usize>> {
    let mut unwalked = BTreeSet::from_iter(edges.iter().flat_map(|&[a, b]| [[a, b], [b, a]]));
    let mut rings = Vec::new();
    let mut path = Vec::new();
    let mut on_the_path = BTreeMap::new();
    while let Some(&[start, _]) = unwalked.first() {
        path.push(start);
        on_the_path.insert(start, 0);
        while let Some(&here) = path.last() {
            let Some(&[_, next]) = unwalked.range([here, 0]..[here + 1, 0]).next() else {
                on_the_path.remove(&here);
                path.pop();
                continue;
            };
            unwalked.remove(&[here, next]);
            unwalked.remove(&[next, here]);
            if let Some(&place) = on_the_path.get(&next) {
                rings.push(path[place..].to_vec());
                path.drain(place + 1..).for_each(|vertex| _ = on_the_path.remove(&vertex));
            } else {
                on_the_path.insert(next, path.len());
                path.push(next);
            }
        }
    }
    rings
}
