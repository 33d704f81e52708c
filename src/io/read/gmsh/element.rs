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
    ElementKind { dimension: 1, corners: 2, walls: &[], types: &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6),
           (62, 7), (63, 8), (64, 9), (65, 10), (66, 11)] },
    ElementKind { dimension: 2, corners: 3, walls: &[&[0, 1], &[1, 2], &[2, 0]],
           types: &[(2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21),
                    (42, 28), (43, 36), (44, 45), (45, 55), (46, 66), (52, 18), (53, 21), (54, 24), (55, 27), (56, 30)] },
    ElementKind { dimension: 2, corners: 4, walls: &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]],
           types: &[(3, 4), (10, 9), (16, 8), (36, 16), (37, 25), (38, 36), (39, 12), (40, 16), (41, 20),
                    (47, 49), (48, 64), (49, 81), (50, 100), (51, 121), (57, 24), (58, 28), (59, 32), (60, 36), (61, 40)] },
    ElementKind { dimension: 3, corners: 4, walls: &[&[0, 2, 1], &[0, 1, 3], &[0, 3, 2], &[1, 2, 3]],
           types: &[(4, 4), (11, 10), (29, 20), (30, 35), (31, 56), (32, 22), (33, 28), (71, 84), (72, 120), (73, 165),
                    (74, 220), (75, 286), (79, 34), (80, 40), (81, 46), (82, 52), (83, 58), (137, 16)] },
    ElementKind { dimension: 3, corners: 5, walls: &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
           types: &[(7, 5), (14, 14), (19, 13), (118, 30), (119, 55), (120, 91), (121, 140), (122, 204), (123, 285),
                    (124, 385), (125, 21), (126, 29), (127, 37), (128, 45), (129, 53), (130, 61), (131, 69)] },
    ElementKind { dimension: 3, corners: 6, walls: &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
           types: &[(6, 6), (13, 18), (18, 15), (90, 40), (91, 75), (106, 126), (107, 196), (108, 288), (109, 405),
                    (110, 550), (111, 24), (112, 33), (113, 42), (114, 51), (115, 60), (116, 69), (117, 78)] },
    ElementKind { dimension: 3, corners: 8,
           walls: &[&[0, 3, 2, 1], &[4, 5, 6, 7], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7]],
           types: &[(5, 8), (12, 27), (17, 20), (92, 64), (93, 125), (94, 216), (95, 343), (96, 512), (97, 729), (98, 1000),
                    (99, 32), (100, 44), (101, 56), (102, 68), (103, 80), (104, 92), (105, 104)] },
];

impl ElementKind {
    /// The kind of a type of element, and how many nodes it has.
    pub(super) fn of(number: i64) -> Result<(&'static Self, usize), Fault> {
        let nodes =
            |kind: &Self| kind.types.iter().find(|(known, _)| *known == number).map(|(_, nodes)| *nodes);
        let found = KINDS.iter().find_map(|kind| Some((kind, nodes(kind)?)));
        found.ok_or_else(|| {
            Fault::content(format!("elements of type {number} have no fixed corners, and are not read"))
        })
    }
}
