//! SVG drawings: the outlines of their shapes, in the user units of the outermost element.

mod curve;
mod element;
mod shapes;
mod style;
mod walk;

use roxmltree::{Document, ParsingOptions};

use curve::{Position, Subpath};
use walk::Figure;

use super::content::Content;
use super::outline::Outlines;
use crate::io::error::Fault;
use crate::model::Fill;

/// The default precision of curves, as a share of the longer side of the drawing.
const PRECISION: f64 = 1e-4;

const MAX_SEGMENTS: f64 = 5e7;

/// The most text that entities may stand for, in bytes.
const MAX_EXPANSION: usize = 1 << 28;

pub(super) fn read(text: &str, precision: Option<f64>) -> Result<Content, Fault> {
    check_entities(text)?;
    let start = text.trim_start();
    let blank = text[..text.len() - start.len()].matches('\n').count();
    let document =
        Document::parse_with_options(start, ParsingOptions { allow_dtd: true, ..ParsingOptions::default() });
    let document = document.map_err(|error| Fault::content(format!("it is not well-formed XML: {error}")))?;
    let place = |fault: Fault, node: roxmltree::Node<'_, '_>| {
        fault.on_line(blank + document.text_pos_at(node.range().start).row as usize)
    };
    let (figures, skipped) = walk::figures(&document).map_err(|(fault, node)| place(fault, node))?;

    let subpaths = || figures.iter().flat_map(|figure| &figure.subpaths);
    let precision = match precision {
        Some(given) if given > 0.0 => given,
        Some(given) => {
            return Err(Fault::content(format!("the precision of curves must be positive, but is {given}")));
        }
        None => PRECISION * extent(subpaths().flat_map(Subpath::outline)),
    };
    let segments: f64 = subpaths().map(|subpath| subpath.segment_count(precision)).sum();
    if segments > MAX_SEGMENTS {
        let message = format!(
            "a precision of {precision:e} needs {segments:.1e} segments, and the limit is {MAX_SEGMENTS:e}"
        );
        return Err(Fault::content(message));
    }
    let mut outlines = Outlines::default();
    outlines.skipped = skipped;
    for figure in &figures {
        add(&mut outlines, figure, precision).map_err(|fault| place(fault, figure.node))?;
    }
    let curve_precision = if subpaths().any(Subpath::is_curved) { precision } else { 0.0 };
    Ok(Content { is_y_down: true, curve_precision, ..outlines.finish() })
}

fn add(outlines: &mut Outlines, figure: &Figure<'_>, precision: f64) -> Result<(), Fault> {
    let flattened = |is_closed: bool| {
        figure
            .subpaths
            .iter()
            .filter(move |subpath| subpath.is_closed() == is_closed)
            .map(|subpath| subpath.flatten(precision))
    };
    outlines
        .loops(flattened(true).collect(), if figure.is_even_odd { Fill::EvenOdd } else { Fill::NonZero })?;
    flattened(false).try_for_each(|line| outlines.line(line))?;
    outlines.end_feature(figure.name.map(Box::from), None);
    Ok(())
}

/// The longer side of the box round some points, and more than 0.
fn extent(points: impl Iterator<Item = Position>) -> f64 {
    let empty = (Position::from([f64::INFINITY; 2]), Position::from([f64::NEG_INFINITY; 2]));
    let (low, high) = points.fold(empty, |(low, high), point| (low.inf(&point), high.sup(&point)));
    (high - low).max().max(f64::MIN_POSITIVE)
}

/// The parser lets one reference stand for 255 others, and does not limit their length.
fn check_entities(text: &str) -> Result<(), Fault> {
    let size = |declaration: &str| {
        let start = declaration.find(['"', '\''])?;
        let value = declaration[start + 1..].split(&declaration[start..=start]).next()?;
        Some((value.len(), value.contains('&')))
    };
    let declarations = text.match_indices("<!ENTITY").map(|(at, _)| &text[at..]);
    let count = declarations.clone().count();
    let references = text.matches('&').count();
    if count <= 10_000 {
        let (longest, nests) =
            declarations.filter_map(size).fold((0, false), |all, one| (all.0.max(one.0), all.1 || one.1));
        if longest.saturating_mul(references).saturating_mul(if nests { 256 } else { 1 }) <= MAX_EXPANSION {
            return Ok(());
        }
    }
    Err(Fault::content(format!(
        "it has over 10000 entities, or they could stand for over {} MiB",
        MAX_EXPANSION >> 20
    )))
}
