//! Objects that hold other objects, and unfolding them within limits.

use std::collections::HashMap;

use nalgebra::{Matrix4, Point3};

use crate::bulk::compact;
use crate::io::bytes::text;
use crate::io::error::Fault;
use crate::io::read::content::{Content, Names};
use crate::model::Facets;

const MAX_DEPTH: usize = 128;

/// The most objects, vertices and triangles that a file may come to, unless it has a quarter as many bytes.
const MAX_UNFOLDED: usize = 1 << 25;

/// Fails unless the objects under some roots, each as often as it is placed, come to a size within the limit.
/// `object` gives the size of one and what it holds, with how many times.
pub(in crate::io::read) fn expect_bounded(
    roots: Vec<(usize, usize)>,
    bytes: usize,
    object: &Holdings<'_>,
) -> Result<(), Fault> {
    fn measure(
        held: Vec<(usize, usize)>,
        depth: usize,
        object: &Holdings<'_>,
        known: &mut HashMap<usize, [usize; 2]>,
    ) -> Result<[usize; 2], Fault> {
        held.into_iter().try_fold([0, 0], |[height, size]: [usize; 2], (id, times)| {
            let own = match known.get(&id) {
                Some(&own) if depth + own[0] <= MAX_DEPTH => own,
                None if depth < MAX_DEPTH => {
                    let (size, held) = object(id)?;
                    let [height, inner] = measure(held, depth + 1, object, known)?;
                    *known.entry(id).or_insert([height + 1, inner.saturating_add(size).saturating_add(1)])
                }
                _ => {
                    return Err(Fault::content(format!(
                        "its parts are nested over {MAX_DEPTH} deep, or one holds itself"
                    )));
                }
            };
            Ok([height.max(own[0]), size.saturating_add(own[1].saturating_mul(times))])
        })
    }
    let limit = MAX_UNFOLDED.max(bytes.saturating_mul(4));
    match measure(roots, 0, object, &mut HashMap::new())? {
        [_, size] if size > limit => Err(Fault::content(format!(
            "with each of its parts put in place, it is past the limit of {limit} elements"
        ))),
        _ => Ok(()),
    }
}

pub(in crate::io::read) type Holdings<'a> = dyn Fn(usize) -> Result<(usize, Vec<(usize, usize)>), Fault> + 'a;

/// Triangles over vertices.
#[derive(Default)]
pub(super) struct Triangles {
    pub(super) vertices: Vec<[f64; 3]>,
    pub(super) corners: Vec<[usize; 3]>,
}

impl Triangles {
    /// With only the vertices that they use, which must exist.
    pub(super) fn of_used(vertices: &[[f64; 3]], mut corners: Vec<[usize; 3]>) -> Self {
        Self {
            vertices: compact(corners.as_flattened_mut())
                .into_iter()
                .map(|vertex| vertices[vertex])
                .collect(),
            corners,
        }
    }

    pub(super) fn joined(meshes: impl Iterator<Item = Self>) -> Self {
        meshes.fold(Self::default(), |mut all, mesh| {
            all.corners
                .extend(mesh.corners.iter().map(|corners| corners.map(|corner| all.vertices.len() + corner)));
            all.vertices.extend(mesh.vertices);
            all
        })
    }

    pub(super) fn placed(&self, transform: &Matrix4<f64>) -> Result<Self, Fault> {
        let vertices = Vec::from_iter(
            self.vertices
                .iter()
                .map(|&at| <[f64; 3]>::from((transform * Point3::from(at).to_homogeneous()).xyz())),
        );
        vertices.as_flattened().iter().try_for_each(|&x| text::in_range(x).map(drop))?;
        if let Some(corner) = self.corners.as_flattened().iter().find(|&&corner| corner >= vertices.len()) {
            return Err(text::no_such_vertex(corner, vertices.len()));
        }
        // A mirror would turn the triangles inwards.
        let is_mirrored = transform.fixed_view::<3, 3>(0, 0).into_owned().determinant() < 0.0;
        Ok(Self {
            vertices,
            corners: self
                .corners
                .iter()
                .map(|&[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] })
                .collect(),
        })
    }
}

/// All that has been put in place.
#[derive(Default)]
pub(super) struct Placements {
    coordinates: Vec<f64>,
    facets: Facets,
    names: Names,
    is_moved: bool,
}

impl Placements {
    /// What follows is a feature.
    pub(super) fn begin(&mut self, name: &str) {
        self.names.push(name, self.facets.len());
    }

    pub(super) fn add(&mut self, mesh: &Triangles, transform: &Matrix4<f64>) -> Result<(), Fault> {
        let (first, mesh) = (self.coordinates.len() / 3, mesh.placed(transform)?);
        self.coordinates.extend(mesh.vertices.as_flattened());
        mesh.corners.iter().for_each(|corners| self.facets.push(corners.map(|corner| first + corner)));
        self.is_moved |= *transform != Matrix4::identity();
        Ok(())
    }

    pub(super) fn finish(self, millimetres: f64) -> Content {
        let mut content = Content {
            features: self.names.features(self.facets.len()),
            ..Content::new(3, self.coordinates, self.facets)
        };
        content.labels.is_single = self.is_moved;
        content.world.millimetres = Some(millimetres);
        content
    }
}
