//! Colours that tell cells apart.

use std::f64::consts::TAU;

use crate::algebra::Use;
use crate::bulk::Lists;

/// Steps of this share of a turn spread any number of hues evenly.
const GOLDEN: f64 = 0.381_966_011_250_105;

/// How many hues a cell may choose from.
const CHOICES: usize = 5;

/// Hues that are this share of a turn apart are plainly different. The first is a blue.
const CLEARANCE: f64 = 0.1;
const FIRST_HUE: f64 = 0.68;

/// Pale enough for dark edges to show on, and mostly within sRGB at any hue.
const LIGHTNESSES: [f64; 3] = [0.78, 0.83, 0.73];
const CHROMA: f64 = 0.115;

/// The power that comes near the curve of sRGB.
const GAMMA: f64 = 2.2;

/// A colour for each cell. Each takes the next hue that is far from those of its earlier neighbours.
pub(super) fn distinct(cells: &Lists<Use>, users: &Lists<Use>) -> Vec<[u8; 3]> {
    let mut hues = Vec::<f64>::new();
    let mut next = 0;
    let hue = |step: usize| (FIRST_HUE + GOLDEN * step as f64).fract();
    for facets in cells.iter() {
        let neighbours =
            || facets.iter().flat_map(|facet| &users[facet.cell()]).filter_map(|cell| hues.get(cell.cell()));
        let clearance = |step: usize| {
            neighbours().map(|other| 0.5 - ((hue(step) - other).abs() - 0.5).abs()).fold(CLEARANCE, f64::min)
        };
        let step = (next..next + CHOICES)
            .rev()
            .max_by(|&a, &b| clearance(a).total_cmp(&clearance(b)))
            .unwrap_or(next);
        hues.push(hue(step));
        next = step + 1;
    }
    hues.iter()
        .zip(LIGHTNESSES.iter().cycle())
        .map(|(hue, lightness)| from_oklch(*lightness, CHROMA, TAU * hue))
        .collect()
}

/// From Ottosson's Oklab space, in which equal steps look equal, to sRGB.
fn from_oklch(lightness: f64, chroma: f64, hue: f64) -> [u8; 3] {
    let a = chroma * hue.cos();
    let b = chroma * hue.sin();
    let cones = [[0.396_338, 0.215_804], [-0.105_561, -0.063_854], [-0.089_484, -1.291_486]]
        .map(|[x, y]| (lightness + x * a + y * b).powi(3));
    let rows = [
        [4.076_742, -3.307_712, 0.230_970],
        [-1.268_438, 2.609_757, -0.341_319],
        [-0.004_196, -0.703_419, 1.707_615],
    ];
    rows.map(|row| {
        let linear = row.iter().zip(cones).map(|(weight, cone)| weight * cone).sum::<f64>().clamp(0.0, 1.0);
        (255.0 * linear.powf(1.0 / GAMMA)).round() as u8
    })
}
