//! A split model with other pieces in place of its own.

use super::facets::MAX_ELEMENTS;
use super::pieces::{Origin, RawPieces, Sink};
use super::weld::Welded;
use super::{Census, Error, Split};
use crate::bulk::{Lists, Marks, Subset, par};
use crate::exact::{Span, VertexId};

/// Some segments or strictly convex polygons, each with an origin that is oriented relative to its corners.
#[derive(Default)]
pub(crate) struct Remade {
    corners: Lists<VertexId>,
    origins: Vec<Origin>,
}

impl Remade {
    #[inline]
    pub(crate) fn push(&mut self, corners: impl IntoIterator<Item = VertexId>, origin: Origin) {
        self.corners.push(corners);
        self.origins.push(origin);
    }
}

impl<const D: usize> Split<D> {
    /// The same facets, made of other pieces. Those are over `vertices`, of which the `given` ones are
    /// corners of the facets. A triangle or a segment with no size is left out.
    pub(crate) fn remade(
        &self,
        vertices: &[[f64; D]],
        given: &Marks,
        pieces: &[Remade],
        census: Census,
    ) -> Result<Self, Error> {
        let corners = pieces.iter().map(|batch| batch.corners.items().len()).sum();
        if vertices.len().max(corners) >= MAX_ELEMENTS {
            return Err(Error::TooLarge("convex pieces"));
        }
        let used = Marks::new(vertices.len());
        par::tasks(pieces.iter().collect(), |_, batch| {
            batch.corners.items().iter().for_each(|corner| used.mark(corner.index()))
        });
        let used = used.subset();
        let welded = Welded::new(vertices, used.members());
        let is_given = Marks::new(welded.kernel.vertex_count());
        for vertex in used.members().iter().map(|&vertex| vertex as usize).filter(|&vertex| given.has(vertex))
        {
            is_given.mark(welded.id(vertex).index());
        }
        let added = Subset::new(welded.kernel.vertex_count(), |vertex| !is_given.has(vertex));

        let batches = par::chunks(pieces.len(), 1, |batch| {
            let (mut raw, mut ids) = (RawPieces::default(), Vec::new());
            for Remade { corners, origins } in &pieces[batch] {
                for (corners, &origin) in corners.iter().zip(origins) {
                    ids.clear();
                    ids.extend(corners.iter().map(|corner| welded.id(corner.index())));
                    if let Some(support) = welded.kernel.gauge_through(Span::support(&ids)) {
                        Sink { kernel: &welded.kernel, pieces: &mut raw, origin }.polygon(&ids, support);
                    }
                }
            }
            raw
        });
        let split =
            Self::of_pieces(welded.kernel, batches, self.first_facets.clone(), self.tolerance, census)?;
        Ok(Self { added: Some(added), ..split })
    }
}
