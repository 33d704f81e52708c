//! Tables with a segment, or a geometry in WKT, to a row: CSV and its kin, or plain columns.

mod columns;
mod decimal;
mod margins;

use columns::Columns;
use decimal::Mark;

use super::content::Content;
use super::curves::Curves;
use super::outline::Outlines;
use super::wkt;
use crate::io::bytes::text;
use crate::io::error::Fault;
use crate::model::Feature;

/// In the order they are tried. A space stands for any white space.
const SEPARATORS: [u8; 5] = *b"\t;|, ";

/// The header or the first row must be within so many rows.
const MAX_PREAMBLE: usize = 100;

/// A row that is not blank.
struct Row {
    line: usize,
    cells: Vec<String>,
    is_comment: bool,
}

/// Whether a line is a header that names the columns, or is four numbers and nothing else.
pub(super) fn starts_with(line: &str) -> bool {
    let columns = SEPARATORS
        .into_iter()
        .filter(|_| line.len() < 1 << 16)
        .filter_map(|separator| Columns::of(&rows(line, separator).next()?.cells));
    { columns }.any(|columns| columns.is_named() || (columns.width == 4 && columns.geometry.is_none()))
}

/// Whether a line has at least four runs of digits.
pub(super) fn has_four_numbers(line: &str) -> bool {
    line.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).count() >= 4
}

pub(super) fn read(text: &str, curves: Curves) -> Result<Content, Fault> {
    let start = |separator: u8| {
        let mut opening = rows(text, separator).take(MAX_PREAMBLE).enumerate();
        opening.find_map(|(i, row)| {
            Some((
                separator,
                i,
                Columns::of(&row.cells).filter(|columns| columns.is_named() || !row.is_comment)?,
                row.line,
            ))
        })
    };
    let Some((separator, first, mut columns, _)) =
        SEPARATORS.into_iter().filter_map(start).min_by_key(|(.., line)| *line)
    else {
        return Err(Fault::content(
            "no row has just four numbers, and no header names x1, y1, x2 and y2 or a column of WKT",
        ));
    };
    let mut outlines = Outlines::new(curves);
    let mut body = rows(text, separator);
    let mut header = Vec::new();
    for row in body.by_ref().take(first).filter(|row| !row.is_comment) {
        if row.cells.iter().filter(|cell| decimal::is_number(cell)).count() >= 3 {
            return Err(Fault::content(
                "a row needs just four numbers, or a header that names x1, y1, x2 and y2",
            )
            .on_line(row.line));
        }
        if !columns.is_named() && row.cells.len() == columns.width && columns::names_an_axis(&row.cells) {
            return Err(
                Fault::content("a header must name an x and a y for each end of a segment").on_line(row.line)
            );
        }
        let is_a_header =
            columns.geometry.is_some() && !columns.is_named() && row.cells.len() == columns.width;
        outlines.skipped.note("rows above the table", usize::from(!is_a_header || !header.is_empty()));
        if is_a_header {
            header = row.cells;
        }
    }
    let header = columns.is_named().then(|| body.next()).flatten().map_or(header, |row| row.cells);
    let (comments, mut body): (Vec<_>, Vec<_>) =
        body.filter(|row| row.cells != header).partition(|row| row.is_comment);
    outlines.skipped.note(
        "rows that are commented out with #",
        comments.iter().filter(|row| is_whole(&row.cells[1..])).count(),
    );
    let has_units =
        !header.is_empty() && body.first().is_some_and(|row| margins::is_of_units(&row.cells, &columns));
    outlines.skipped.note("rows of units", body.drain(..usize::from(has_units)).count());
    body.first().into_iter().for_each(|row| columns.prefer_wkt_in(&row.cells));
    let totals = body.pop_if(|row| margins::is_of_totals(&row.cells, &columns));
    outlines.skipped.note("rows of totals", usize::from(totals.is_some()));
    let numbers =
        Vec::from_iter(body.iter().flat_map(|row| columns.numbers(&row.cells).map(|cell| (row.line, cell))));
    let mark = Mark::of(numbers.iter().copied())?;
    for row in &body {
        add(&mut outlines, &columns, &header, &row.cells, (mark, separator))
            .map_err(|fault| fault.on_line(row.line))?;
    }
    Ok(Content {
        doubts: mark.doubt(numbers.iter().copied(), separator).into_iter().collect(),
        ..outlines.finish()
    })
}

