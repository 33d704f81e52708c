//! What workloads are made of.

use std::array;
use std::fmt::Write;
use std::path::Path;

use cochain::Shape;
use cochain::nalgebra::{Isometry3, Point3, Quaternion, UnitQuaternion};

pub use crate::random::Random;

/// A named generator. The scale multiplies the size of the result.
pub type Generator = (&'static str, fn(&mut Random, f64) -> Workload);

/// The operands of one model.
pub enum Workload {
    Plane(Vec<Mesh<2>>),
    /// Each has its vertices in order, and is a polygon of one map.
    Rings(Vec<Mesh<2>>),
    Space(Vec<Mesh<3>>),
}

#[derive(Clone, Default)]
pub struct Mesh<const D: usize> {
    pub vertices: Vec<[f64; D]>,
    pub facets: Vec<Vec<usize>>,
}

impl Random {
    /// A random rotation, and then a given move.
    pub fn turn(&mut self, offset: [f64; 3]) -> Isometry3<f64> {
        let parts: [f64; 4] = array::from_fn(|_| 2.0 * self.unit() - 1.0);
        Isometry3::from_parts(offset.into(), UnitQuaternion::from_quaternion(Quaternion::from(parts)))
    }
}

/// `base` times a root of the scale.
pub fn scaled(base: usize, scale: f64, root: u8) -> usize {
    (base as f64 * scale.powf(1.0 / f64::from(root))).round() as usize
}

impl<const D: usize> Mesh<D> {
    /// A facet for each list of points.
    pub fn soup<F: IntoIterator<Item = [f64; D]>>(facets: impl IntoIterator<Item = F>) -> Self {
        let mut mesh = Self::default();
        for corners in facets {
            let first = mesh.vertices.len();
            mesh.vertices.extend(corners);
            mesh.facets.push((first..mesh.vertices.len()).collect());
        }
        mesh
    }

    /// With shared vertices, as a modeller would save it.
    pub fn welded(self) -> Self {
        let (mut seen, mut vertices) = (std::collections::HashMap::new(), Vec::new());
        let mut number = |&i: &usize| {
            *seen.entry(self.vertices[i].map(|x| (x + 0.0).to_bits())).or_insert_with(|| {
                vertices.push(self.vertices[i]);
                vertices.len() - 1
            })
        };
        let facets = self.facets.iter().map(|facet| facet.iter().map(&mut number).collect()).collect();
        Self { vertices, facets }
    }

    pub fn merged(meshes: impl IntoIterator<Item = Self>) -> Self {
        meshes.into_iter().fold(Self::default(), |mut all, mesh| {
            let first = all.vertices.len();
            all.facets.extend(mesh.facets.iter().map(|facet| facet.iter().map(|i| first + i).collect()));
            all.vertices.extend(mesh.vertices);
            all
        })
    }

    pub fn shape(&self) -> Result<Shape<D>, cochain::Error> {
        Shape::new(self.vertices.iter().copied(), &self.facets)
    }
}

/// The unit square across `axis` at the corner `at`, facing up the axis.
pub fn square(axis: usize, at: [f64; 3]) -> [[f64; 3]; 4] {
    [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
        .map(|[u, v]| array::from_fn(|a| at[a] + [0.0, u, v][(a + 3 - axis) % 3]))
}

impl Mesh<3> {
    /// Facing outwards.
    pub fn cuboid(low: [f64; 3], high: [f64; 3]) -> Self {
        let face = |i: usize| {
            let mut face = square(i / 2, array::from_fn(|a| f64::from(a == i / 2 && i % 2 == 1)));
            if i.is_multiple_of(2) {
                face.reverse();
            }
            face.map(|corner| array::from_fn(|a| if corner[a] == 0.0 { low[a] } else { high[a] }))
        };
        Self::soup((0..6).map(face)).welded()
    }

    pub fn placed(mut self, place: &Isometry3<f64>) -> Self {
        self.vertices.iter_mut().for_each(|vertex| *vertex = (place * Point3::from(*vertex)).into());
        self
    }

    pub fn triangulated(self) -> Self {
        let fan = |facet: &Vec<usize>| {
            Vec::from_iter(facet[1..].windows(2).map(|edge| vec![facet[0], edge[0], edge[1]]))
        };
        Self { facets: self.facets.iter().flat_map(fan).collect(), ..self }
    }
}

impl Workload {
    /// Writes each operand as a numbered WKT or OBJ file.
    pub fn write(&self, folder: &Path) -> crate::Outcome {
        std::fs::create_dir_all(folder)?;
        match self {
            Self::Plane(meshes) => {
                for (i, mesh) in meshes.iter().enumerate() {
                    let mut text = String::new();
                    for [[a, b], [x, y]] in
                        mesh.facets.iter().map(|ends| [0, 1].map(|end| mesh.vertices[ends[end]]))
                    {
                        writeln!(text, "LINESTRING ({a} {b}, {x} {y})")?;
                    }
                    std::fs::write(folder.join(format!("{i:03}.wkt")), text)?;
                }
            }
            Self::Rings(rings) => {
                let polygon = |Mesh { vertices, .. }: &Mesh<2>| {
                    let corners = vertices.iter().chain(&vertices[..1]).map(|[x, y]| format!("{x} {y}"));
                    format!("POLYGON (({}))\n", Vec::from_iter(corners).join(", "))
                };
                std::fs::write(folder.join("map.wkt"), String::from_iter(rings.iter().map(polygon)))?;
            }
            Self::Space(meshes) => {
                for (i, mesh) in meshes.iter().enumerate() {
                    let mut text = String::new();
                    mesh.vertices.iter().try_for_each(|[x, y, z]| writeln!(text, "v {x} {y} {z}"))?;
                    for facet in &mesh.facets {
                        writeln!(
                            text,
                            "f {}",
                            Vec::from_iter(facet.iter().map(|i| (i + 1).to_string())).join(" ")
                        )?;
                    }
                    std::fs::write(folder.join(format!("{i:05}.obj")), text)?;
                }
            }
        }
        Ok(())
    }
}
