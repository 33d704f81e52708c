//! Geomview OFF, as text. Colours and normals after a vertex or a face are ignored.

use super::error::Fault;
use super::input::Content;
use super::text;
use crate::model::Facets;

pub(super) fn read(text: &str) -> Result<Content, Fault> {
    let mut lines = text::statements(text);
    let mut next =
        |what: &str| lines.next().ok_or_else(|| Fault::content(format!("the file ends before {what}")));

    // The keyword is optional, and the counts may follow it on its line, even with no space.
    let (mut line, mut counts) = next("its header")?;
    if let Some((variant, rest)) = counts.split_once("OFF") {
        if variant.contains(['4', 'n']) || rest.contains("BINARY") {
            return Err(Fault::content(format!("{} is not text OFF in 3 dimensions", text::quote(counts)))
                .on_line(line));
        }
        (line, counts) = if rest.is_empty() { next("its counts")? } else { (line, rest) };
    }
    let mut counts = counts.split_ascii_whitespace();
    let mut count = |what| text::whole(&mut counts, what).map_err(|fault| fault.on_line(line));
    let (vertices, faces) = (count("the number of vertices")?, count("the number of faces")?);
    if vertices.saturating_add(faces) > text.len() {
        let message = format!("{vertices} vertices and {faces} faces cannot fit in {} bytes", text.len());
        return Err(Fault::content(message).on_line(line));
    }

    let (mut coordinates, mut facets) = (Vec::new(), Facets::default());
    for _ in 0..vertices {
        let (line, words) = next("its last vertex")?;
        text::vertex(&mut words.split_ascii_whitespace(), 3, &mut coordinates)
            .map_err(|fault| fault.on_line(line))?;
    }
    for _ in 0..faces {
        let (line, words) = next("its last face")?;
        facets.push(face(words, vertices).map_err(|fault| fault.on_line(line))?);
    }
    let mut content = Content::new(3, coordinates, facets);
    content.skipped.note("lines after the last face", lines.count());
    Ok(content)
}

fn face(line: &str, vertices: usize) -> Result<Vec<usize>, Fault> {
    let mut words = line.split_ascii_whitespace();
    let corners = text::whole(&mut words, "the number of a face's vertices")?;
    let corner = |_| match text::whole(&mut words, "a vertex of a face")? {
        index if index < vertices => Ok(index),
        index => Err(text::no_such_vertex(index, vertices)),
    };
    (0..corners).map(corner).collect()
}
