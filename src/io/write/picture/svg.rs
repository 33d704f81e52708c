//! A picture of the plane.

use std::io::{Result, Write};

use super::scene::Scene;
use crate::algebra::Use;
use crate::arrangement::loops;
use crate::bulk::Lists;
use crate::io::marks::BLEED;
use crate::io::write::escape::escape;
use crate::io::write::subject::{Objects, Purpose};

/// The longer side of the picture, in pixels.
const PIXELS: f64 = 800.0;

/// Browsers draw in `f32`, so a model that is this many times its size from the origin is brought to it.
const FAR: f64 = 100.0;

/// The two margins together, as a share of the longer side.
const MARGINS: f64 = 0.04;

/// With more cells across than this, lines are thinner than a pixel so as not to hide them, down to this width.
const CELLS_ACROSS: f64 = 40.0;
const THINNEST: f64 = 0.15;

/// A dangling edge stands out by being this much wider.
const DANGLING_STROKES: f64 = 1.5;

/// The colour of edges.
const INK: &str = "#2b3040";

/// The units are those of the model. The second axis is turned over unless it points down already.
pub(in crate::io) fn write_svg<const D: usize>(out: &mut impl Write, scene: &Scene<'_, D>) -> Result<()> {
    let (middle, sides) = scene.bounds();
    let size = Some(sides[0].max(sides[1])).filter(|&size| size > 0.0).unwrap_or(1.0);
    let millimetres = scene.world(|world| world.millimetres);
    let page = scene.world(|world| world.page.filter(|_| world.millimetres.is_some())).filter(|page| {
        (0..2).all(|axis| {
            (middle[axis] - page[axis] - page[axis + 2] / 2.0).abs() + sides[axis] / 2.0
                <= (0.5 + BLEED) * page[axis + 2]
        })
    });
    let origin = middle.map(|x| if page.is_none() && x.abs() > FAR * size { x } else { 0.0 });
    let seen = |at: &[f64; D]| {
        [at[0] - origin[0], if scene.is_y_down { at[1] - origin[1] } else { origin[1] - at[1] }]
    };
    let path = |vertices: &[usize]| {
        let step = |(i, &vertex): (usize, &usize)| {
            let [x, y] = seen(&scene.vertices[vertex]);
            format!("{}{x:?} {y:?}", if i == 0 { 'M' } else { 'L' })
        };
        String::from_iter(vertices.iter().enumerate().map(step))
    };

    let [x, y, width, height] = page.unwrap_or_else(|| {
        let [x, y] = seen(&middle);
        let [width, height] = [0, 1].map(|axis| sides[axis] + MARGINS * size);
        [x - width / 2.0, y - height / 2.0, width, height]
    });
    let pixel = (1.0 + MARGINS) * size / PIXELS;
    let stroke = pixel * (CELLS_ACROSS / (scene.colours.len() as f64).sqrt()).clamp(THINNEST, 1.0);
    let [across, down] = [width, height].map(|side| match millimetres {
        Some(unit) => format!("{}mm", format!("{:.12e}", side * unit).parse().unwrap_or(side * unit)),
        None => format!("{:.0}", side / pixel),
    });
    write!(out, "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{across}\" height=\"{down}\" ")?;
    writeln!(out, "viewBox=\"{x:?} {y:?} {width:?} {height:?}\" style=\"background:#fff\">")?;
    writeln!(
        out,
        "<g stroke=\"{INK}\" stroke-width=\"{stroke:.3e}\" stroke-linejoin=\"round\" stroke-linecap=\"round\" fill-rule=\"evenodd\">"
    )?;
    if scene.meshes.purpose == Purpose::Lines {
        for run in runs(scene) {
            let is_closed = run.first() == run.last();
            let steps = path(&run[..run.len() - usize::from(is_closed)]);
            writeln!(out, "<path fill=\"none\" d=\"{steps}{}\"/>", if is_closed { "Z" } else { "" })?;
        }
    } else {
        write_cells(out, scene, &path, stroke)?;
    }
    writeln!(
        out,
        "</g>
</svg>"
    )
}

fn write_cells<const D: usize>(
    out: &mut dyn Write,
    scene: &Scene<'_, D>,
    path: &dyn Fn(&[usize]) -> String,
    stroke: f64,
) -> Result<()> {
    for (cell, (id, [r, g, b])) in scene.ids(D).zip(&scene.colours).enumerate() {
        write!(out, "<path id=\"cell_{id}\" fill=\"#{r:02x}{g:02x}{b:02x}\" d=\"")?;
        for ring in loops(&scene.levels[0], scene.levels[1][cell].iter().copied()) {
            write!(out, "{}Z", path(&ring))?;
        }
        let names = Vec::from_iter(scene.operands[cell].iter().map(|&operand| scene.names[operand].as_str()));
        let operands =
            if names.is_empty() { String::new() } else { format!(", in {}", escape(&names.join(", "))) };
        writeln!(out, "\"><title>cell {id}: area {:?}{operands}</title></path>", scene.measures[cell])?;
    }
    let dangling = (0..scene.users.len()).filter(|&edge| scene.users[edge].is_empty());
    let steps = String::from_iter(dangling.map(|edge| path(&Use::positive(edge).ends(&scene.levels[0]))));
    if steps.is_empty() {
        return Ok(());
    }
    let stroke = DANGLING_STROKES * stroke;
    writeln!(
        out,
        "<path id=\"dangling\" fill=\"none\" stroke=\"#c2272d\" stroke-width=\"{stroke:.3e}\" d=\"{steps}\"/>"
    )
}

/// Each edge once, joined end to end from one junction to the next, so that a cutter need not stop between them.
fn runs<const D: usize>(scene: &Scene<'_, D>) -> Vec<Vec<usize>> {
    let edges = &scene.levels[0];
    let is_drawn = |edge: usize| scene.objects == Objects::Cells || scene.users[edge].len() == 1;
    let leaving = Lists::group(scene.vertices.len(), edges.len(), |edge, pairs| {
        let ways = [Use::positive(edge), Use::negative(edge)].into_iter().filter(|_| is_drawn(edge));
        pairs.extend(ways.map(|way| (way.ends(edges)[0] as u32, way)))
    });
    let junctions = leaving.iter().filter(|ways| ways.len() != 2).flatten();
    let mut is_taken = vec![false; edges.len()];
    let run = |&first: &Use| {
        let mut run = vec![first.ends(edges)[0]];
        let mut way = first;
        while !std::mem::replace(&mut is_taken[way.cell()], true) {
            let end = way.ends(edges)[1];
            run.push(end);
            if let [a, b] = leaving[end] {
                way = if a == -way { b } else { a };
            }
        }
        Some(run).filter(|run| run.len() > 1)
    };
    junctions.chain(leaving.items()).filter_map(run).collect()
}
