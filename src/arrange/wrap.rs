//! Wrap: sides of facets that face each other around a hinge bound the same cell.

use super::Engine;
use super::glue::Skeleton;
use crate::algebra::Use;
use crate::bulk::{Classes, Lists, UnionFind};
use crate::exact::{Flat, Kernel, Plane};

/// For each of `count` walls, the cells that use it, with the sign of that use.
pub(crate) fn fans(cells: &Lists<Use>, count: usize) -> Lists<Use> {
    Lists::group(count, cells.len(), |cell, pairs| {
        pairs.extend(cells[cell].iter().map(|wall| (wall.cell() as u32, wall.of(cell as u32))));
    })
}

/// Calls `join` on each two sides that face each other round a hinge, given the uses of it by facets.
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
pub(super) fn go_round<const D: usize>(
    (kernel, flat): (&Kernel<D>, &Flat<D>),
    fan: &mut [Use],
    plane: impl Fn(usize) -> Plane,
    mut join: impl FnMut(Use, Use),
) {
    if fan.len() > 2 {
        let turn = |f: &Use, g: &Use| kernel.turn(flat, plane(g.cell()), plane(f.cell())).ordering();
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
    /// The shells, as classes of sides.
    pub(super) fn wrap(&self, skeleton: &Skeleton<D>) -> Classes {
        let flat = &skeleton.soup.flat;
        self.begin("wrap", flat, 0);
        let sides = UnionFind::new(2 * skeleton.facets().len());
        fans(skeleton.facets(), skeleton.hinge_count()).update(|_, fan| {
            go_round((self.kernel, flat), fan, |facet| skeleton.plane(facet), |a, b| sides.union(a.0, b.0));
        });
        sides.classes()
    }
}
