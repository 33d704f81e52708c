//! Coordinates as text, which is most of the work of writing a mesh.

use std::io::{Result, Write};

/// Within this, `{:?}` writes no exponent either.
const PLAIN: std::ops::Range<f64> = 1e-4..1e15;

/// A head, and after a blank each, the shortest decimals that read back as some numbers.
pub(super) fn write_line(out: &mut impl Write, head: &str, numbers: &[f64]) -> Result<()> {
    out.write_all(head.as_bytes())?;
    let mut digits = zmij::Buffer::new();
    for (i, &x) in numbers.iter().enumerate() {
        if i > 0 || !head.is_empty() {
            out.write_all(b" ")?;
        }
        match x == 0.0 || PLAIN.contains(&x.abs()) {
            true => out.write_all(digits.format_finite(x).as_bytes())?,
            false => write!(out, "{x:?}")?,
        }
    }
    out.write_all(b"\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_back_as_they_were() {
        let mut text = Vec::new();
        write_line(&mut text, "v", &[0.0, -0.0, 1.0, -0.1, 1e-4, 1e-7, 1e14, 1e60]).unwrap();
        assert_eq!(text, b"v 0.0 -0.0 1.0 -0.1 0.0001 1e-7 100000000000000.0 1e60\n");
        let numbers = Vec::from_iter((-400..400).map(|i| (-1.1f64).powi(i)));
        let mut text = Vec::new();
        write_line(&mut text, "", &numbers).unwrap();
        let words = str::from_utf8(&text).unwrap().trim_end().split(' ');
        assert_eq!(Vec::from_iter(words.map(|word| word.parse::<f64>().unwrap())), numbers);
    }
}
