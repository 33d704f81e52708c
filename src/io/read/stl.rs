//! STL, binary or as text.

use std::cell::LazyCell;

use super::content::{Content, Names};
use crate::io::bytes::text;
use crate::io::error::Fault;
use crate::model::Facets;

/// An 80-byte comment and a count.
const HEADER: usize = 84;
/// A normal, three vertices and two spare bytes.
const RECORD: usize = 50;

/// Whether the count in the header of a binary file gives the size of this one, or a little under.
/// Binary files may begin with any word, even "solid".
pub(super) fn has_binary_size(bytes: &[u8]) -> bool {
    const SLACK: u64 = 256;
    bytes.split_first_chunk::<HEADER>().is_some_and(|([.., a, b, c, d], body)| {
        let size = u64::from(u32::from_le_bytes([*a, *b, *c, *d])) * RECORD as u64;
        (size..=size + SLACK.min(size)).contains(&(body.len() as u64))
    })
}

pub(super) fn read_binary(bytes: &[u8]) -> Result<Content, Fault> {
    let Some(([.., a, b, c, d], body)) = bytes.split_first_chunk::<HEADER>() else {
        return Err(Fault::content(format!(
            "the file is cut short: it has {} bytes, and a header needs {HEADER}",
            bytes.len()
        )));
    };
    let count = u32::from_le_bytes([*a, *b, *c, *d]) as usize;
    let (records, _) = body.as_chunks::<RECORD>();
    if count > records.len() {
        return Err(Fault::content(format!(
            "the file is cut short: its header promises {count} triangles, but it holds {}",
            records.len()
        )));
    }
    let mut coordinates = Vec::with_capacity(9 * count);
    let mut facets = Facets::default();
    for (i, record) in records[..count].iter().enumerate() {
        for &number in record[12..48].as_chunks().0 {
            coordinates.push(
                text::in_range(f32::from_le_bytes(number).into())
                    .map_err(|fault| fault.within("triangle", i))?,
            );
        }
        facets.push(3 * i..3 * i + 3);
    }
    let mut content = Content::new(3, coordinates, facets);
    content.skipped.note("records beyond the count in the header", records.len() - count);
    Ok(content)
}

pub(super) fn read_text(text: &str) -> Result<Content, Fault> {
    let mut coordinates = Vec::new();
    let mut facets = Facets::default();
    let mut names = Names::default();
    let mut first = 0;
    let mut is_open = true;
    let mut last_line = 0;
    for (line, statement) in (1..).zip(text.lines()) {
        let mut words = statement.split_ascii_whitespace();
        let is_crowded = LazyCell::new(|| statement.to_ascii_lowercase().contains("endloop"));
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            let count = coordinates.len() / 3;
            last_line = line;
            if is("vertex") {
                text::vertex(&mut words, 3, &mut coordinates).map_err(|fault| fault.on_line(line))?;
            } else if is("endloop") && count >= first + 3 {
                facets.push(std::mem::replace(&mut first, count)..count);
            } else if is("endloop") || (count > first && (is("facet") || is("endsolid"))) {
                return Err(Fault::content("a facet needs 3 vertices and then \"endloop\"").on_line(line));
            } else if is("solid") || is("endsolid") {
                is_open = is("solid");
                // The rest of the line is a name, unless the whole file is on this line.
                if !*is_crowded {
                    names.push(&Vec::from_iter(words.filter(|_| is_open)).join(" "), facets.len());
                    break;
                }
            }
        }
    }
    if is_open {
        return Err(Fault::content("the file is cut short: \"endsolid\" is missing").on_line(last_line));
    }
    Ok(Content { features: names.features(facets.len()), ..Content::new(3, coordinates, facets) })
}
