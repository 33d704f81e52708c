//! Showing that a mesh is valid without arranging it.
//!
//! The exact facets were valid. If those that have changed stay well clear of all others, then on their way they
//! passed through nothing, and turned nothing inside out.

use super::mesh::{Mesh, simplices};
use super::trial::model;
use crate::bulk::{Job, Lists, Loops, Marks, Subset, compact, par};
use crate::exact::{PieceId, Point, PointId, area_vector};
use crate::model::{Error, Soup};
use crate::spatial::{Bounds, Hulls, Tree, Vector};
use crate::split::split;
use crate::{engine, heal};

/// The faces that may have come to harm. `drift` is how far those that have `changed` may have moved.
pub(super) fn suspects<const D: usize>(
    mesh: &Mesh<D>,
    changed: &Subset,
    drift: f64,
) -> Result<Subset, Error> {
    let is_suspect = Marks::new(mesh.faces.len());
    if changed.len() == 0 {
        return Ok(is_suspect.subset());
    }
    let reach = 2.0 * drift;
    let near = if 2 * changed.len() > mesh.faces.len() {
        beside_bays(mesh, drift)
    } else {
        near(mesh, changed, reach)
    };
    let (faces, mut simplices): (Vec<_>, Vec<_>) =
        near.iter().flat_map(|face| simplices::<D>(&mesh.faces[face]).map(move |it| (face, it))).unzip();
    let vertices =
        Vec::from_iter(compact(simplices.as_flattened_mut()).into_iter().map(|vertex| mesh.vertices[vertex]));

    let model = model(&vertices, &simplices)?;
    let job = &Job::default();
    let welded = heal::weld(&model, Some(reach), job)?;
    let mut copies = vec![0; welded.vertices.kernel.vertex_count()];
    (0..vertices.len()).for_each(|vertex| copies[welded.vertices.id(vertex).index()] += 1);
    let is_welded = par::map(vertices.len(), |vertex| copies[welded.vertices.id(vertex).index()] > 1);
    let searched = heal::search(split(&model, welded)?, job)?;
    let [close, unclear] = heal::close_and_unclear(&searched);

    let Soup { kernel, metadata, .. } = &searched.soup;
    let origins = Lists::group(kernel.pieces().len(), metadata.origins.len(), |i, pairs| {
        pairs.push((metadata.origins[i].0.0, metadata.origins[i].1.facet as usize))
    });
    let is_clear = Marks::new(simplices.len());
    PieceId::each(origins.len(), |piece| match origins[piece.index()] {
        [simplex] if !unclear.contains(piece) && !simplices[simplex].iter().any(|&it| is_welded[it]) => {
            is_clear.mark(simplex)
        }
        _ => {}
    });
    (0..faces.len())
        .filter(|&simplex| !is_clear.has(simplex))
        .for_each(|simplex| is_suspect.mark(faces[simplex]));

    // Floats have measured those that are close, so have the engine confirm that they do not cross.
    if is_suspect.subset().len() > 0 || (close.len() > 0 && !engine::is_conforming(searched, job)?) {
        close
            .iter()
            .flat_map(|piece| &origins[piece.index()])
            .for_each(|&simplex| is_suspect.mark(faces[simplex]));
    }
    Ok(is_suspect.subset())
}

/// The faces of the regions that are not plainly star-shaped. Two faces can come to touch only across a region,
/// and not across one whose middle has stayed well behind all its faces.
fn beside_bays<const D: usize>(mesh: &Mesh<D>, drift: f64) -> Subset {
    let sides = mesh.sides_of_regions();
    let is_a_star = |region: usize| {
        let corners = sides[region].iter().flat_map(|side| &mesh.faces[side.cell()]);
        let places = corners.map(|&vertex| Vector::from(mesh.vertices[vertex]));
        let Some(first) = places.clone().next() else { return true };
        let middle = first + places.clone().map(|at| at - first).sum::<Vector<D>>() / places.count() as f64;
        sides[region].iter().all(|side| {
            simplices::<D>(&mesh.faces[side.cell()]).all(|simplex| {
                let corners = simplex.map(|vertex| Vector::from(mesh.vertices[vertex]) - middle);
                let length = corners.iter().map(Vector::norm).fold(0.0, f64::max) + drift;
                let cone = Vector::from(area_vector(&corners.map(Into::into))).dot(&corners[0])
                    * f64::from(side.sign());
                // Each corner changes it by at most its own move times the lengths to the others.
                cone > 2.0 * D as f64 * drift * length.powi(D as i32 - 1) + f64::MIN_POSITIVE
            })
        })
    };
    let are_stars = par::map_costly(sides.len(), is_a_star);
    Subset::new(mesh.faces.len(), |face| {
        mesh.tags[face].regions.iter().any(|&region| !are_stars[region as usize])
    })
}

/// The faces whose boxes are within reach of one of some.
pub(super) fn near<const D: usize>(mesh: &Mesh<D>, some: &Subset, reach: f64) -> Subset {
    let points = par::map(mesh.vertices.len(), |vertex| Point::given(mesh.vertices[vertex])).into();
    let corners = PieceId::lists(some.len(), |piece, corners| {
        corners.extend(mesh.faces[some.member(piece.index())].iter().copied().map(PointId::new))
    });
    let tree = Tree::new(Hulls { points: &points, corners: &corners }, 2.0 * reach);
    Subset::new(mesh.faces.len(), |face| {
        let bounds = Bounds::around(mesh.faces[face].iter().map(|&vertex| mesh.vertices[vertex]));
        tree.within(bounds).next().is_some()
    })
}
