//! Geomview OFF, as text or binary. Colours and normals after a vertex or a face are ignored.

use super::content::Content;
use crate::bulk::Reorder;
use crate::io::bytes::{Cursor, Order, text};
use crate::io::error::Fault;
use crate::model::Facets;

/// If a line starts with the keyword: the letters before `OFF`, in upper case, and the rest of the line.
pub(super) fn keyword(line: &str) -> Option<(String, &str)> {
    let start = line.bytes().take_while(|byte| b"STCN4stcn".contains(byte)).count();
    text::begins(&line[start..], "OFF")
        .then(|| (line[..start].to_ascii_uppercase(), line[start + 3..].trim_start()))
}

pub(super) fn read_text(text: &str) -> Result<Content, Fault> {
    by_lines(text).or_else(|fault| free_form(text).ok_or(fault))
}

/// Only the colours of faces need line ends. This must account for every number, with those colours or without.
fn free_form(text: &str) -> Option<Content> {
    let mut lines = text::statements(text).peekable();
    let (variant, rest) =
        lines.peek().and_then(|(_, first)| keyword(first)).inspect(|_| _ = lines.next()).unwrap_or_default();
    let lines = [(0, rest)].into_iter().chain(lines);
    let mut words = lines
        .flat_map(|(line, words)| words.split_ascii_whitespace().map(move |word| (line, word)))
        .peekable();
    let whole =
        |word: Option<(usize, &str)>| text::whole(&mut word.map(|(_, word)| word).into_iter(), "").ok();
    let [vertices, faces] = [whole(words.next())?, whole(words.next())?];
    whole(words.next()).filter(|_| !variant.contains('4') && !text.contains("nOFF"))?;
    let mut coordinates = Vec::new();
    for _ in 0..vertices {
        text::vertex(&mut words.by_ref().map(|(_, word)| word), 3, &mut coordinates).ok()?;
        (0..extras(&variant)).try_for_each(|_| words.next().map(drop))?;
    }
    let words = Vec::from_iter(words);
    let facets = [Colours::Absent, Colours::Counted].into_iter().find_map(|colours| {
        let mut words = words.iter().copied().peekable();
        let mut facets = Facets::default();
        for _ in 0..faces {
            let mut last = 0;
            let mut corner = |_: usize| whole(words.next().inspect(|(line, _)| last = *line));
            let count = corner(0).filter(|&count| count >= 3)?;
            facets.push(
                (0..count)
                    .map(|i| corner(i).filter(|&index| index < vertices))
                    .collect::<Option<Vec<_>>>()?,
            );
            while matches!(colours, Colours::Counted) && words.next_if(|(line, _)| *line == last).is_some() {}
        }
        words.next().is_none().then_some(facets)
    })?;
    Some(Content::new(3, coordinates, facets))
}

/// How many numbers follow the coordinates of a vertex.
fn extras(variant: &str) -> usize {
    [('N', 3), ('C', 4), ('T', 2)]
        .iter()
        .filter(|(letter, _)| variant.contains(*letter))
        .map(|(_, floats)| floats)
        .sum()
}

fn by_lines(text: &str) -> Result<Content, Fault> {
    let mut lines = text::statements(text);
    let mut next =
        |what: &str| lines.next().ok_or_else(|| Fault::content(format!("the file ends before {what}")));

    // The keyword is optional, and the counts may follow it on its line, even with no space.
    let (mut line, mut counts) = next("its header")?;
    if let Some((variant, rest)) = keyword(counts) {
        // `nOFF` has a dimension before its counts, where `NOFF` has normals.
        if variant.contains('4') || counts.contains("nOFF") {
            return Err(
                Fault::content(format!("{} is not OFF in 3 dimensions", text::quote(counts))).on_line(line)
            );
        }
        (line, counts) = if rest.is_empty() { next("its counts")? } else { (line, rest) };
    }
    let mut counts = counts.split_ascii_whitespace();
    let mut count = |what| text::whole(&mut counts, what).map_err(|fault| fault.on_line(line));
    let vertices = count("the number of vertices")?;
    let faces = count("the number of faces")?;
    if vertices.saturating_add(faces) > text.len() {
        return Err(
            text::cannot_fit(format_args!("{vertices} vertices and {faces} faces"), text.len()).on_line(line)
        );
    }

    let mut coordinates = Vec::new();
    let mut facets = Facets::default();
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

/// The format is big-endian, with a count of colours after each face. Common writers differ in both
/// ways, so each layout is tried, and one must account for the whole file.
pub(super) fn read_binary(bytes: &[u8]) -> Result<Content, Fault> {
    let (first, body) =
        bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').map_or(bytes.len(), |end| end + 1));
    let variant =
        keyword(String::from_utf8_lossy(first).trim()).map(|(variant, _)| variant).unwrap_or_default();
    if variant.contains('4') {
        return Err(Fault::content("it is not OFF in 3 dimensions"));
    }
    let extras = extras(&variant);
    // In the wrong order, the counts are almost surely larger.
    let vertices = |order: &Order| Cursor::new(body, *order).u32().unwrap_or(0);
    let mut orders = [Order::Big, Order::Little];
    orders.order_by_key(vertices);
    let attempt = |order: Order| {
        let layout = |colours| binary_body(Cursor::new(body, order), extras, colours);
        layout(Colours::Counted).or_else(|fault| {
            layout(Colours::Absent).map_err(|other| if order == Order::Big { fault } else { other })
        })
    };
    attempt(orders[0]).or_else(|fault| attempt(orders[1]).map_err(|_| fault))
}

/// What follows each face.
enum Colours {
    /// After their count, or in text, up to the end of the line.
    Counted,
    Absent,
}

fn binary_body(mut body: Cursor<'_>, extras: usize, colours: Colours) -> Result<Content, Fault> {
    let vertices = body.u32()? as usize;
    let faces = body.u32()? as usize;
    let _edges = body.u32()?;
    if vertices.saturating_mul(12).saturating_add(faces.saturating_mul(4)) > body.rest().len() {
        return Err(text::cannot_fit(
            format_args!("{vertices} vertices and {faces} faces"),
            body.rest().len(),
        ));
    }
    let mut coordinates = Vec::new();
    let mut facets = Facets::default();
    for _ in 0..vertices {
        coordinates.extend([body.f32()?, body.f32()?, body.f32()?]);
        body.take(4 * extras)?;
    }
    for face in 0..faces {
        let corners = (0..body.u32()?).map(|_| match body.u32()? as usize {
            index if index < vertices => Ok(index),
            index => Err(text::no_such_vertex(index, vertices).within("face", face)),
        });
        facets.push(corners.collect::<Result<Vec<_>, _>>()?);
        if let Colours::Counted = colours {
            let colours = body.u32()? as usize;
            body.take(colours.saturating_mul(4))?;
        }
    }
    match body.rest().trim_ascii().len() {
        0 => Ok(Content::new(3, coordinates, facets)),
        left => Err(Fault::content(format!("{left} bytes are left after its last face"))),
    }
}
