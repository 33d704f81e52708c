//! Shapes of more dimensions from those of fewer.

mod factor;
mod multiply;
