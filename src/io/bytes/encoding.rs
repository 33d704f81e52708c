//! From the bytes of a file to plain text: compression, byte-order marks, code pages and line ends.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::cursor::Order;
use crate::io::error::Fault;

/// The most that a compressed file may hold, in bytes.
const MAX_INFLATED: u64 = 1 << 31;

/// The content of a gzip file; any other file as it is.
pub(in crate::io) fn inflate(mut bytes: &[u8]) -> Result<Cow<'_, [u8]>, Fault> {
    const MARK: &[u8] = b"\x1F\x8B\x08";
    if !bytes.starts_with(MARK) {
        return Ok(Cow::Borrowed(bytes));
    }
    // Members follow each other, and zeros may follow the last.
    let mut content = Vec::new();
    while bytes.iter().any(|&byte| byte != 0) {
        let read = flate2::bufread::GzDecoder::new(&mut bytes)
            .take(MAX_INFLATED - content.len() as u64)
            .read_to_end(&mut content);
        read.map_err(|error| Fault::content(format!("its gzip compression is damaged: {error}")))?;
        if content.len() as u64 == MAX_INFLATED {
            return Err(Fault::content(format!("it inflates to the limit of {} GiB", MAX_INFLATED >> 30)));
        }
    }
    Ok(Cow::Owned(content))
}

/// UTF-16 and UTF-32 as UTF-8, and any other file as it is; both without a byte-order mark.
pub(in crate::io) fn narrow(bytes: &[u8]) -> Cow<'_, [u8]> {
    // Without a mark, they are known by starting with a few characters of ASCII.
    let is = |width: usize, order: Order| {
        let mut units = bytes.chunks_exact(width).map(|unit| order.unsigned(unit));
        let is_plain = |unit: u64| (9..=13).contains(&unit) || (32..127).contains(&unit);
        units.clone().next() == Some(0xFEFF) || (units.len() >= 4 && units.by_ref().take(2).all(is_plain))
    };
    let orders = [(Order::Little, UTF_16LE), (Order::Big, UTF_16BE)];
    let text = if let Some((order, _)) = orders.iter().find(|(order, _)| is(4, *order)) {
        let units = bytes.chunks_exact(4).map(|unit| char::from_u32(order.unsigned(unit) as u32));
        units.map(|unit| unit.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    } else if let Some((_, encoding)) = orders.iter().find(|(order, _)| is(2, *order)) {
        encoding.decode_without_bom_handling(bytes).0.into_owned()
    } else {
        return Cow::Borrowed(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes));
    };
    Cow::Owned(text.trim_start_matches('\u{FEFF}').into())
}

pub(in crate::io) struct Decoded<'a> {
    /// Each line ends in a line feed, perhaps after a carriage return.
    pub(in crate::io) text: Cow<'a, str>,
    /// Whether its code page had to be assumed.
    pub(in crate::io) is_guessed: bool,
}

/// Bytes that are not UTF-8 are in the encoding that XML declares, or else in Windows-1252.
pub(in crate::io) fn decode(bytes: &[u8]) -> Decoded<'_> {
    // Old programs pad a file with zeros or with an end-of-file character.
    let bytes = &bytes[..bytes.iter().rposition(|byte| ![0, 0x1A].contains(byte)).map_or(0, |last| last + 1)];
    let (mut text, is_guessed) = match (str::from_utf8(bytes), declared(bytes)) {
        (Ok(text), _) => (Cow::Borrowed(text), false),
        (_, declared) => {
            (declared.unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes).0, declared.is_none())
        }
    };
    if text.contains('\r') && text.split('\r').skip(1).any(|rest| !rest.starts_with('\n')) {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    // Joined files have byte-order marks inside, and a sequence of JSON texts has record separators.
    if (!text.is_ascii() && text.contains('\u{FEFF}')) || text.starts_with('\u{1E}') {
        text = text.replace(['\u{FEFF}', '\u{1E}'], "").into();
    }
    Decoded { text, is_guessed }
}

fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8)
}
