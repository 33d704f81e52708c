//! Which columns of a table hold its geometry.

use std::collections::BTreeSet;

use super::decimal::is_number;
use crate::io::read::wkt;

/// What a header may call each axis.
const AXES: [&[&str]; 3] = [
    &["longitude", "easting", "east", "rechtswert", "long", "lon", "lng", "x"],
    &["latitude", "northing", "north", "hochwert", "lat", "y"],
    &["z"],
];

/// What it may call an end of a segment, besides a number. Any two other names serve if both axes have them.
const ENDS: [&str; 18] = [
    "start", "end", "from", "to", "begin", "source", "target", "point", "pt", "p", "orig", "origin", "dest",
    "a", "b", "s", "e", "",
];

/// These name the corners of a box, or a size, and no ends.
const NO_ENDS: [&str; 6] = ["min", "max", "d", "delta", "size", "len"];

const GEOMETRIES: [&str; 9] =
    ["wkt", "geometry", "geom", "thegeom", "wktgeom", "geomwkt", "geometrywkt", "ewkt", "stastext"];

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
        let all = |axis: usize| {
            Vec::from_iter((0..cells.len()).flat_map(|i| rests(&cells[i], axis).map(move |rest| (rest, i))))
        };
        let on_axis = |axis: usize| {
            let is_usual = |rest: &str| ENDS.contains(&rest.trim_matches(|c: char| c.is_ascii_digit()));
            let others = BTreeSet::from_iter(all(1 - axis.min(1)).into_iter().map(|(rest, _)| rest));
            let has_a_partner = |rest: &str| others.contains(rest) && !NO_ENDS.contains(&rest);
            let ends = |is_an_end: &dyn Fn(&str) -> bool| {
                let mut ends = Vec::from_iter(all(axis).into_iter().filter(|(rest, _)| is_an_end(rest)));
                ends.dedup_by_key(|(_, column)| *column);
                ends
            };
            Some(ends(&is_usual)).filter(|usual| usual.len() == 2).unwrap_or_else(|| ends(&has_a_partner))
        };
        let mut columns =
            Self { ends: Vec::new(), geometry: None, heights: 0, width: cells.len(), is_named: true };
        let geometries = |name: &&str| cells.iter().position(|cell| bare(cell) == *name);
        if let Some(geometry) = GEOMETRIES.iter().find_map(geometries) {
            columns.geometry = Some(geometry);
        } else if let ([(first, x1), (_, x2)], [(other, y1), (last, y2)]) = (&on_axis(0)[..], &on_axis(1)[..])
        {
            columns.ends = if first == last && first != other {
                vec![*x1, *y2, *x2, *y1]
            } else {
                vec![*x1, *y1, *x2, *y2]
            };
            columns.heights = on_axis(2).len();
        } else if cells == ["", "0", "1", "2", "3"] {
            // What pandas writes for an array.
            columns.ends = vec![1, 2, 3, 4];
        } else if let [geometry] = places(&|cell| wkt::is_geometry(cell) && cell.ends_with(')'))[..] {
            (columns.geometry, columns.is_named) = (Some(geometry), false);
        } else {
            (columns.ends, columns.is_named) =
                (Some(places(&is_number)).filter(|numbers| numbers.len() == 4)?, false);
        }
        Some(columns)
    }

    /// Whether a column holds part of the geometry.
    pub(super) fn has(&self, column: usize) -> bool {
        self.geometry == Some(column) || self.ends.contains(&column)
    }

    /// Takes the geometry from a column of WKT in the first row, whatever the header calls that.
    pub(super) fn prefer_wkt_in(&mut self, first: &[String]) {
        if let Some(column) = first
            .iter()
            .position(|cell| wkt::is_geometry(cell) && !wkt::is_a_point(cell))
            .filter(|_| self.geometry.is_none())
        {
            *self = Self { ends: Vec::new(), geometry: Some(column), heights: 0, ..*self };
        }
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
    let hints = |axis: usize| cells.iter().any(|cell| rests(cell, axis).next().is_some());
    cells.iter().any(|cell| cell.split(|c: char| !c.is_alphabetic()).any(is_axis)) || (hints(0) && hints(1))
}

/// The letters and digits of a heading, in lower case, without a unit in brackets.
fn bare(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
}

/// What is left of a heading without a name of an axis at its start or its end.
fn rests(heading: &str, axis: usize) -> impl Iterator<Item = String> + use<> {
    let name = bare(heading);
    let rests = AXES[axis].iter().flat_map(|word| [name.strip_prefix(word), name.strip_suffix(word)]);
    Vec::from_iter(rests.flatten().map(str::to_owned)).into_iter()
}
