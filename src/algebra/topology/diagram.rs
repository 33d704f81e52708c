//! A persistence diagram as a picture.

use std::collections::BTreeSet;

/// The side of the square of the points, and the room round it, in pixels.
const SIDE: f64 = 400.0;
const LEFT: f64 = 90.0;
const TOP: f64 = 40.0;

/// How far outside the square an infinite value is drawn.
const BEYOND: f64 = 20.0;

/// Okabe and Ito's, which people with any colour vision tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

/// Given the birth and the death of each bar of each degree. Points that fall on one pixel are drawn once.
pub(super) fn diagram(bars: &[Vec<[f64; 2]>]) -> String {
    // Halves, so that no difference overflows.
    let finite = bars.iter().flatten().flatten().filter(|x| x.is_finite()).map(|x| 0.5 * x);
    let [low, high] = match [finite.clone().reduce(f64::min), finite.reduce(f64::max)] {
        [Some(low), Some(high)] if low < high => [low, high],
        [only, _] => {
            [-0.5, 0.5].map(|side| only.unwrap_or(0.0) + side * only.map_or(1.0, |x| x.abs().max(1.0)))
        }
    };
    let along =
        |x: f64| (SIDE * (0.04 + 0.92 * ((0.5 * x - low) / (high - low)))).clamp(-BEYOND, SIDE + BEYOND);
    let (right, bottom, never) = (LEFT + SIDE, TOP + SIDE, TOP - BEYOND);
    let text = |x: f64, y: f64, anchor: &str, words: &str| {
        format!("<text x=\"{x:.0}\" y=\"{y:.0}\" text-anchor=\"{anchor}\" dy=\".35em\">{words}</text>\n")
    };
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"520\" height=\"500\" viewBox=\"0 0 520 500\" \
         font-family=\"sans-serif\" font-size=\"13\">\n<title>Persistence diagram</title>\n\
         <rect width=\"520\" height=\"500\" fill=\"#fff\"/>\n\
         <path d=\"M{LEFT} {bottom}L{right} {TOP}V{bottom}Z\" fill=\"#eee\"/>\n\
         <path d=\"M{LEFT} {never}V{bottom}H{right}\" fill=\"none\" stroke=\"#444\"/>\n\
         <path d=\"M{LEFT} {never}H{right}\" stroke=\"#888\" stroke-dasharray=\"4\"/>\n\
         <text transform=\"translate(14 {}) rotate(-90)\" text-anchor=\"middle\">death</text>\n",
        TOP + 0.5 * SIDE
    );
    svg +=
        &(text(LEFT - 8.0, never, "end", "∞") + &text(LEFT + 0.5 * SIDE, bottom + 42.0, "middle", "birth"));
    for (value, label) in ticks(low, high) {
        let (x, y) = (LEFT + along(value), bottom - along(value));
        svg += &format!("<path d=\"M{x:.1} {bottom}v5M{LEFT} {y:.1}h-5\" stroke=\"#444\"/>\n");
        svg += &(text(x, bottom + 16.0, "middle", &label) + &text(LEFT - 8.0, y, "end", &label));
    }
    let shown = Vec::from_iter(bars.iter().enumerate().filter(|(_, bars)| !bars.is_empty()));
    for (line, &(p, bars)) in shown.iter().enumerate() {
        let pixel = |[birth, death]: &[f64; 2]| {
            [LEFT + along(*birth), bottom - along(*death)].map(|x| x.round() as i32)
        };
        svg += &format!("<g fill=\"{}\">\n", COLOURS[p % COLOURS.len()]);
        let count = format!("● degree {p}: {} bar{}", bars.len(), if bars.len() == 1 { "" } else { "s" });
        svg += &text(right - 170.0, bottom - 18.0 * (shown.len() - line) as f64, "start", &count);
        for [x, y] in BTreeSet::from_iter(bars.iter().map(pixel)) {
            svg += &format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"3.5\" opacity=\".7\"/>\n");
        }
        svg += "</g>\n";
    }
    svg + "</svg>\n"
}

/// A few round values from twice `low` to twice `high`, with their labels.
fn ticks(low: f64, high: f64) -> impl Iterator<Item = (f64, String)> {
    let least = (high - low) / 3.0;
    let exponent = least.log10().floor();
    let digit =
        [1.0, 2.0, 5.0].into_iter().find(|digit| digit * 10f64.powf(exponent) >= least).unwrap_or(10.0);
    let first = (2.0 * (low / (digit * 10f64.powf(exponent)))).ceil();
    // Through decimal text, so that a tick is the float nearest to a round number.
    let values = (0..8)
        .filter_map(move |i| format!("{}e{exponent}", (first + f64::from(i)) * digit + 0.0).parse().ok());
    let label =
        |x: f64| if x == 0.0 || (1e-3..1e6).contains(&x.abs()) { format!("{x}") } else { format!("{x:e}") };
    values.take_while(move |x: &f64| 0.5 * x <= high).map(move |x| (x, label(x)))
}
