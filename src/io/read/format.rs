//! Telling the format of a file: by its content, and failing that by its extension.

use super::image::nifti;
use super::scene::threemf;
use super::{dxf, off, stl, table, wkt};
use crate::io::bytes::text;
use crate::io::error::{Fault, FileErrorKind};
use crate::io::marks::HEADING;

/// The formats that are known before any text is decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binary {
    Png,
    Npy,
    Nifti,
    Stl,
    Off,
    Ply,
    Gmsh,
    Dxf,
    Glb,
    ThreeMf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Text {
    Obj,
    Off,
    Stl,
    Wkt,
    Json,
    Svg,
    Dxf,
    Table,
}

/// A format shows within so many bytes if it is binary, and so many lines if it is text.
const HEADER_BYTES: usize = 512;
const OPENING_LINES: usize = 1000;

/// How some other files start, and what to say of them.
const FOREIGN: [(&[u8], &str); 10] = [
    (b"PK\x03\x04", "a ZIP archive, such as a workbook; unpack or convert it"),
    (b"\xFF\xD8\xFF", "a JPEG image, whose compression blurs labels; save it as PNG"),
    (b"II*\0", "a TIFF image; save it as PNG or .npy"),
    (b"MM\0*", "a TIFF image; save it as PNG or .npy"),
    (b"AC10", "a DWG drawing; save it as DXF"),
    (b"ISO-10303-21", "a STEP or IFC model; mesh it as OBJ, PLY or STL"),
    (b"\0\0\x27\x0A", "a shapefile; convert it to GeoJSON"),
    (b"%PDF", "a PDF document; convert it to SVG"),
    (b"\xD0\xCF\x11\xE0", "an Office document; save it as CSV"),
    (b"version https://git-lfs", "a Git LFS pointer, not the file that it stands for"),
];

impl Binary {
    /// By the marks that no text has.
    pub(super) fn of_raw(bytes: &[u8]) -> Option<Self> {
        let tests = [
            (Self::Png, bytes.starts_with(b"\x89PNG")),
            (Self::Npy, bytes.starts_with(b"\x93NUMPY")),
            (Self::Glb, bytes.starts_with(b"glTF")),
            (Self::Dxf, bytes.starts_with(dxf::BINARY_MARK)),
            (Self::ThreeMf, threemf::is_a_package(bytes)),
            (Self::Nifti, nifti::is_nifti(bytes)),
            (Self::Stl, stl::has_binary_size(bytes)),
        ];
        tests.into_iter().find_map(|(format, fits)| fits.then_some(format))
    }

    /// By a header in text, if the file is not text throughout.
    pub(super) fn of_narrowed(bytes: &[u8], extension: &str) -> Result<Option<Self>, Fault> {
        let start = bytes.trim_ascii_start();
        let start = &start[..start.len().min(HEADER_BYTES)];
        let line =
            String::from_utf8_lossy(start.split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default());
        // A zero that is not padding at the end.
        let is_binary = start.iter().skip_while(|&&byte| byte != 0).any(|&byte| byte != 0);
        if let Some((_, what)) = FOREIGN.iter().find(|(mark, _)| bytes.starts_with(mark)) {
            return Err(Fault::new(FileErrorKind::Format, format!("it is {what}")));
        }
        Ok(Some(if line.trim_end().eq_ignore_ascii_case("ply") {
            Self::Ply
        } else if text::begins(start, "$MeshFormat") || text::begins(start, "$Comments") {
            Self::Gmsh
        } else if off::keyword(&line).is_some_and(|(_, rest)| text::begins(rest, "BINARY")) {
            Self::Off
        } else if is_binary && (extension == "stl" || text::begins(start, "solid")) {
            Self::Stl
        } else if is_binary {
            return Err(Fault::new(
                FileErrorKind::Format,
                "it has zero bytes, so is not text, and is of no binary format that is read",
            ));
        } else {
            return Ok(None);
        }))
    }
}

impl Text {
    pub(super) fn of(text: &str, extension: &str) -> Result<Self, Fault> {
        let named = match extension {
            "obj" => Some(Self::Obj),
            "off" => Some(Self::Off),
            "stl" => Some(Self::Stl),
            "wkt" => Some(Self::Wkt),
            "dxf" => Some(Self::Dxf),
            "json" | "gltf" | "geojson" | "ndjson" | "geojsonl" | "geojsons" | "jsonl" => Some(Self::Json),
            "svg" | "svgz" => Some(Self::Svg),
            "csv" | "tsv" => Some(Self::Table),
            _ => None,
        };
        let (_, first) = text::statements(text).next().unwrap_or_default();
        let is_vertex = |line: &str| {
            let mut words = line.split_ascii_whitespace();
            matches!(words.next(), Some("v" | "V"))
                && words.next().is_some_and(|word| text::number(word).is_ok())
        };
        let opening = || text::statements(text).take(OPENING_LINES).map(|(_, line)| line);
        let is_obj = opening().any(is_vertex) || text.starts_with(HEADING);
        let is_array = first
            .strip_prefix('[')
            .is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']']) || rest.is_empty());
        Ok(if first.starts_with('<') {
            Self::Svg
        } else if dxf::is_dxf(text) {
            Self::Dxf
        } else if first.starts_with('{') || is_array {
            Self::Json
        } else if off::keyword(first)
            .is_some_and(|(_, rest)| !rest.starts_with(|c: char| !c.is_ascii_digit()))
        {
            Self::Off
        } else if text::begins(first, "solid")
            && opening()
                .any(|line| ["facet", "endsolid"].iter().any(|word| line.to_ascii_lowercase().contains(word)))
        {
            Self::Stl
        } else if wkt::is_geometry(first.trim_start_matches('"'))
            && !(named == Some(Self::Table) && first.starts_with('"'))
        {
            Self::Wkt
        } else if is_obj && !(named == Some(Self::Table) && table::starts_with(first)) {
            Self::Obj
        } else if table::starts_with(first) {
            Self::Table
        } else if let Some(named) = named {
            named
        } else if opening().any(table::has_four_numbers) {
            Self::Table
        } else {
            return Err(unknown(extension));
        })
    }
}

fn unknown(extension: &str) -> Fault {
    let message = match extension {
        "3mf" | "glb" | "png" | "npy" | "nii" | "ply" | "msh" | "obj" | "off" => {
            format!("it does not start as a .{extension} file does")
        }
        _ => "it is none of OBJ, OFF, STL, PLY, 3MF, glTF, Gmsh, WKT, GeoJSON, JSON, SVG, DXF, CSV, PNG, .npy and NIfTI"
            .to_owned(),
    };
    Fault::new(FileErrorKind::Format, message)
}
