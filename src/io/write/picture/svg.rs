//! A picture of the plane.

use std::io::{Result, Write};

use super::scene::Scene;
use crate::arrangement::loops;
use crate::io::write::escape::escape;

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

/// The units are those of the model. The second axis is turned over unless it points down already.
pub(in crate::io) fn write_svg<const D: usize>(out: &mut impl Write, scene: &Scene<'_, D>) -> Result<()> {
    let (middle, sides) = scene.bounds();
    let size = Some(sides[0].max(sides[1])).filter(|&size| size > 0.0).unwrap_or(1.0);
    let origin = middle.map(|x| if x.abs() > FAR * size { x } else { 0.0 });
    let seen = |at: &[f64; D]| {
        [at[0] - origin[0], if scene.is_y_down { at[1] - origin[1] } else { origin[1] - at[1] }]
    };
    let write_line = |out: &mut dyn Write, vertices: &mut dyn Iterator<Item = usize>| {
        vertices.enumerate().try_for_each(|(i, vertex)| {
            let [x, y] = seen(&scene.vertices[vertex]);
            write!(out, "{}{x:?} {y:?}", if i == 0 { 'M' } else { 'L' })
        })
    };

    let [x, y] = seen(&middle);
    let [width, height] = [0, 1].map(|axis| sides[axis] + MARGINS * size);
    let pixel = (1.0 + MARGINS) * size / PIXELS;
    let stroke = pixel * (CELLS_ACROSS / (scene.colours.len() as f64).sqrt()).clamp(THINNEST, 1.0);
    write!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{:.0}\" height=\"{:.0}\" ",
        width / pixel,
        height / pixel
    )?;
    writeln!(
        out,
        "viewBox=\"{:?} {:?} {width:?} {height:?}\" style=\"background:#fff\">",
        x - width / 2.0,
        y - height / 2.0
    )?;
    writeln!(
        out,
        "<g stroke=\"#2b3040\" stroke-width=\"{stroke:.3e}\" stroke-linejoin=\"round\" stroke-linecap=\"round\" fill-rule=\"evenodd\">"
    )?;
    for (cell, (id, [r, g, b])) in scene.ids(D).zip(&scene.colours).enumerate() {
        write!(out, "<path id=\"cell_{id}\" fill=\"#{r:02x}{g:02x}{b:02x}\" d=\"")?;
        for ring in loops(&scene.levels[0], scene.levels[1][cell].iter().copied()) {
            write_line(out, &mut ring.into_iter())?;
            write!(out, "Z")?;
        }
        let names = Vec::from_iter(scene.operands[cell].iter().map(|&operand| scene.names[operand].as_str()));
        let operands =
            if names.is_empty() { String::new() } else { format!(", in {}", escape(&names.join(", "))) };
        writeln!(out, "\"><title>cell {id}: area {:?}{operands}</title></path>", scene.measures[cell])?;
    }
    let dangling = Vec::from_iter((0..scene.users.len()).filter(|&edge| scene.users[edge].is_empty()));
    if !dangling.is_empty() {
        write!(
            out,
            "<path id=\"dangling\" fill=\"none\" stroke=\"#c2272d\" stroke-width=\"{:.3e}\" d=\"",
            DANGLING_STROKES * stroke
        )?;
        dangling
            .into_iter()
            .try_for_each(|edge| write_line(out, &mut scene.levels[0][edge].iter().map(|end| end.cell())))?;
        writeln!(out, "\"/>")?;
    }
    writeln!(out, "</g>\n</svg>")
}
