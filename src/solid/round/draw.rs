//! From the facets of an arrangement to a mesh.

use super::mesh::{Mesh, Repair, Tag};
use super::non_manifold::part_holes;
use super::repair::{Redraw, repair, repair_round};
use super::rounding::Rounding;
use super::screen::suspects;
use crate::algebra::{Ring, Use};
use crate::arrangement::{Arrangement, Geometry, polygons};
use crate::bulk::{Lists, Loops, Marks, NONE, Subset, UnionFind, par, precompiled};
use crate::engine::FacetId;
use crate::finish::Coplanar;
use crate::model::Error;
use crate::solid::body::Solid;
use crate::spatial::distance;

/// A face that has lost its seams, or was merged, is within so many tolerances of where its parts were.
const BEND: f64 = 4.0;

/// The most times that holes are parted from the rings that they touch.
const PARTINGS: usize = 4;

/// The facets that a mesh is to have.
#[derive(Clone, Copy)]
pub(crate) enum Choice<'a> {
    /// Those of all the cells, and in space the dangling ones.
    All,
    /// The same, with the dangling ones in the plane too.
    #[cfg_attr(not(feature = "formats"), expect(dead_code, reason = "only files have them"))]
    Lines,
    /// Those of some top cells.
    #[cfg_attr(not(feature = "formats"), expect(dead_code, reason = "only files have them"))]
    Cells(&'a Subset),
    /// Those between some top cells and the rest.
    Skin(&'a Subset),
}

impl Choice<'_> {
    fn has_dangling<const D: usize>(self) -> bool {
        matches!(self, Self::Lines) || (D == 3 && matches!(self, Self::All))
    }
}

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// All the facets, rounded so that they are valid. In the plane, dangling ones are left out.
    ///
    /// # Errors
    /// As [`Solid::mesh`].
    pub fn mesh(&self, rounding: Rounding) -> Result<Mesh<D>, Error> {
        mesh(&self.geometry, Choice::All, rounding)
    }
}

impl<const D: usize, R: Ring> Solid<'_, D, R> {
    /// Its boundary, rounded so that it is valid.
    ///
    /// # Errors
    /// In four or more dimensions; if the rounding cannot hold the coordinates; or if no repair is found.
    pub fn mesh(&self, rounding: Rounding) -> Result<Mesh<D>, Error> {
        mesh(&self.space.geometry, Choice::Skin(&self.closure.kept[D]), rounding)
    }
}

