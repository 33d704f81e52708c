//! Facets in rounded coordinates.

use crate::algebra::Use;
use crate::bulk::{Lists, NONE, Subset, compact, power_of_two};
use crate::exact::area_vector;

/// Segments in the plane or triangles in space, that are valid in the coordinates that they hold.
///
/// Its vertices are distinct, no simplex is flat, and two meet only in a vertex or an edge of both. Those
/// of each cell are closed, and wind once round it.
///
/// ```
/// use cochain::{Arrangement, Model, Rounding, Shape, Z2};
///
/// let mut model = Model::new();
/// let block = model.add(Shape::cuboid([0.0; 3], [1.0; 3]));
/// let foil = model.add(Shape::cuboid([0.0, 0.0, 1.001], [1.0, 1.0, 1.002]));
/// let space = Arrangement::<3, Z2>::new(&model)?;
///
/// let mesh = space.solid(&space.select(block | foil)?)?.mesh(Rounding::F64.on_grid(0.1))?;
/// assert_eq!((mesh.vertices().len(), mesh.simplices().len()), (8, 12));
/// assert!(mesh.repair().is_some());
/// # Ok::<(), cochain::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mesh<const D: usize> {
    pub(crate) vertices: Vec<[f64; D]>,
    /// For each, the vertex of the arrangement that it is, or else a near one.
    pub(crate) originals: Vec<u32>,
    /// Segments, or polygons that are fans from their first corners.
    pub(crate) faces: Lists<usize>,
    pub(crate) tags: Vec<Tag>,
    /// The facets of the arrangement in each patch: one, unless they were merged.
    pub(crate) patches: Lists<usize>,
    pub(super) repair: Option<Repair>,
}

/// What a face is. It points out of the first of two cells, and into the second.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tag {
    /// Top cells of the arrangement, or 0 for all of a solid; [`NONE`] for the rest.
    pub(crate) cells: [u32; 2],
    /// Tells apart the connected parts of each of those.
    pub(super) regions: [u32; 2],
    pub(crate) patch: u32,
}

impl Tag {
    /// A face is to point out of the lesser of its cells.
    pub(super) fn faces_inwards(self) -> bool {
        self.cells[0] > self.cells[1]
    }

    pub(crate) fn is_dangling(self) -> bool {
        self.cells[0] == self.cells[1]
    }

    pub(super) fn reversed(self) -> Self {
        let swapped = |[a, b]: [u32; 2]| [b, a];
        Self { cells: swapped(self.cells), regions: swapped(self.regions), ..self }
    }
}

/// What it took to make a [`Mesh`] valid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Repair {
    pub(super) distance: f64,
    pub(super) lost: usize,
}

impl Repair {
    /// How far things were moved: the sum, over all the times that they were rounded or joined, of the
    /// greatest move.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// How many cells were too thin to be kept at all. A solid counts as one.
    pub fn lost_cells(&self) -> usize {
        self.lost
    }
}

impl<const D: usize> Mesh<D> {
    /// The coordinates of the vertices.
    pub fn vertices(&self) -> &[[f64; D]] {
        &self.vertices
    }

    /// The vertices of each segment or triangle. Those of a solid face outwards.
    pub fn simplices(&self) -> Vec<[usize; D]> {
        self.faces.iter().flat_map(simplices).collect()
    }

    /// For each simplex, the top cell that it faces out of, and the one that it faces into. A solid is cell 0.
    pub fn cells(&self) -> Vec<[Option<usize>; 2]> {
        self.simplex_tags().map(|tag| tag.cells.map(|cell| (cell != NONE).then_some(cell as usize))).collect()
    }

    /// For each simplex, the facets of the arrangement that it stands for. There is one, unless faces
    /// were [merged](crate::Options::merge_faces). Where there was a [repair](Self::repair), it may lie on their
    /// neighbours too.
    pub fn facets(&self) -> Vec<&[usize]> {
        self.simplex_tags().map(|tag| &self.patches[tag.patch as usize]).collect()
    }

    /// What had to be done besides rounding, if anything.
    pub fn repair(&self) -> Option<Repair> {
        self.repair
    }

    /// With other faces, and only the vertices of those.
    pub(super) fn with_faces<F: IntoIterator<Item = usize>>(
        &self,
        faces: impl Iterator<Item = (F, Tag)>,
    ) -> Self {
        let mut tags = Vec::new();
        let mut faces = Lists::from_iter(faces.map(|(face, tag)| {
            tags.push(tag);
            face
        }));
        let used = compact(faces.items_mut());
        Self {
            vertices: used.iter().map(|&vertex| self.vertices[vertex]).collect(),
            originals: used.iter().map(|&vertex| self.originals[vertex]).collect(),
            faces,
            tags,
            patches: self.patches.clone(),
            repair: None,
        }
    }

    /// The greatest magnitude of a coordinate.
    pub(super) fn largest(&self) -> f64 {
        self.vertices.as_flattened().iter().fold(0.0, |largest, x| x.abs().max(largest))
    }

    /// The faces round each region, positive if they point out of it.
    pub(super) fn sides_of_regions(&self) -> Lists<Use> {
        let regions = self.tags.iter().flat_map(|tag| tag.regions).max().map_or(0, |last| last as usize + 1);
        Lists::group(regions, self.faces.len(), |face, pairs| {
            pairs.extend(self.tags[face].regions.into_iter().zip([Use::positive(face), Use::negative(face)]))
        })
    }

    /// One for each simplex.
    pub(super) fn simplex_tags(&self) -> impl Iterator<Item = Tag> {
        self.faces
            .iter()
            .zip(&self.tags)
            .flat_map(|(face, &tag)| std::iter::repeat_n(tag, face.len() + 1 - D))
    }

    /// Starts each triangle at a corner from which it has an area in floating point, as readers compute that.
    /// Returns the faces that have none.
    pub(super) fn start_at_sound_corners(&mut self) -> Subset {
        let vertices = &self.vertices;

        // A power of two, to keep a tiny model from underflow.
        let unit = power_of_two(self.largest());
        let has_area = |simplex: [usize; D]| {
            area_vector(&simplex.map(|corner| vertices[corner].map(|x| x / unit))) != [0.0; D]
        };
        let is_sound = |face: &[usize]| simplices(face).all(has_area);
        self.faces.update(|_, face| {
            for _ in 0..if face.len() == 3 { 3 } else { 0 } {
                if !is_sound(face) {
                    face.rotate_left(1);
                }
            }
        });
        Subset::new(self.faces.len(), |face| !is_sound(&self.faces[face]))
    }
}

/// A segment, or the triangles of a fan.
pub(super) fn simplices<const D: usize>(face: &[usize]) -> impl Iterator<Item = [usize; D]> {
    (0..=face.len() - D).map(|first| std::array::from_fn(|i| face[if i == 0 { 0 } else { first + i }]))
}
