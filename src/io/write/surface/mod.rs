//! Surfaces out: as OBJ, OFF, STL and PLY here, and as the packages GLB and 3MF.

pub(super) mod glb;
mod manifold;
pub(super) mod threemf;

use std::io::{Result, Write};

use nalgebra::Vector3;

use crate::arrangement::fan;
use crate::bulk::{Lists, Reorder, ascending, par};
use crate::io::marks::HEADING;
use crate::io::write::number::write_line;
use crate::io::write::objects::{Object, objects};
use crate::io::write::rows::write_rows;
use crate::io::write::subject::Subject;
use crate::solid::Mesh;

/// The free text that a binary STL file starts with.
const STL_HEADER: usize = 80;

pub(super) struct Surfaces<'a, const D: usize> {
    subject: &'a Subject<'a, D>,
    mesh: &'a Mesh<D>,
    objects: Vec<Object>,
}

impl<'a, const D: usize> Surfaces<'a, D> {
    pub(super) fn new(subject: &'a Subject<'a, D>, mesh: &'a Mesh<D>) -> Self {
        Self { subject, mesh, objects: objects(mesh, subject.objects) }
    }

    fn at(&self, vertex: usize) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.mesh.vertices[vertex][axis % D])
    }

    /// Those of all the objects, end to end.
    fn vertices(&self) -> impl Iterator<Item = [f64; 3]> {
        self.objects.iter().flat_map(|object| &object.vertices).map(|&vertex| self.at(vertex))
    }

    /// Each object, after how many vertices come before it.
    fn numbered(&self) -> impl Iterator<Item = (usize, &Object)> {
        par::offsets(self.objects.iter().map(|object| object.vertices.len())).into_iter().zip(&self.objects)
    }

    fn triangle_count(&self) -> usize {
        self.objects.iter().map(|object| object.triangles().count()).sum()
    }

    /// The vertices and the triangles of an object. If it is closed, each edge has two.
    fn manifold(&self, object: &Object) -> (Vec<[f64; 3]>, Vec<[usize; 3]>) {
        let triangles = Vec::from_iter(object.triangles().map(|(_, triangle)| triangle));
        let (vertices, triangles) = match object.is_closed {
            true => manifold::untangled(&triangles),
            false => ((0..object.vertices.len()).collect(), triangles),
        };
        (vertices.into_iter().map(|vertex| self.at(object.vertices[vertex])).collect(), triangles)
    }

    /// The operands that a patch came from.
    fn operands(&self, patch: usize) -> Vec<usize> {
        ascending(
            self.mesh.patches[patch]
                .iter()
                .flat_map(|&facet| self.subject.sources_of(facet))
                .map(|source| source[0] as usize),
        )
    }

    /// A face is in a group for each label of its cell, and for each operand that it came from.
    pub(super) fn write_obj(&self, out: &mut impl Write) -> Result<()> {
        let legend = self.subject.legend();
        // A blank would end a name, a hash the line, and a backslash would continue it.
        let word = |name: &str| {
            name.replace(|c: char| c.is_whitespace() || c.is_control() || "#\\".contains(c), "_")
        };
        writeln!(out, "{HEADING}")?;
        let bases = Vec::from_iter(self.numbered().map(|(base, _)| base + 1));
        write_rows(out, self.objects.len(), &|out, number| {
            let object = &self.objects[number];
            writeln!(out, "o {}", object.name)?;
            write_rows(out, object.vertices.len(), &|out, vertex| {
                write_line(out, "v", &self.at(object.vertices[vertex]))
            })?;
            let labels = object.cell.into_iter().flat_map(|cell| legend.label_texts(cell));
            let labels: String = labels.map(|label| format!(" in_{}", word(label))).collect();
            let operands = Lists::build(object.faces.len(), |face, operands| {
                operands.extend(self.operands(object.patches[face]))
            });
            let mut faces = Vec::from_iter(0..object.faces.len());
            faces.order_by_key(|&face| &operands[face]);
            for group in faces.chunk_by(|&a, &b| operands[a] == operands[b]) {
                let sources = operands[group[0]]
                    .iter()
                    .map(|&operand| format!(" from_{}", word(&legend.names[operand])));
                writeln!(out, "g{labels}{}", String::from_iter(sources))?;
                write_rows(out, group.len(), &|out, i| {
                    write_indices(out, "f", &object.faces[group[i]], bases[number])
                })?;
            }
            Ok(())
        })
    }

    /// In triangles, since trimesh cannot read an OFF file with faces of many sizes.
    pub(super) fn write_off(&self, out: &mut impl Write) -> Result<()> {
        writeln!(out, "OFF\n{} {} 0", self.vertices().count(), self.triangle_count())?;
        self.vertices().try_for_each(|at| write_line(out, "", &at))?;
        self.numbered().try_for_each(|(base, object)| {
            object.triangles().try_for_each(|(_, face)| write_indices(out, "3", &face, base))
        })
    }

    /// The normal and the corners of a triangle of an object.
    fn stl_facet(&self, object: &Object, triangle: [usize; 3]) -> [[f64; 3]; 4] {
        let [a, b, c] = triangle.map(|vertex| Vector3::from(self.at(object.vertices[vertex])));
        [(b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default(), a, b, c].map(Into::into)
    }

    /// Binary STL has only `f32`, so any other is text.
    pub(super) fn write_stl(&self, out: &mut impl Write) -> Result<()> {
        if self.subject.meshes.rounding.is_single() {
            write!(out, "{:STL_HEADER$}", "cochain")?;
            out.write_all(&(self.triangle_count() as u32).to_le_bytes())?;
            return self
                .objects
                .iter()
                .flat_map(|object| object.triangles().map(|(_, triangle)| self.stl_facet(object, triangle)))
                .try_for_each(|facet| {
                    facet
                        .as_flattened()
                        .iter()
                        .try_for_each(|&x| out.write_all(&(x as f32).to_le_bytes()))?;
                    out.write_all(&[0; 2])
                });
        }
        for object in &self.objects {
            writeln!(out, "solid {}", object.name)?;
            write_rows(out, object.faces.len(), &|out, face| {
                fan(&object.faces[face]).try_for_each(|triangle| {
                    let [normal, corners @ ..] = self.stl_facet(object, triangle);
                    write_line(out, "facet normal", &normal)?;
                    writeln!(out, "outer loop")?;
                    corners.iter().try_for_each(|at| write_line(out, "vertex", at))?;
                    writeln!(out, "endloop\nendfacet")
                })
            })?;
            writeln!(out, "endsolid {}", object.name)?;
        }
        if self.objects.is_empty() { writeln!(out, "solid\nendsolid") } else { Ok(()) }
    }

    /// Binary, and in triangles, since common readers assume that all faces have one size. Each triangle
    /// has the number of its object, and the first operand that it came from.
    pub(super) fn write_ply(&self, out: &mut impl Write) -> Result<()> {
        let is_single = self.subject.meshes.rounding.is_single();
        writeln!(out, "ply\nformat binary_little_endian 1.0\nelement vertex {}", self.vertices().count())?;
        "xyz".chars().try_for_each(|axis| {
            writeln!(out, "property {} {axis}", if is_single { "float" } else { "double" })
        })?;
        writeln!(out, "element face {}\nproperty list uchar int vertex_indices", self.triangle_count())?;
        writeln!(out, "property int object\nproperty int operand\nend_header")?;
        self.vertices().flatten().try_for_each(|x| match is_single {
            true => out.write_all(&(x as f32).to_le_bytes()),
            false => out.write_all(&x.to_le_bytes()),
        })?;
        for (number, (base, object)) in self.numbered().enumerate() {
            for (face, [a, b, c]) in object.triangles() {
                let operand = self.operands(object.patches[face]).first().copied().unwrap_or_default();
                out.write_all(&[3])?;
                out.write_all(
                    [base + a, base + b, base + c, number, operand]
                        .map(|n| (n as i32).to_le_bytes())
                        .as_flattened(),
                )?;
            }
        }
        Ok(())
    }
}

fn write_indices(out: &mut impl Write, head: &str, face: &[usize], base: usize) -> Result<()> {
    out.write_all(head.as_bytes())?;
    face.iter().try_for_each(|vertex| write!(out, " {}", base + vertex))?;
    writeln!(out)
}
