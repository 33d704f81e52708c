//! The clip of an insert, which hides all of its block that is outside a polygon.

use std::collections::HashMap;

use nalgebra::{Matrix4, Point2, Point3};

use super::entity::Polyline;
use super::groups::Record;
use crate::bulk::Reorder;
use crate::io::error::Fault;

#[derive(Clone)]
pub(super) struct Stencil {
    /// To the coordinates of the polygon.
    chart: Matrix4<f64>,
    corners: Vec<Point2<f64>>,
    /// Those of its back plane and its front plane.
    depths: [f64; 2],
}

impl Stencil {
    /// That of an insert, in the coordinates of its block, unless it has none that is turned on. `objects` are by handle.
    pub(super) fn of(
        insert: Record<'_>,
        objects: &HashMap<String, Record<'_>>,
    ) -> Result<Option<Self>, Fault> {
        let object = |handle: &str| objects.get(&handle.to_ascii_uppercase()).copied();
        let entry = |dictionary: Record<'_>, name: &str| {
            let entry = dictionary.runs(3).find(|entry| entry.text(3).eq_ignore_ascii_case(name))?;
            object(entry.text(350)).or_else(|| object(entry.text(360)))
        };
        let filter = object(insert.text(360)).and_then(|own| entry(entry(own, "ACAD_FILTER")?, "SPATIAL"));
        let Some(filter) = filter.filter(|filter| filter.number(71, 1.0).is_ok_and(|is_on| is_on != 0.0))
        else {
            return Ok(None);
        };
        let mut corners =
            filter.runs(10).map(|corner| Ok(corner.point(10)?.xy())).collect::<Result<Vec<_>, Fault>>()?;
        if let [a, b] = corners[..] {
            corners = vec![a, Point2::new(b.x, a.y), b, Point2::new(a.x, b.y)];
        }
        // After the depth of any front plane: the inverse of the insert as it was when it was clipped, and the way
        // from there.
        let numbers = filter.numbers(40).collect::<Result<Vec<_>, _>>()?;
        let matrix =
            |rows: &[f64]| Matrix4::from_fn(|i, j| rows.get(4 * i + j).copied().unwrap_or(f64::from(j == 3)));
        let chart = numbers
            .last_chunk::<24>()
            .and_then(|both| Some(matrix(&both[12..]) * matrix(&both[..12]).try_inverse()?));
        let chart = chart
            .filter(|_| corners.len() >= 3)
            .ok_or_else(|| Fault::content("its clip has no outline, or no matrices"))?;
        let depth = |flag: i64, code: i64, none: f64| {
            if filter.number(flag, 0.0)? == 0.0 { Ok(none) } else { filter.number(code, none) }
        };
        Ok(Some(Self {
            chart,
            corners,
            depths: [depth(73, 41, f64::NEG_INFINITY)?, depth(72, 40, f64::INFINITY)?],
        }))
    }

    /// For its block, put somewhere.
    pub(super) fn placed(&self, mut place: Matrix4<f64>) -> Result<Self, Fault> {
        // A plan may be inserted with no height.
        place.m33 += f64::from(place.column(2).norm() == 0.0);
        let back = place.try_inverse().ok_or_else(|| Fault::content("it is clipped, but has no size"))?;
        Ok(Self { chart: self.chart * back, ..self.clone() })
    }

    pub(super) fn size(&self) -> usize {
        self.corners.len()
    }

    fn sides(&self) -> impl Iterator<Item = [Point2<f64>; 2]> {
        self.corners.iter().zip(self.corners.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
    }

    /// By the even-odd rule. What is on the outline to round-off is within it.
    fn holds(&self, at: Point3<f64>) -> bool {
        const ROUND_OFF: f64 = 1e-13;
        let (p, mut is_within) = (at.xy(), false);
        for [a, b] in self.sides().filter(|[a, b]| a != b) {
            let nearest = a + (b - a) * ((p - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0);
            if (p - nearest).amax() <= ROUND_OFF * a.coords.amax().max(b.coords.amax()) {
                is_within = true;
                break;
            }
            is_within ^= (a.y > p.y) != (b.y > p.y) && ((b - a).perp(&(p - a)) > 0.0) == (b.y > a.y);
        }
        is_within && (self.depths[0]..=self.depths[1]).contains(&at.z)
    }

    /// The parts of a line that it leaves.
    pub(super) fn cut(&self, line: &[Point3<f64>]) -> Vec<Polyline> {
        let mut parts: Vec<Polyline> = Vec::new();
        for &[from, to] in line.array_windows() {
            let [p, q] = [from, to].map(|end| self.chart.transform_point(&end));
            let across = self.sides().filter(|&[a, b]| {
                let [left, right] = [a, b].map(|corner| (q - p).xy().perp(&(corner - p.xy())));
                left.min(right) <= 0.0 && 0.0 <= left.max(right)
            });
            let shares = across.map(|[a, b]| (b - a).perp(&(a - p.xy())) / (b - a).perp(&(q - p).xy()));
            let shares = shares.chain(self.depths.map(|depth| (depth - p.z) / (q.z - p.z)));
            let mut shares =
                Vec::from_iter(shares.filter(|share| 0.0 < *share && *share < 1.0).chain([0.0, 1.0]));
            shares.order_by(f64::total_cmp);
            let at = |share: f64| if share == 1.0 { to } else { from + (to - from) * share };
            for &[a, b] in shares.array_windows().filter(|[a, b]| self.holds(p.lerp(&q, 0.5 * (a + b)))) {
                match parts.last_mut().filter(|part| part.last() == Some(&at(a))) {
                    // It has only touched the outline.
                    Some(part) if a > 0.0 => part.last_mut().into_iter().for_each(|last| *last = at(b)),
                    Some(part) => part.push(at(b)),
                    None => parts.push(vec![at(a), at(b)]),
                }
            }
        }
        parts
    }
}
