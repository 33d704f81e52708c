//! NumPy archives: dense arrays for `numpy.load`, and sparse ones for `scipy.sparse.load_npz`.

use std::io::{Result, Seek, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::algebra::Use;
use crate::bulk::Lists;

/// A name, a NumPy type, a shape, and the bytes in row order.
type Array<'a> = (&'a str, &'a str, &'a [usize], Vec<u8>);

pub(super) fn write_vertices<const D: usize>(
    out: impl Write + Seek,
    vertices: &[[f64; D]],
    measures: &[f64],
) -> Result<()> {
    let bytes = |values: &[f64]| values.iter().flat_map(|x| x.to_le_bytes()).collect();
    archive(
        out,
        &[
            ("vertices", "<f8", &[vertices.len(), D], bytes(vertices.as_flattened())),
            ("measures", "<f8", &[measures.len()], bytes(measures)),
        ],
    )
}

pub(super) fn write_operator(out: impl Write + Seek, rows: usize, columns: &Lists<Use>) -> Result<()> {
    let uses = columns.items();
    let starts = columns.starts();
    archive(
        out,
        &[
            ("format", "|S3", &[], b"csc".to_vec()),
            (
                "shape",
                "<i8",
                &[2],
                [rows, columns.len()].iter().flat_map(|&n| (n as i64).to_le_bytes()).collect(),
            ),
            (
                "indptr",
                "<i8",
                &[starts.len()],
                starts.iter().flat_map(|&at| i64::from(at).to_le_bytes()).collect(),
            ),
            (
                "indices",
                "<i4",
                &[uses.len()],
                uses.iter().flat_map(|u| (u.cell() as i32).to_le_bytes()).collect(),
            ),
            (
                "data",
                "<i4",
                &[uses.len()],
                uses.iter().flat_map(|u| i32::from(u.sign()).to_le_bytes()).collect(),
            ),
        ],
    )
}

fn archive(out: impl Write + Seek, arrays: &[Array<'_>]) -> Result<()> {
    let mut zip = ZipWriter::new(out);
    for (name, kind, shape, bytes) in arrays {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        zip.start_file(format!("{name}.npy"), options.large_file(bytes.len() > i32::MAX as usize))?;
        // Version 1.0 of the format: a magic string, a length, and a dictionary padded to align the data.
        let shape: String = shape.iter().map(|n| format!("{n},")).collect();
        let header =
            format!("{:117}\n", format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({shape})}}"));
        zip.write_all(
            &[b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()].concat(),
        )?;
        zip.write_all(bytes)?;
    }
    zip.finish()?;
    Ok(())
}
