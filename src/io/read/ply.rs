//! PLY, binary or as text: its vertices, faces and triangle strips.

use super::content::{Content, Skipped};
use crate::io::bytes::{Cursor, Order, decode, text};
use crate::io::error::Fault;
use crate::model::Facets;

const INDICES: [&str; 4] = ["vertex_indices", "vertex_index", "vertex_indexes", "vertices"];

/// A kind of number, and its width in bytes.
#[derive(Clone, Copy)]
enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

struct Property {
    name: String,
    /// That of its length, if it is a list.
    length: Option<Scalar>,
    scalar: Scalar,
}

struct Listing {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

/// The numbers of the body.
enum Numbers<'a> {
    /// The rest of a line, its number, and the lines after it.
    Text(std::str::SplitAsciiWhitespace<'a>, usize, std::str::Lines<'a>),
    Binary(Cursor<'a>, Order),
}

pub(super) fn read(bytes: &[u8]) -> Result<Content, Fault> {
    let mut skipped = Skipped::default();
    let Header { order, tables, lines, body } = Header::new(bytes, &mut skipped)?;
    let text = if order.is_none() { decode(body).text } else { "".into() };
    let mut numbers = match order {
        Some(order) => Numbers::Binary(Cursor::new(body, order), order),
        None => Numbers::Text("".split_ascii_whitespace(), lines, text.lines()),
    };
    let vertices = tables
        .iter()
        .find(|table| table.name == "vertex")
        .ok_or_else(|| Fault::content("its header has no vertex element"))?
        .count;
    let mut coordinates = Vec::new();
    let mut facets = Facets::default();
    for table in &tables {
        let Listing { name, count, properties } = table;
        if *count > body.len() {
            return Err(text::cannot_fit(format_args!("{count} of {}", text::quote(name)), body.len()));
        } else if properties.is_empty() && *count > 0 {
            return Err(Fault::content(format!("its element {} has no properties", text::quote(name))));
        }
        let wanted = match name.as_str() {
            "vertex" => ["x", "y", "z"]
                .map(|axis| table.find(&[axis], false))
                .into_iter()
                .collect::<Option<_>>()
                .ok_or("its vertices lack x, y or z"),
            "face" | "tristrips" if *count > 0 => {
                table.find(&INDICES, true).map(|list| vec![list]).ok_or("its faces lack vertex_indices")
            }
            _ => Ok(Vec::new()),
        };
        let wanted = wanted.map_err(Fault::content)?;
        skipped.note("elements other than vertices and faces", if wanted.is_empty() { *count } else { 0 });
        let mut values = vec![Vec::new(); wanted.len()];
        for i in 0..*count {
            let mut row = || {
                numbers.row(properties, &wanted, &mut values)?;
                match (name.as_str(), &values[..]) {
                    ("vertex", axes) => {
                        axes.iter().try_for_each(|axis| text::in_range(axis[0]).map(|x| coordinates.push(x)))
                    }
                    ("face", [indices]) => corners(indices, vertices).map(|corners| facets.push(corners)),
                    (_, [strips]) => triangles(strips).try_for_each(|triangle| {
                        corners(&triangle, vertices).map(|corners| facets.push(corners))
                    }),
                    _ => Ok(()),
                }
            };
            row().map_err(|fault| {
                numbers.place(fault.within(if wanted.is_empty() { "element" } else { name }, i))
            })?;
        }
    }
    // Rows with more numbers than the header says would have shifted all the rest.
    if let Numbers::Text(words, ..) = &mut numbers
        && words.next().is_some()
    {
        return Err(numbers.place(Fault::content("it has more numbers than its header says")));
    } else if let Numbers::Text(.., lines) = numbers {
        skipped.note("lines after the last element", lines.filter(|line| !line.trim().is_empty()).count());
    }
    Ok(Content { skipped, ..Content::new(3, coordinates, facets) })
}

fn corners(indices: &[f64], count: usize) -> Result<Vec<usize>, Fault> {
    let corner = |&index: &f64| {
        text::exactly_whole(index)
            .filter(|&index| index < count)
            .ok_or_else(|| text::no_such_vertex(index, count))
    };
    indices.iter().map(corner).collect()
}

/// The triangles of some strips, which -1 parts. Those that repeat a vertex only join two strips.
fn triangles(indices: &[f64]) -> impl Iterator<Item = [f64; 3]> {
    let strips = indices.split(|&index| index == -1.0);
    let all =
        strips.flat_map(|strip| strip.windows(3).enumerate().map(|(i, w)| [w[i % 2], w[1 - i % 2], w[2]]));
    all.filter(|[a, b, c]| a != b && b != c && c != a)
}

impl Listing {
    /// The property with one of some names: in that letter case if there is such, or else in any.
    fn find(&self, names: &[&str], is_a_list: bool) -> Option<usize> {
        let find = |is_same: fn(&str, &str) -> bool| {
            self.properties.iter().position(|it| {
                it.length.is_some() == is_a_list && names.iter().any(|name| is_same(&it.name, name))
            })
        };
        find(|a, b| a == b).or_else(|| find(str::eq_ignore_ascii_case))
    }
}

impl Numbers<'_> {
    fn place(&self, fault: Fault) -> Fault {
        if let Self::Text(_, line, _) = self { fault.on_line(*line) } else { fault }
    }

