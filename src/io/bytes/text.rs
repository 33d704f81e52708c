//! Words and numbers in text files.

use crate::exact::MAX_COORDINATE;
use crate::io::error::Fault;
use crate::model::is_in_range;

/// A message shows so much of a word, to stay on one line.
const QUOTED_CHARACTERS: usize = 40;

/// The lines that hold more than a `#` comment, without it, and their numbers from 1.
pub(in crate::io) fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let bare = text.lines().map(|line| line.split_once('#').map_or(line, |(before, _)| before).trim_ascii());
    (1..).zip(bare).filter(|(_, line)| !line.is_empty())
}

/// A word for a message: quoted, cut short, and with no control characters.
pub(in crate::io) fn quote(word: &str) -> String {
    let start: String = word.chars().take(QUOTED_CHARACTERS).collect();
    format!("{start:?}{}", if start.len() < word.len() { "..." } else { "" })
}

/// A coordinate that has been read as a number.
pub(in crate::io) fn in_range(value: f64) -> Result<f64, Fault> {
    if is_in_range(value) {
        return Ok(value);
    }
    Err(Fault::content(match value.is_nan() {
        true => "a coordinate is not a number".to_owned(),
        false => format!("the coordinate {value:e} is larger than the limit of {MAX_COORDINATE:e}"),
    }))
}

/// A word as a number. Where white space parts the words, a comma can only be a decimal comma. Fortran
/// writes an exponent after a `D`.
#[inline]
pub(in crate::io) fn number(word: &str) -> Result<f64, Fault> {
    word.parse()
        .or_else(|_| word.replace(',', ".").replace(['D', 'd'], "e").parse())
        .map_err(|_| Fault::content(format!("{} is not a number", quote(word))))
}

/// Whether a text starts with some ASCII, in either case.
pub(in crate::io) fn begins(text: impl AsRef<[u8]>, start: &str) -> bool {
    text.as_ref().get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start.as_bytes()))
}

/// The fault of a count that a file is too short for.
pub(in crate::io) fn cannot_fit(what: impl std::fmt::Display, bytes: usize) -> Fault {
    Fault::content(format!("the file is cut short: {what} cannot fit in {bytes} bytes"))
}

/// Appends the next `count` words as coordinates.
pub(in crate::io) fn vertex<'a>(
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
pub(in crate::io) fn whole<'a>(
    words: &mut impl Iterator<Item = &'a str>,
    what: &str,
) -> Result<usize, Fault> {
    let word = words.next().ok_or_else(|| Fault::content(format!("{what} is missing")))?;
    let as_a_float = || word.parse().ok().and_then(exactly_whole);
    word.parse()
        .ok()
        .or_else(as_a_float)
        .ok_or_else(|| Fault::content(format!("{what} must be a whole number, but is {}", quote(word))))
}

/// An index or a count that was written as a float.
pub(in crate::io) fn exactly_whole(value: f64) -> Option<usize> {
    (value.fract() == 0.0 && (0.0..1e15).contains(&value)).then_some(value as usize)
}

/// The fault of an index, as the file wrote it, that names none of `count` vertices.
pub(in crate::io) fn no_such_vertex(index: impl std::fmt::Display, count: usize) -> Fault {
    Fault::content(format!("there is no vertex {index}, as there are only {count}"))
}
