//! The complex as JSON: vertices, boundary matrices, measures, and what each cell is.

use std::io::{Result, Write};

use serde::Serialize;

use super::subject::Subject;
use crate::algebra::Use;
use crate::bulk::Lists;
use crate::io::marks::{Matrix, VERSION};

#[derive(Serialize)]
struct Document<'a> {
    format: &'static str,
    version: u64,
    dimension: usize,
    vertices: Vec<&'a [f64]>,
    boundaries: Vec<Matrix>,
    measures: &'a [f64],
    operands: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    cell_operands: Option<Vec<&'a [usize]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cell_labels: Option<Vec<Vec<&'a str>>>,
    facet_sources: Vec<Vec<[i64; 3]>>,
}

pub(super) fn write<const D: usize>(out: &mut impl Write, subject: &Subject<'_, D>) -> Result<()> {
    let matrix = |(rows, columns): (usize, &Lists<Use>)| {
        let (indices, data) = columns.items().iter().map(|wall| (wall.cell() as u32, wall.sign())).unzip();
        Matrix { shape: [rows, columns.len()], indptr: columns.starts().to_vec(), indices, data }
    };
    let legend = subject.legend();
    let document = Document {
        format: "cochain",
        version: VERSION,
        dimension: D,
        vertices: subject.vertices.iter().map(|vertex| &vertex[..]).collect(),
        boundaries: subject.operators().map(matrix).collect(),
        measures: &subject.measures,
        operands: &legend.names,
        cell_operands: subject
            .ids(D)
            .map(|cell| legend.has(cell).then(|| legend.operands_of(cell)))
            .collect(),
        cell_labels: subject.ids(D).map(|cell| legend.has(cell).then(|| legend.label_texts(cell))).collect(),
        facet_sources: (0..subject.count(D - 1)).map(|facet| subject.sources(facet).collect()).collect(),
    };
    serde_json::to_writer(&mut *out, &document)?;
    out.write_all(b"\n")
}
