//! NumPy arrays of labels. Two axes are the rows and columns of an image; more are `x`, `y`, `z` in order.

use super::raster::{Fastest, Raster, Sample, samples};
use crate::io::bytes::{Cursor, Order, text};
use crate::io::error::Fault;
use crate::io::read::content::Content;

pub(in crate::io::read) fn read(bytes: &[u8]) -> Result<Content, Fault> {
    let mut file = Cursor::new(bytes, Order::Little);
    let version = file.take(8)?[6];
    let length = Order::Little.unsigned(file.take(if version == 1 { 2 } else { 4 })?);
    // A Python dictionary, such as {'descr': '<i4', 'fortran_order': False, 'shape': (2, 3), }.
    let header = String::from_utf8_lossy(file.take(length as usize)?).replace('"', "'").replace(' ', "");
    let entry = |key: &str| {
        let (_, value) = header
            .split_once(&format!("'{key}':"))
            .ok_or_else(|| Fault::content(format!("its header lacks '{key}'")))?;
        Ok::<_, Fault>(value)
    };

    let kind = entry("descr")?.split(',').next().unwrap_or_default().trim_matches(['\'', '}', '\n']);
    let order = if kind.starts_with('>') { Order::Big } else { Order::Little };
    let (sample, width) = match kind.trim_start_matches(['<', '>', '|', '=']).as_bytes() {
        [b'b' | b'u', width @ (b'1' | b'2' | b'4' | b'8')] => (Sample::Unsigned, width),
        [b'i', width @ (b'1' | b'2' | b'4' | b'8')] => (Sample::Signed, width),
        [b'f', width @ (b'4' | b'8')] => (Sample::Float, width),
        _ => {
            return Err(Fault::content(format!(
                "its type is {}; labels must be integers, booleans, float32 or float64",
                text::quote(kind)
            )));
        }
    };
    let sizes = entry("shape")?.trim_start_matches('(').split(')').next().unwrap_or_default().split(',');
    let sizes = sizes
        .filter(|size| !size.is_empty())
        .map(|size| text::whole(&mut [size.trim_end_matches('L')].into_iter(), "a size"));
    let mut counts = sizes.collect::<Result<Vec<_>, _>>()?;
    if !(2..=8).contains(&counts.len()) {
        return Err(Fault::content(format!("an image needs from 2 to 8 axes, but it has {}", counts.len())));
    }
    let is_image = counts.len() == 2;
    if is_image {
        counts.reverse();
    }
    let labels = samples(&counts, file.rest(), (sample, usize::from(width - b'0'), order), None)?;
    let fastest =
        if entry("fortran_order")?.starts_with("True") == is_image { Fastest::Last } else { Fastest::First };
    let content = Content::of_image(Raster::new(&counts, fastest, labels)?);
    Ok(if is_image { content.upside_down() } else { content })
}
