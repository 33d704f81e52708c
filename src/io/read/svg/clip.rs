//! Clipping by viewports.

use super::curve::Position;
use crate::bulk::Reorder;
use crate::model::Fill;

/// The corners of a viewport, in order round it.
pub(super) type Window = [Position; 4];

/// The parts of some lines that are in a window. If they are filled by a rule, they are closed again along its sides.
pub(super) fn clip(lines: Vec<Vec<[f64; 2]>>, window: &Window, fill: Option<Fill>) -> Vec<Vec<[f64; 2]>> {
    (0..4).fold(lines, |lines, i| {
        let [from, to, opposite] = [i, i + 1, i + 2].map(|corner| window[corner % 4]);
        let along = to - from;
        let inwards = along.perp(&(opposite - from)).signum();
        let depth = |at: [f64; 2]| inwards * along.perp(&(Position::from(at) - from));
        if lines.iter().flatten().all(|&at| depth(at) >= 0.0) {
            return lines;
        }
        // From the lesser end, so that a line which two shapes share is cut in one place.
        let crossing = |a: [f64; 2], b: [f64; 2]| {
            let [a, b] = if a < b { [a, b] } else { [b, a] };
            let share = depth(a) / (depth(a) - depth(b));
            [0, 1].map(|axis| match along[axis] {
                0.0 => from[axis],
                _ if share == 1.0 => b[axis],
                _ => a[axis] + share * (b[axis] - a[axis]),
            })
        };
        let mut kept: Vec<Vec<[f64; 2]>> = Vec::new();
        // Where the lines leave, and where they come back.
        let mut stops = Vec::new();
        for &[a, b] in lines.iter().flat_map(|line| line.array_windows()) {
            let is_in = |at: [f64; 2]| if fill.is_some() { depth(at) > 0.0 } else { depth(at) >= 0.0 };
            let [a, b] = match [is_in(a), is_in(b)] {
                [false, false] => continue,
                [true, true] => [a, b],
                [true, false] => [a, stops.push_mut((crossing(a, b), 1)).0],
                [false, true] => [stops.push_mut((crossing(a, b), -1)).0, b],
            };
            match kept.last_mut().filter(|line| line.last() == Some(&a)) {
                Some(line) => line.push(b),
                None => kept.push(vec![a, b]),
            }
        }
        let axis = along.iamax();
        stops.order_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
        let mut open = 0i32;
        for &[(a, change), (b, _)] in stops.array_windows().filter(|_| fill.is_some()) {
            open += change;
            let times = if fill == Some(Fill::EvenOdd) { open.abs() % 2 } else { open.abs() };
            kept.extend(
                (0..times).filter(|_| a != b).map(|_| if open > 0 { vec![a, b] } else { vec![b, a] }),
            );
        }
        kept
    })
}
