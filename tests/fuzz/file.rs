//! Any bytes as a file.

use cochain::io::{Import, Input};

/// Reads them under a name, and makes shapes and a domain of them. Each may fail, but not by a panic.
pub fn try_file(name: &str, bytes: &[u8]) {
    fn shapes<const D: usize>(input: Input) {
        for domain in [input.clone().into_domain::<D>(), input.clone().into_complex()].into_iter().flatten() {
            assert_eq!(domain.measure(domain.dimension()).values().len(), domain.count(domain.dimension()));
        }
        for shape in input.into_operands::<D>().into_iter().flatten().flat_map(cochain::Shape::split) {
            assert!(shape.vertices().as_flattened().iter().all(|x| x.abs() <= cochain::MAX_COORDINATE));
        }
    }
    match Import::new().parse(name, bytes) {
        Ok(input) if input.dimension() == 2 => shapes::<2>(input),
        Ok(input) if input.dimension() == 3 => shapes::<3>(input),
        Ok(input) => shapes::<4>(input),
        Err(error) => assert!(error.to_string().starts_with(name)),
    }
}
