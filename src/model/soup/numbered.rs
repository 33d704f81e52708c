//! Numbering the distinct vertices in lexicographic order.

use crate::bulk::{Subset, par, sort_points};
use crate::exact::{Kernel, VertexId};

/// Vertices with equal coordinates made one.
pub(crate) struct Numbered<const D: usize> {
    pub(crate) kernel: Kernel<D>,
    /// The id of each vertex that was used.
    ids: Vec<u32>,
}

impl<const D: usize> Numbered<D> {
    /// Numbers those of `vertices` whose indices are listed in `used`.
    pub(crate) fn new(vertices: &[[f64; D]], used: &[u32]) -> Self {
        let sorted = sort_points(used.len(), |i| vertices[used[i] as usize], |_| {});
        let sorted = sorted.items();
        let vertex = |i: usize| used[sorted[i].index as usize] as usize;
        let leads = Subset::new(sorted.len(), |i| i == 0 || sorted[i].key != sorted[i - 1].key);
        let ids = par::scatter(vertices.len(), sorted.len(), |i| (vertex(i), leads.rank(i + 1) - 1));
        // Adding zero turns -0 into 0.
        let distinct = par::map(leads.len(), |i| vertices[vertex(leads.member(i))].map(|x| x + 0.0));
        Self { kernel: Kernel::new(distinct), ids }
    }

    /// The same, with its distinct vertices moved to new places.
    pub(crate) fn moved(&self, vertices: &[[f64; D]]) -> Self {
        let fresh = Self::new(vertices, &Vec::from_iter(0..vertices.len() as u32));
        let ids = self.ids.iter().map(|&id| fresh.ids.get(id as usize).copied().unwrap_or(id)).collect();
        Self { kernel: fresh.kernel, ids }
    }

    #[inline]
    pub(crate) fn id(&self, vertex: usize) -> VertexId {
        VertexId(self.ids[vertex])
    }
}
