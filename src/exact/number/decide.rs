//! Climbing the tiers until one is certain.

/// Evaluates a formula, which gives an `Option`, with `$T<D>` standing for each listed tier in turn
/// and at last for exact arithmetic, which always answers.
macro_rules! decide {
    ($($tier:ty),* => |$T:ident| $formula:expr) => {
        None
            $(.or_else(|| { type $T<const D: usize> = $tier; $formula }))*
            .or_else(|| { type $T<const D: usize> = $crate::exact::number::Dyadic; $formula })
            .expect("exact arithmetic leaves nothing open")
    };
}
pub(crate) use decide;
