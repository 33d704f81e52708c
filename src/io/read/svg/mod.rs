//! SVG drawings: the outlines of their shapes, in the user units of the outermost element.

mod clip;
mod css;
mod curve;
mod element;
mod names;
mod selector;
mod shapes;
mod style;
mod walk;

use clip::clip;
use curve::{Position, Subpath};
use walk::Figure;

use super::content::Content;
use super::curves::Curves;
use super::outline::Outlines;
use crate::io::bytes::xml;
use crate::io::error::Fault;
use crate::io::marks::BLEED;
use crate::model::{Feature, Fill};

pub(super) fn read(text: &str, mut curves: Curves) -> Result<Content, Fault> {
    let document = xml::parse(text)?;
    let blank = text[..text.len() - text.trim_start().len()].matches('\n').count();
    let place = |fault: Fault, node: roxmltree::Node<'_, '_>| {
        fault.on_line(blank + document.text_pos_at(node.range().start).row as usize)
    };
    let (mut figures, mut skipped, world) =
        walk::figures(&document).map_err(|(fault, node)| place(fault, node))?;
    // A file for a plotter may paint nothing at all.
    if figures.iter().any(|figure| figure.is_painted) {
        skipped.note(
            "shapes with no fill and no stroke",
            figures.extract_if(.., |figure| !figure.is_painted).count(),
        );
    }

    let subpaths = || figures.iter().flat_map(|figure| &figure.subpaths);
    let is_curved = subpaths().any(Subpath::is_curved);
    let precision = if is_curved {
        curves.precision(extent(subpaths().flat_map(Subpath::outline)))
    } else {
        f64::INFINITY
    };
    curves.spend(subpaths().map(|subpath| subpath.segment_count(precision)).sum())?;
    let is_off_the_page = |figure: &&Figure<'_>| {
        let is_off = |[x, y, width, height]: [f64; 4], at: Position| {
            ((at.x - x) / width - 0.5).abs().max(((at.y - y) / height - 0.5).abs()) > 0.5 + BLEED
        };
        figure.windows.is_empty()
            && world.page.is_some_and(|page| {
                figure.subpaths.iter().flat_map(Subpath::outline).any(|at| is_off(page, at))
            })
    };
    skipped.note(
        "the edge of the page, for shapes that pass it",
        figures.iter().filter(is_off_the_page).count(),
    );

    let mut outlines = Outlines::new(curves);
    outlines.skipped = skipped;
    outlines.world = world;
    for figure in &figures {
        add(&mut outlines, figure, precision).map_err(|fault| place(fault, figure.node))?;
    }
    Ok(outlines.finish().upside_down())
}

fn add(outlines: &mut Outlines, figure: &Figure<'_>, precision: f64) -> Result<(), Fault> {
    let flattened = |fill: Option<Fill>| {
        let subpaths = figure.subpaths.iter().filter(|subpath| subpath.is_closed() == fill.is_some());
        let lines = subpaths.map(|subpath| subpath.flatten(precision)).collect();
        figure.windows.iter().fold(lines, |lines, window| clip(lines, window, fill))
    };
    let fill = if figure.is_even_odd { Fill::EvenOdd } else { Fill::NonZero };
    outlines.loops(flattened(Some(fill)), fill)?;
    flattened(None).into_iter().try_for_each(|line| outlines.line(line))?;
    outlines.end_feature(Feature { name: figure.name.map(Box::from), ..Feature::default() });
    Ok(())
}

/// The longer side of the box round some points, and more than 0.
fn extent(points: impl Iterator<Item = Position>) -> f64 {
    let empty = (Position::from([f64::INFINITY; 2]), Position::from([f64::NEG_INFINITY; 2]));
    let (low, high) = points.fold(empty, |(low, high), point| (low.inf(&point), high.sup(&point)));
    (high - low).max().max(f64::MIN_POSITIVE)
}
