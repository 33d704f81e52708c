//! What readers and writers share: encodings, numbers, words, and files that appear whole.

mod cursor;
mod encoding;
mod pending;
pub(super) mod text;

pub(super) use cursor::{Cursor, Order};
pub(super) use encoding::{Decoded, decode, inflate, narrow};
pub(super) use pending::PendingFile;
