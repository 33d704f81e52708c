//! The sections and numbers of a Gmsh file, whether they are text or binary.

use crate::io::bytes::{Cursor, Order, text};
use crate::io::error::Fault;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    /// 2.0 to 2.2.
    Lists,
    /// 4.0.
    EarlyBlocks,
    /// 4.1.
    Blocks,
}

pub(super) struct Sections<'a> {
    whole: &'a [u8],
    rest: &'a [u8],
    version: Version,
    /// Of a binary file.
    order: Option<Order>,
    /// How wide a size is in binary.
    width: usize,
}

impl<'a> Sections<'a> {
    pub(super) fn new(whole: &'a [u8]) -> Self {
        Self { whole, rest: whole, version: Version::Blocks, order: None, width: 8 }
    }

    pub(super) fn version(&self) -> Version {
        self.version
    }

    pub(super) fn is_binary(&self) -> bool {
        self.order.is_some()
    }

    /// A fault, on the line that has been reached if the file is text.
    pub(super) fn place(&self, fault: Fault) -> Fault {
        let read = self.whole[..self.whole.len() - self.rest.len()].trim_ascii_end();
        if self.is_binary() {
            fault
        } else {
            fault.on_line(1 + read.iter().filter(|&&byte| byte == b'\n').count())
        }
    }

    /// The next line that is not blank. Binary data may follow its end at once.
    pub(super) fn line(&mut self) -> Result<&'a [u8], Fault> {
        let start = self.rest.trim_ascii_start();
        let is_end = |byte: &u8| *byte == b'\n' || (*byte == b'\r' && !self.is_binary());
        let end = start.iter().position(is_end).unwrap_or(start.len());
        self.rest = start.get(end + 1..).unwrap_or_default();
        Some(start[..end].trim_ascii_end())
            .filter(|line| !line.is_empty())
            .ok_or_else(|| Fault::content("the file is cut short"))
    }

    /// The name of the next section, in lower case.
    pub(super) fn section(&mut self) -> Option<String> {
        let name = std::iter::from_fn(|| self.line().ok()).find_map(|line| line.strip_prefix(b"$"))?;
        Some(String::from_utf8_lossy(name).to_ascii_lowercase())
    }

    pub(super) fn end_section(&mut self, name: &str) -> Result<(), Fault> {
        let is_end = text::begins(self.line()?, &format!("$end{name}"));
        is_end
            .then_some(())
            .ok_or_else(|| Fault::content(format!("the section of {name} holds more than it says")))
    }

    pub(super) fn skip_section(&mut self, name: &str) -> Result<(), Fault> {
        let end = format!("$end{name}");
        while !text::begins(self.line()?, &end) {}
        Ok(())
    }

    /// Reads the version, whether the file is binary, and in what form.
    pub(super) fn format(&mut self) -> Result<(), Fault> {
        let line = String::from_utf8_lossy(self.line()?).replace(',', ".");
        let mut words = line.split_ascii_whitespace();
        let version = words.next().unwrap_or_default();
        self.version = match version.parse::<f64>() {
            Ok(2.0..3.0) => Version::Lists,
            Ok(4.0) => Version::EarlyBlocks,
            Ok(4.1) => Version::Blocks,
            _ => {
                return Err(Fault::content(format!(
                    "version {} is not read; save it as 4.1 or 2.2",
                    text::quote(version)
                )));
            }
        };
        if text::whole(&mut words, "the type of file")? == 0 {
            return Ok(());
        }
        self.width = match text::whole(&mut words, "the size of data")? {
            8 if self.version == Version::Lists => 4,
            width @ (4 | 8) if self.version != Version::Lists => width,
            other => return Err(Fault::content(format!("data of {other} bytes are not read"))),
        };
        // The number 1 follows, to show the byte order.
        self.rest = self.rest.strip_prefix(b"\n").unwrap_or(self.rest);
        self.order = Some(if self.rest.starts_with(&[1]) { Order::Little } else { Order::Big });
        self.int().map(drop)
    }

    /// A count that is on a line of text even in a binary file.
    pub(super) fn count_line(&mut self) -> Result<usize, Fault> {
        let count =
            text::whole(&mut String::from_utf8_lossy(self.line()?).split_ascii_whitespace(), "a count")?;
        self.fitting(count as u64)
    }

    /// A size that counts what follows.
    pub(super) fn count(&mut self) -> Result<usize, Fault> {
        let count = self.size()?;
        self.fitting(count as u64)
    }

    fn fitting(&self, count: u64) -> Result<usize, Fault> {
        let left = self.rest.len();
        if count <= left as u64 {
            Ok(count as usize)
        } else {
            Err(text::cannot_fit(format_args!("{count} items"), left))
        }
    }

    pub(super) fn int(&mut self) -> Result<i64, Fault> {
        self.integer(4)
    }

    pub(super) fn size(&mut self) -> Result<i64, Fault> {
        self.integer(self.width)
    }

    /// That of a node or an element.
    pub(super) fn tag(&mut self) -> Result<i64, Fault> {
        if self.version == Version::Blocks { self.size() } else { self.int() }
    }

    /// A count, and so many integers.
    pub(super) fn ints(&mut self) -> Result<Vec<i64>, Fault> {
        (0..self.count()?).map(|_| self.int()).collect()
    }

    pub(super) fn skip_floats(&mut self, count: i64) -> Result<(), Fault> {
        (0..count).try_for_each(|_| self.float().map(drop))
    }

    pub(super) fn float(&mut self) -> Result<f64, Fault> {
        self.next(|bytes| bytes.float(8), text::number)
    }

    fn integer(&mut self, width: usize) -> Result<i64, Fault> {
        let parse = |word: &str| {
            word.parse().map_err(|_| Fault::content(format!("{} is not a whole number", text::quote(word))))
        };
        self.next(|bytes| bytes.signed(width), parse)
    }

    fn next<T>(
        &mut self,
        binary: impl Fn(&mut Cursor<'a>) -> Result<T, Fault>,
        parse: impl Fn(&str) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if let Some(order) = self.order {
            let mut cursor = Cursor::new(self.rest, order);
            return binary(&mut cursor).inspect(|_| self.rest = cursor.rest());
        }
        let start = self.rest.trim_ascii_start();
        let word;
        (word, self.rest) =
            start.split_at(start.iter().position(u8::is_ascii_whitespace).unwrap_or(start.len()));
        if word.is_empty() {
            Err(Fault::content("the file is cut short"))
        } else {
            parse(&String::from_utf8_lossy(word))
        }
    }
}
