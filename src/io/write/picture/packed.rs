//! The arrays of a page, in few bytes. `viewer/data.js` unpacks them.

use std::io::{Result, Write};

use base64::prelude::BASE64_STANDARD;
use base64::write::EncoderWriter;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde::Serialize;

/// Higher levels take several times as long, and save a few hundredths.
const LEVEL: u32 = 3;

/// The type of an array, where it starts, and its length.
#[derive(Serialize)]
pub(super) struct Packed {
    packed: (&'static str, usize, usize),
}

#[derive(Serialize)]
pub(super) struct PackedLists {
    starts: Packed,
    items: Packed,
}

/// An array is kept as the first bytes of all its numbers, then the second, and so on, as those are alike.
#[derive(Default)]
pub(super) struct Arrays(Vec<u8>);

impl Arrays {
    fn push<const N: usize>(&mut self, kind: &'static str, numbers: &[[u8; N]]) -> Packed {
        let packed = (kind, self.0.len(), numbers.len());
        (0..N).for_each(|byte| self.0.extend(numbers.iter().map(|number| number[byte])));
        Packed { packed }
    }

    /// As their differences. `usize::MAX` is -1.
    pub(super) fn integers(&mut self, numbers: impl IntoIterator<Item = usize>) -> Packed {
        let mut last = 0;
        let step = |number: usize| {
            (number as u32).wrapping_sub(std::mem::replace(&mut last, number as u32)).to_le_bytes()
        };
        self.push("i32", &Vec::from_iter(numbers.into_iter().map(step)))
    }

    pub(super) fn singles(&mut self, numbers: impl IntoIterator<Item = f64>) -> Packed {
        self.push("f32", &Vec::from_iter(numbers.into_iter().map(|x| (x as f32).to_le_bytes())))
    }

    pub(super) fn doubles(&mut self, numbers: impl IntoIterator<Item = f64>) -> Packed {
        self.push("f64", &Vec::from_iter(numbers.into_iter().map(f64::to_le_bytes)))
    }

    pub(super) fn lists(
        &mut self,
        lists: impl IntoIterator<Item = impl IntoIterator<Item = usize>>,
    ) -> PackedLists {
        let (mut starts, mut items) = (vec![0], Vec::new());
        for list in lists {
            items.extend(list);
            starts.push(items.len());
        }
        PackedLists { starts: self.integers(starts), items: self.integers(items) }
    }

    /// Deflated, in base 64.
    pub(super) fn write(&self, out: &mut dyn Write) -> Result<()> {
        let mut deflater =
            ZlibEncoder::new(EncoderWriter::new(out, &BASE64_STANDARD), Compression::new(LEVEL));
        deflater.write_all(&self.0)?;
        deflater.finish()?.finish().map(|_| ())
    }
}
