//! Words and numbers in text files.

use super::error::Fault;
use crate::exact::MAX_COORDINATE;
use crate::model::is_in_range;

/// The lines that hold more than a `#` comment, without it, and their numbers from 1.
pub(super) fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let bare = text.lines().map(|line| line.split_once('#').map_or(line, |(before, _)| before).trim_ascii());
    (1..).zip(bare).filter(|(_, line)| !line.is_empty())
}

/// A word for a message: quoted, cut short, and with no control characters.
pub(super) fn quote(word: &str) -> String {
    let start: String = word.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < word.len() { "..." } else { "" })
}

/// A coordinate that has been read as a number.
pub(super) fn in_range(value: f64) -> Result<f64, Fault> {
    if is_in_range(value) {
        return Ok(value);
    }
    Err(Fault::content(match value.is_nan() {
        true => "a coordinate is not a number".to_owned(),
        false => format!("the coordinate {value:e} is larger than the limit of {MAX_COORDINATE:e}"),
    }))
}

/// A word as a number. Where white space parts the words, a comma can only be a decimal comma.
#[inline]
pub(super) fn number(word: &str) -> Result<f64, Fault> {
    word.parse()
        .or_else(|_| word.replace(',', ".").parse())
        .map_err(|_| Fault::content(format!("{} is not a number", quote(word))))
}

/// Whether a text starts with some ASCII, in either case.
pub(super) fn begins(text: impl AsRef<[u8]>, start: &str) -> bool {
    text.as_ref().get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start.as_bytes()))
}

/// The fault of a count that a file is too short for.
pub(super) fn cannot_fit(what: impl std::fmt::Display, bytes: usize) -> Fault {
    Fault::content(format!("the file is cut short: {what} cannot fit in {bytes} bytes"))
}

/// Appends the next `count` words as coordinates.
pub(super) fn vertex<'a>(
    words: &mut impl Iterator<Item = &'a str>,
    count: usize,
    coordinates: &mut Vec<f64>,
) -> Result<(), Fault> {
    for found in 0..count {
        let word = words
            .next()
            .ok_or_else(|| Fault::content(format!("a vertex needs {count} coordinates, but has {found}")))?;
        coordinates.push(in_range(number(word)?)?);
    }
    Ok(())
}

/// The next word as a whole number. `what` names it in a message.
pub(super) fn whole<'a>(words: &mut impl Iterator<Item = &'a str>, what: &str) -> Result<usize, Fault> {
    let word = words.next().ok_or_else(|| Fault::content(format!("{what} is missing")))?;
    word.parse().map_err(|_| Fault::content(format!("{what} must be a whole number, but is {}", quote(word))))
}

/// The fault of an index, as the file wrote it, that names none of `count` vertices.
pub(super) fn no_such_vertex(index: impl std::fmt::Display, count: usize) -> Fault {
    Fault::content(format!("there is no vertex {index}, as there are only {count}"))
}

/// Text for XML or HTML, in an element or in double quotes. What XML forbids becomes a space.
pub(super) fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '&' | '<' | '>' | '"' => format!("&#{};", u32::from(c)),
        _ if c.is_control() || ['\u{FFFE}', '\u{FFFF}'].contains(&c) => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect()
}
