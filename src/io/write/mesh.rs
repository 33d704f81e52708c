//! Surfaces out, as OBJ, OFF, STL and PLY. All keep every digit of `f64`.

use std::io::{Result, Write};

use super::subject::{Objects, Subject};
use crate::algebra::Use;
use crate::arrangement::{fan, polygons};
use crate::bulk::par;
use crate::io::marks::HEADING;

/// A named surface, with vertices of its own.
pub(super) struct Object {
    name: String,
    vertices: Vec<[f64; 3]>,
    faces: Vec<Vec<usize>>,
}

impl Object {
    /// Some oriented facets of a complex in three dimensions.
    fn new<const D: usize>(name: String, subject: &Subject<'_, D>, facets: &[Use]) -> Self {
        let Subject { vertices, levels, .. } = subject;
        let batch = |range: std::ops::Range<usize>| {
            Vec::from_iter(facets[range].iter().flat_map(|&facet| polygons(vertices, levels, facet)))
        };
        let mut faces: Vec<_> =
            par::chunks(facets.len(), par::COSTLY_GRAIN, batch).into_iter().flatten().collect();
        let mut used = faces.concat();
        used.sort_unstable();
        used.dedup();
        faces.iter_mut().flatten().for_each(|vertex| *vertex = used.partition_point(|other| other < vertex));
        Self {
            name,
            vertices: used.iter().map(|&vertex| [0, 1, 2].map(|axis| vertices[vertex][axis % D])).collect(),
            faces,
        }
    }

    fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        self.faces.iter().flat_map(|face| fan(face))
    }
}

/// The skin; or an object for each cell, and one for the facets that bound none.
pub(super) fn objects<const D: usize>(subject: &Subject<'_, D>) -> Vec<Object> {
    if subject.objects == Objects::Skin {
        return vec![Object::new("solid".to_owned(), subject, subject.parts().items())];
    }
    let object = |(id, facets)| Object::new(format!("cell_{id}"), subject, facets);
    let mut objects = Vec::from_iter(subject.ids(D).zip(subject.levels[D - 1].iter()).map(object));
    let users = subject.users();
    let dangling =
        Vec::from_iter((0..users.len()).filter(|&facet| users[facet].is_empty()).map(Use::positive));
    objects.extend((!dangling.is_empty()).then(|| Object::new("dangling".to_owned(), subject, &dangling)));
    objects
}

/// Each object, after how many vertices come before it.
fn numbered(objects: &[Object]) -> impl Iterator<Item = (usize, &Object)> {
    par::offsets(objects.iter().map(|object| object.vertices.len())).into_iter().zip(objects)
}

/// The numbers of vertices and of triangles.
fn totals(objects: &[Object]) -> (usize, usize) {
    objects.iter().fold((0, 0), |(vertices, triangles), object| {
        (vertices + object.vertices.len(), triangles + object.triangles().count())
    })
}

fn write_indices(
    out: &mut impl Write,
    head: impl std::fmt::Display,
    face: &[usize],
    base: usize,
) -> Result<()> {
    write!(out, "{head}")?;
    face.iter().try_for_each(|vertex| write!(out, " {}", base + vertex))?;
    writeln!(out)
}

pub(super) fn write_obj(out: &mut impl Write, objects: &[Object]) -> Result<()> {
    writeln!(out, "{}", HEADING)?;
    for (base, object) in numbered(objects) {
        writeln!(out, "o {}", object.name)?;
        object.vertices.iter().try_for_each(|[x, y, z]| writeln!(out, "v {x:?} {y:?} {z:?}"))?;
        object.faces.iter().try_for_each(|face| write_indices(out, "f", face, base + 1))?;
    }
    Ok(())
}

/// In triangles, since trimesh cannot read an OFF file with faces of many sizes.
pub(super) fn write_off(out: &mut impl Write, objects: &[Object]) -> Result<()> {
    let (vertices, triangles) = totals(objects);
    writeln!(out, "OFF\n{vertices} {triangles} 0")?;
    objects
        .iter()
        .flat_map(|object| &object.vertices)
        .try_for_each(|[x, y, z]| writeln!(out, "{x:?} {y:?} {z:?}"))?;
    numbered(objects).try_for_each(|(base, object)| {
        object.triangles().try_for_each(|face| write_indices(out, 3, &face, base))
    })
}

/// As text, since binary STL has only `f32`.
pub(super) fn write_stl(out: &mut impl Write, objects: &[Object]) -> Result<()> {
    for object in objects {
        writeln!(out, "solid {}", object.name)?;
        for triangle in object.triangles() {
            let [a, b, c] = triangle.map(|vertex| nalgebra::Vector3::from(object.vertices[vertex]));
            let normal = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default();
            writeln!(out, "facet normal {:?} {:?} {:?}\nouter loop", normal.x, normal.y, normal.z)?;
            [a, b, c].iter().try_for_each(|p| writeln!(out, "vertex {:?} {:?} {:?}", p.x, p.y, p.z))?;
            writeln!(out, "endloop\nendfacet")?;
        }
        writeln!(out, "endsolid {}", object.name)?;
    }
    if objects.is_empty() { writeln!(out, "solid\nendsolid") } else { Ok(()) }
}

/// Binary, and in triangles, since common readers assume that all faces have one size. Each triangle
/// has the number of its object.
pub(super) fn write_ply(out: &mut impl Write, objects: &[Object]) -> Result<()> {
    let (vertices, triangles) = totals(objects);
    writeln!(out, "ply\nformat binary_little_endian 1.0\nelement vertex {vertices}")?;
    writeln!(out, "property double x\nproperty double y\nproperty double z\nelement face {triangles}")?;
    writeln!(out, "property list uchar int vertex_indices\nproperty int object\nend_header")?;
    objects
        .iter()
        .flat_map(|object| object.vertices.as_flattened())
        .try_for_each(|x| out.write_all(&x.to_le_bytes()))?;
    for (number, (base, object)) in numbered(objects).enumerate() {
        for [a, b, c] in object.triangles() {
            out.write_all(&[3])?;
            out.write_all(
                [base + a, base + b, base + c, number].map(|n| (n as i32).to_le_bytes()).as_flattened(),
            )?;
        }
    }
    Ok(())
}
