//! Where a sliver is merged, the facet that is left stands for the one that is gone.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::SVector;

use super::finished::Finished;
use crate::algebra::Use;
use crate::bulk::{Lists, Reorder};
use crate::engine::FacetId;
use crate::exact::steepest_axis;
use crate::model::Origin;
use crate::spatial::Bounds;

/// Two facets face each other if the cosine between their outward normals is under this.
const OPPOSITE: f64 = -0.99;

/// And if their boxes overlap by this many tolerances. Mere neighbours may overlap by one or two.
const LEAST_OVERLAP: f64 = 4.0;

/// Gives each facet that is left the origins of those that are gone from just across some slivers.
pub(crate) fn inherit_sources<const D: usize>(mut finished: Finished<D>) -> Finished<D> {
    if let Some(unmerged) = &finished.fine.unmerged {
        finished.provenance.bequeath(finished.successors(&finished.facing(&unmerged.slivers)));
    }
    finished
}

impl<const D: usize> Finished<D> {
    /// For each facet of some slivers, those that face it across one.
    fn facing(&self, slivers: &Lists<Use>) -> BTreeMap<FacetId, Vec<FacetId>> {
        let origins = self.provenance.origins();
        let mut facing = BTreeMap::<_, Vec<_>>::new();
        for sides in slivers.iter() {
            let real = sides.iter().filter(|&&side| !origins[FacetId::of(side)].is_empty());
            let mut real: Vec<_> =
                real.map(|&side| (FacetId::of(side), side.sign(), self.extent(FacetId::of(side)))).collect();
            real.order_by(|a, b| a.2.low[0].total_cmp(&b.2.low[0]));
            for (i, &(a, a_sign, ours)) in real.iter().enumerate() {
                let abreast = real[i + 1..]
                    .iter()
                    .take_while(|(.., theirs)| theirs.low[0] <= ours.high[0] + self.report.tolerance);
                for &(b, b_sign, theirs) in abreast {
                    if self.overlaps(a, &ours, &theirs)
                        && self.cosine(a, b) * f64::from(a_sign * b_sign) < OPPOSITE
                    {
                        facing.entry(a).or_default().push(b);
                        facing.entry(b).or_default().push(a);
                    }
                }
            }
        }
        facing
    }

    /// Each successor with each origin that it inherits, oriented relative to it.
    fn successors(&self, facing: &BTreeMap<FacetId, Vec<FacetId>>) -> Vec<(FacetId, Origin)> {
        let whole = |facet: FacetId| {
            self.numbering.finished(D - 1, facet.index()).map(|facet| self.fine_facet(facet))
        };
        let mut successors = Vec::new();
        for (facet, successor) in facing.keys().filter_map(|&facet| Some((facet, whole(facet)?))) {
            // Each step must overlap the successor itself, or a chain of slivers would lead along the surface.
            let ours = self.extent(facet);
            let mut seen = BTreeSet::from([facet]);
            let mut pending = vec![facet];
            while let Some(near) = pending.pop() {
                for &other in &facing[&near] {
                    if seen.insert(other)
                        && whole(other).is_none()
                        && self.overlaps(facet, &ours, &self.extent(other))
                    {
                        let is_opposite = self.cosine(other, successor) < 0.0;
                        let turned =
                            |origin: &Origin| Origin { reversed: origin.reversed != is_opposite, ..*origin };
                        successors.extend(
                            self.provenance.origins()[other].iter().map(|origin| (successor, turned(origin))),
                        );
                        pending.push(other);
                    }
                }
            }
        }

        successors
    }

    fn normal(&self, facet: FacetId) -> [f64; D] {
        self.kernel.hyperplane(self.fine.plane(facet)).normal
    }

    fn cosine(&self, a: FacetId, b: FacetId) -> f64 {
        SVector::from(self.normal(a)).normalize().dot(&SVector::from(self.normal(b)).normalize())
    }

    fn extent(&self, facet: FacetId) -> Bounds<D> {
        Bounds::around(self.fine.vertices(facet).into_iter().map(|vertex| self.fine.points[vertex].at))
    }

    /// Whether two boxes overlap, as seen in the best chart of a facet.
    fn overlaps(&self, facet: FacetId, ours: &Bounds<D>, theirs: &Bounds<D>) -> bool {
        let across = steepest_axis(&self.normal(facet));
        let overlap =
            |axis: usize| ours.high[axis].min(theirs.high[axis]) - ours.low[axis].max(theirs.low[axis]);
        (0..D).all(|axis| axis == across || overlap(axis) > LEAST_OVERLAP * self.report.tolerance)
    }
}
