//! The ring as a value.

use std::cell::Cell;

use cochain::{Euclidean, Ring, Z};

use crate::failure::{Outcome, refuse};

thread_local! {
    /// The threads of a call are its own, so no other call sees it.
    static MODULUS: Cell<u32> = const { Cell::new(2) };
}

/// An integer modulo the number that was last [chosen](choose), as the one of its class that is nearest to 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Residue(i32);

/// Sets the modulus for the threads of this call.
pub fn choose(modulus: u32) {
    rayon::broadcast(|_| MODULUS.set(modulus));
}

cochain::ring!(Residue {
    integer: |n| {
        if matches!(n, 0 | 1) {
            return Residue(n as i32);
        }
        let modulus = i64::from(MODULUS.get());
        let rest = n.rem_euclid(modulus);
        Residue((if 2 * rest > modulus { rest - modulus } else { rest }) as i32)
    },
    add: |a, b| Residue::from_integer(i64::from(a.0) + i64::from(b.0)),
    mul: |a, b| Residue::from_integer(i64::from(a.0) * i64::from(b.0)),
});

impl Euclidean for Residue {
    fn quotient(&self, divisor: &Self) -> Self {
        if divisor.0.abs() == 1 {
            return std::ops::Mul::mul(*self, *divisor);
        }
        // Euclid's algorithm. Each row has a number, and what the divisor is multiplied by to give it.
        let [mut row, mut next] = [[i64::from(MODULUS.get()), 0], [divisor.0.into(), 1]];
        while next[0] != 0 {
            (row, next) = (next, [0, 1].map(|i| row[i] - row[0] / next[0] * next[i]));
        }
        Self::from_integer(i64::from(self.0) / row[0]) * Self::from_integer(row[1])
    }

    fn as_residue(&self) -> Option<(i64, u32)> {
        Some((self.0.into(), MODULUS.get()))
    }
}

/// Beyond this, an `f64` does not hold every integer.
const MAX_INTEGER: i64 = 1 << f64::MANTISSA_DIGITS;

/// A ring whose elements cross the border as floats.
pub trait Crossing: Ring {
    fn from_float(x: f64) -> Outcome<Self> {
        match x.fract() == 0.0 && x.abs() <= MAX_INTEGER as f64 {
            true => Ok(Self::from_integer(x as i64)),
            false => refuse(format!("in this ring the values must be integers up to 2^53, but one is {x}")),
        }
    }

    fn to_float(&self) -> Outcome<f64>;

    fn to_decimal(&self) -> String;
}

impl Crossing for Z {
    fn to_float(&self) -> Outcome<f64> {
        match self.to_i64().filter(|n| (-MAX_INTEGER..=MAX_INTEGER).contains(n)) {
            Some(n) => Ok(n as f64),
            None => refuse(format!("the result has the coefficient {self}, which no float holds")),
        }
    }

    fn to_decimal(&self) -> String {
        self.to_string()
    }
}

impl Crossing for Residue {
    fn to_float(&self) -> Outcome<f64> {
        Ok(self.0.into())
    }

    fn to_decimal(&self) -> String {
        self.0.to_string()
    }
}

impl Crossing for f64 {
    fn from_float(x: f64) -> Outcome<Self> {
        Ok(x)
    }

    fn to_float(&self) -> Outcome<f64> {
        Ok(*self)
    }

    fn to_decimal(&self) -> String {
        self.to_string()
    }
}

/// `$body`, with `$name` for a complex over a ring: 0 for the integers, 1 for the reals, or else a modulus.
macro_rules! over {
    ($complex:expr, $ring:expr, $name:ident => $body:expr) => {{
        $crate::ring::choose($ring);
        match $ring {
            0 => {
                let $name = $complex.over::<cochain::Z>()?;
                $body
            }
            1 => {
                let $name = cochain::ChainComplex::<f64>::clone($complex);
                $body
            }
            _ => {
                let $name = $complex.over::<$crate::ring::Residue>()?;
                $body
            }
        }
    }};
}
pub(crate) use over;