pub(crate) fn mesh<const D: usize>(
    geometry: &Geometry<D>,
    choice: Choice<'_>,
    rounding: Rounding,
) -> Result<Mesh<D>, Error> {
    precompiled!(valid_mesh as fn(&Geometry<D>, Choice<'_>, Rounding) -> Result<Mesh<D>, Error>)(
        geometry, choice, rounding,
    )
}

fn valid_mesh<const D: usize>(
    geometry: &Geometry<D>,
    choice: Choice<'_>,
    rounding: Rounding,
) -> Result<Mesh<D>, Error> {
    if const { D > 3 } {
        Err(Error::TooManyDimensions("meshes are made"))
    } else {
        Ok(with_holes_parted(rounded(geometry, draw(geometry, choice), rounding)?, rounding))
    }
}

/// All the cells of a complex in the plane or in space that was not arranged here, so that nothing is known of it.
#[cfg(feature = "formats")]
pub(crate) fn mesh_of_cells<const D: usize>(
    vertices: &[[f64; D]],
    levels: &[Lists<Use>],
    choice: Choice<'_>,
    rounding: Rounding,
) -> Result<Mesh<D>, Error> {
    let users = crate::algebra::fans(&levels[D - 1], levels[D - 2].len());
    let tag = |facet: usize| {
        let on = |negative: bool| {
            users[facet]
                .iter()
                .find(|cell| cell.is_negative() == negative)
                .map_or(NONE, |cell| cell.cell() as u32)
        };
        let cells = [on(false), on(true)];
        Tag { cells, regions: cells.map(|cell| cell.min(levels[D - 1].len() as u32)), patch: 0 }
    };
    let tags = par::map(users.len(), tag);
    let facets = Subset::new(tags.len(), |facet| choice.has_dangling::<D>() || !tags[facet].is_dangling());
    let mut mesh = faces(vertices, levels, &tags, &facets, facets.iter().map(|facet| [facet]).collect());
    if mesh.faces.len() == 0 {
        return Ok(mesh);
    }
    let distance = round(&mut mesh, rounding)?;
    Ok(with_holes_parted(repair(mesh, rounding, Repair { distance, lost: 0 }, Redraw::IfInvalid)?, rounding))
}

/// Rounding may put a corner that was drawn back on to another ring, so that is looked at again.
fn with_holes_parted<const D: usize>(mut mesh: Mesh<D>, rounding: Rounding) -> Mesh<D> {
    let is_a_map = const { D == 2 } && !mesh.tags.iter().any(|tag| tag.is_dangling());
    for _ in 0..if is_a_map { PARTINGS } else { 0 } {
        let Some((parted, moved)) = part_holes(&mesh, rounding) else { break };
        let before = mesh.repair.unwrap_or(Repair { distance: 0.0, lost: 0 });
        let so_far = Repair { distance: before.distance + moved, ..before };
        let Ok(repaired) = repair(parted, rounding, so_far, Redraw::Always) else { break };
        mesh = repaired;
    }
    mesh
}

/// Returns the greatest move.
fn round<const D: usize>(mesh: &mut Mesh<D>, rounding: Rounding) -> Result<f64, Error> {
    rounding.check(mesh.largest())?;
    let rounded = par::map(mesh.vertices.len(), |vertex| mesh.vertices[vertex].map(|x| rounding.nearest(x)));
    let moved = rounded.iter().zip(&mesh.vertices).map(|(to, from)| distance(from, to)).fold(0.0, f64::max);
    mesh.vertices = rounded;
    Ok(moved)
}

fn rounded<const D: usize>(
    geometry: &Geometry<D>,
    mut mesh: Mesh<D>,
    rounding: Rounding,
) -> Result<Mesh<D>, Error> {
    let moved = round(&mut mesh, rounding)?;

    let is_merged = geometry.numbering.has_merged() || geometry.coplanar == Coplanar::Merged;
    let bend = if is_merged { BEND * geometry.report.tolerance() } else { 0.0 };
    let drift = moved + bend + geometry.kernel.round_off();
    let flat = mesh.start_at_sound_corners();
    let changed = changed(geometry, &mesh);
    let doubtful = suspects(&mesh, &changed, drift)?;
    let doubtful = Subset::new(mesh.faces.len(), |face| doubtful.contains(face) || flat.contains(face));
    if doubtful.len() == 0 { Ok(mesh) } else { repair_round(mesh, doubtful, rounding, moved) }
}

/// The chosen facets, on the nearest `f64`s.
fn draw<const D: usize>(geometry: &Geometry<D>, choice: Choice<'_>) -> Mesh<D> {
    let tags = tags(geometry, choice);
    let is_chosen = |facet: usize| {
        let [inner, outer] = tags[facet].cells;
        inner != outer || choice.has_dangling::<D>()
    };
    let merged = (matches!(choice, Choice::Skin(_))
        && geometry.coplanar == Coplanar::Merged
        && !geometry.fine.is_pared)
        .then(|| geometry.merge_flat(par::map(tags.len(), is_chosen)));
    let levels = merged.as_ref().map_or(&geometry.levels, |merged| &merged.levels);
    let whole = |facet: usize| merged.as_ref().map_or(facet, |merged| merged.wholes[D - 2][facet].cell());
    let facets = Subset::new(tags.len(), |facet| is_chosen(facet) && whole(facet) == facet);
    let patches = Lists::group(facets.len(), tags.len(), |facet, pairs| {
        pairs.extend(is_chosen(facet).then(|| (facets.rank(whole(facet)), facet)))
    });

    faces(&geometry.coordinates, levels, &tags, &facets, patches)
}

/// Those of some facets, each of which stands for a patch.
fn faces<const D: usize>(
    coordinates: &[[f64; D]],
    levels: &[Lists<Use>],
    tags: &[Tag],
    facets: &Subset,
    patches: Lists<usize>,
) -> Mesh<D> {
    let batches = par::chunks(facets.len(), par::COSTLY_GRAIN, |patches| {
        let mut faces = Lists::default();
        let mut own_tags = Vec::new();
        for patch in patches {
            let tag = Tag { patch: patch as u32, ..tags[facets.member(patch)] };
            let side = Use::new(facets.member(patch), tag.faces_inwards());
            let tag = if side.is_negative() { tag.reversed() } else { tag };
            if const { D == 2 } {
                faces.push(side.ends(&levels[0]));
            } else {
                polygons(coordinates, levels, side).into_iter().for_each(|polygon| faces.push(polygon));
            }
            own_tags.resize(faces.len(), tag);
        }
        (faces, own_tags)
    });
    let (faces, tags): (Vec<_>, Vec<_>) = batches.into_iter().unzip();
    let mut faces = Lists::concat(faces);

    let used = Marks::new(coordinates.len());
    par::each(faces.items().len(), |i| used.mark(faces.items()[i]));
    let used = used.subset();
    par::update(faces.items_mut(), |vertex| *vertex = used.rank(*vertex) as usize);
    let vertices = par::map(used.len(), |vertex| coordinates[used.member(vertex)]);
    Mesh { vertices, originals: used.into_indices(), faces, tags: par::concat(tags), patches, repair: None }
}

/// What is on the positive and the negative side of each facet.
fn tags<const D: usize>(geometry: &Geometry<D>, choice: Choice<'_>) -> Vec<Tag> {
    let cells = &geometry.fine.cells;
    let beside = |facet: usize| cells.beside(geometry.fine_facet(facet));
    let label = |cell: usize| match choice {
        Choice::Cells(chosen) | Choice::Skin(chosen) if !chosen.contains(cell) => NONE,
        Choice::Skin(_) => 0,
        _ => cell as u32,
    };
    let labels = |facet: usize| beside(facet).map(|cell| cell.bounded().map_or(NONE, label));
    let places = |facet: usize| beside(facet).map(|cell| cells.place(cell));
    let regions = UnionFind::new(cells.count() + 1);
    par::each(geometry.count(D - 1), |facet| {
        if labels(facet)[0] == labels(facet)[1] {
            regions.union(places(facet)[0], places(facet)[1]);
        }
    });
    par::map(geometry.count(D - 1), |facet| Tag {
        cells: labels(facet),
        regions: places(facet).map(|cell| regions.find(cell) as u32),
        patch: 0,
    })
}

/// Which faces may not be just where the engine had them, or are touched by another away from their edges.
fn changed<const D: usize>(geometry: &Geometry<D>, mesh: &Mesh<D>) -> Subset {
    let fine = &geometry.fine;
    let is_impure = Marks::new(geometry.count(D - 1));
    FacetId::each(fine.facet_count(), |part| {
        if let Some(facet) = geometry.numbering.finished(D - 1, part.index())
            && (fine.is_touched(part)
                || part != geometry.fine_facet(facet)
                || fine.hinges(part).len() != geometry.levels[D - 2][facet].len())
        {
            is_impure.mark(facet);
        }
    });
    let has_moved = Subset::new(mesh.vertices.len(), |vertex| {
        let point = geometry.point(mesh.originals[vertex] as usize);
        point.vertex().is_none() || point.at != mesh.vertices[vertex]
    });
    Subset::new(mesh.faces.len(), |face| {
        let facets = &mesh.patches[mesh.tags[face].patch as usize];
        facets.len() > 1
            || is_impure.has(facets[0])
            || mesh.faces[face].iter().any(|&vertex| has_moved.contains(vertex))
    })
}
