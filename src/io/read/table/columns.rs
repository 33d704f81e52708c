//! Which columns of a table hold its geometry.

use super::decimal::is_number;
use crate::io::read::wkt;

/// What a header may call each axis.
const AXES: [&[&str]; 3] =
    [&["longitude", "easting", "long", "lon", "lng", "x"], &["latitude", "northing", "lat", "y"], &["z"]];

/// What it may call an end of a segment, besides a number.
const ENDS: [&str; 18] = [
    "start", "end", "from", "to", "begin", "source", "target", "point", "pt", "p", "orig", "origin", "dest",
    "a", "b", "s", "e", "",
];

const GEOMETRIES: [&str; 5] = ["wkt", "geometry", "geom", "thegeom", "wktgeom"];

pub(super) struct Columns {
    /// Those of `x` and `y` at one end, and then at the other. Empty if there is a geometry.
    ends: Vec<usize>,
    pub(super) geometry: Option<usize>,
    /// How many hold a `z`.
    pub(super) heights: usize,
    pub(super) width: usize,
    is_named: bool,
}

impl Columns {
    /// From a row, if that is a header that names them or a row that shows them.
    pub(super) fn of(cells: &[String]) -> Option<Self> {
        let places =
            |test: &dyn Fn(&str) -> bool| Vec::from_iter((0..cells.len()).filter(|&i| test(&cells[i])));
        let on_axis =
            |axis: usize| Vec::from_iter((0..cells.len()).filter_map(|i| Some((end(&cells[i], axis)?, i))));
        let mut columns =
            Self { ends: Vec::new(), geometry: None, heights: 0, width: cells.len(), is_named: true };
        if let ([(first, x1), (_, x2)], [(other, y1), (last, y2)]) = (&on_axis(0)[..], &on_axis(1)[..]) {
            columns.ends = if first == last && first != other {
                vec![*x1, *y2, *x2, *y1]
            } else {
                vec![*x1, *y1, *x2, *y2]
            };
            columns.heights = on_axis(2).len();
        } else if cells == ["", "0", "1", "2", "3"] {
            // What pandas writes for an array.
            columns.ends = vec![1, 2, 3, 4];
        } else if let [geometry, ..] = places(&|cell| GEOMETRIES.contains(&bare(cell).as_str()))[..] {
            columns.geometry = Some(geometry);
        } else if let [geometry] = places(&|cell| wkt::is_geometry(cell) && cell.ends_with(')'))[..] {
            (columns.geometry, columns.is_named) = (Some(geometry), false);
        } else {
            (columns.ends, columns.is_named) =
                (Some(places(&is_number)).filter(|numbers| numbers.len() == 4)?, false);
        }
        Some(columns)
    }

    pub(super) fn is_named(&self) -> bool {
        self.is_named
    }

    /// The four cells of a row that give its segment.
    pub(super) fn numbers<'a>(&self, cells: &'a [String]) -> impl Iterator<Item = &'a str> {
        self.ends.iter().map(|&i| cells.get(i).map_or("", String::as_str))
    }
}

pub(super) fn names_an_axis(cells: &[String]) -> bool {
    let is_axis = |word: &str| AXES.iter().copied().flatten().any(|name| word.eq_ignore_ascii_case(name));
    cells.iter().any(|cell| cell.split(|c: char| !c.is_alphabetic()).any(is_axis))
}

/// The letters and digits of a heading, in lower case, without a unit in brackets.
fn bare(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
}

/// If a heading names a coordinate on an axis, what it calls the end.
fn end(heading: &str, axis: usize) -> Option<String> {
    let name = bare(heading);
    let rests = AXES[axis].iter().flat_map(|word| [name.strip_prefix(word), name.strip_suffix(word)]);
    rests
        .flatten()
        .find(|rest| ENDS.contains(&rest.trim_matches(|c: char| c.is_ascii_digit())))
        .map(str::to_owned)
}
