//! NIfTI-1 and NIfTI-2 label volumes, in the world coordinates that their headers give.

use nalgebra::{Matrix3, Quaternion, UnitQuaternion, Vector3};

use super::raster::{Fastest, Raster, Sample, samples};
use crate::io::bytes::Order;
use crate::io::error::Fault;
use crate::io::read::content::Content;

/// A quaternion whose real part has a square under this is a half turn that was rounded to `f32`.
const LEFT_BY_ROUNDING: f64 = 1e-7;

/// Where one version keeps each field, and how wide its numbers are.
struct Layout {
    size: usize,
    magic: usize,
    datatype: usize,
    dim: usize,
    dim_width: usize,
    float_width: usize,
    pixdim: usize,
    vox_offset: usize,
    /// And `scl_inter` after it.
    scl_slope: usize,
    /// And `sform_code` after it. Then come the quaternion, its offset and the three rows of the sform.
    qform_code: usize,
    code_width: usize,
    xyzt_units: usize,
}

#[rustfmt::skip]
const LAYOUTS: [Layout; 2] = [
    Layout { size: 348, magic: 344, datatype: 70, dim: 40, dim_width: 2, float_width: 4,
             pixdim: 76, vox_offset: 108, scl_slope: 112, qform_code: 252, code_width: 2, xyzt_units: 123 },
    Layout { size: 540, magic: 4, datatype: 12, dim: 16, dim_width: 8, float_width: 8,
             pixdim: 104, vox_offset: 168, scl_slope: 176, qform_code: 344, code_width: 4, xyzt_units: 500 },
];

/// A header starts with its own size, which tells its version and its byte order.
fn layout(bytes: &[u8]) -> Option<(&'static Layout, Order)> {
    let mut choices = LAYOUTS.iter().flat_map(|layout| [(layout, Order::Little), (layout, Order::Big)]);
    choices
        .find(|(layout, order)| bytes.get(..4).is_some_and(|size| order.unsigned(size) == layout.size as u64))
}

pub(in crate::io::read) fn is_nifti(bytes: &[u8]) -> bool {
    layout(bytes).is_some()
}

pub(in crate::io::read) fn read(bytes: &[u8]) -> Result<Content, Fault> {
    let (at, order) = layout(bytes)
        .filter(|(at, _)| at.size <= bytes.len())
        .ok_or_else(|| Fault::content("the file is cut short in its header"))?;
    if !bytes[at.magic..].starts_with(b"n+") {
        return Err(Fault::content("it is a header without its image; convert the pair to one .nii file"));
    }
    let integer = |start: usize, width: usize, i: usize| order.signed(&bytes[start + i * width..][..width]);
    let float = |start: usize, i: usize| order.float(&bytes[start + i * at.float_width..][..at.float_width]);

    let dim = |i: usize| integer(at.dim, at.dim_width, i);
    if !(2..=7).contains(&dim(0)) {
        return Err(Fault::content(format!("an image needs from 2 to 7 axes, but it has {}", dim(0))));
    }
    let mut counts = Vec::from_iter((1..=dim(0) as usize).map(|axis| dim(axis).max(0) as usize));
    let volumes = counts.split_off(counts.len().min(3)).into_iter().fold(1, usize::saturating_mul);
    let (sample, width) = match integer(at.datatype, 2, 0) {
        2 => (Sample::Unsigned, 1),
        512 => (Sample::Unsigned, 2),
        768 => (Sample::Unsigned, 4),
        1280 => (Sample::Unsigned, 8),
        256 => (Sample::Signed, 1),
        4 => (Sample::Signed, 2),
        8 => (Sample::Signed, 4),
        1024 => (Sample::Signed, 8),
        16 => (Sample::Float, 4),
        64 => (Sample::Float, 8),
        other => {
            return Err(Fault::content(format!(
                "its datatype is {other}; labels must be integers, float32 or float64"
            )));
        }
    };
    let offset = if at.float_width == 4 {
        float(at.vox_offset, 0) as usize
    } else {
        integer(at.vox_offset, 8, 0) as usize
    };
    let data = bytes.get(offset.max(at.size + 4)..).unwrap_or_default();
    let scale = Some([0, 1].map(|i| Some(float(at.scl_slope, i)).filter(|x| x.is_finite()).unwrap_or(0.0)))
        .filter(|scale| scale[0].is_normal() && *scale != [1.0, 0.0]);
    let raster =
        Raster::new(&counts, Fastest::First, samples(&counts, data, (sample, width, order), scale)?)?;

    let form = |i: usize| float(at.qform_code + 2 * at.code_width, i);
    let sizes = Vector3::from_fn(|axis, _| {
        Some(float(at.pixdim, axis + 1).abs()).filter(|size| size.is_normal()).unwrap_or(1.0)
    });
    let (steps, centre) = if integer(at.qform_code, at.code_width, 1) > 0 {
        (Matrix3::from_fn(|row, column| form(6 + 4 * row + column)), [9, 13, 17].map(form))
    } else if integer(at.qform_code, at.code_width, 0) > 0 {
        let [b, c, d] = [0, 1, 2].map(form);
        let a = Some(1.0 - b * b - c * c - d * d)
            .filter(|&square| square > LEFT_BY_ROUNDING)
            .map_or(0.0, f64::sqrt);
        let turn = UnitQuaternion::new_normalize(Quaternion::new(a, b, c, d)).to_rotation_matrix();
        let hand = Vector3::new(1.0, 1.0, if float(at.pixdim, 0) < 0.0 { -1.0 } else { 1.0 });
        (turn * Matrix3::from_diagonal(&sizes.component_mul(&hand)), [3, 4, 5].map(form))
    } else {
        (Matrix3::from_diagonal(&sizes), [0.0; 3])
    };
    let mut content = Content::of_image(raster.placed(steps, centre)?);
    let unit = integer(at.xyzt_units, if at.float_width == 4 { 1 } else { 4 }, 0) & 7;
    content.world.millimetres =
        [None, Some(1000.0), Some(1.0), Some(0.001)].get(unit as usize).copied().flatten();
    content.skipped.note("volumes after the first", volumes.saturating_sub(1));
    Ok(content)
}
