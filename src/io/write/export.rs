//! Choosing what to write, and in which format.

use std::fmt::Display;
use std::path::Path;

use super::geo::GeoEntities;
use super::picture::{Scene, write_html, write_svg};
use super::subject::{Field, Meshes, Objects, Purpose, Subject};
use super::surface::{Surfaces, glb, threemf};
use super::{json, map, mtx, npz, vtu};
use crate::algebra::{AlgebraError, Basis, Cochain, Ring};
use crate::arrangement::Arrangement;
use crate::bulk::{checkpoint, precompiled};
use crate::calculus::Domain;
use crate::io::bytes::PendingFile;
use crate::io::error::{Fault, FileError, FileErrorKind};
use crate::io::marks::extension;
use crate::model::{Error, Operand};
use crate::solid::{Mesh, Repair, Rounding, Solid};

/// Each extension, and the dimensions that it can hold.
const FORMATS: [(&str, std::ops::RangeInclusive<usize>); 15] = [
    ("json", 2..=usize::MAX),
    ("npz", 2..=usize::MAX),
    ("mtx", 2..=usize::MAX),
    ("html", 2..=4),
    ("svg", 2..=2),
    ("vtu", 2..=3),
    ("geo", 2..=3),
    ("wkt", 2..=2),
    ("geojson", 2..=2),
    ("obj", 3..=3),
    ("off", 3..=3),
    ("stl", 3..=3),
    ("ply", 3..=3),
    ("3mf", 3..=3),
    ("glb", 3..=3),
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

/// An arrangement, a solid or a domain on its way to a file.
///
/// ```no_run
/// # fn export(space: cochain::Arrangement<3, f64>) -> Result<(), Box<dyn std::error::Error>> {
/// let height = space.sample(|p| p.z);
/// cochain::io::Export::new(&space).cochain("height", &height)?.write("space.html")?;
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct Export<'a, const D: usize, R> {
    cells: Exported<'a, D, R>,
    objects: Objects,
    fields: Vec<Field>,
    meshes: Meshes<D>,
    properties: Vec<Vec<String>>,
}

