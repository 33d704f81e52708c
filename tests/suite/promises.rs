//! What is promised for good: files of version 1 open, and the types cross threads.

use std::fmt::Debug;

use cochain::*;

fn is_shareable<T: Send + Sync + Debug>() {}

fn is_an_error<T: std::error::Error + Send + Sync + 'static>() {}

macro_rules! each {
    ($test:ident: $($type:ty),+) => { $($test::<$type>();)+ };
}

/// It fails by not compiling.
const _: fn() = || {
    each!(is_shareable: Arrangement<3, Signed>, Model<3>, Shape<3>, Feature, Fill, Operand, Options, Progress, Report);
    each!(is_shareable: Chain<Z>, Cochain<f64>, ChainComplex<Z2>, Subcomplex<Z>, Homology<Z>, Location, Source);
    each!(is_shareable: Domain<3>, Section<3>, paper::Lar<3>, Laplacian<'_, 3>, Mode, Part, Solver, Stepper);
    each!(is_shareable: Mesh<3>, Repair, Rounding, Flaw, Interrupt, Expression, Solid<'_, 3, Z>, Metric<'_, 3>, Poisson<'_, 3>, Decomposition, Inertia<3>);
    each!(is_shareable: Cohomology<Zn<5>>, Persistence<Z2>, Bar, QuotientComplex<i64>, Gluing, SpaceHomology<3, Z>);
    each!(is_an_error: Error, AlgebraError, CalculusError, ExpressionError, Violation);
    #[cfg(feature = "formats")]
    {
        each!(is_shareable: io::Import, io::Input, io::Export<'_, 3, Z>, io::FileErrorKind);
        each!(is_an_error: io::FileError);
    }
};

/// The files in `tests/data` are never to be written again.
#[cfg(feature = "formats")]
#[test]
fn complexes_of_version_1_open_whole() {
    use crate::support::{arrange_with, assert_measures, sorted};

    fn assert_opens<const D: usize>(name: &str) {
        let path = format!("{}/tests/data/version-1-{name}.json", env!("CARGO_MANIFEST_DIR"));
        let stated: serde_json::Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        let space = arrange_with(
            [io::read(path).unwrap().into_shape::<D>().unwrap()],
            &Options::new().keep_dangling(true),
        );
        assert_eq!(
            serde_json::json!(Vec::from_iter(space.vertices().iter().map(|at| &at[..]))),
            stated["vertices"]
        );
        assert!((1..=D).all(|p| stated["boundaries"][p - 1]["shape"][1] == space.count(p)));
        assert_measures(
            &space,
            &sorted(stated["measures"].as_array().unwrap().iter().map(|x| x.as_f64().unwrap())),
        );
    }
    assert_opens::<2>("plane");
    assert_opens::<3>("space");
    assert_opens::<4>("four");
}
