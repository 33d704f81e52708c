//! One page that holds the cells and the program that shows them. `viewer/data.js` describes the data.

use std::io::{Result, Write};

use super::packed::Arrays;
use super::page::Page;
use super::scene::Scene;
use crate::io::write::escape::escape;

const PAGE: &str = include_str!("viewer/page.html");
const STYLE: &str = include_str!("viewer/style.css");

/// Each after those that it imports. They become one module.
const SCRIPTS: [&str; 15] = [
    include_str!("viewer/data.js"),
    include_str!("viewer/scene.js"),
    include_str!("viewer/cut.js"),
    include_str!("viewer/field.js"),
    include_str!("viewer/scale.js"),
    include_str!("viewer/camera.js"),
    include_str!("viewer/probe.js"),
    include_str!("viewer/view.js"),
    include_str!("viewer/shaders.js"),
    include_str!("viewer/renderer.js"),
    include_str!("viewer/overlay.js"),
    include_str!("viewer/gestures.js"),
    include_str!("viewer/panels.js"),
    include_str!("viewer/settings.js"),
    include_str!("viewer/main.js"),
];

pub(in crate::io) fn write_html<const D: usize>(
    out: &mut impl Write,
    scene: &Scene<'_, D>,
    title: &str,
) -> Result<()> {
    let mut arrays = Arrays::default();
    let data = Page::new(scene, &mut arrays)?;
    // The places in the page are marked as in `{{style}}`.
    for (i, part) in PAGE.split("{{").flat_map(|part| part.split("}}")).enumerate() {
        match part {
            _ if i % 2 == 0 => out.write_all(part.as_bytes())?,
            "title" => out.write_all(escape(title).as_bytes())?,
            "style" => out.write_all(STYLE.as_bytes())?,
            "arrays" => arrays.write(out)?,
            // No name can then end the element that holds the data.
            "data" => out.write_all(serde_json::to_string(&data)?.replace('<', "\\u003c").as_bytes())?,
            _ => SCRIPTS
                .iter()
                .flat_map(|script| script.lines())
                .filter(|line| !line.starts_with("import "))
                .try_for_each(|line| writeln!(out, "{line}"))?,
        }
    }
    Ok(())
}