#[derive(Debug)]
enum Exported<'a, const D: usize, R> {
    Whole(&'a Arrangement<D, R>),
    Solid(&'a Solid<'a, D, R>),
    Domain(&'a Domain<D>),
}

impl<'a, const D: usize> Export<'a, D, f64> {
    /// A domain, with its cells as they are. One of `D` dimensions can be written in any format; a surface in space as
    /// HTML, VTU, npz and Matrix Market; and a curve as the last three.
    pub fn of_domain(domain: &'a Domain<D>) -> Self {
        Self::of(Exported::Domain(domain), Objects::Cells, domain.measure(domain.dimension()))
    }
}

impl<'a, const D: usize, R: Ring> Export<'a, D, R> {
    /// All of an arrangement, with its cells apart.
    pub fn new(space: &'a Arrangement<D, R>) -> Self {
        Self::of(Exported::Whole(space), Objects::Cells, space.measure(D))
    }

    fn of(cells: Exported<'a, D, R>, objects: Objects, measure: Cochain<f64>) -> Self {
        let measure = Field {
            name: "measure".to_owned(),
            step: None,
            degree: measure.degree(),
            width: 1,
            values: measure.values().to_vec(),
        };
        Self { cells, objects, fields: vec![measure], meshes: Meshes::default(), properties: Vec::new() }
    }

    /// The cells of a dimension, or the top ones if there is no such.
    fn basis(&self, degree: usize) -> Basis {
        match self.cells {
            Exported::Whole(space) | Exported::Solid(&Solid { space, .. }) => space.basis(degree.min(D)),
            Exported::Domain(domain) => domain.basis(degree.min(domain.dimension())),
        }
    }

    /// A solid. Meshes and WKT get its outward boundary, and the other formats its cells.
    pub fn of_solid(solid: &'a Solid<'a, D, R>) -> Self {
        Self::of(Exported::Solid(solid), Objects::Skin, solid.space.measure(D))
    }

    /// Whether meshes and WKT get each cell of a solid as an object or a polygon of its own.
    #[must_use]
    pub fn cells_apart(self, apart: bool) -> Self {
        Self {
            objects: if apart || !matches!(self.cells, Exported::Solid(..)) {
                Objects::Cells
            } else {
                Objects::Skin
            },
            ..self
        }
    }

    /// What the coordinates of meshes, maps and VTU are rounded to. Each is [valid](Mesh) in those. With
    /// [`Rounding::F32`], STL is binary; GLB is always in `f32`. The complex and pictures keep the nearest `f64`s.
    #[must_use]
    pub fn rounding(self, rounding: Rounding) -> Self {
        Self { meshes: Meshes::new(rounding, self.meshes.purpose), ..self }
    }

    /// Whether WKT, GeoJSON and SVG get the edges in place of the polygons: each once, dangling ones too.
    /// In GeoJSON, each has the properties of the features that it came from.
    #[must_use]
    pub fn lines(mut self, lines: bool) -> Self {
        self.meshes.purpose = if lines { Purpose::Lines } else { Purpose::Regions };
        self
    }

    /// Gives the features of an operand, in order, the columns that they have in GeoJSON: for each, the text of a
    /// JSON object.
    ///
    /// # Errors
    /// If a text is no JSON object.
    pub fn properties(
        mut self,
        operand: Operand,
        rows: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<Self, Error> {
        let rows = Vec::from_iter(rows.into_iter().map(Into::into));
        if !rows.iter().all(|row: &String| serde_json::from_str::<serde_json::Map<_, _>>(row).is_ok()) {
            return Err(Error::Argument("the properties of a feature must be a JSON object"));
        }
        self.properties.resize(self.properties.len().max(operand.index() + 1), Vec::new());
        self.properties[operand.index()] = rows;
        Ok(self)
    }

    /// Adds a cochain, which HTML shows as a field, and VTU carries as data if it is on vertices or top cells.
    ///
    /// # Errors
    /// Unless it is a cochain of the arrangement or the domain.
    pub fn cochain(mut self, name: &str, cochain: &Cochain<f64>) -> Result<Self, AlgebraError> {
        let degree = cochain.degree();
        self.basis(degree).expect(cochain.basis)?;
        self.fields.push(Field {
            name: name.to_owned(),
            step: None,
            degree,
            width: 1,
            values: cochain.values().to_vec(),
        });
        Ok(self)
    }

    /// Adds a vector for each top cell, which is how VTU can carry a circulation or a flux.
    /// HTML shows it by arrows and colours.
    ///
    /// # Errors
    /// Unless there is one for each top cell of the arrangement or the domain.
    pub fn vectors(
        mut self,
        name: &str,
        vectors: &[nalgebra::SVector<f64, D>],
    ) -> Result<Self, AlgebraError> {
        self.basis(D).expect_count(vectors.len())?;
        let values = vectors
            .iter()
            .flat_map(|vector| (0..D.max(3)).map(|axis| vector.get(axis).copied().unwrap_or(0.0)))
            .collect();
        self.fields.push(Field {
            name: name.to_owned(),
            step: None,
            degree: self.basis(D).degree(),
            width: D.max(3),
            values,
        });
        Ok(self)
    }

    /// Adds a series of cochains of one degree, such as modes or time steps, each after its label. HTML has them on one
    /// slider, with one range of colours. VTU names each `name (label)`.
    ///
    /// # Errors
    /// As [`cochain`](Self::cochain); or if their degrees differ.
    pub fn series<'b>(
        self,
        name: &str,
        steps: impl IntoIterator<Item = (impl Display, &'b Cochain<f64>)>,
    ) -> Result<Self, AlgebraError> {
        let mut first = None;
        steps.into_iter().enumerate().try_fold(self, |export, (i, (label, cochain))| {
            first.get_or_insert(cochain.basis).expect(cochain.basis)?;
            Ok(export.cochain(name, cochain)?.into_step(i, &label))
        })
    }

    /// As [`series`](Self::series), of [`vectors`](Self::vectors).
    ///
    /// # Errors
    /// As `vectors`.
    pub fn vector_series(
        self,
        name: &str,
        steps: impl IntoIterator<Item = (impl Display, impl AsRef<[nalgebra::SVector<f64, D>]>)>,
    ) -> Result<Self, AlgebraError> {
        let mut steps = steps.into_iter().enumerate();
        steps.try_fold(self, |export, (i, (label, vectors))| {
            Ok(export.vectors(name, vectors.as_ref())?.into_step(i, &label))
        })
    }

    /// Makes the last field one of a series.
    fn into_step(mut self, place: usize, label: &dyn Display) -> Self {
        self.fields.last_mut().into_iter().for_each(|field| field.step = Some((place, label.to_string())));
        self
    }

    /// Writes it in the format that the extension names.
    ///
    /// `x.npz` and `x.mtx` hold the vertices, and beside them `x.d1.npz`, `x.d2.npz` and so on hold one
    /// boundary operator each. `x.geo` is a script for Gmsh, which needs `x.boundary.msh` beside it. No earlier
    /// file is replaced until all the new ones are complete.
    ///
    /// # Errors
    /// If the format is unknown or cannot hold this dimension or these cochains, if no valid rounding is found, or
    /// if a file cannot be written.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        precompiled!(write_files as fn(&Subject<'_, D>, &Path) -> Result<(), FileError>)(
            &self.subject(),
            path.as_ref(),
        )
    }

    /// What has to be done, besides rounding, for the format of a path to be valid. The work is shared
    /// with [`write`](Self::write).
    ///
    /// # Errors
    /// If the format is unknown or cannot hold this dimension, or if no valid rounding is found.
    pub fn repair(&self, path: impl AsRef<Path>) -> Result<Option<Repair>, FileError> {
        let repair =
            precompiled!(repair_for as fn(&Subject<'_, D>, &Path) -> Result<Option<Repair>, FileError>);
        repair(&self.subject(), path.as_ref())
    }

    fn subject(&self) -> Subject<'_, D> {
        let (space, closure) = match self.cells {
            Exported::Whole(space) => (space, None),
            Exported::Solid(solid) => (solid.space, Some(&solid.closure)),
            Exported::Domain(domain) => return Subject::of_domain(domain, &self.fields, &self.meshes),
        };
        let mut subject = Subject::new(&space.geometry, closure, self.objects, &self.fields, &self.meshes);
        subject.properties = &self.properties;
        subject
    }
}

fn repair_for<const D: usize>(subject: &Subject<'_, D>, path: &Path) -> Result<Option<Repair>, FileError> {
    Ok(mesh_for(subject, path)?.and_then(Mesh::repair))
}

/// The mesh that the format of a path is written from, if any.
fn mesh_for<'a, const D: usize>(
    subject: &Subject<'a, D>,
    path: &Path,
) -> Result<Option<&'a Mesh<D>>, FileError> {
    check_output(path, D)?;
    let extension = extension(path);
    let least = match extension.as_str() {
        "vtu" | "npz" | "mtx" => 1,
        "html" if D == 3 => 2,
        _ => D,
    };
    let is_whole = subject.top() == D;
    let refusal = |message| Err(Fault::new(FileErrorKind::Format, message).in_file(path));
    let purpose = match extension.as_str() {
        "wkt" | "geojson" => subject.purpose_of_maps(),
        "glb" => Purpose::Single,
        "geo" if D == 2 => Purpose::Lines,
        _ => Purpose::Regions,
    };
    let objects = match extension.as_str() {
        _ if subject.top() < least => {
            return refusal("this domain cannot be written in that format; try .npz");
        }
        "wkt" | "obj" | "off" | "stl" | "ply" | "3mf" | "glb" => subject.objects,
        "geojson" if purpose == Purpose::Lines => subject.objects,
        "vtu" if subject.geometry.is_none() && subject.meshes.rounding == Rounding::F64 => return Ok(None),
        "vtu" if !is_whole => {
            return refusal("a surface or a curve is written as it is, and cannot be rounded");
        }
        "geojson" | "vtu" | "geo" => Objects::Cells,
        _ => return Ok(None),
    };
    if const { D > 3 } {
        Ok(None)
    } else {
        subject.mesh(objects, purpose).map(Some).map_err(|error| Fault::from(error).in_file(path))
    }
}

