//! Choosing what to write, and in which format.

use std::borrow::Cow;
use std::path::Path;

use super::draft::Draft;
use super::error::Fault;
use super::map::Polygon;
use super::mesh::Object;
use super::picture::{self, Scene};
use super::{FileError, FileErrorKind, complex, extension, map, mesh, mtx, npz, vtu};
use crate::algebra::Use;
use crate::bulk::{Lists, Subset};
use crate::{AlgebraError, Arrangement, Cochain, Ring, Solid};

/// Each extension, and the dimensions that it can hold.
const FORMATS: [(&str, std::ops::RangeInclusive<usize>); 12] = [
    ("json", 2..=usize::MAX),
    ("npz", 2..=usize::MAX),
    ("mtx", 2..=usize::MAX),
    ("html", 2..=3),
    ("svg", 2..=2),
    ("vtu", 2..=3),
    ("wkt", 2..=2),
    ("geojson", 2..=2),
    ("obj", 3..=3),
    ("off", 3..=3),
    ("stl", 3..=3),
    ("ply", 3..=3),
];

/// Whether a path names a format that can hold this dimension. Ask before a long computation.
///
/// # Errors
/// If it does not.
pub fn check_output(path: impl AsRef<Path>, dimension: usize) -> Result<(), FileError> {
    let fitting =
        Vec::from_iter(FORMATS.iter().filter(|(_, range)| range.contains(&dimension)).map(|(name, _)| *name));
    if fitting.contains(&extension(path.as_ref()).as_str()) {
        return Ok(());
    }
    let message =
        format!("in {dimension} dimensions the name of an output must end in .{}", fitting.join(", ."));
    Err(Fault::new(FileErrorKind::Format, message).in_file(path.as_ref()))
}

/// Writes a whole arrangement: short for `Export::new(arrangement).write(path)`.
///
/// # Errors
/// As [`Export::write`].
pub fn write<const D: usize, R: Ring>(
    path: impl AsRef<Path>,
    arrangement: &Arrangement<D, R>,
) -> Result<(), FileError> {
    Export::new(arrangement).write(path)
}

/// Values on all the cells of one dimension of an arrangement.
#[derive(Clone, Debug)]
pub(super) struct Field {
    pub(super) name: String,
    pub(super) degree: usize,
    /// How many values each has.
    pub(super) width: usize,
    pub(super) values: Vec<f64>,
}

/// An arrangement or a solid on its way to a file.
///
/// ```no_run
/// # fn export(space: cochain::Arrangement<3, f64>) -> Result<(), Box<dyn std::error::Error>> {
/// let height = space.sample(|p| p.z);
/// cochain::io::Export::new(&space).cochain("height", &height)?.write("space.html")?;
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct Export<'a, const D: usize, R> {
    space: &'a Arrangement<D, R>,
    solid: Option<&'a Solid<'a, D, R>>,
    cells_apart: bool,
    fields: Vec<Field>,
}

impl<'a, const D: usize, R: Ring> Export<'a, D, R> {
    /// All of an arrangement, with its cells apart.
    pub fn new(space: &'a Arrangement<D, R>) -> Self {
        let measure =
            Field { name: "measure".to_owned(), degree: D, width: 1, values: space.measures().to_vec() };
        Self { space, solid: None, cells_apart: true, fields: vec![measure] }
    }

    /// A solid. Meshes and WKT get its outward boundary, and the other formats its cells.
    pub fn of_solid(solid: &'a Solid<'a, D, R>) -> Self {
        Self { solid: Some(solid), cells_apart: false, ..Self::new(solid.space) }
    }

    /// Whether meshes and WKT get each cell of a solid as an object or a polygon of its own.
    #[must_use]
    pub fn cells_apart(self, apart: bool) -> Self {
        Self { cells_apart: apart || self.solid.is_none(), ..self }
    }

    /// Adds a cochain, which HTML colours the cells by, and VTU carries as data if its degree is 0 or `D`.
    ///
    /// # Errors
    /// Unless it is a cochain of the arrangement.
    pub fn cochain(mut self, name: &str, cochain: &Cochain<f64>) -> Result<Self, AlgebraError> {
        let degree = cochain.degree().min(D);
        self.space.basis(degree).expect(cochain.basis)?;
        self.fields.push(Field {
            name: name.to_owned(),
            degree,
            width: 1,
            values: cochain.values().to_vec(),
        });
        Ok(self)
    }

