//! PNG label images. A label is a grey level, a place in the palette or a colour.

use png::{ColorType, Decoder, DecodingError, Limits};

use super::raster::{Fastest, Raster, pixel_count};
use crate::io::bytes::{Order, text};
use crate::io::error::Fault;
use crate::io::read::content::Content;

/// Deflate compresses by at most this.
const MAX_RATIO: usize = 1032;

impl From<DecodingError> for Fault {
    fn from(error: DecodingError) -> Self {
        Self::content(format!("the PNG image is damaged or cut short: {error}"))
    }
}

pub(in crate::io::read) fn read(bytes: &[u8]) -> Result<Content, Fault> {
    let mut decoder = Decoder::new_with_limits(std::io::Cursor::new(bytes), Limits { bytes: 1 << 30 });
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let header = decoder.read_header_info()?;
    let counts = [header.width as usize, header.height as usize];
    let count = pixel_count(&counts)?;
    if count / 8 * header.bits_per_pixel() / MAX_RATIO > bytes.len() {
        return Err(text::cannot_fit(format_args!("{count} pixels"), bytes.len()));
    }
    let mut reader = decoder.read_info()?;
    let mut image = vec![0; reader.output_buffer_size().ok_or(DecodingError::LimitsExceeded)?];
    let frame = reader.next_frame(&mut image)?;
    if [frame.width as usize, frame.height as usize] != counts {
        return Err(Fault::content("its first frame does not fill the image"));
    }

    let info = reader.info();
    let depth = frame.bit_depth as usize;
    let channels = frame.color_type.samples();
    let clear = info.trns.as_deref().unwrap_or_default();
    let colours = if channels < 3 { 1 } else { 3 };
    // The decoder shortens the samples of the clear colour to a byte each, unless they need two.
    let clear_colour = (!clear.is_empty()).then(|| {
        clear.chunks(depth.div_ceil(8)).fold(0, |all, sample| all << depth | Order::Big.unsigned(sample))
    });
    let label = |row: &[u8], x: usize| {
        let sample = |channel: usize| match (x * channels + channel) * depth {
            bit if depth < 8 => u64::from(row[bit / 8] >> (8 - depth - bit % 8)) & ((1 << depth) - 1),
            bit => Order::Big.unsigned(&row[bit / 8..][..depth / 8]),
        };
        let value = (0..colours).fold(0, |all, channel| all << depth | sample(channel));
        let is_clear = match frame.color_type {
            ColorType::Indexed => clear.get(value as usize) == Some(&0),
            ColorType::GrayscaleAlpha | ColorType::Rgba => sample(colours) == 0,
            ColorType::Grayscale | ColorType::Rgb => clear_colour == Some(value),
        };
        Ok((!is_clear).then_some(value as i64))
    };
    let labels = image
        .chunks(frame.line_size)
        .take(counts[1])
        .flat_map(|row| (0..counts[0]).map(move |x| label(row, x)));
    let mut raster = Raster::new(&counts, Fastest::First, labels)?;
    raster.keeps_background = raster.has_clear_pixels();
    raster.has_colours = colours == 3;
    let mut content = Content::of_image(raster).upside_down();
    content.skipped.note(
        "frames after the first",
        info.animation_control.map_or(0, |all| all.num_frames.saturating_sub(1) as usize),
    );
    Ok(content)
}
