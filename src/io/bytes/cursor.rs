//! Numbers in binary files.

use crate::io::error::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::io) enum Order {
    Little,
    Big,
}

/// The part of a file that is still to be read.
#[derive(Clone, Copy)]
pub(in crate::io) struct Cursor<'a> {
    rest: &'a [u8],
    order: Order,
}

impl Order {
    /// The unsigned number that up to eight bytes make.
    #[inline]
    pub(in crate::io) fn unsigned(self, bytes: &[u8]) -> u64 {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, append),
            Self::Big => bytes.iter().fold(0, append),
        }
    }

    /// The signed number that from one to eight bytes make.
    #[inline]
    pub(in crate::io) fn signed(self, bytes: &[u8]) -> i64 {
        let spare = 64 - 8 * bytes.len();
        (self.unsigned(bytes) << spare) as i64 >> spare
    }

    /// The number that four or eight bytes make.
    #[inline]
    pub(in crate::io) fn float(self, bytes: &[u8]) -> f64 {
        let bits = self.unsigned(bytes);
        if bytes.len() == 4 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
    }
}

impl<'a> Cursor<'a> {
    pub(in crate::io) fn new(rest: &'a [u8], order: Order) -> Self {
        Self { rest, order }
    }

    pub(in crate::io) fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub(in crate::io) fn take(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        self.rest.split_off(..count).ok_or_else(|| Fault::content("the file is cut short"))
    }

    pub(in crate::io) fn u32(&mut self) -> Result<u32, Fault> {
        Ok(self.order.unsigned(self.take(4)?) as u32)
    }

    pub(in crate::io) fn f32(&mut self) -> Result<f64, Fault> {
        self.float(4)
    }

    pub(in crate::io) fn signed(&mut self, width: usize) -> Result<i64, Fault> {
        Ok(self.order.signed(self.take(width)?))
    }

    pub(in crate::io) fn float(&mut self, width: usize) -> Result<f64, Fault> {
        Ok(self.order.float(self.take(width)?))
    }
}
