//! The rows round the body of a table: that of units under its header, and that of totals at its foot.

use super::columns::Columns;
use super::decimal::is_number;
use crate::io::read::wkt;

#[rustfmt::skip]
const UNITS: [&str; 44] = [
    "nm", "um", "µm", "μm", "mm", "cm", "dm", "m", "km", "in", "inch", "inches", "mil", "ft", "feet", "foot", "usft", "ftus", "yd",
    "mi", "px", "pixel", "pixels", "pt", "deg", "degree", "degrees", "degrees_east", "degrees_north", "°", "°e", "°n", "rad", "meter",
    "meters", "metre", "metres", "millimeters", "millimetres", "ha", "sqm", "sq m", "sq ft", "wkt",
];

const TOTALS: [&str; 16] = [
    "total",
    "totals",
    "grand total",
    "sum",
    "subtotal",
    "summe",
    "gesamt",
    "ergebnis",
    "somme",
    "totale",
    "totaal",
    "suma",
    "итого",
    "合计",
    "总计",
    "合計",
];

pub(super) fn is_of_units(cells: &[String], columns: &Columns) -> bool {
    let is_a_unit = |cell: &String| {
        let is_bracketed = cell.starts_with(['[', '(']) && cell.ends_with([']', ')']) && !cell.contains(',');
        is_bracketed || UNITS.contains(&cell.to_lowercase().trim_end_matches(['2', '3', '²', '³', '^', '.']))
    };
    let fits = |(i, cell): (usize, &String)| match columns.has(i) {
        true => is_a_unit(cell) || cell.chars().all(|c| "-–—".contains(c)),
        false => !is_number(cell) && !wkt::is_geometry(cell),
    };
    cells.iter().any(is_a_unit) && cells.iter().enumerate().all(fits)
}

/// Unless the word comes first, a row that has its geometry is just so named.
pub(super) fn is_of_totals(cells: &[String], columns: &Columns) -> bool {
    let is_the_word =
        |cell: &str| TOTALS.contains(&cell.trim_end_matches([':', ' ']).to_lowercase().as_str());
    let has_the_word =
        cells.iter().any(|cell| is_the_word(cell) || cell.split([' ', ':']).take(1).any(is_the_word));
    match columns.geometry {
        Some(column) => has_the_word && !cells.get(column).is_some_and(|cell| wkt::is_geometry(cell)),
        None => is_the_word(&cells[0]) || (has_the_word && !columns.numbers(cells).all(is_number)),
    }
}
