//! The Betti numbers of the closed union of some top cells, as a point set.
//!
//! The chain complex cannot give them: its cells may have holes, and it does not record an edge or a
//! vertex that lies in the middle of a face.

use super::carved::carved;
use super::euler::euler_characteristic;
use super::refine::refine;
use super::skin::Skin;
use crate::algebra::Z;
use crate::arrangement::{Geometry, Options, arrange};
use crate::bulk::Subset;
use crate::heal::reach;
use crate::model::Error;
use crate::solid::surface::Surface;

/// The `D` Betti numbers of the closed union of some top cells.
pub(in crate::solid) fn betti<const D: usize>(
    geometry: &Geometry<D>,
    solid: &Subset,
) -> Result<Vec<usize>, Error> {
    let skin = Skin::new(geometry, solid);
    if solid.len() == 0 {
        Ok(vec![0; D])
    } else if const { D == 2 } {
        Ok(vec![skin.components(&[]), skin.cavities()])
    } else if const { D == 3 } {
        let surface = Surface::new(geometry, &skin.facets);
        let components = skin.components(&surface.dots);
        let cavities = skin.cavities();
        let tunnels = (components + cavities) as i64 - euler_characteristic(&skin, &surface);
        Ok(vec![components, tunnels as usize, cavities])
    } else {
        let of_carved = |tolerance| {
            Ok::<_, Error>(carved(&skin, tolerance)?.map(|cells| cells.homology().betti()[..D].to_vec()))
        };
        match reach(&geometry.kernel, geometry.report.tolerance()) {
            0.0 => betti_of_convex_cells(&skin).or_else(|error| {
                // If round-off hides nothing in the model, carving may allow for it.
                let healed = arrange(&geometry.model, None, &Options::new())?.report;
                if healed.changes() > 0 { None } else { of_carved(healed.tolerance())? }.ok_or(error)
            }),
            tolerance => of_carved(tolerance)?.map_or_else(|| betti_of_convex_cells(&skin), Ok),
        }
    }
}

/// The way that is exact in any dimension, for a skin in few hyperplanes.
fn betti_of_convex_cells<const D: usize>(skin: &Skin<'_, D>) -> Result<Vec<usize>, Error> {
    let convex = refine(skin.geometry, &skin.facets)?;
    let inside = (0..convex.within.len()).filter(|&cell| skin.has(convex.within[cell]));
    let inside = convex.complex.chain(D, inside.map(|cell| (cell, Z::from(1))))?;
    Ok(convex.complex.closure(&inside)?.homology().betti()[..D].to_vec())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::{Arrangement, Shape, Signed};

    proptest! {
        #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn counting_on_the_skin_agrees_with_the_homology_of_convex_cells(
            corners in prop::collection::vec(prop::array::uniform4(prop::array::uniform3((0..3).prop_map(f64::from))), 2),
            picks: u64,
        ) {
            let model = corners.into_iter().map(Shape::simplex).chain([Shape::cuboid([0.0; 3], [2.0; 3])]).collect();
            let space = Arrangement::<3, Signed>::new(&model).unwrap();
            let solid = Subset::new(space.count(3), |cell| cell == 0 || picks >> (cell % 64) & 1 == 1);
            prop_assert_eq!(betti(&space.geometry, &solid), betti_of_convex_cells(&Skin::new(&space.geometry, &solid)));
        }
    }
}
