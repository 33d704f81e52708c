//! Shapes of more dimensions from those of fewer.

mod exact;
mod factor;
mod multiply;
