//! Showing that a mesh is valid without arranging it.
//!
//! The exact facets were valid. If those that have changed stay well clear of all others, then on their way they
//! passed through nothing, and turned nothing inside out.

use super::mesh::{Mesh, simplices};
use super::trial::{Trial, model};
use crate::bulk::{Job, Loops, Subset, compact, par};
use crate::exact::{PieceId, Point, PointId, area_vector};
use crate::heal;
use crate::model::Error;
use crate::spatial::{Bounds, Hulls, Tree, Vector};
use crate::split::split;

/// `drift` is how far the faces that have `changed` may have moved. False says nothing.
pub(super) fn is_plainly_valid<const D: usize>(
    mesh: &Mesh<D>,
    changed: &Subset,
    drift: f64,
) -> Result<bool, Error> {
    if changed.len() == 0 {
        return Ok(true);
    }
    let reach = 2.0 * drift;
    let near = if 2 * changed.len() > mesh.faces.len() {
        beside_bays(mesh, drift)
    } else {
        near(mesh, changed, reach)
    };
    let mut simplices = Vec::from_iter(near.iter().flat_map(|face| simplices::<D>(&mesh.faces[face])));
    let vertices =
        Vec::from_iter(compact(simplices.as_flattened_mut()).into_iter().map(|vertex| mesh.vertices[vertex]));

    let model = model(&vertices, &simplices)?;
    let job = &Job::default();
    let soup = split(&model, heal::weld(&model, Some(reach), job)?)?;
    if soup.kernel.vertex_count() < vertices.len() || soup.corners.len() < simplices.len() {
        return Ok(false);
    }
    let searched = heal::search(soup, job)?;
    let Some(close) = heal::close_but_clear(&searched) else { return Ok(false) };

    // Floats have measured those, so have the engine confirm that they do not cross.
    let kernel = &searched.soup.kernel;
    let close =
        Vec::from_iter(close.iter().map(|piece| std::array::from_fn(|i| kernel.pieces()[piece][i].index())));
    Ok(close.is_empty() || Trial::new(kernel.vertices(), &close, 0.0)?.faults().len() == 0)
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
fn near<const D: usize>(mesh: &Mesh<D>, some: &Subset, reach: f64) -> Subset {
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
