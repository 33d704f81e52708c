//! The groups of a DXF file, as text or binary, and the records that they make.

use std::borrow::Cow;

use nalgebra::Point3;

use crate::io::bytes::{Cursor, Order, code_page_of_dxf, decode, text};
use crate::io::error::Fault;

pub(in crate::io::read) const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1A\0";

pub(super) enum Datum<'a> {
    Text(Cow<'a, str>),
    Number(f64),
}

/// A code and its value.
pub(super) type Pair<'a> = (i64, Datum<'a>);

/// The groups from one of code 0, which has its kind, up to the next.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub(super) pairs: &'a [Pair<'a>],
    /// How many come before it in the file.
    pub(super) place: usize,
}

/// How many bytes the number of a code has in binary, and whether it is a float. Text has none.
fn width(code: i64) -> Option<(usize, bool)> {
    match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Some((8, true)),
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => Some((2, false)),
        90..=99 | 420..=429 | 440..=459 | 1071 => Some((4, false)),
        160..=169 => Some((8, false)),
        290..=299 => Some((1, false)),
        _ => None,
    }
}

pub(super) fn of_text(text: &str) -> Result<Vec<Pair<'_>>, Fault> {
    let mut lines = (1..).zip(text.lines()).skip_while(|(_, line)| line.trim().is_empty());
    let mut pairs = Vec::new();
    while let Some((line, code)) = lines.next().filter(|(_, code)| !code.trim().is_empty()) {
        let fault = |message: String| Fault::content(message).on_line(line);
        let code = code
            .trim()
            .parse()
            .map_err(|_| fault(format!("{} is not the code of a group", text::quote(code))))?;
        let value = lines.next().ok_or_else(|| fault("the file is cut short".to_owned()))?.1.trim();
        pairs.push((code, Datum::Text(value.into())));
        if code == 0 && value.eq_ignore_ascii_case("EOF") {
            break;
        }
    }
    Ok(pairs)
}

pub(super) fn of_binary(bytes: &[u8]) -> Result<Vec<Pair<'_>>, Fault> {
    let body = &bytes[BINARY_MARK.len()..];
    // Before release 14 a code has one byte, unless that is 255. The first is 0, or that of a comment.
    let is_old = body.get(1).is_some_and(|&byte| byte != 0 && byte != 3);
    let stated = code_page_of_dxf(body);
    let mut file = Cursor::new(body, Order::Little);
    let mut pairs = Vec::new();
    while !file.rest().is_empty() && !matches!(pairs.last(), Some((0, Datum::Text(kind))) if kind == "EOF") {
        let short = if is_old { i64::from(file.take(1)?[0]) } else { 255 };
        let code = if short == 255 { file.signed(2)? } else { short };
        let value = match width(code) {
            Some((width, true)) => Datum::Number(file.float(width)?),
            Some((width, false)) => Datum::Number(file.signed(width)? as f64),
            None if matches!(code, 310..=319 | 1004) => {
                let length = file.take(1)?[0];
                file.take(length.into()).map(|_| Datum::Number(0.0))?
            }
            None => {
                let length = file.rest().iter().position(|&byte| byte == 0).unwrap_or(file.rest().len());
                let bytes = &file.take(length + 1)?[..length];
                Datum::Text(stated.and_then(|page| page.decode(bytes)).unwrap_or_else(|| decode(bytes).text))
            }
        };
        pairs.push((code, value));
    }
    Ok(pairs)
}

pub(super) fn records<'a>(pairs: &'a [Pair<'a>]) -> Vec<Record<'a>> {
    let record = |place: &mut usize, pairs: &'a [Pair<'a>]| {
        Some(Record { pairs, place: std::mem::replace(place, *place + pairs.len()) })
    };
    pairs.chunk_by(|_, next| next.0 != 0).scan(0, record).filter(|record| record.pairs[0].0 == 0).collect()
}

impl Datum<'_> {
    pub(super) fn number(&self) -> Result<f64, Fault> {
        match self {
            Self::Text(word) => text::number(word),
            Self::Number(number) => Ok(*number),
        }
    }
}

impl<'a> Record<'a> {
    pub(super) fn kind(&self) -> String {
        self.text(0).to_ascii_uppercase()
    }

    pub(super) fn text(&self, code: i64) -> &'a str {
        match self.pairs.iter().find(|pair| pair.0 == code) {
            Some((_, Datum::Text(text))) => text,
            _ => "",
        }
    }

    pub(super) fn numbers(&self, code: i64) -> impl Iterator<Item = Result<f64, Fault>> + use<'a> {
        self.pairs.iter().filter(move |pair| pair.0 == code).map(|pair| pair.1.number())
    }

    pub(super) fn number(&self, code: i64, usual: f64) -> Result<f64, Fault> {
        self.numbers(code).next().unwrap_or(Ok(usual))
    }

    /// How far a number may be from what was meant, by the decimals that it was printed with. A whole one is exact.
    pub(super) fn slack(&self, code: i64) -> f64 {
        let decimals = |word: &str| {
            word.split_once(['.', ',']).filter(|_| !word.contains(['e', 'E'])).map(|(_, rest)| rest.len())
        };
        let found = self
            .pairs
            .iter()
            .find(|pair| pair.0 == code)
            .filter(|pair| pair.1.number().is_ok_and(|x| x.fract() != 0.0));
        match found.and_then(|pair| match &pair.1 {
            Datum::Text(word) => decimals(word),
            Datum::Number(x) => decimals(&x.to_string()),
        }) {
            None => 0.0,
            Some(1) => 0.05,
            // The rest may have been cut off, and not rounded.
            Some(decimals) => 1.001 * 0.1f64.powi(decimals.min(99) as i32),
        }
    }

    /// Whether one of some bits is set in its flags.
    pub(super) fn has(&self, bits: i64) -> Result<bool, Fault> {
        Ok(self.number(70, 0.0)? as i64 & bits != 0)
    }

    /// The one whose `x` has this code.
    pub(super) fn point(&self, code: i64) -> Result<Point3<f64>, Fault> {
        Ok(Point3::new(self.number(code, 0.0)?, self.number(code + 10, 0.0)?, self.number(code + 20, 0.0)?))
    }

    /// Itself from each group of a code up to the next.
    pub(super) fn runs(&self, code: i64) -> impl Iterator<Item = Self> + use<'a> {
        let place = self.place;
        self.pairs
            .chunk_by(move |_, next| next.0 != code)
            .filter(move |pairs| pairs[0].0 == code)
            .map(move |pairs| Self { pairs, place })
    }
}
