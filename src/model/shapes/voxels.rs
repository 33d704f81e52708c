//! The facets between the labels of an image.

use std::array;
use std::collections::BTreeMap;

use super::primitives::square;
use crate::bulk::par;
use crate::exact::Sign;
use crate::model::error::Error;
use crate::model::facets::{Facets, MAX_ELEMENTS};
use crate::model::feature::Feature;
use crate::model::shape::Shape;

impl<const D: usize> Shape<D> {
    /// The outward boundary of each label of an image of unit cubes, `counts[a]` of them along axis
    /// `a` from the origin. `label` gives that of a cube, or `None` for the background.
    ///
    /// Each label is a feature, named by its number, so [`split`](Self::split) makes it an operand.
    ///
    /// ```
    /// let rows = [[1, 1, 2], [0, 1, 2]];
    /// let image = cochain::Shape::from_labels([3, 2], |[x, y]| Some(rows[y][x]).filter(|&label| label > 0))?;
    /// assert_eq!(image.features()[1].name(), Some("2"));
    /// assert_eq!(image.facet_count(), 8 + 6);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are too many cubes or facets to number.
    pub fn from_labels(
        counts: [usize; D],
        label: impl Fn([usize; D]) -> Option<i64> + Sync,
    ) -> Result<Self, Error> {
        let points = counts
            .iter()
            .try_fold(1u32, |total, n| total.checked_mul(u32::try_from(n.checked_add(1)?).ok()?));
        points.ok_or(Error::TooLarge("cubes"))?;
        let strides: [usize; D] = array::from_fn(|axis| counts[..axis].iter().map(|n| n + 1).product());
        let steps = |point: usize| -> [usize; D] {
            array::from_fn(|axis| point / strides[axis] % (counts[axis] + 1))
        };

        // Calls `visit(label, least corner, axis, which way it faces)` for the facets of some rows.
        let sides = |rows: std::ops::Range<usize>, visit: &mut dyn FnMut(i64, usize, usize, Sign)| {
            for row in rows.map(|row| row * strides[1]) {
                let mut at = steps(row);
                let length = if (1..D).all(|axis| at[axis] < counts[axis]) { counts[0] } else { 0 };
                for x in 0..length {
                    at[0] = x;
                    let Some(own) = label(at) else { continue };
                    for (axis, facing) in
                        (0..D).flat_map(|axis| [(axis, Sign::Negative), (axis, Sign::Positive)])
                    {
                        let mut next = at;
                        next[axis] = at[axis].wrapping_add_signed(facing as isize);
                        if next[axis] >= counts[axis] || label(next) != Some(own) {
                            visit(
                                own,
                                row + x + usize::from(facing.is_positive()) * strides[axis],
                                axis,
                                facing,
                            );
                        }
                    }
                }
            }
        };
        let rows = strides[D - 1] * (counts[D - 1] + 1) / strides[1];
        let grain = par::GRAIN.div_ceil(strides[1]);
        let tallies = par::chunks(rows, grain, |rows| {
            let mut tally = 0usize;
            sides(rows, &mut |_, _, _, _| tally += 1);
            tally
        });
        if tallies.iter().sum::<usize>() >= MAX_ELEMENTS >> (D - 1) {
            return Err(Error::TooLarge("facets"));
        }
        let mut by_label = BTreeMap::<i64, Vec<usize>>::new();
        sides(0..rows, &mut |label, first, axis, facing| {
            by_label.entry(label).or_default().extend(square(&strides, first, axis, facing))
        });

        let mut used = Vec::from_iter(by_label.values().flatten().copied());
        used.sort_unstable();
        used.dedup();
        let mut facets = Facets::default();
        let mut features = Vec::new();
        for (label, mut corners) in by_label {
            let first = facets.len();
            par::update(&mut corners, |point| *point = used.partition_point(|other| other < point));
            corners.chunks(1 << (D - 1)).for_each(|facet| facets.push(facet.iter().copied()));
            features.push(Feature {
                name: Some(label.to_string().into()),
                facets: first..facets.len(),
                ..Feature::default()
            });
        }
        let vertices = par::map(used.len(), |i| steps(used[i]).map(|step| step as f64));
        Ok(Self::unchecked(vertices, facets).with_features(features))
    }
}
