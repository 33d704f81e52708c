//! The arrays of a glTF file.

use serde::Deserialize;

use crate::io::bytes::Order;
use crate::io::error::Fault;

/// Gives the number that some bytes start with.
type Decoder = fn(&[u8]) -> f64;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct BufferView {
    pub(super) buffer: usize,
    byte_offset: usize,
    byte_length: usize,
    byte_stride: usize,
}

/// It serves for the indices and the values of a sparse one too.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Accessor {
    buffer_view: Option<usize>,
    byte_offset: usize,
    component_type: u32,
    normalized: bool,
    pub(super) count: usize,
    #[serde(rename = "type")]
    kind: String,
    sparse: Option<Box<Sparse>>,
}

#[derive(Deserialize)]
struct Sparse {
    count: usize,
    indices: Accessor,
    values: Accessor,
}

/// Gives a view, and the buffer that it is of.
pub(super) type Views<'a, 'b> = dyn Fn(usize) -> Result<(&'a BufferView, &'a [u8]), Fault> + 'b;

impl Accessor {
    /// Its numbers, end to end. Each element must have so many.
    pub(super) fn numbers(&self, width: usize, views: &Views<'_, '_>) -> Result<Vec<f64>, Fault> {
        let kind = if width == 1 { "SCALAR".to_owned() } else { format!("VEC{width}") };
        if self.kind != kind {
            return Err(Fault::content(format!("it must be of type {kind} here")));
        }
        let mut numbers = self.stored(self, self.count, width, views)?;
        if let Some(Sparse { count, indices, values }) = self.sparse.as_deref() {
            let count = self.count.min(*count);
            let values = values.stored(self, count, width, views)?;
            for (index, value) in
                indices.stored(indices, count, 1, views)?.into_iter().zip(values.chunks(width))
            {
                let slot = numbers.chunks_mut(width).nth(index as usize);
                slot.ok_or_else(|| Fault::content("a sparse index is past the end"))?.copy_from_slice(value);
            }
        }
        Ok(numbers)
    }

    /// So many elements from where it starts, of the type that another has.
    fn stored(
        &self,
        like: &Self,
        count: usize,
        width: usize,
        views: &Views<'_, '_>,
    ) -> Result<Vec<f64>, Fault> {
        let Some(view) = self.buffer_view else { return Ok(vec![0.0; count * width]) };
        let (view, buffer) = views(view)?;
        let (size, number, greatest): (usize, Decoder, f64) = match like.component_type {
            5120 => (1, |bytes| Order::Little.signed(bytes) as f64, 127.0),
            5121 => (1, |bytes| Order::Little.unsigned(bytes) as f64, 255.0),
            5122 => (2, |bytes| Order::Little.signed(bytes) as f64, 32767.0),
            5123 => (2, |bytes| Order::Little.unsigned(bytes) as f64, 65535.0),
            5125 => (4, |bytes| Order::Little.unsigned(bytes) as f64, 1.0),
            5126 => (4, |bytes| Order::Little.float(bytes), 1.0),
            other => return Err(Fault::content(format!("{other} is no type of component"))),
        };
        let bytes =
            buffer.get(view.byte_offset..).and_then(|rest| rest.get(self.byte_offset..view.byte_length));
        let elements = bytes.unwrap_or_default().chunks(view.byte_stride.max(width * size)).take(count);
        let numbers = elements
            .filter_map(|element| element.get(..width * size))
            .flat_map(|element| element.chunks(size))
            .map(number);
        let numbers =
            Vec::from_iter(numbers.map(|x| if like.normalized { (x / greatest).max(-1.0) } else { x }));
        if numbers.len() == count * width {
            Ok(numbers)
        } else {
            Err(Fault::content("it reaches past the end of its buffer"))
        }
    }
}
