//! Numbers as spreadsheets write them: with a decimal point or comma, and perhaps grouped digits.

use crate::io::bytes::text;
use crate::io::error::Fault;

/// What groups digits in some locales, and is never anything else.
const SPACERS: [char; 5] = [' ', '\u{A0}', '\u{202F}', '\'', '\u{2019}'];

/// The decimal mark of a table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Mark(char);

/// Whether a cell is a number with either mark.
pub(super) fn is_number(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
        && ['.', ','].iter().any(|&mark| Mark(mark).value(cell).is_some())
}

impl Mark {
    /// The mark that some numbers, each with its line, are written with. `1,234` could be either.
    pub(super) fn of<'a>(cells: impl Iterator<Item = (usize, &'a str)>) -> Result<Self, Fault> {
        let mut doubtful = None;
        for (line, cell) in cells {
            match ['.', ','].map(|mark| Self(mark).value(cell).is_some()) {
                [true, false] => return Ok(Self('.')),
                [false, true] => return Ok(Self(',')),
                [true, true] if cell.contains(',') => doubtful = doubtful.or(Some((line, cell))),
                _ => {}
            }
        }
        doubtful.map_or(Ok(Self('.')), |(line, cell)| {
            let message = "may have a decimal comma or grouped digits; save the table with decimal points";
            Err(Fault::content(format!("{} {message}", text::quote(cell))).on_line(line))
        })
    }

    /// A warning of a number such as `3.000`, if every point in some numbers could group digits, and others have
    /// none. A table of a locale with a decimal point has no trailing zeros then, and mostly has commas or blanks
    /// between its cells.
    pub(super) fn doubt<'a>(
        self,
        cells: impl Iterator<Item = (usize, &'a str)> + Clone,
        separator: u8,
    ) -> Option<String> {
        let is_open = self.0 == '.' && cells.clone().all(|(_, cell)| Self(',').value(cell).is_some());
        is_open.then_some(())?;
        let is_odd = |cell: &str| cell.contains('.') && (cell.ends_with('0') || !b", ".contains(&separator));
        let (line, cell) = cells.clone().find(|(_, cell)| is_odd(cell))?;
        let (read, meant) = (self.value(cell)?, Self(',').value(cell)?);
        { cells }.any(|(_, cell)| !cell.contains('.'))
            .then(|| format!("line {line}: {} is read as {read}, but may be {meant}; if so, save it without grouped digits", text::quote(cell)))
    }

    pub(super) fn parse(self, cell: &str) -> Result<f64, Fault> {
        self.value(cell).ok_or_else(|| {
            Fault::content(match cell {
                "" => "a coordinate is missing".to_owned(),
                _ if is_number(cell) => {
                    format!("{} lacks the decimal mark of the other numbers, {:?}", text::quote(cell), self.0)
                }
                _ => format!("{} is not a number", text::quote(cell)),
            })
        })
    }

    fn value(self, cell: &str) -> Option<f64> {
        let cell = cell.replace('\u{2212}', "-");
        let (whole, fraction) = cell.split_once(self.0).unwrap_or((&cell, ""));
        let other = if self.0 == '.' { ',' } else { '.' };
        let groups = Vec::from_iter(whole.split(|c| c == other || SPACERS.contains(&c)));
        let lead = groups[0].trim_start_matches(['+', '-']);
        let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let is_grouped = (1..=3).contains(&lead.len())
            && !lead.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3 && is_digits(group));
        let point = if whole.len() < cell.len() { "." } else { "" };
        (groups.len() == 1 || is_grouped)
            .then(|| format!("{}{point}{fraction}", groups.concat()).parse().ok())?
    }
}
