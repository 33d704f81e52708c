//! The kinds of element. Those of higher order list their corners first.

use crate::io::error::Fault;

pub(super) struct ElementKind {
    pub(super) dimension: i64,
    pub(super) corners: usize,
    /// Facing outwards.
    pub(super) walls: &'static [&'static [usize]],
    /// The number that Gmsh gives each order of it, and its count of nodes.
    types: &'static [(i64, usize)],
}

#[rustfmt::skip]
static KINDS: [ElementKind; 8] = [
    ElementKind { dimension: 0, corners: 1, walls: &[], types: &[(15, 1)] },
    ElementKind { dimension: 1, corners: 2, walls: &[], types: &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6)] },
    ElementKind { dimension: 2, corners: 3, walls: &[&[0, 1], &[1, 2], &[2, 0]],
           types: &[(2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21)] },
    ElementKind { dimension: 2, corners: 4, walls: &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]],
           types: &[(3, 4), (10, 9), (16, 8), (36, 16), (37, 25)] },
    ElementKind { dimension: 3, corners: 4, walls: &[&[0, 2, 1], &[0, 1, 3], &[0, 3, 2], &[1, 2, 3]],
           types: &[(4, 4), (11, 10), (29, 20), (30, 35), (31, 56)] },
    ElementKind { dimension: 3, corners: 5, walls: &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
           types: &[(7, 5), (14, 14), (19, 13)] },
    ElementKind { dimension: 3, corners: 6, walls: &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
           types: &[(6, 6), (13, 18), (18, 15)] },
    ElementKind { dimension: 3, corners: 8,
           walls: &[&[0, 3, 2, 1], &[4, 5, 6, 7], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7]],
           types: &[(5, 8), (12, 27), (17, 20), (92, 64), (93, 125)] },
];

impl ElementKind {
    /// The kind of a type of element, and how many nodes it has.
    pub(super) fn of(number: i64) -> Result<(&'static Self, usize), Fault> {
        let nodes =
            |kind: &Self| kind.types.iter().find(|(known, _)| *known == number).map(|(_, nodes)| *nodes);
        let found = KINDS.iter().find_map(|kind| Some((kind, nodes(kind)?)));
        found.ok_or_else(|| {
            Fault::content(format!("elements of type {number} are not read; save the mesh at order 1"))
        })
    }
}
