//! The parser of Boolean expressions, and the selection of what it accepts.

#![no_main]

use std::sync::LazyLock;

use cochain::{Arrangement, Expression, Model, Shape, Z2};

static PLANE: LazyLock<Arrangement<2, Z2>> = LazyLock::new(|| {
    let squares = [0.0, 1.0, 1.5, 5.0].map(|x| Shape::cuboid([x, x], [x + 2.0; 2]));
    Arrangement::new(&Model::from_iter(squares)).unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Expression::parse(text, &["walls", "city-park", "pi\u{e8}ce.1", ""]) {
        Ok(expression) => assert_eq!(PLANE.select(expression).unwrap().degree(), 2),
        Err(error) => assert!(text.get(error.span()).is_some() && !error.to_string().is_empty()),
    }
});
