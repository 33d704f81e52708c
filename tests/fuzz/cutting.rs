//! All that must hold of the subdivisions and the sections of a solid.

use cochain::nalgebra::SVector;
use cochain::{Domain, Solid};

fn total<const D: usize>(domain: &Domain<D>, p: usize) -> f64 {
    domain.measure(p).values().iter().sum()
}

/// `blur` is the measure that healing may have cost, and `scale` is about the size of the model.
pub fn try_cutting<const D: usize, const E: usize>(
    solid: &Solid<'_, D, cochain::Signed>,
    domain: &Domain<D>,
    [scale, blur]: [f64; 2],
) {
    let Some(&first) = domain.vertices().first() else { return };
    let betti = solid.betti().unwrap();
    let reach = domain
        .vertices()
        .iter()
        .map(|&at| (SVector::from(at) - SVector::from(first)).amax())
        .fold(0.0, f64::max);
    if reach == 0.0 {
        // Its vertices have all rounded to one point, so there is no measure to compare.
        return;
    }
    let size = [f64::INFINITY, 0.5 * reach.max(scale), 0.23 * reach.max(scale)]
        [domain.count(1) % if D < 4 { 3 } else { 2 }];
    let blur = blur + 1e-13 * (SVector::from(first).amax() + reach) * reach.powi(E as i32);
    let fine = domain.subdivided(size).unwrap();
    assert_eq!(fine.vertices()[..domain.count(0)], *domain.vertices());
    let (found, measure) = (total(&fine, D), solid.measure());
    assert!(
        (found - measure).abs() <= 1e-8 * measure + blur,
        "{found:e} for {measure:e}, in cells of {size:e}"
    );
    assert_eq!(fine.homology().betti()[..D], betti);
    for p in 1..=D {
        let [upper, lower] = [p, p - 1].map(|p| fine.chain_map(p).unwrap());
        assert!(
            (&(fine.boundary(p) * upper) - &(lower * domain.boundary(p))).data().iter().all(|&x| x == 0.0)
        );
    }
    assert!(fine.measure(1).values().iter().all(|&length| length <= size * (D as f64).sqrt() + 1e-9 * scale));
    fine.metric().stiffness(0).unwrap();

    // Through a vertex, along an axis or not. The parts of the cells leave what the cells do.
    let normal = SVector::from_fn(|axis, _| [1.0, 0.0, -2.0][axis * domain.count(0) % 3]);
    let middle = domain.vertices().get(domain.count(0) / 2).copied().unwrap_or(first);
    let [coarse, fine] =
        [domain, &fine].map(|it| it.section::<E>(normal, normal.dot(&middle.into())).unwrap());
    for cut in [&coarse, &fine] {
        assert!((1..=E).all(|p| (cut.boundary(p - 1) * cut.boundary(p)).data().iter().all(|&x| x == 0.0)));
    }
    let slack = 1e-8 * reach.powi(E as i32) + blur / reach;
    assert!((total(&coarse, E) - total(&fine, E)).abs() <= slack);
}
