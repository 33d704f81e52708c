//! The Betti numbers of the closed union of some top cells, as a point set.
//!
//! The chain complex cannot give them: its cells may have holes, and it does not record an edge or a
//! vertex that lies in the middle of a face. In the plane and in space they are counted on the skin, in linear time.

use super::euler::euler_characteristic;
use super::skin::Skin;
use crate::algebra::{ChainComplex, Use, Z};
use crate::arrangement::Geometry;
use crate::bulk::Subset;
use crate::model::Error;
use crate::overlay::Backing;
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
        betti_of_balls(geometry, solid)
    }
}

/// The way for any dimension: the homology of its cells, once those are cut into balls.
fn betti_of_balls<const D: usize>(geometry: &Geometry<D>, solid: &Subset) -> Result<Vec<usize>, Error> {
    let mut backing =
        Backing::of(geometry, D, &|p, cell| (p == D && solid.contains(cell)).then(|| Use::positive(cell)));
    backing.open().map_err(|_| Error::TooLarge("cells"))?;
    let complex = ChainComplex::<Z>::from_uses(backing.cells.count(0), &backing.cells.levels);
    Ok(complex.homology().betti()[..D].to_vec())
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
        fn counting_on_the_skin_agrees_with_the_homology_of_balls(
            corners in prop::collection::vec(prop::array::uniform4(prop::array::uniform3((0..3).prop_map(f64::from))), 2),
            picks: u64,
        ) {
            let model = corners.into_iter().map(Shape::simplex).chain([Shape::cuboid([0.0; 3], [2.0; 3])]).collect();
            let space = Arrangement::<3, Signed>::new(&model).unwrap();
            let solid = Subset::new(space.count(3), |cell| cell == 0 || picks >> (cell % 64) & 1 == 1);
            prop_assert_eq!(betti(&space.geometry, &solid), betti_of_balls(&space.geometry, &solid));
        }
    }
}