fn write_files<const D: usize>(subject: &Subject<'_, D>, path: &Path) -> Result<(), FileError> {
    let mesh = mesh_for(subject, path)?;
    let extension = extension(path);
    if let Some(field) =
        subject.fields.iter().find(|field| extension == "vtu" && ![0, subject.top()].contains(&field.degree))
    {
        let message = format!(
            "VTU holds values on vertices and top cells, but {:?} has degree {}",
            field.name, field.degree
        );
        return Err(Fault::new(FileErrorKind::Format, message).in_file(path));
    }
    let title = path.file_stem().unwrap_or_default().to_string_lossy();
    let beside = path.with_extension("boundary.msh");
    let mut files = vec![PendingFile::new(path, &|out| match (extension.as_str(), mesh) {
        ("json", _) => json::write(out, subject),
        ("npz", _) => npz::write_cells(out, subject),
        ("mtx", _) => mtx::write_vertices(out, &subject.vertices),
        ("html", _) if const { D <= 4 } => write_html(out, &Scene::new(subject)?, &title),
        ("svg", _) if const { D == 2 } => write_svg(out, &Scene::new(subject)?),
        ("vtu", _) if const { D <= 3 } => vtu::write(out, subject, mesh),
        ("geo", Some(mesh)) if const { D <= 3 } => GeoEntities::new(subject, mesh)
            .write_script(out, &beside.file_name().unwrap_or_default().to_string_lossy()),
        ("wkt", Some(mesh)) if const { D == 2 } => map::write_wkt(out, subject, mesh),
        ("geojson", Some(mesh)) if const { D == 2 } => map::write_geojson(out, subject, mesh),
        ("obj", Some(mesh)) if const { D == 3 } => Surfaces::new(subject, mesh).write_obj(out),
        ("off", Some(mesh)) if const { D == 3 } => Surfaces::new(subject, mesh).write_off(out),
        ("stl", Some(mesh)) if const { D == 3 } => Surfaces::new(subject, mesh).write_stl(out),
        ("ply", Some(mesh)) if const { D == 3 } => Surfaces::new(subject, mesh).write_ply(out),
        ("3mf", Some(mesh)) if const { D == 3 } => threemf::write(out, &Surfaces::new(subject, mesh)),
        ("glb", Some(mesh)) if const { D == 3 } => glb::write(out, &Surfaces::new(subject, mesh)),
        _ => unreachable!("the format has been checked"),
    })?];
    for (p, (rows, columns)) in
        (1..).zip(subject.operators()).filter(|_| ["npz", "mtx"].contains(&extension.as_str()))
    {
        files.push(PendingFile::new(
            &path.with_extension(format!("d{p}.{extension}")),
            &|out| match extension.as_str() {
                "npz" => npz::write_operator(out, rows, columns),
                _ => mtx::write_operator(out, rows, columns),
            },
        )?);
    }
    if const { D <= 3 }
        && let Some(mesh) = mesh.filter(|_| extension == "geo")
    {
        files.push(PendingFile::new(&beside, &|out| GeoEntities::new(subject, mesh).write_mesh(out))?);
    }
    checkpoint();
    files.into_iter().try_for_each(PendingFile::publish)
}
