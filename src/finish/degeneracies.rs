//! Degeneracies: the slivers of a result, and its edges that are shorter than the tolerance.
//!
//! Three facets through nearly one line show in no pair of pieces, but only so.

use super::finished::Finished;
use crate::algebra::vertices_of;
use crate::bulk::{Marks, Subset, ascending, par};
use crate::engine::FacetId;
use crate::exact::{PieceId, PointId};
use crate::heal::reach;
use crate::model::{Diagnostics, Soup};
use crate::spatial::distance;

/// A second healing is not worth arranging if it adds more crossings than this for each degeneracy.
const CROSSINGS_A_DEGENERACY: usize = 8;

pub(crate) struct Degeneracies {
    count: usize,
    /// The input facets that have them and were not imprinted, ascending.
    pub(crate) suspects: Vec<u32>,
    /// Of the healing that left them.
    diagnostics: Diagnostics,
}

impl Degeneracies {
    /// Unless there is nothing that imprinting might untie.
    pub(crate) fn of<const D: usize>(finished: &Finished<D>) -> Option<Self> {
        let Finished { kernel, fine, coordinates, levels, provenance, report, .. } = finished;
        let reach = reach(kernel, report.tolerance);
        if reach == 0.0
            || report.diagnostics.crowded > 0
            || (report.slivers == 0 && are_spaced(coordinates, reach))
        {
            return None;
        }
        let is_short = |edge: usize| {
            let [a, b] = [0, 1].map(|end| &coordinates[levels[0][edge][end].cell()]);
            (0..D).fold(true, |all, axis| all & ((a[axis] - b[axis]).abs() < reach)) && distance(a, b) < reach
        };
        // Welding has left no short edge in a facet of one piece that nothing cuts.
        let is_plain =
            |facet: usize| !finished.numbering.has_merged() && !fine.is_touched(finished.fine_facet(facet));
        let short = Subset::new(levels[D - 2].len(), |facet| match D {
            2 => is_short(facet),
            3 => !is_plain(facet) && levels[1][facet].iter().any(|edge| is_short(edge.cell())),
            _ => {
                !is_plain(facet) && vertices_of::<usize>(&levels[1..D - 1], [facet]).into_iter().any(is_short)
            }
        });
        let count = Some(short.len() + report.slivers).filter(|&count| count > 0)?;

        let thin = fine.unmerged.iter().flat_map(|all| all.slivers.items()).map(|&side| FacetId::of(side));
        let suspects = Marks::new(provenance.input_count());
        for facet in short.iter().map(|facet| finished.fine_facet(facet)).chain(thin) {
            let untouched = provenance.origins()[facet].iter().filter(|origin| !origin.is_imprinted);
            untouched.for_each(|origin| suspects.mark(origin.facet));
        }
        let suspects = suspects.subset().into_indices();
        Self::new(count, suspects, report.diagnostics)
    }

    /// A short edge of imprinted facets may end on others, if the imprint stopped short of those.
    fn new(count: usize, suspects: Vec<u32>, diagnostics: Diagnostics) -> Option<Self> {
        (!suspects.is_empty() || diagnostics.has_stopped_short).then_some(Self {
            count,
            suspects,
            diagnostics,
        })
    }

    /// As [`of`](Self::of), for a skin. Degeneracies that were pared away count too if they touched it, at a vertex
    /// of some short edges.
    pub(crate) fn of_skin<const D: usize>(
        finished: &Finished<D>,
        short_edges: &[(PointId, PieceId)],
    ) -> Option<Self> {
        let Finished { numbering, provenance, report, .. } = finished;
        let touching = short_edges.iter().filter(|(end, _)| numbering.finished(0, end.index()).is_some());
        let pieces = ascending(touching.map(|&(_, piece)| piece));
        let own = Self::of(finished);
        if pieces.is_empty() || report.diagnostics.crowded > 0 {
            return own;
        }
        let origins = provenance
            .pieces()
            .iter()
            .filter(|(piece, it)| !it.is_imprinted && pieces.binary_search(piece).is_ok());
        let (count, suspects) = own.map_or_else(Default::default, |own| (own.count, own.suspects));
        let suspects = ascending(origins.map(|(_, origin)| origin.facet).chain(suspects));
        Self::new(count + pieces.len(), suspects, report.diagnostics)
    }

    /// Whether a soup in which their suspects were imprinted too is worth arranging. One that replaces an imprint that
    /// stopped short always is.
    pub(crate) fn may_be_untied_in<const D: usize>(&self, soup: &Soup<D>) -> bool {
        let Diagnostics { imprinted, crossings, .. } = soup.metadata.diagnostics;
        let most = self.diagnostics.crossings + CROSSINGS_A_DEGENERACY * self.count;
        self.diagnostics.has_stopped_short || (imprinted > self.diagnostics.imprinted && crossings <= most)
    }
}

/// Whether their order alone shows that no two of some vertices are within `reach`. Mostly it does.
fn are_spaced<const D: usize>(vertices: &[[f64; D]], reach: f64) -> bool {
    let is_crowded = |i: usize| {
        let mut steps = (0..D).map(|axis| vertices[i + 1][axis] - vertices[i][axis]);
        steps.find(|&step| step != 0.0).is_none_or(|step| step < reach)
    };
    par::count(vertices.len().saturating_sub(1), is_crowded) == 0
}