    /// Adds a vector for each top cell, which is how VTU can carry a circulation or a flux.
    /// HTML shows its length.
    ///
    /// # Errors
    /// Unless there is one for each top cell of the arrangement.
    pub fn vectors(
        mut self,
        name: &str,
        vectors: &[nalgebra::SVector<f64, D>],
    ) -> Result<Self, AlgebraError> {
        self.space.basis(D).expect_count(vectors.len())?;
        let values = vectors
            .iter()
            .flat_map(|vector| [0, 1, 2].map(|axis| vector.get(axis).copied().unwrap_or(0.0)))
            .collect();
        self.fields.push(Field { name: name.to_owned(), degree: D, width: 3, values });
        Ok(self)
    }

    /// Writes it in the format that the extension names.
    ///
    /// `x.npz` and `x.mtx` hold the vertices, and beside them `x.d1.npz`, `x.d2.npz` and so on hold one
    /// boundary operator each. No earlier file is replaced until all the new ones are complete.
    ///
    /// # Errors
    /// If the format is unknown or cannot hold this dimension or these cochains, or a file cannot be written.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        let (path, extension) = (path.as_ref(), extension(path.as_ref()));
        check_output(path, D)?;
        let (vertices, levels) = (self.space.vertices(), self.space.levels());
        if let Some(field) =
            self.fields.iter().find(|field| extension == "vtu" && ![0, D].contains(&field.degree))
        {
            let message = format!(
                "VTU holds values on vertices and top cells, but {:?} has degree {}",
                field.name, field.degree
            );
            return Err(Fault::new(FileErrorKind::Format, message).in_file(path));
        }
        let all = || Vec::from_iter((0..=D).map(|p| Subset::new(self.space.count(p), |_| true)));
        let kept =
            self.solid.map_or_else(|| Cow::Owned(all()), |solid| Cow::Borrowed(&solid.closure.kept[..]));
        let (used, cells) = (&kept[0], &kept[D]);
        let own_vertices = Vec::from_iter(used.members().iter().map(|&vertex| vertices[vertex as usize]));
        let own_measures =
            Vec::from_iter(cells.members().iter().map(|&cell| self.space.measures()[cell as usize]));
        let own_levels = self.solid.map_or(levels, |solid| &solid.closure.levels);

        let scene = || Scene::new(self.space, (&own_vertices, own_levels, &own_measures), &kept);

        let mut drafts = vec![Draft::new(path, |out| match extension.as_str() {
            "json" => complex::write(out, &own_vertices, own_levels, &own_measures),
            "npz" => npz::write_vertices(out, &own_vertices, &own_measures),
            "mtx" => mtx::write_vertices(out, &own_vertices),
            "vtu" => vtu::write(out, vertices, levels, [used, cells], &self.fields),
            "svg" => picture::write_svg(out, &scene()?),
            "html" => picture::write_html(
                out,
                &scene()?,
                &self.fields,
                &path.file_stem().unwrap_or_default().to_string_lossy(),
            ),
            "wkt" => map::write_wkt(
                out,
                self.regions(cells)
                    .iter()
                    .filter_map(|boundary| Polygon::new(vertices, &levels[0], boundary)),
            ),
            "geojson" => map::write_geojson(out, self.space, cells),
            "obj" => mesh::write_obj(out, &self.objects(cells)),
            "off" => mesh::write_off(out, &self.objects(cells)),
            "stl" => mesh::write_stl(out, &self.objects(cells)),
            _ => mesh::write_ply(out, &self.objects(cells)),
        })?];
        let mut rows = own_vertices.len();
        for (p, columns) in (1..).zip(own_levels).filter(|_| ["npz", "mtx"].contains(&extension.as_str())) {
            drafts.push(Draft::new(
                &path.with_extension(format!("d{p}.{extension}")),
                |out| match extension.as_str() {
                    "npz" => npz::write_operator(out, rows, columns),
                    _ => mtx::write_operator(out, rows, columns),
                },
            )?);
            rows = columns.len();
        }
        drafts.into_iter().try_for_each(Draft::publish)
    }

    /// The boundary of each cell, or of each connected part of the solid.
    fn regions(&self, cells: &Subset) -> Lists<Use> {
        match self.solid {
            Some(solid) if !self.cells_apart => solid.parts(),
            _ => self.space.levels()[D - 1].pick(cells.members()),
        }
    }

    fn objects(&self, cells: &Subset) -> Vec<Object> {
        match self.solid {
            Some(solid) if !self.cells_apart => {
                vec![Object::new("solid".to_owned(), self.space, solid.parts().items())]
            }
            _ => mesh::cells(self.space, cells, self.solid.is_none()),
        }
    }
}
