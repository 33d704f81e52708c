//! A soup with other pieces in place of its own.

use crate::bulk::{Lists, Loops, Marks, par};
use crate::exact::{PieceId, Span, VertexId};
use crate::model::{Diagnostics, Error, MAX_ELEMENTS, Numbered, Origin, RawPieces, Sink, Soup, SoupMetadata};

/// Some segments or strictly convex polygons, each with an origin that is oriented relative to its corners.
#[derive(Default)]
pub(super) struct Remade {
    corners: Lists<VertexId>,
    origins: Vec<Origin>,
    /// Above three dimensions, the others are simplices, and these are pieces that stay as they are.
    pub(super) kept: Vec<(PieceId, Origin)>,
}

impl Remade {
    #[inline]
    pub(super) fn push(&mut self, corners: impl IntoIterator<Item = VertexId>, origin: Origin) {
        self.corners.push(corners);
        self.origins.push(origin);
    }
}

/// The same facets, made of other pieces. Those are over `vertices`, of which the `given` ones are
/// corners of the facets. A triangle or a segment with no size is left out.
pub(super) fn remade<const D: usize>(
    soup: &Soup<D>,
    vertices: &[[f64; D]],
    given: &Marks<VertexId>,
    pieces: &[Remade],
    diagnostics: Diagnostics,
) -> Result<Soup<D>, Error> {
    let corners = pieces.iter().map(|batch| batch.corners.items().len()).sum();
    if vertices.len().max(corners) >= MAX_ELEMENTS {
        return Err(Error::TooLarge("convex pieces"));
    }
    let used = Marks::new(vertices.len());
    par::tasks(pieces.iter().collect(), |_, batch| {
        batch.corners.items().iter().for_each(|corner| used.mark(*corner));
        batch
            .kept
            .iter()
            .flat_map(|&(piece, _)| &soup.corners[piece])
            .for_each(|corner| used.mark(VertexId(corner.0)));
    });
    let used = used.subset();
    let numbered = Numbered::new(vertices, used.indices());
    let is_given = Marks::new(numbered.kernel.vertex_count());
    for vertex in used.iter().filter(|&vertex| given.has(vertex)) {
        is_given.mark(numbered.id(vertex.index()));
    }
    let added = VertexId::those(numbered.kernel.vertex_count(), |vertex| !is_given.has(vertex));

    let batches = par::chunks(pieces.len(), 1, |batch| {
        let mut raw = RawPieces::default();
        let mut ids = Vec::new();
        for Remade { corners, origins, kept } in &pieces[batch] {
            for &(piece, origin) in kept {
                let corners =
                    Vec::from_iter(soup.corners[piece].iter().map(|corner| numbered.id(corner.index())));
                let ridge =
                    |ridge: &Vec<VertexId>| ridge.iter().map(|corner| numbered.id(corner.index())).collect();
                if let Some(support) = numbered.kernel.hyperplane_among(&corners) {
                    let ridges = soup.ridges[piece].iter().map(ridge).collect();
                    Sink { kernel: &numbered.kernel, pieces: &mut raw, origin }.polytope(
                        &corners,
                        ridges,
                        support.canonical().0,
                    );
                }
            }
            for (corners, &origin) in corners.iter().zip(origins) {
                ids.clear();
                ids.extend(corners.iter().map(|corner| numbered.id(corner.index())));
                let mut sink = Sink { kernel: &numbered.kernel, pieces: &mut raw, origin };
                if const { D > 3 } {
                    sink.simplex(&ids);
                } else if let Some(support) = numbered.kernel.hyperplane_through(Span::support(&ids)) {
                    sink.polygon(&ids, support);
                }
            }
        }
        raw
    });
    let metadata =
        SoupMetadata::new(soup.metadata.first_facets.clone(), soup.metadata.tolerance, diagnostics);
    Soup::new(numbered.kernel, batches, &[], SoupMetadata { added: Some(added), ..metadata })
}
