//! The lines and faces of each kind of entity.

use std::f64::consts::TAU;

use nalgebra::{Matrix4, Point3, Vector3};

use super::groups::Record;
use super::spline::Spline;
use crate::io::bytes::text;
use crate::io::error::Fault;
use crate::io::read::curves::Curves;

/// The ends of a spline that is flagged closed are one if they are within this share of their coordinates.
const CLOSING: f64 = 1e-9;

pub(super) type Polyline = Vec<Point3<f64>>;

pub(super) enum Drawn {
    Line(Polyline),
    Faces(Vec<Polyline>),
}

/// An entity, with the vertices that follow it, and where it is put.
pub(super) struct Entity<'a> {
    pub(super) record: Record<'a>,
    pub(super) vertices: &'a [Record<'a>],
    pub(super) transform: Matrix4<f64>,
}

/// The sine and the cosine, exactly at each quarter turn.
pub(super) fn sin_cos(degrees: f64) -> (f64, f64) {
    let (sin, cos) = degrees.rem_euclid(360.0).to_radians().sin_cos();
    if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) }
}

/// From the coordinates of a flat entity to those round it: the "arbitrary axis" rule of the format.
pub(super) fn own_axes(record: Record<'_>) -> Result<Matrix4<f64>, Fault> {
    let normal = Vector3::new(record.number(210, 0.0)?, record.number(220, 0.0)?, record.number(230, 1.0)?);
    let z = normal.try_normalize(0.0).unwrap_or_else(Vector3::z);
    let x = if z.xy().amax() < 1.0 / 64.0 { Vector3::y() } else { Vector3::z() }.cross(&z).normalize();
    Ok(nalgebra::Matrix3::from_columns(&[x, z.cross(&x), z]).to_homogeneous())
}

/// Those at which an arc starts and ends, in degrees, from a code and the next, which have so many units to a turn.
/// If they are a whole turn apart, or in radians a number of quarter turns, to the digits that were printed, they
/// are made exactly so.
fn angles(record: Record<'_>, code: i64, turn: f64) -> Result<[f64; 2], Fault> {
    /// In degrees. A quarter turn with less than three decimals may be meant as it is.
    const MOST_SLACK: f64 = 0.06;
    let angles = [record.number(code, 0.0)?, record.number(code + 1, turn)?];
    let [angles, slacks] = [angles, [code, code + 1].map(|code| record.slack(code))]
        .map(|both| both.map(|x| x * (360.0 / turn)));
    let [from, to] = [0, 1].map(|end| {
        let quarter = (angles[end] / 90.0).round() * 90.0;
        let is_near = turn == TAU && slacks[end] < MOST_SLACK && (angles[end] - quarter).abs() <= slacks[end];
        if is_near { quarter } else { angles[end] }
    });
    let is_whole = ((angles[1] - angles[0]).abs() - 360.0).abs() <= slacks[0] + slacks[1];
    Ok([from, if is_whole { from + 360.0 } else { to }])
}

