//! Ties that follow from the vertices that hyperplanes share, with no arithmetic.
//!
//! Above three dimensions a face of an input piece is the meet of several hyperplanes, chosen in many ways. So one
//! point has many recipes, and ties are common even in general position. But `k` hyperplanes through `s` common
//! vertices hold a flat of dimension `s - 1`. If that is `D - k`, it is all of their intersection, and if it is more,
//! they are dependent. An axis counts as a vertex at infinity.

use super::kernel::Kernel;
use super::plane::{Hyperplane, Plane, Span};
use super::point::{Point, Recipe};

/// Whether some `k` of the sets that are the bits of `masks` have `needed - k` members in common, with `all`.
fn have_in_common(masks: &[u32], all: u32, needed: u32) -> bool {
    masks.iter().enumerate().any(|(i, mask)| {
        let common = (all & mask).count_ones();
        let others = &masks[i + 1..];
        common > 0
            && common + 1 + others.len() as u32 >= needed
            && (common + 1 >= needed || have_in_common(others, all & mask, needed - 1))
    })
}

impl<const D: usize> Kernel<D> {
    /// For each of some hyperplanes, a bit for each vertex of a span that it passes through.
    fn shared(&self, span: &Span<D>, planes: &[Plane]) -> [u32; D] {
        let mask = |plane: &Plane| {
            let other = self.span(*plane);
            (0..D).map(|i| u32::from(other.has(span.vertex(i))) << i).sum()
        };
        std::array::from_fn(|i| planes.get(i).map_or(0, mask))
    }

    /// Whether it shows that a point lies on a hyperplane.
    pub(super) fn is_on_a_shared_face(&self, hyperplane: &Hyperplane<D>, point: &Point<D>) -> bool {
        matches!(&point.recipe, Recipe::Meet { planes, .. } if self.meet_within(&hyperplane.span, planes))
    }

    fn meet_within(&self, span: &Span<D>, planes: &[Plane; D]) -> bool {
        have_in_common(&self.shared(span, planes), u32::MAX, D as u32 + 1)
    }

    /// Whether it shows that two points are one.
    pub(super) fn are_the_same_meet(&self, p: &Point<D>, q: &Point<D>) -> bool {
        match (&p.recipe, &q.recipe) {
            (Recipe::Meet { planes: own, .. }, Recipe::Meet { planes, .. }) => {
                planes.iter().all(|plane| own.contains(plane) || self.meet_within(&self.span(*plane), own))
            }
            (&Recipe::Edge { ends, plane: own, .. }, Recipe::Meet { planes, .. })
            | (Recipe::Meet { planes, .. }, &Recipe::Edge { ends, plane: own, .. }) => {
                planes.iter().all(|&plane| plane == own || ends.iter().all(|&end| self.span(plane).has(end)))
            }
            _ => false,
        }
    }

    /// Whether it shows that the last of some hyperplanes depends on the others.
    pub(super) fn share_too_much(&self, planes: &[Plane]) -> bool {
        let Some((&last, others)) = planes.split_last() else { return false };
        have_in_common(&self.shared(&self.span(last), others)[..others.len()], u32::MAX, D as u32 + 1)
    }
}
