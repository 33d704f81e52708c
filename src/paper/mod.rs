//! The stages of Paoluzzi et al., one at a time, under the names that the paper gives them.
//!
//! Each calls the code that [`Arrangement::new`](crate::Arrangement::new) runs. Run one, look at its matrices, or
//! put your own in its place: a [`Lar`] can be made from any coordinates and boundary operators.
//!
//! ```
//! use cochain::{Model, Shape, paper};
//!
//! let model = Model::from_iter([Shape::cuboid([0.0; 3], [3.0; 3]), Shape::cuboid([1.0; 3], [2.0; 3])]);
//! let mut fragments = Vec::new();
//! for operand in model.operands() {
//!     for facet in 0..6 {
//!         fragments.push(paper::fragment(&model, operand, facet)?);
//!     }
//! }
//! let skeleton = paper::congruence(&fragments, 0.0)?;
//! let shells = paper::gift_wrap(&skeleton)?;
//! assert_eq!(shells.cols(), 4); // the inside and the outside of each cube
//! assert_eq!(paper::nest(&skeleton, &shells)?.counts(), [16, 24, 12, 2]);
//! # Ok::<(), cochain::Error>(())
//! ```
//!
//! Between these stages coordinates are rounded to `f64`, as they are in the paper. An arrangement keeps them exact.

mod congruence;
mod fragment;
mod lar;
mod wrap;

pub use congruence::congruence;
pub use fragment::fragment;
pub use lar::Lar;
pub use wrap::{gift_wrap, nest};
