//! Formatting on all the threads, which is most of the work of writing text.

use std::io::{Result, Write};

use crate::bulk::par;

/// So many rows are held in memory at a time.
const AT_ONCE: usize = par::TASKS * par::COSTLY_GRAIN;

/// Appends the row with some number.
type WriteRow<'a> = dyn Fn(&mut Vec<u8>, usize) -> Result<()> + Sync + 'a;

/// Writes so many rows, in order.
pub(super) fn write_rows(out: &mut dyn Write, count: usize, row: &WriteRow<'_>) -> Result<()> {
    for first in (0..count).step_by(AT_ONCE) {
        let texts = par::chunks(AT_ONCE.min(count - first), par::COSTLY_GRAIN, |mut rows| {
            let mut text = Vec::new();
            rows.try_for_each(|i| row(&mut text, first + i)).map(|()| text)
        });
        texts.into_iter().try_for_each(|text| out.write_all(&text?))?;
    }
    Ok(())
}