    /// Text that is not needed may be any word, such as `nan` or `1.#QNAN`.
    fn next(&mut self, scalar: Scalar, is_needed: bool) -> Result<f64, Fault> {
        match (self, scalar) {
            (Self::Binary(bytes, _), Scalar::Float(width)) => bytes.float(width),
            (Self::Binary(bytes, _), Scalar::Signed(width)) => Ok(bytes.signed(width)? as f64),
            (Self::Binary(bytes, order), Scalar::Unsigned(width)) => {
                Ok(order.unsigned(bytes.take(width)?) as f64)
            }
            (Self::Text(words, line, lines), _) => loop {
                if let Some(word) = words.next() {
                    return if is_needed { text::number(word) } else { Ok(0.0) };
                }
                *words = lines
                    .next()
                    .ok_or_else(|| Fault::content("the file is cut short"))?
                    .split_ascii_whitespace();
                *line += 1;
            },
        }
    }

    /// Reads one element, and keeps the values of the properties that are wanted.
    fn row(
        &mut self,
        properties: &[Property],
        wanted: &[usize],
        values: &mut [Vec<f64>],
    ) -> Result<(), Fault> {
        values.iter_mut().for_each(Vec::clear);
        for (i, property) in properties.iter().enumerate() {
            let length = property.length.map_or(Ok(1.0), |scalar| self.next(scalar, true))?;
            let length = text::exactly_whole(length)
                .ok_or_else(|| Fault::content(format!("a list cannot have {length} items")))?;
            let slot = wanted.iter().position(|&other| other == i);
            for _ in 0..length {
                let value = self.next(property.scalar, slot.is_some())?;
                slot.into_iter().for_each(|slot| values[slot].push(value));
            }
        }
        Ok(())
    }
}

struct Header<'a> {
    /// Unless it is text.
    order: Option<Order>,
    tables: Vec<Listing>,
    lines: usize,
    body: &'a [u8],
}

impl<'a> Header<'a> {
    fn new(bytes: &'a [u8], skipped: &mut Skipped) -> Result<Self, Fault> {
        let mut header = Self { order: None, tables: Vec::new(), lines: 0, body: bytes.trim_ascii_start() };
        // A binary body may start with a line feed, so a carriage return is only a line end of its own if the first is.
        let after = header.body.get(3..).unwrap_or_default();
        let line_end = if after.starts_with(b"\r") && !after.starts_with(b"\r\n") { b'\r' } else { b'\n' };
        while let Some(end) = header.body.iter().position(|&byte| byte == line_end) {
            let line = String::from_utf8_lossy(&header.body[..end]);
            header.body = &header.body[end + 1..];
            header.lines += 1;
            if line.trim().eq_ignore_ascii_case("end_header") {
                return Ok(header);
            }
            header.statement(&line, skipped).map_err(|fault| fault.on_line(header.lines))?;
        }
        Err(Fault::content("the file is cut short: \"end_header\" is missing"))
    }

    fn statement(&mut self, line: &str, skipped: &mut Skipped) -> Result<(), Fault> {
        let lower = line.to_ascii_lowercase();
        let mut property = |length: Option<&str>, kind: &str, place: usize| {
            let name = line.split_ascii_whitespace().nth(place).unwrap_or_default().to_owned();
            let table =
                self.tables.last_mut().ok_or_else(|| Fault::content("a property must follow an element"))?;
            table.properties.push(Property {
                name,
                length: length.map(scalar).transpose()?,
                scalar: scalar(kind)?,
            });
            Ok(())
        };
        match Vec::from_iter(lower.split_ascii_whitespace())[..] {
            [] | ["ply" | "comment" | "obj_info", ..] | ["format", "ascii", ..] => {}
            ["property", "list", length, kind, _, ..] => return property(Some(length), kind, 4),
            ["property", kind, _, ..] => return property(None, kind, 2),
            ["format", "binary_little_endian", ..] => self.order = Some(Order::Little),
            ["format", "binary_big_endian", ..] => self.order = Some(Order::Big),
            ["element", name, count, ..]
                if self.tables.iter().all(|table| table.name != "vertex" || name != "vertex") =>
            {
                let count = text::whole(&mut [count].into_iter(), "a count")?;
                self.tables.push(Listing { name: name.to_owned(), count, properties: Vec::new() });
            }
            ["format" | "element" | "property", ..] => {
                return Err(Fault::content(format!("{} is malformed", text::quote(line.trim()))));
            }
            _ => skipped.note("lines of free text in the header", 1),
        }
        Ok(())
    }
}

fn scalar(name: &str) -> Result<Scalar, Fault> {
    let unsigned = name.strip_prefix('u');
    let whole = if unsigned.is_some() { Scalar::Unsigned } else { Scalar::Signed };
    Ok(match unsigned.unwrap_or(name) {
        "char" | "int8" => whole(1),
        "short" | "int16" => whole(2),
        "int" | "int32" => whole(4),
        "long" | "int64" => whole(8),
        "float" | "float32" => Scalar::Float(4),
        "double" | "float64" => Scalar::Float(8),
        _ => return Err(Fault::content(format!("{} is no type of PLY", text::quote(name)))),
    })
}
