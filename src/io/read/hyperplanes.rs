//! Whole hyperplanes, in JSON.

use dashu_ratio::RBig;
use serde_json::Value;

use super::content::{Body, Content};
use crate::io::error::Fault;

pub(super) fn read(
    rows: &[Vec<Value>],
    dimension: Option<usize>,
    frame: Option<&Value>,
) -> Result<Content, Fault> {
    let dimension = match dimension.or(rows.first().map(|row| row.len().saturating_sub(1))) {
        Some(dimension @ 2..) => dimension,
        Some(_) => {
            return Err(Fault::content("it needs a normal of 2 numbers or more, and an offset")
                .within("hyperplane", 0));
        }
        None => return Err(Fault::content("it has no hyperplanes, and no \"dimension\"")),
    };
    let is_framed = frame
        .map_or(Some(false), Value::as_bool)
        .ok_or_else(|| Fault::content("\"frame\" must be true or false"))?;
    let rows = rows.iter().map(|row| row.iter().map(number).collect()).collect();
    Ok(Content::of(dimension, Vec::new(), Body::Hyperplanes(rows, is_framed)))
}

/// A whole number of up to 64 bits is exact, and any other is its nearest `f64`. A text is a fraction, such as `"-2/3"`.
fn number(value: &Value) -> Option<RBig> {
    match value {
        Value::Number(number) => {
            number.as_i128().map(RBig::from).or_else(|| number.as_f64()?.try_into().ok())
        }
        Value::String(text) => {
            let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
            let [top, bottom] = [top, bottom].map(|digits| digits.trim().parse::<dashu_int::IBig>().ok());
            Some(RBig::from_parts_signed(top?, bottom.filter(|bottom| !bottom.is_zero())?))
        }
        _ => None,
    }
}
