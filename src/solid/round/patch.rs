//! A part of a mesh that is repaired alone, and sewn back in.

use super::mesh::{Mesh, simplices};
use super::screen::near;
use super::trial::Trial;
use crate::algebra::signed_sum;
use crate::bulk::{Subset, ascending, compact, par};
use crate::model::{Error, Numbered};

/// Some faces of a mesh, as a mesh with a border.
pub(super) fn cut_out<const D: usize>(mesh: &Mesh<D>, faces: &Subset) -> Mesh<D> {
    mesh.with_faces(faces.iter().map(|face| (mesh.faces[face].iter().copied(), mesh.tags[face])))
}

/// With a valid patch in the place of some faces; unless its border has moved, or it has come to touch the rest.
pub(super) fn sew_in<const D: usize>(
    mesh: &Mesh<D>,
    faces: &Subset,
    patch: &Mesh<D>,
) -> Result<Option<Mesh<D>>, Error> {
    let all = [&mesh.vertices[..], &patch.vertices].concat();
    let numbered = Numbered::new(&all, &Vec::from_iter(0..all.len() as u32));
    let mut originals = vec![0; numbered.kernel.vertex_count()];
    mesh.originals
        .iter()
        .chain(&patch.originals)
        .enumerate()
        .for_each(|(i, &it)| originals[numbered.id(i).index()] = it);
    let renumbered =
        |part: &Mesh<D>, first: usize| part.faces.copy_with(|vertex| numbered.id(first + vertex).index());
    let (old, new) = (renumbered(mesh, 0), renumbered(patch, mesh.vertices.len()));
    let before = Vec::from_iter(
        faces
            .iter()
            .flat_map(|face| simplices::<D>(&old[face]).zip(std::iter::repeat(mesh.tags[face].cells))),
    );
    let after = Vec::from_iter(
        new.iter()
            .zip(&patch.tags)
            .flat_map(|(face, tag)| simplices::<D>(face).zip(std::iter::repeat(tag.cells))),
    );
    if border(&before) != border(&after) {
        return Ok(None);
    }

    let both = Mesh {
        vertices: numbered.kernel.vertices().to_vec(),
        originals,
        ..mesh.with_faces(std::iter::empty::<([usize; 0], _)>())
    };
    let kept = old
        .iter()
        .zip(&mesh.tags)
        .enumerate()
        .filter(|(face, _)| !faces.contains(*face))
        .map(|(_, face)| face);
    let sewn = both
        .with_faces(kept.chain(new.iter().zip(&patch.tags)).map(|(face, &tag)| (face.iter().copied(), tag)));

    let sorted = |mut simplex: [usize; D]| {
        simplex.sort_unstable();
        simplex
    };
    let (before, first) = (ascending(before.iter().map(|it| sorted(it.0))), old.len() - faces.len());
    let is_fresh = par::map(new.len(), |face| {
        simplices(&new[face]).any(|it| before.binary_search(&sorted(it)).is_err())
    });
    let fresh = Subset::new(sewn.faces.len(), |face| face >= first && is_fresh[face - first]);
    let mut around =
        Vec::from_iter(near(&sewn, &fresh, 0.0).iter().flat_map(|face| simplices::<D>(&sewn.faces[face])));
    let vertices =
        Vec::from_iter(compact(around.as_flattened_mut()).into_iter().map(|vertex| sewn.vertices[vertex]));
    Ok((around.is_empty() || Trial::new(&vertices, &around, 0.0)?.faults().len() == 0).then_some(sewn))
}

/// The boundary of what some simplices give to each of the cells that they lie between.
fn border<const D: usize>(simplices: &[([usize; D], [u32; 2])]) -> Vec<((u32, [usize; 2]), i32)> {
    let mut walls = Vec::new();
    for (corners, cells) in simplices {
        for i in 0..D {
            let (a, b) = (corners[i], corners[(i + 1) % D]);
            let (wall, way) =
                if D == 2 { ([a; 2], 2 * i as i32 - 1) } else { ([a.min(b), a.max(b)], a.cmp(&b) as i32) };
            walls.extend([((cells[0], wall), way), ((cells[1], wall), -way)]);
        }
    }
    signed_sum(walls)
}
