//! A complex that was written as JSON.

use super::content::{Body, Listed};
use crate::algebra::{Use, is_cycle};
use crate::bulk::Lists;
use crate::calculus::Records;
use crate::io::bytes::text;
use crate::io::error::Fault;
use crate::io::marks::{Matrix, VERSION};

/// The cells, once all the matrices have been found to make a complex.
pub(super) fn read(
    document: &str,
    version: Option<&serde_json::Value>,
    dimension: usize,
    vertices: usize,
    matrices: &[Matrix],
) -> Result<(Body, Listed), Fault> {
    if let Some(version) = version.filter(|version| version.as_u64() != Some(VERSION)) {
        let version = text::quote(&version.to_string());
        return Err(Fault::content(format!(
            "it is a complex of version {version}, and this release reads version {VERSION}"
        )));
    }
    if matrices.len() != dimension {
        return Err(Fault::content(format!(
            "in {dimension} dimensions it needs {dimension} boundaries, but has {}",
            matrices.len()
        )));
    }
    let mut levels: Vec<Lists<Use>> = Vec::new();
    for (i, matrix) in matrices.iter().enumerate() {
        let level = columns(matrix, levels.last(), vertices);
        levels.push(level.map_err(|fault| fault.within("boundary", i + 1))?);
    }
    let top = levels.pop().unwrap_or_default();
    let records = records(document, top.len(), levels[dimension - 2].len());
    Ok((Body::Complex(levels), Listed::Stored(top, records)))
}

/// For so many top cells and facets. Arranging needs none of it, so a fault is told only if the complex is opened.
fn records(document: &str, cells: usize, facets: usize) -> Result<Box<Records>, String> {
    let records: Box<Records> = serde_json::from_str(document).map_err(|error| error.to_string())?;
    let Records { measures, operands, cell_operands, cell_labels, facet_sources } = &*records;
    let lengths = [
        ("measures", measures.len(), cells),
        ("cell_operands", cell_operands.len(), cells),
        ("cell_labels", cell_labels.len(), cells),
        ("facet_sources", facet_sources.len(), facets),
    ];
    if let Some((key, found, count)) =
        lengths.into_iter().find(|&(_, found, count)| found > 0 && found != count)
    {
        return Err(format!("\"{key}\" has {found} entries, where {count} were expected"));
    }
    let mut named = cell_operands
        .iter()
        .flatten()
        .copied()
        .chain(facet_sources.iter().flatten().map(|source| source[0] as usize));
    match named.find(|&operand| operand >= operands.len()) {
        Some(operand) => Err(format!("there is no operand {operand}")),
        None => Ok(records),
    }
}

fn columns(matrix: &Matrix, below: Option<&Lists<Use>>, vertices: usize) -> Result<Lists<Use>, Fault> {
    let Matrix { shape: [rows, count], indptr, indices, data } = matrix;
    let walls = below.map_or(vertices, Lists::len);
    if *rows != walls {
        return Err(Fault::content(format!("it has {rows} rows, but there are {walls} cells below")));
    }
    let spans_entries = indptr.first() == Some(&0)
        && indptr.is_sorted()
        && indptr[indptr.len() - 1] as usize == indices.len();
    if !spans_entries || indptr.len() - 1 != *count || indices.len() != data.len() {
        return Err(Fault::content("its shape, indptr, indices and data do not agree"));
    }
    let mut columns = Lists::default();
    for (cell, ends) in indptr.windows(2).enumerate() {
        let entries = ends[0] as usize..ends[1] as usize;
        let entry = |at: usize| {
            ((indices[at] as usize) < walls && data[at].unsigned_abs() == 1)
                .then(|| Use::new(indices[at] as usize, data[at] < 0))
        };
        let fault = |message| Fault::content(message).within("column", cell);
        let mut column: Vec<_> = entries
            .map(entry)
            .collect::<Option<_>>()
            .ok_or_else(|| fault("an entry is not 1 or -1, or is past the last row"))?;
        column.sort_unstable();
        let is_closed = match below {
            Some(below) => !column.is_empty() && is_cycle(&column, below),
            None => matches!(column[..], [from, to] if from.is_negative() && !to.is_negative()),
        };
        if !is_closed || !column.is_sorted_by(|a, b| a.cell() < b.cell()) {
            return Err(fault(if below.is_some() {
                "it is not a cycle"
            } else {
                "an edge must run from its lower vertex to its higher"
            }));
        }
        columns.push(column);
    }
    Ok(columns)
}