fn add(
    outlines: &mut Outlines,
    columns: &Columns,
    header: &[String],
    cells: &[String],
    (mark, separator): (Mark, u8),
) -> Result<(), Fault> {
    let is_a_row = |line: &str| rows(line, separator).any(|row| row.cells.len() >= 4 && is_whole(&row.cells));
    let holds_rows = |cell: &String| cell.lines().skip(1).any(is_a_row);
    if cells.iter().enumerate().any(|(i, cell)| Some(i) != columns.geometry && holds_rows(cell)) {
        return Err(Fault::content("a quote is not closed, and takes in the rows after it"));
    }
    let width = columns.width.max(header.len());
    if cells.len() > width
        && (columns.is_named() || cells[width..].iter().any(|cell| decimal::is_number(cell)))
    {
        let hint = "; a decimal comma needs quotes or another separator";
        return Err(Fault::content(format!(
            "it has {} cells, where the table has {width} columns{hint}",
            cells.len()
        )));
    }
    match columns.geometry.map(|i| cells.get(i).filter(|cell| !is_blank(cell))) {
        None => {
            let ends = columns.numbers(cells).map(|cell| mark.parse(cell)).collect::<Result<Vec<_>, _>>()?;
            outlines.skipped.note(super::outline::HEIGHTS, columns.heights);
            outlines.line(ends.as_chunks().0.iter().copied())?;
        }
        Some(Some(cell)) if wkt::geometry(outlines, cell)?.trim().is_empty() => {}
        Some(Some(cell)) => {
            return Err(Fault::content(format!("{} is more than one geometry", text::quote(cell))));
        }
        Some(None) => outlines.skipped.note("features without geometry", 1),
    }
    let others =
        || header.iter().zip(cells).enumerate().filter(|(i, _)| !columns.has(*i)).map(|(_, pair)| pair);
    if columns.geometry.is_some() || header.len() > 4 + columns.heights {
        let name =
            others().find(|(key, _)| key.eq_ignore_ascii_case("name")).map(|(_, name)| name.as_str().into());
        let properties =
            serde_json::Value::from_iter(others().map(|(key, value)| (key.clone(), value.clone())));
        outlines.end_feature(Feature {
            name,
            properties: Some(properties.to_string().into()),
            ..Feature::default()
        });
    }
    Ok(())
}

/// Whether a cell is empty, or says so as a database or a data frame does.
fn is_blank(cell: &str) -> bool {
    ["", "null", "none", "na", "nan", "\\N"].iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// Whether some cells hold a geometry, or enough numbers for a segment.
fn is_whole(cells: &[String]) -> bool {
    cells.iter().filter(|cell| decimal::is_number(cell)).count() >= 4
        || cells.iter().any(|cell| wkt::is_geometry(cell))
}

/// Without the empty cells at their ends.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    // Neither a slice of valid text nor a flexible reader can fail.
    reader.into_records().map_while(Result::ok).filter_map(move |record| {
        let cells: Vec<_> = match separator {
            b' ' => record.iter().flat_map(|cell| cell.split('\t')).filter(|cell| !cell.is_empty()).collect(),
            _ => record.iter().map(unpadded).collect(),
        };
        let mut cells = Vec::from_iter(
            cells[..cells.iter().rposition(|cell| !cell.is_empty())? + 1].iter().map(|&cell| cell.to_owned()),
        );
        // The reader places a record at the first of the line ends before it.
        let position = record.position()?;
        let blank =
            text.as_bytes()[position.byte() as usize..].iter().take_while(|byte| b"\r\n".contains(byte));
        let is_quoted = text.as_bytes().get(position.byte() as usize + blank.clone().count()) == Some(&b'"');
        let is_comment = !is_quoted && is_comment(&cells);
        if is_comment && separator == b' ' && cells[0] == "#" {
            cells.remove(0);
        }
        Some(Row {
            line: position.line() as usize + blank.filter(|&&byte| byte == b'\n').count(),
            cells,
            is_comment,
        })
    })
}

/// A quote after a space opens no quoted cell, but is meant to.
fn unpadded(cell: &str) -> &str {
    let inner = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|_| cell.starts_with(' ')).unwrap_or(cell.trim())
}

/// A `#` starts a comment, unless it starts a spreadsheet's error, or the name of a row that is whole.
fn is_comment(cells: &[String]) -> bool {
    let first = &cells[0];
    let is_an_error = !first.contains(' ') && (first == "#N/A" || first.ends_with(['!', '?']));
    let is_a_name = first.len() > 1 && !first.starts_with("# ") && is_whole(&cells[1..]);
    (first.starts_with('#') && !is_an_error && !is_a_name) || text::begins(first, "sep=")
}
