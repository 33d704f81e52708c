//! XML, within limits.

use roxmltree::{Document, ParsingOptions};

use crate::io::error::Fault;

/// The most text that entities may stand for, in bytes.
const MAX_EXPANSION: usize = 1 << 28;

pub(in crate::io) fn parse(text: &str) -> Result<Document<'_>, Fault> {
    check_entities(text)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text.trim_start(), options)
        .map_err(|error| Fault::content(format!("it is not well-formed XML: {error}")))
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
