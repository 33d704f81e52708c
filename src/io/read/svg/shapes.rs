//! The subpaths of each element that draws something.

use nalgebra::Vector2;
use svgtypes::{NumberListParser, PathParser, PathSegment};

use super::curve::{ArcFlags, Bend, Position, Subpath};
use super::element::{Element, Reference};
use crate::io::error::Fault;

/// `None` if it is no shape.
pub(super) fn subpaths(element: Element<'_>) -> Result<Option<Vec<Subpath>>, Fault> {
    let point = |x: &str, y: &str| {
        element.pair([x, y]).map(|pair| Position::from(pair.map(|value| value.unwrap_or(0.0))))
    };
    // A radius that is not given is the other one.
    let radii = || {
        element.pair(["rx", "ry"]).map(|[x, y]| Vector2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    };
    let ellipse = |radii: Vector2<f64>| {
        let centre = point("cx", "cy")?;
        Ok::<_, Fault>(Vec::from_iter(
            (radii.min() > 0.0).then(|| rounded([centre - radii, centre + radii], [centre; 2], radii)),
        ))
    };
    Ok(Some(match element.name().as_str() {
        "path" => {
            let data =
                element.attribute("d").map(str::trim).filter(|data| *data != "none").unwrap_or_default();
            let quoted = data.strip_prefix("path(").and_then(|rest| rest.strip_suffix(')'));
            path(quoted.map_or(data, |quoted| quoted.trim().trim_matches(['"', '\''])))?
        }
        "line" => vec![Subpath { start: point("x1", "y1")?, steps: vec![(Bend::None, point("x2", "y2")?)] }],
        "circle" => ellipse(Vector2::repeat(element.length("r", Reference::Diagonal)?.unwrap_or(0.0)))?,
        "ellipse" => ellipse(radii()?)?,
        "rect" => {
            let low = point("x", "y")?;
            let size = point("width", "height")?.coords;
            let radii =
                Some(radii()?.inf(&(size / 2.0))).filter(|radii| radii.min() > 0.0).unwrap_or_default();
            Vec::from_iter(
                (size.min() > 0.0)
                    .then(|| rounded([low, low + size], [low + radii, low + (size - radii)], radii)),
            )
        }
        name @ ("polyline" | "polygon") => {
            let numbers = NumberListParser::from(element.attribute("points").unwrap_or_default())
                .collect::<Result<Vec<_>, _>>();
            let numbers =
                numbers.map_err(|error| Fault::content(format!("its points are malformed: {error}")))?;
            let (points, []) = numbers.as_chunks::<2>() else {
                return Err(Fault::content("its last point lacks a coordinate"));
            };
            let Some((&start, rest)) = points.split_first() else { return Ok(Some(Vec::new())) };
            let mut line = Subpath {
                start: start.into(),
                steps: rest.iter().map(|&to| (Bend::None, to.into())).collect(),
            };
            if name == "polygon" {
                line.close();
            }
            vec![line]
        }
        _ => return Ok(None),
    }))
}

/// The outline of a box whose corners are rounded about those of an inner one.
fn rounded([low, high]: [Position; 2], [near, far]: [Position; 2], radii: Vector2<f64>) -> Subpath {
    let sides = [
        [[near.x, low.y], [far.x, low.y]],
        [[high.x, near.y], [high.x, far.y]],
        [[far.x, high.y], [near.x, high.y]],
        [[low.x, far.y], [low.x, near.y]],
    ]
    .map(|side| side.map(Position::from));
    let mut outline = Subpath::new(sides[0][0]);
    for (i, &[from, to]) in sides.iter().enumerate() {
        let next = sides[(i + 1) % 4][0];
        outline.steps.extend((from != to).then_some((Bend::None, to)));
        outline.steps.extend((to != next).then(|| {
            (Bend::arc([to, next], radii, 0.0, ArcFlags { is_large: false, is_positive: true }), next)
        }));
    }
    outline
}

fn path(data: &str) -> Result<Vec<Subpath>, Fault> {
    let mut subpaths = Vec::new();
    let mut open = Subpath::new(Position::origin());
    // The control points that a smooth cubic and a smooth quadratic would mirror.
    let mut mirrored = (None, None);
    for segment in PathParser::from(data) {
        let segment = segment.map_err(|error| Fault::content(format!("its path is malformed: {error}")))?;
        let from = open.end();
        let (cubic, quadratic) = std::mem::take(&mut mirrored);
        let origin = if segment.is_abs() { Position::origin() } else { from };
        let at = |x: f64, y: f64| origin + Vector2::new(x, y);
        let mirror = |control: Option<Position>| control.map_or(from, |control| from + (from - control));
        let mut curve = |first: Position, second: Option<Position>, to: Position| {
            mirrored = (second, second.is_none().then_some(first));
            let raised = [from.lerp(&first, 2.0 / 3.0), to.lerp(&first, 2.0 / 3.0)];
            (Bend::Cubic(second.map_or(raised, |second| [first, second])), to)
        };
        let step = match segment {
            PathSegment::MoveTo { x, y, .. } => {
                subpaths.push(std::mem::replace(&mut open, Subpath::new(at(x, y))));
                continue;
            }
            PathSegment::ClosePath { .. } => {
                open.absorb_drift();
                open.close();
                let next = Subpath::new(open.start);
                subpaths.push(std::mem::replace(&mut open, next));
                continue;
            }
            PathSegment::LineTo { x, y, .. } => (Bend::None, at(x, y)),
            PathSegment::HorizontalLineTo { x, .. } => (Bend::None, Position::new(origin.x + x, from.y)),
            PathSegment::VerticalLineTo { y, .. } => (Bend::None, Position::new(from.x, origin.y + y)),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                curve(at(x1, y1), Some(at(x2, y2)), at(x, y))
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                curve(mirror(cubic), Some(at(x2, y2)), at(x, y))
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => curve(at(x1, y1), None, at(x, y)),
            PathSegment::SmoothQuadratic { x, y, .. } => curve(mirror(quadratic), None, at(x, y)),
            PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => (
                Bend::arc(
                    [from, at(x, y)],
                    Vector2::new(rx, ry),
                    x_axis_rotation,
                    ArcFlags { is_large: large_arc, is_positive: sweep },
                ),
                at(x, y),
            ),
        };
        open.steps.push(step);
    }
    subpaths.push(open);
    subpaths.retain(|subpath| !subpath.steps.is_empty());
    subpaths.iter_mut().for_each(Subpath::absorb_drift);
    Ok(subpaths)
}
