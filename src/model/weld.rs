//! Numbering the distinct vertices in lexicographic order.

use super::snap::{distance, snaps};
use crate::bulk::{Subset, par, sort_points};
use crate::exact::{Kernel, VertexId};

/// Vertices with equal coordinates made one.
pub(super) struct Welded<const D: usize> {
    pub(super) kernel: Kernel<D>,
    /// The id of each vertex that was used.
    ids: Vec<u32>,
}

impl<const D: usize> Welded<D> {
    /// Welds those of `vertices` whose indices are listed in `used`.
    pub(super) fn new(vertices: &[[f64; D]], used: &[u32]) -> Self {
        let sorted = sort_points(used.len(), |i| vertices[used[i] as usize], |_| {});
        let (sorted, vertex) = (sorted.items(), |i: usize| used[sorted.items()[i].index as usize] as usize);
        let leads = Subset::new(sorted.len(), |i| i == 0 || sorted[i].key != sorted[i - 1].key);
        let ids = par::scatter(vertices.len(), sorted.len(), |i| (vertex(i), leads.rank(i + 1) - 1));
        // Adding zero turns -0 into 0.
        let distinct =
            par::map(leads.len(), |i| vertices[vertex(leads.members()[i] as usize)].map(|x| x + 0.0));
        Self { kernel: Kernel::new(distinct), ids }
    }

    /// With vertices within the tolerance welded too. Also how many moved, and the furthest that any did.
    pub(super) fn snapped(self, tolerance: f64) -> (Self, usize, f64) {
        let snaps = snaps(self.kernel.vertices(), tolerance);
        if snaps.is_empty() {
            return (self, 0, 0.0);
        }
        let mut vertices = self.kernel.vertices().to_vec();
        let furthest =
            snaps.iter().map(|&(from, to)| distance(&vertices[from], &vertices[to])).fold(0.0, f64::max);
        snaps.iter().for_each(|&(from, to)| vertices[from] = vertices[to]);
        let fresh = Self::new(&vertices, &Vec::from_iter(0..vertices.len() as u32));
        let ids = self.ids.iter().map(|&id| fresh.ids.get(id as usize).copied().unwrap_or(id)).collect();
        (Self { kernel: fresh.kernel, ids }, snaps.len(), furthest)
    }

    #[inline]
    pub(super) fn id(&self, vertex: usize) -> VertexId {
        VertexId(self.ids[vertex])
    }
}
