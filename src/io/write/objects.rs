//! A mesh as objects, each with vertices of its own.

use super::subject::Objects;
use crate::arrangement::fan;
use crate::bulk::{Lists, NONE, compact};
use crate::solid::Mesh;

pub(super) struct Object {
    pub(super) name: String,
    /// The top cell that it is, if it is one.
    pub(super) cell: Option<usize>,
    /// Unless it is the faces that bound nothing.
    pub(super) is_closed: bool,
    /// Those of the mesh that it has.
    pub(super) vertices: Vec<usize>,
    /// Facing outwards.
    pub(super) faces: Lists<usize>,
    /// That of each face.
    pub(super) patches: Vec<usize>,
}

impl Object {
    /// Each with the number of its face.
    pub(super) fn triangles(&self) -> impl Iterator<Item = (usize, [usize; 3])> {
        self.faces.iter().enumerate().flat_map(|(i, face)| fan(face).map(move |triangle| (i, triangle)))
    }
}

/// The skin; or an object for each cell, and one for the faces that bound none.
pub(super) fn objects<const D: usize>(mesh: &Mesh<D>, kind: Objects) -> Vec<Object> {
    let cells = mesh.tags.iter().flat_map(|tag| tag.cells).filter(|&cell| cell != NONE);
    let dangling = cells.max().map_or(usize::from(kind == Objects::Skin), |last| last as usize + 1);
    let sides = Lists::group(dangling + 1, mesh.faces.len(), |face, pairs| match mesh.tags[face].cells {
        [inner, outer] if inner == outer => pairs.push((dangling as u32, (face, false))),
        cells => pairs
            .extend(cells.into_iter().zip([(face, false), (face, true)]).filter(|&(cell, _)| cell != NONE)),
    });
    let object = |number: usize| {
        let mut faces: Lists<usize> =
            sides[number].iter().map(|&(face, _)| mesh.faces[face].iter().copied()).collect();
        // From the same first corner, so that two cells have the same triangles between them.
        faces.update(|i, face| {
            if sides[number][i].1 {
                face[1..].reverse();
            }
        });
        let cell = (kind == Objects::Cells && number < dangling).then_some(number);
        let other = if number == dangling { "dangling" } else { "solid" };
        Object {
            name: cell.map_or_else(|| other.to_owned(), |cell| format!("cell_{cell}")),
            cell,
            is_closed: number < dangling,
            vertices: compact(faces.items_mut()),
            faces,
            patches: sides[number].iter().map(|&(face, _)| mesh.tags[face].patch as usize).collect(),
        }
    };
    (0..=dangling)
        .filter(|&number| !sides[number].is_empty() || (kind == Objects::Skin && number == 0))
        .map(object)
        .collect()
}
