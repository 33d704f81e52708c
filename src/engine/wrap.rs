//! Wrap: sides of facets that face each other around a hinge bound the same cell.

use super::cells::FacetId;
use super::context::Engine;
use super::partition::Skeleton;
use super::problem::Problem;
use crate::algebra::{Use, fans, wall_count};
use crate::bulk::{Classes, UnionFind, id};
use crate::exact::Sign;

id! {
    /// A shell of one problem.
    ShellId
}

/// The classes of sides that face each other.
pub(super) type Shells = Classes<Use, ShellId>;

/// Calls `join` on each two sides that face each other round a hinge, given the uses of it by facets, and
/// the [turn](crate::exact::Kernel::turn) between the hyperplanes of any two.
///
/// Seen along a hinge, a facet that uses it with sign `s` points a quarter turn clockwise from
/// `s` times its normal. The normals all lie in one half-plane, so the facets go round in order
/// of sign and then of normal. Anticlockwise of a facet is its side `-s`, and clockwise is `s`.
///
/// ```text
///        g
///        |  side s(g)
///        |
///        |       side -s(f)
///  hinge o------------------ f
/// ```
#[inline(always)]
pub(crate) fn go_round(fan: &mut [Use], turn: impl Fn(Use, Use) -> Sign, mut join: impl FnMut(Use, Use)) {
    if fan.len() > 2 {
        let turn = |f: &Use, g: &Use| turn(*g, *f).ordering();
        let mut positive = 0;
        for i in 0..fan.len() {
            fan.swap(positive, i);
            positive += usize::from(!fan[positive].is_negative());
        }
        for half in <[_; 2]>::from(fan.split_at_mut(positive)) {
            match half {
                [f, g] => (*f, *g) = if turn(f, g).is_gt() { (*g, *f) } else { (*f, *g) },
                _ => half.sort_unstable_by(turn),
            }
        }
    }

    if let Some(mut before) = fan.last().copied() {
        fan.iter().for_each(|&next| join(-std::mem::replace(&mut before, next), next));
    }
}

impl<const D: usize> Engine<'_, D> {
    pub(super) fn wrap(&self, skeleton: &Skeleton<D>) -> Shells {
        let Skeleton { problem: Problem { flat, points, .. }, levels, .. } = skeleton;
        self.begin("wrap", flat, 0);
        let sides = UnionFind::new(2 * skeleton.facet_count());
        fans(&levels[levels.len() - 1], wall_count(levels, points.len())).update(|_, fan| {
            let plane = |side: Use| skeleton.plane(FacetId::of(side));
            go_round(
                fan,
                |from, to| self.kernel.turn(flat, plane(from), plane(to)),
                |a, b| sides.union(a, b),
            );
        });
        sides.classes()
    }
}