impl Entity<'_> {
    /// `None` if it is of a kind that is not read.
    pub(super) fn draw(&self, curves: &mut Curves) -> Result<Option<Drawn>, Fault> {
        let record = self.record;
        let placed = |code: i64| Ok::<_, Fault>(self.transform.transform_point(&record.point(code)?));
        Ok(Some(match record.kind().as_str() {
            "LINE" => Drawn::Line(vec![placed(10)?, placed(11)?]),
            "3DFACE" => Drawn::Faces(vec![
                [10, 11, 12, 13]
                    .into_iter()
                    .filter(|&code| record.numbers(code).next().is_some())
                    .map(placed)
                    .collect::<Result<_, _>>()?,
            ]),
            "SOLID" | "TRACE" => {
                let flat = self.transform * own_axes(record)?;
                let codes =
                    [10, 11, 13, 12, 10].into_iter().filter(|&code| record.numbers(code).next().is_some());
                Drawn::Line(
                    codes
                        .map(|code| Ok(flat.transform_point(&record.point(code)?)))
                        .collect::<Result<_, Fault>>()?,
                )
            }
            "LWPOLYLINE" => self.bulged(record.runs(10).collect(), record.number(38, 0.0)?, curves)?,
            "POLYLINE" if record.has(64)? => self.polyface()?,
            "POLYLINE" if record.has(16)? => self.lattice()?,
            "POLYLINE" => {
                // The frame of a spline is not drawn.
                let drawn = Vec::from_iter(
                    self.vertices.iter().copied().filter(|vertex| !vertex.has(16).unwrap_or(false)),
                );
                if record.has(8)? {
                    let closing = drawn.first().filter(|_| record.has(1).unwrap_or(false));
                    Drawn::Line(self.points(drawn.iter().chain(closing).copied(), 10)?)
                } else {
                    self.bulged(drawn, record.number(30, 0.0)?, curves)?
                }
            }
            kind @ ("CIRCLE" | "ARC") => {
                let [from, to] = if kind == "ARC" { angles(record, 50, 360.0)? } else { [0.0, 360.0] };
                let axes = [Vector3::x(), Vector3::y()]
                    .map(|axis| axis * record.number(40, 0.0).unwrap_or(f64::NAN));
                self.conic(&(self.transform * own_axes(record)?), axes, [from, to], curves)?
            }
            "ELLIPSE" => {
                let major = record.point(11)?.coords;
                let minor = own_axes(record)?.transform_vector(&Vector3::z()).cross(&major)
                    * record.number(40, 1.0)?;
                self.conic(&self.transform, [major, minor], angles(record, 41, TAU)?, curves)?
            }
            "SPLINE" => self.spline(curves)?,
            "MESH" => self.mesh()?,
            _ => return Ok(None),
        }))
    }

    fn points<'r>(&self, records: impl Iterator<Item = Record<'r>>, code: i64) -> Result<Polyline, Fault> {
        records.map(|record| Ok(self.transform.transform_point(&record.point(code)?))).collect()
    }

    /// A bulge is the tangent of a quarter of the turn of the arc to the next vertex.
    fn bulged(
        &self,
        mut vertices: Vec<Record<'_>>,
        elevation: f64,
        curves: &mut Curves,
    ) -> Result<Drawn, Fault> {
        if self.record.has(1)? {
            vertices.extend(vertices.first().copied());
        }
        let flat = self.transform * own_axes(self.record)?;
        let stretch = (0..2).map(|axis| flat.column(axis).norm()).fold(0.0, f64::max);
        let at = |vertex: &Record<'_>| {
            Ok::<_, Fault>([
                text::in_range(vertex.number(10, 0.0)?)?,
                text::in_range(vertex.number(20, 0.0)?)?,
            ])
        };
        let mut line = Vec::from_iter(vertices.first().map(at).transpose()?);
        for [from, to] in vertices.array_windows() {
            line.extend(
                curves
                    .arc([at(from)?, at(to)?], 4.0 * from.number(42, 0.0)?.atan(), stretch)?
                    .into_iter()
                    .chain([at(to)?]),
            );
        }
        Ok(Drawn::Line(
            line.into_iter().map(|[x, y]| flat.transform_point(&Point3::new(x, y, elevation))).collect(),
        ))
    }

    /// Anticlockwise between two angles, in degrees.
    fn conic(
        &self,
        transform: &Matrix4<f64>,
        axes: [Vector3<f64>; 2],
        [from, to]: [f64; 2],
        curves: &mut Curves,
    ) -> Result<Drawn, Fault> {
        let centre = transform.transform_point(&self.record.point(10)?);
        let [u, v] = axes.map(|axis| transform.transform_vector(&axis));
        let is_whole = ((to - from).abs() - 360.0).abs() < 1e-4;
        let sweep = if is_whole { 360.0 } else { (to - from).rem_euclid(360.0) };
        let steps = curves.steps(text::in_range(u.norm().max(v.norm()))?, sweep.to_radians())?;
        let steps = if is_whole { steps.next_multiple_of(4) } else { steps };
        let point = |i: usize| {
            let last = if is_whole { from } else { to };
            let (sin, cos) = sin_cos(if i == steps { last } else { from + sweep * i as f64 / steps as f64 });
            centre + u * cos + v * sin
        };
        Ok(Drawn::Line((0..=steps).map(point).collect()))
    }

    fn spline(&self, curves: &mut Curves) -> Result<Drawn, Fault> {
        let record = self.record;
        let controls = self.points(record.runs(10), 10)?;
        let mut through = self.points(record.runs(11), 11)?;
        let spline = if controls.is_empty() {
            if record.has(1)? {
                through.extend(through.first().copied());
            }
            through.dedup();
            let direction = |code: i64| {
                Ok::<_, Fault>(
                    self.transform.transform_vector(&record.point(code)?.coords).try_normalize(0.0),
                )
            };
            match through[..] {
                [] | [_] => return Ok(Drawn::Line(through)),
                [first, second, .., before, last] if first == last => {
                    let across =
                        ((second - first).normalize() + (last - before).normalize()).try_normalize(0.0);
                    Spline::through(&through, [direction(12)?.or(across), direction(13)?.or(across)])
                }
                _ => Spline::through(&through, [direction(12)?, direction(13)?]),
            }
        } else {
            let all = |code: i64| record.numbers(code).collect::<Result<Vec<_>, _>>();
            let (degree, knots, weights) = (record.number(71, 3.0)? as usize, all(40)?, all(41)?);
            match &controls[..] {
                [_] if knots.is_empty() => return Ok(Drawn::Line(controls)),
                _ if knots.is_empty() => Spline::uniform(degree, controls, weights, record.has(3)?)?,
                _ => Spline::new(degree, knots, &controls, &weights)?,
            }
        };
        let mut line = spline.flatten(curves)?;
        if let [first, .., last] = &mut line[..] {
            if (*first - *last).amax() <= CLOSING * first.coords.amax() {
                *last = *first;
            } else if record.has(1)? {
                line.push(line[0]);
            }
        }
        Ok(Drawn::Line(line))
    }

    /// Vertices, and then faces with up to four indices from 1. A minus sign only hides an edge.
    fn polyface(&self) -> Result<Drawn, Fault> {
        let (faces, places): (Vec<Record<'_>>, Vec<_>) = self
            .vertices
            .iter()
            .partition(|vertex| vertex.numbers(71).next().is_some() && !vertex.has(64).unwrap_or(false));
        let points = self.points(places.into_iter(), 10)?;
        let face = |face: &Record<'_>| {
            let indices = (71..=74).map(|code| face.number(code, 0.0)).collect::<Result<Vec<_>, _>>()?;
            indices
                .into_iter()
                .filter(|&index| index != 0.0)
                .map(|index| corner(&points, index.abs() - 1.0))
                .collect()
        };
        Ok(Drawn::Faces(faces.iter().map(face).collect::<Result<_, Fault>>()?))
    }

    /// Rows of vertices, which may close either way.
    fn lattice(&self) -> Result<Drawn, Fault> {
        let record = self.record;
        let is_smoothed = record.has(4)?;
        let points = self.points(
            self.vertices.iter().copied().filter(|vertex| !is_smoothed || vertex.has(8).unwrap_or(false)),
            10,
        )?;
        let first = if is_smoothed { 73 } else { 71 };
        let [rows, columns] = [record.number(first, 0.0)? as usize, record.number(first + 1, 0.0)? as usize];
        if rows.checked_mul(columns) != Some(points.len()) || points.is_empty() {
            return Err(Fault::content(format!(
                "it has {} vertices, for {rows} rows of {columns}",
                points.len()
            )));
        }
        let [down, across] = [rows - usize::from(!record.has(1)?), columns - usize::from(!record.has(32)?)];
        let quad = |i: usize| {
            [[0, 0], [1, 0], [1, 1], [0, 1]]
                .map(|[a, b]| points[(i / across + a) % rows * columns + (i % across + b) % columns])
                .to_vec()
        };
        Ok(Drawn::Faces((0..down * across).map(quad).collect()))
    }

    /// The cage of a subdivision surface.
    fn mesh(&self) -> Result<Drawn, Fault> {
        let points = self.points(self.record.runs(10), 10)?;
        let list = self.record.runs(93).next().ok_or_else(|| Fault::content("it has no faces"))?;
        let numbers = list.pairs[1..]
            .iter()
            .take_while(|pair| pair.0 == 90)
            .take(list.number(93, 0.0)? as usize)
            .map(|pair| pair.1.number());
        let mut numbers = numbers.collect::<Result<Vec<_>, _>>()?.into_iter();
        let mut faces = Vec::new();
        while let Some(count) = numbers.next() {
            faces.push(
                numbers
                    .by_ref()
                    .take(count as usize)
                    .map(|index| corner(&points, index))
                    .collect::<Result<_, _>>()?,
            );
        }
        Ok(Drawn::Faces(faces))
    }
}

fn corner(points: &[Point3<f64>], index: f64) -> Result<Point3<f64>, Fault> {
    text::exactly_whole(index)
        .and_then(|index| points.get(index).copied())
        .ok_or_else(|| text::no_such_vertex(index, points.len()))
}
