//! Reading a file of any format.

use std::path::Path;

use super::content::{Body, Content};
use super::format::{Binary, Text};
use super::image::{nifti, npy, png};
use super::input::Input;
use super::{gmsh, json, obj, off, ply, stl, svg, table, wkt};
use crate::io::bytes::{Decoded, decode, inflate, narrow};
use crate::io::error::{Fault, FileError};
use crate::io::marks::extension;

/// Reads a file with the default settings: short for `Import::new().read(path)`.
///
/// # Errors
/// As [`Import::read`].
pub fn read(path: impl AsRef<Path>) -> Result<Input, FileError> {
    Import::new().read(path)
}

/// How to read files.
///
/// ```
/// let drawing = br#"<svg xmlns="http://www.w3.org/2000/svg"><circle r="10"/></svg>"#;
/// let input = cochain::io::Import::new().curve_precision(0.5).parse("circle.svg", drawing)?;
/// assert_eq!(input.into_shape::<2>()?.facet_count(), 12);
/// # Ok::<(), cochain::io::FileError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Import {
    curve_precision: Option<f64>,
    spacing: Option<Vec<f64>>,
    keep_background: bool,
}

impl Import {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// How far the segments that stand for a drawing's curves may stray from them, in its own units.
    /// The default is 1e-4 of the longer side of the box round its shapes.
    #[must_use]
    pub fn curve_precision(self, distance: f64) -> Self {
        Self { curve_precision: Some(distance), ..self }
    }

    /// The size of the pixels of a label image along each axis, in place of what its file says.
    #[must_use]
    pub fn spacing(self, sizes: &[f64]) -> Self {
        Self { spacing: Some(sizes.to_vec()), ..self }
    }

    /// Whether 0 is a label like any other. By default it is the background, and is no operand,
    /// unless an image has transparent pixels for that.
    #[must_use]
    pub fn keep_background(self, keep: bool) -> Self {
        Self { keep_background: keep, ..self }
    }

    /// Reads a file. Its content tells its format, or failing that its extension.
    ///
    /// # Errors
    /// If the file cannot be read, is of no known format, is malformed or is past a limit.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Input, FileError> {
        let bytes = std::fs::read(&path).map_err(|error| Fault::from(error).in_file(path.as_ref()))?;
        self.parse(path, &bytes)
    }

    /// Reads the bytes of a file that would have this name.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn parse(&self, name: impl AsRef<Path>, bytes: &[u8]) -> Result<Input, FileError> {
        let path = name.as_ref();
        let inner = if extension(path) == "gz" { path.with_extension("") } else { path.to_owned() };
        let content = self.content(bytes, &extension(&inner)).map_err(|fault| fault.in_file(path))?;
        Ok(Input::new(path, &inner.file_stem().unwrap_or_default().to_string_lossy(), content))
    }

    fn content(&self, bytes: &[u8], extension: &str) -> Result<Content, Fault> {
        let bytes = inflate(bytes)?;
        if let Some(format) = Binary::of_raw(&bytes) {
            return self.binary(format, &bytes);
        }
        let narrowed = narrow(&bytes);
        match Binary::of_narrowed(&narrowed, extension)? {
            Some(Binary::Stl) => return stl::read_binary(&bytes),
            Some(format) => return self.binary(format, narrowed.trim_ascii_start()),
            None => {}
        }
        let Decoded { text, is_guessed } = decode(&narrowed);
        if text.trim_start().is_empty() {
            return Err(Fault::content("the file is empty"));
        }
        let content = match Text::of(&text, extension)? {
            Text::Obj => obj::read(&text),
            Text::Off => off::read_text(&text),
            Text::Stl => stl::read_text(&text),
            Text::Wkt => wkt::read(&text),
            Text::Json => json::read(&text),
            Text::Svg => svg::read(&text, self.curve_precision),
            Text::Table => table::read(&text),
        };
        let hint = |fault: Fault| {
            if is_guessed { fault.noting("it is not UTF-8, and was read as Windows-1252") } else { fault }
        };
        Ok(Content { is_guessed, ..content.map_err(hint)? })
    }

    fn binary(&self, format: Binary, bytes: &[u8]) -> Result<Content, Fault> {
        let mut content = match format {
            Binary::Png => png::read(bytes),
            Binary::Npy => npy::read(bytes),
            Binary::Nifti => nifti::read(bytes),
            Binary::Stl => stl::read_binary(bytes),
            Binary::Off => off::read_binary(bytes),
            Binary::Ply => ply::read(bytes),
            Binary::Gmsh => gmsh::read(bytes),
        }?;
        if let Body::Image(raster) = &mut content.body {
            raster.keeps_background |= self.keep_background;
            self.spacing.as_ref().map_or(Ok(()), |sizes| raster.set_spacing(sizes))?;
        }
        Ok(content)
    }
}
