//! What readers and writers share: encodings, numbers, words, and files that appear whole.

mod cursor;
mod encoding;
mod pending;
pub(super) mod text;
pub(super) mod xml;

pub(super) use cursor::{Cursor, Order};
pub(super) use encoding::{Decoded, code_page, code_page_of_dxf, decode, decodings, inflate, narrow};
pub(super) use pending::PendingFile;
