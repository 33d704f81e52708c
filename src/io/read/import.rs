//! Reading a file of any format.

use std::path::Path;

use super::content::{Body, Content};
use super::curves::Curves;
use super::format::{Binary, Text};
use super::image::{nifti, npy, png};
use super::input::Input;
use super::scene::{gltf, threemf};
use super::{dxf, gmsh, json, obj, off, ply, stl, svg, table, wkt};
use crate::io::bytes::{Decoded, code_page, decodings, inflate, narrow};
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
    /// The default is 1e-4 of the size of an SVG drawing, or in DXF and WKT, of each curve.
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
        self.input(path.as_ref(), &bytes, path.as_ref().parent())
    }

    /// Reads the bytes of a file that would have this name. It cannot refer to other files.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn parse(&self, name: impl AsRef<Path>, bytes: &[u8]) -> Result<Input, FileError> {
        self.input(name.as_ref(), bytes, None)
    }

    /// `folder` is where the files that it refers to may be, if anywhere.
    fn input(&self, path: &Path, bytes: &[u8], folder: Option<&Path>) -> Result<Input, FileError> {
        let inner = if extension(path) == "gz" { path.with_extension("") } else { path.to_owned() };
        let content = self.content(bytes, &extension(&inner), folder).map_err(|fault| fault.in_file(path))?;
        Ok(Input::new(path, &inner.file_stem().unwrap_or_default().to_string_lossy(), content))
    }

    fn content(&self, bytes: &[u8], extension: &str, folder: Option<&Path>) -> Result<Content, Fault> {
        let bytes = inflate(bytes)?;
        if let Some(format) = Binary::of_raw(&bytes) {
            return self.binary(format, &bytes, folder);
        }
        let narrowed = narrow(&bytes);
        match Binary::of_narrowed(&narrowed, extension)? {
            Some(Binary::Stl) => return stl::read_binary(&bytes),
            Some(format) => return self.binary(format, narrowed.trim_ascii_start(), folder),
            None => {}
        }
        let mut attempts = decodings(&narrowed).map(|Decoded { text, guess }| {
            let hint = |fault: Fault| match guess {
                Some(encoding) => {
                    fault.noting(&format!("it is not UTF-8, and was read as {}", code_page(encoding)))
                }
                None => fault,
            };
            Ok(Content { guess, ..self.text(&text, extension, folder).map_err(hint)? })
        });
        let first = attempts.next().unwrap_or_else(|| Err(Fault::content("the file is empty")));
        first.or_else(|fault| attempts.find(Result::is_ok).unwrap_or(Err(fault)))
    }

    fn text(&self, text: &str, extension: &str, folder: Option<&Path>) -> Result<Content, Fault> {
        if text.trim_start().is_empty() {
            return Err(Fault::content("the file is empty"));
        }
        match Text::of(text, extension)? {
            Text::Obj => obj::read(text),
            Text::Off => off::read_text(text),
            Text::Stl => stl::read_text(text),
            Text::Wkt => wkt::read(text, self.curves()?),
            Text::Json => json::read(text, folder),
            Text::Svg => svg::read(text, self.curves()?),
            Text::Dxf => dxf::read_text(text, self.curves()?),
            Text::Table => table::read(text, self.curves()?),
        }
    }

    fn curves(&self) -> Result<Curves, Fault> {
        Curves::new(self.curve_precision)
    }

    fn binary(&self, format: Binary, bytes: &[u8], folder: Option<&Path>) -> Result<Content, Fault> {
        let mut content = match format {
            Binary::Png => png::read(bytes),
            Binary::Npy => npy::read(bytes),
            Binary::Nifti => nifti::read(bytes),
            Binary::Stl => stl::read_binary(bytes),
            Binary::Off => off::read_binary(bytes),
            Binary::Ply => ply::read(bytes),
            Binary::Gmsh => gmsh::read(bytes),
            Binary::Dxf => dxf::read_binary(bytes, self.curves()?),
            Binary::Glb => gltf::read_binary(bytes, folder),
            Binary::ThreeMf => threemf::read(bytes),
        }?;
        if let Body::Image(raster) = &mut content.body {
            raster.keeps_background |= self.keep_background;
            self.spacing.as_ref().map_or(Ok(()), |sizes| raster.set_spacing(sizes))?;
            content.world.millimetres.take_if(|_| self.spacing.is_some());
        }
        Ok(content)
    }
}
