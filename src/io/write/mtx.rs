//! Matrix Market text, which SciPy, MATLAB and Julia all read.

use std::io::{Result, Write};

use crate::algebra::Use;
use crate::bulk::Lists;

pub(super) fn write_vertices<const D: usize>(mut out: impl Write, vertices: &[[f64; D]]) -> Result<()> {
    writeln!(out, "%%MatrixMarket matrix array real general\n{} {D}", vertices.len())?;
    (0..D).try_for_each(|axis| vertices.iter().try_for_each(|vertex| writeln!(out, "{:e}", vertex[axis])))
}

pub(super) fn write_operator(mut out: impl Write, rows: usize, columns: &Lists<Use>) -> Result<()> {
    writeln!(
        out,
        "%%MatrixMarket matrix coordinate integer general\n{rows} {} {}",
        columns.len(),
        columns.items().len()
    )?;
    for (column, uses) in (1..).zip(columns.iter()) {
        uses.iter().try_for_each(|u| writeln!(out, "{} {column} {}", u.cell() + 1, u.sign()))?;
    }
    Ok(())
}
