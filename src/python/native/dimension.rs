//! The dimension as a value.

use crate::failure::{Outcome, refuse};

/// Something of 2, 3 or 4 dimensions.
#[derive(Clone)]
pub enum Any<A, B, C> {
    Two(A),
    Three(B),
    Four(C),
}

/// The type that holds `$type<D>` for any `D`.
macro_rules! any {
    ($type:ident) => { $crate::dimension::Any<$type<2>, $type<3>, $type<4>> };
}

/// `$body`, for the dimension of a value. In it, `D` is that dimension, and `Same` makes an [`Any`] of it.
macro_rules! with {
    ($value:expr, $name:pat => $body:expr) => {
        match $value {
            $crate::dimension::Any::Two($name) => $crate::dimension::with!(@ 2, Two, $body),
            $crate::dimension::Any::Three($name) => $crate::dimension::with!(@ 3, Three, $body),
            $crate::dimension::Any::Four($name) => $crate::dimension::with!(@ 4, Four, $body),
        }
    };
    (@ $dimension:literal, $variant:ident, $body:expr) => {{
        #[allow(unused_imports)]
        use $crate::dimension::Any::$variant as Same;
        #[allow(dead_code)]
        const D: usize = $dimension;
        $body
    }};
}

pub(crate) use {any, with};

/// Nothing, in a dimension: for [`with`] to make the first thing in it.
pub fn dimension(dimension: usize) -> Outcome<Any<(), (), ()>> {
    match dimension {
        2 => Ok(Any::Two(())),
        3 => Ok(Any::Three(())),
        4 => Ok(Any::Four(())),
        _ => refuse(format!("it has {dimension} dimensions, and the Python package takes 2, 3 or 4")),
    }
}

/// What some values hold, if all have the dimension of the variant `$same`.
macro_rules! all_of {
    ($same:ident, $values:expr) => {
        ($values)
            .map(|value| match value {
                $same(value) => Ok(value),
                _ => $crate::failure::refuse("they do not all have one dimension"),
            })
            .collect::<$crate::failure::Outcome<Vec<_>>>()
    };
}
pub(crate) use all_of;
