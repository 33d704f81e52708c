//! From the bytes of a file to plain text: compression, byte-order marks, code pages and line ends.

use std::borrow::Cow;
use std::io::{Read, Write};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::cursor::Order;
use crate::io::error::Fault;

/// The most that a compressed file may hold, in bytes.
const MAX_INFLATED: u64 = 1 << 31;

/// Up to this many times its size, or this many bytes, a file is inflated at once. Past both it is first measured.
const USUAL_RATIO: usize = 32;
const USUAL_SIZE: usize = 1 << 25;

/// A code page is guessed from so many bytes that are not ASCII. With fewer, the commonest is taken.
const EVIDENCE: usize = 8;
const SAMPLE: usize = 1 << 20;

/// The content of a gzip file; any other file as it is.
pub(in crate::io) fn inflate(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Fault> {
    if !bytes.starts_with(b"\x1F\x8B\x08") {
        return Ok(Cow::Borrowed(bytes));
    }
    // A member ends with its size, less any multiple of 2³².
    let stated = bytes.last_chunk().map_or(0, |&size| u64::from(u32::from_le_bytes(size)));
    let usual = (USUAL_SIZE.max(USUAL_RATIO * bytes.len()) as u64).min(MAX_INFLATED);
    let mut content = Vec::new();
    if members(bytes, usual, &mut content)? == usual {
        content = Vec::new();
        if stated >= MAX_INFLATED || members(bytes, MAX_INFLATED, &mut std::io::sink())? == MAX_INFLATED {
            return Err(Fault::content(format!("it inflates to the limit of {} GiB", MAX_INFLATED >> 30)));
        }
        members(bytes, MAX_INFLATED, &mut content)?;
    }
    Ok(Cow::Owned(content))
}

/// Inflates up to so many bytes, and counts them. Members follow each other, and zeros may follow the last.
fn members(mut bytes: &[u8], most: u64, out: &mut dyn Write) -> Result<u64, Fault> {
    let mut total = 0;
    let mut buffer = vec![0; 1 << 18];
    while total < most && bytes.iter().any(|&byte| byte != 0) {
        let mut member = flate2::bufread::GzDecoder::new(&mut bytes).take(most - total);
        let damaged = |error| Fault::content(format!("its gzip compression is damaged: {error}"));
        while let count @ 1.. = member.read(&mut buffer).map_err(damaged)? {
            out.write_all(&buffer[..count])?;
            total += count as u64;
        }
    }
    Ok(total)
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
    /// The code page that had to be assumed, if any.
    pub(in crate::io) guess: Option<&'static Encoding>,
}

/// Bytes that are not UTF-8 are in the encoding that XML or DXF declares, or else in the likeliest.
pub(in crate::io) fn decode(bytes: &[u8]) -> Decoded<'_> {
    decode_as(bytes, None)
}

/// The ways to read some bytes, the likeliest first. In the others, half of a character may look like ASCII.
pub(in crate::io) fn decodings(bytes: &[u8]) -> impl Iterator<Item = Decoded<'_>> {
    let first = decode(bytes);
    let guess = first.guess;
    let fits = move |other: &&'static Encoding| {
        guess.is_some_and(|guess| guess != *other)
            && other.decode_without_bom_handling_and_without_replacement(bytes).is_some()
    };
    [first]
        .into_iter()
        .chain([SHIFT_JIS, GBK, BIG5].into_iter().filter(fits).map(|other| decode_as(bytes, Some(other))))
}

/// What a message calls a code page.
pub(in crate::io) fn code_page(encoding: &'static Encoding) -> String {
    encoding.name().replace("windows", "Windows")
}

fn likeliest(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[Encoding::ascii_valid_up_to(bytes).saturating_sub(EVIDENCE)..];
    let sample = &sample[..sample.len().min(SAMPLE)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    let has_evidence = sample.iter().filter(|byte| !byte.is_ascii()).count() >= EVIDENCE;
    if has_evidence { detector.guess(None, Utf8Detection::Deny) } else { WINDOWS_1252 }
}

fn decode_as<'a>(bytes: &'a [u8], given: Option<&'static Encoding>) -> Decoded<'a> {
    // Old programs pad a file with zeros or with an end-of-file character.
    let bytes = &bytes[..bytes.iter().rposition(|byte| ![0, 0x1A].contains(byte)).map_or(0, |last| last + 1)];
    let stated = (!bytes.is_ascii()).then(|| code_page_of_dxf(bytes)?.decode(bytes)).flatten();
    let (mut text, guess) =
        match (stated.map_or_else(|| str::from_utf8(bytes).map(Cow::Borrowed), Ok), declared(bytes)) {
            (Ok(text), _) => (text, None),
            (_, Some(declared)) => (declared.decode_without_bom_handling(bytes).0, None),
            (_, None) => {
                let guess = given.unwrap_or_else(|| likeliest(bytes));
                (guess.decode_without_bom_handling(bytes).0, Some(guess))
            }
        };
    if text.contains('\r') && text.split('\r').skip(1).any(|rest| !rest.starts_with('\n')) {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    // Joined files have byte-order marks inside, and a sequence of JSON texts has record separators.
    if (!text.is_ascii() && text.contains('\u{FEFF}')) || text.starts_with('\u{1E}') {
        text = text.replace(['\u{FEFF}', '\u{1E}'], "").into();
    }
    Decoded { text, guess }
}

fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8)
}

/// The code page that the header of a DXF file states.
#[derive(Clone, Copy)]
pub(in crate::io) struct StatedPage {
    encoding: &'static Encoding,
    /// From 2007 on, a file is in UTF-8 whatever it states.
    is_binding: bool,
}

/// Whether the file is text or binary.
pub(in crate::io) fn code_page_of_dxf(bytes: &[u8]) -> Option<StatedPage> {
    const HEADER: usize = 1 << 16;
    let value = |name: &str| {
        let words = bytes[..bytes.len().min(HEADER)]
            .split(|byte| !byte.is_ascii_graphic())
            .filter(|word| word.len() > 1);
        let mut words = words.skip_while(|word| !word.eq_ignore_ascii_case(name.as_bytes()));
        Some(str::from_utf8(words.nth(1)?).ok()?.to_ascii_lowercase())
    };
    let name = value("$DWGCODEPAGE")?;
    let label = match name.trim_start_matches("ansi").trim_start_matches("dos").trim_start_matches('_') {
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "949" | "ksc5601" => "euc-kr".to_owned(),
        "950" => "big5".to_owned(),
        "866" => "ibm866".to_owned(),
        number if number.parse::<u16>().is_ok() => format!("windows-{number}"),
        other => other.replace('_', "-"),
    };
    let encoding =
        Encoding::for_label_no_replacement(label.as_bytes()).filter(|it| it.is_ascii_compatible())?;
    Some(StatedPage {
        encoding,
        is_binding: value("$ACADVER").is_none_or(|version| version.as_str() < "ac1021"),
    })
}

impl StatedPage {
    /// Unless the bytes do not fit it, or are plainly UTF-8, which some programs write whatever they state. A few
    /// letters of a page with two bytes to each may be UTF-8 by chance.
    pub(in crate::io) fn decode(self, bytes: &[u8]) -> Option<Cow<'_, str>> {
        let is_plain = |text: &str| {
            !self.is_binding || self.encoding.is_single_byte() || text.chars().any(|c| c.len_utf8() > 2)
        };
        let is_utf8 = str::from_utf8(bytes).is_ok_and(is_plain);
        (!is_utf8).then(|| self.encoding.decode_without_bom_handling_and_without_replacement(bytes)).flatten()
    }
}
