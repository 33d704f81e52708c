//! Sparing users the compiling of the engine.
//!
//! A generic function is compiled in each crate that calls it, again at every edit. A static is compiled
//! where it is defined, with all the functions that it points to.

/// `function::<D>`, as a pointer of the given type. In 2, 3 and 4 dimensions it points into this crate.
#[cfg(not(test))]
macro_rules! precompiled {
    ($function:ident as $pointer:ty) => {{
        type Pointer<const D: usize> = $pointer;
        static COMPILED: (Pointer<2>, Pointer<3>, Pointer<4>) =
            ($function::<2>, $function::<3>, $function::<4>);
        // No code is made for the branch that a constant rules out.
        if const { matches!(D, 2..=4) } {
            let all: [&dyn std::any::Any; 3] = [&COMPILED.0, &COMPILED.1, &COMPILED.2];
            *all[D - 2].downcast_ref::<Pointer<D>>().expect("they are in order of dimension")
        } else {
            $function::<D> as Pointer<D>
        }
    }};
}

/// The unit tests are a second build of the crate, which needs only what they call.
#[cfg(test)]
macro_rules! precompiled {
    ($function:ident as $pointer:ty) => {
        ($function::<D> as $pointer)
    };
}
pub(crate) use precompiled;
