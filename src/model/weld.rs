//! Numbering the distinct vertices in lexicographic order.

use crate::bulk::{Subset, par};
use crate::exact::{Kernel, VertexId};

/// An integer that sorts as the coordinate does.
#[inline]
pub(crate) fn ordered_bits(coordinate: f64) -> u64 {
    let bits = (coordinate + 0.0).to_bits();
    if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
}

/// Vertices with equal coordinates made one.
pub(super) struct Welded<const D: usize> {
    pub(super) kernel: Kernel<D>,
    /// The id of each vertex that was used.
    ids: Vec<u32>,
}

impl<const D: usize> Welded<D> {
    /// Welds those of `vertices` whose indices are listed in `used`.
    pub(super) fn new(vertices: &[[f64; D]], used: &[u32]) -> Self {
        let mut sorted = par::map(used.len(), |i| (vertices[used[i] as usize].map(ordered_bits), used[i]));
        par::sort(&mut sorted);
        let leads = Subset::new(sorted.len(), |i| i == 0 || sorted[i].0 != sorted[i - 1].0);
        let ids =
            par::scatter(vertices.len(), sorted.len(), |i| (sorted[i].1 as usize, leads.rank(i + 1) - 1));
        let distinct = par::map(leads.len(), |i| {
            vertices[sorted[leads.members()[i] as usize].1 as usize].map(|coordinate| coordinate + 0.0)
        });
        Self { kernel: Kernel::new(distinct), ids }
    }

    #[inline]
    pub(super) fn id(&self, vertex: usize) -> VertexId {
        VertexId(self.ids[vertex])
    }
}
