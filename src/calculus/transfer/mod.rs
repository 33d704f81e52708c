//! Cochains from one domain to an unrelated one, through the overlay of their cells.

mod matrix;
mod overlaps;
mod tiles;
