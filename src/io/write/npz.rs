//! NumPy archives: dense arrays for `numpy.load`, and sparse ones for `scipy.sparse.load_npz`.

use std::io::{Result, Seek, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::legend::Legend;
use super::subject::Subject;
use crate::algebra::Use;
use crate::bulk::Lists;

struct Array {
    name: &'static str,
    /// As NumPy names it.
    kind: String,
    shape: Vec<usize>,
    /// In row order.
    bytes: Vec<u8>,
}

impl Array {
    fn new(name: &'static str, kind: &str, shape: &[usize], bytes: Vec<u8>) -> Self {
        Self { name, kind: kind.to_owned(), shape: shape.to_vec(), bytes }
    }

    fn of_rows(name: &'static str, width: usize, numbers: Vec<i64>) -> Self {
        Self::new(
            name,
            "<i8",
            &[numbers.len() / width, width],
            numbers.iter().flat_map(|n| n.to_le_bytes()).collect(),
        )
    }

    /// In UTF-32, each padded with zeros to the length of the longest.
    fn of_texts(name: &'static str, texts: &[String]) -> Self {
        let width = texts.iter().map(|text| text.chars().count()).fold(1, usize::max);
        let padded =
            texts.iter().flat_map(|text| text.chars().map(u32::from).chain(std::iter::repeat(0)).take(width));
        Self::new(name, &format!("<U{width}"), &[texts.len()], padded.flat_map(u32::to_le_bytes).collect())
    }
}

/// All but the operators.
pub(super) fn write_cells<const D: usize>(out: impl Write + Seek, subject: &Subject<'_, D>) -> Result<()> {
    let Subject { vertices, measures, .. } = subject;
    let floats = |values: &[f64]| values.iter().flat_map(|x| x.to_le_bytes()).collect();
    let legend = subject.legend();
    let pairs = |of: fn(&Legend, usize) -> &[usize]| {
        let cells = (0..).zip(subject.ids(subject.top()));
        Vec::from_iter(
            cells.flat_map(|(row, cell)| of(&legend, cell).iter().flat_map(move |&item| [row, item as i64])),
        )
    };
    let sources = |facet: usize| subject.sources(facet).flat_map(move |[a, b, c]| [facet as i64, a, b, c]);
    let mut arrays = vec![
        Array::new("vertices", "<f8", &[vertices.len(), D], floats(vertices.as_flattened())),
        Array::new("measures", "<f8", &[measures.len()], floats(measures)),
        Array::of_texts("operands", &legend.names),
        Array::of_rows("facet_sources", 4, (0..subject.count(subject.top() - 1)).flat_map(sources).collect()),
    ];
    if subject.ids(subject.top()).all(|cell| legend.has(cell)) {
        arrays.push(Array::of_rows("cell_operands", 2, pairs(Legend::operands_of)));
        arrays.push(Array::of_rows("cell_labels", 2, pairs(Legend::labels_of)));
        arrays.push(Array::of_texts("labels", &legend.labels));
    }
    archive(out, &arrays)
}

pub(super) fn write_operator(out: impl Write + Seek, rows: usize, columns: &Lists<Use>) -> Result<()> {
    let uses = columns.items();
    let starts = columns.starts();
    archive(
        out,
        &[
            Array::new("format", "|S3", &[], b"csc".to_vec()),
            Array::new(
                "shape",
                "<i8",
                &[2],
                [rows, columns.len()].iter().flat_map(|&n| (n as i64).to_le_bytes()).collect(),
            ),
            Array::new(
                "indptr",
                "<i8",
                &[starts.len()],
                starts.iter().flat_map(|&at| i64::from(at).to_le_bytes()).collect(),
            ),
            Array::new(
                "indices",
                "<i4",
                &[uses.len()],
                uses.iter().flat_map(|u| (u.cell() as i32).to_le_bytes()).collect(),
            ),
            Array::new(
                "data",
                "<i4",
                &[uses.len()],
                uses.iter().flat_map(|u| i32::from(u.sign()).to_le_bytes()).collect(),
            ),
        ],
    )
}

fn archive(out: impl Write + Seek, arrays: &[Array]) -> Result<()> {
    let mut zip = ZipWriter::new(out);
    for Array { name, kind, shape, bytes } in arrays {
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
