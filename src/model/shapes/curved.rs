//! Balls, cylinders and tori, as polytopes with their vertices on the true surfaces.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, TAU};

use super::primitives::facing;
use super::staircase::staircases;
use crate::model::error::Error;
use crate::model::facets::{Facets, MAX_ELEMENTS};
use crate::model::shape::Shape;
use crate::spatial::{Place, Vector, along};

/// Each takes the number of segments round a circle, which must be 3 or more. Round a sphere that is no circle, it is
/// rounded up to a multiple of 4. Each faces outwards, and fails if a size is not positive or there are too many facets.
impl<const D: usize> Shape<D> {
    /// The boundary of a ball.
    ///
    /// ```
    /// assert_eq!(cochain::Shape::<4>::ball([0.0; 4], 1.0, 8)?.facet_count(), 128);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    pub fn ball(centre: impl Into<Place<D>>, radius: f64, segments: usize) -> Result<Self, Error> {
        expect_positive(&[radius])?;
        let centre = centre.into();
        let sphere = Sphere::new(D, segments, 1)?;
        let units: Vec<[f64; D]> =
            sphere.points.iter().map(|unit| std::array::from_fn(|axis| unit[axis])).collect();
        let facets = sphere.simplices.into_iter().map(|simplex| {
            let outward = units[simplex[0]].into();
            facing(&units, simplex, &outward)
        });
        Self::checked(
            units.iter().map(|&unit| (centre + Vector::from(unit) * radius).into()).collect(),
            facets.collect(),
        )
    }

    /// The boundary of a cylinder that rises along the last axis from the centre of its base.
    pub fn cylinder(
        base: impl Into<Place<D>>,
        radius: f64,
        height: f64,
        segments: usize,
    ) -> Result<Self, Error> {
        expect_positive(&[radius, height])?;
        let base = base.into();
        let Sphere { points, simplices } = Sphere::new(D - 1, segments, D)?;
        let middle = points.len();
        let ends = |unit: &Vec<f64>| {
            [0.0, 1.0].map(|end| std::array::from_fn(|axis| unit.get(axis).copied().unwrap_or(end)))
        };
        let units: Vec<[f64; D]> = points.iter().chain([&vec![0.0; D - 1]]).flat_map(ends).collect();

        let mut facets = Facets::default();
        for simplex in &simplices {
            let corners =
                simplex.iter().map(|point| 2 * point).chain(simplex.iter().rev().map(|point| 2 * point + 1));
            facets.push(facing(&units, corners.collect(), &units[2 * simplex[0]].into()));
        }
        for end in 0..2 {
            let outward = along::<D>(D - 1) * [-1.0, 1.0][end];
            let lid = |points: Vec<usize>| {
                facing(&units, points.iter().map(|point| 2 * point + end).collect(), &outward)
            };
            match D {
                ..=3 => facets.push(lid((0..middle).collect())),
                _ => {
                    facets.push_parts(simplices.iter().map(|simplex| lid([&simplex[..], &[middle]].concat())))
                }
            }
        }
        let place = |unit: &[f64; D]| {
            std::array::from_fn(|axis| base[axis] + unit[axis] * if axis < D - 1 { radius } else { height })
        };
        Self::checked(units.iter().map(place).collect(), facets)
    }

    /// The boundary of what is within `thickness` of a circle in the plane of the first two axes, which must be less
    /// than its `radius`. The segments are those along the circle, and those round the tube.
    pub fn torus(
        centre: impl Into<Place<D>>,
        radius: f64,
        thickness: f64,
        segments: [usize; 2],
    ) -> Result<Self, Error> {
        expect_positive(&[thickness, radius - thickness])?;
        let centre = centre.into();
        let circle = Sphere::new(2, segments[0], 1)?;
        let tube = Sphere::new(D - 1, segments[1], D * segments[0])?;
        let away = |[a, b]: [usize; 2], from: f64, by: f64| {
            let unit = &tube.points[b];
            Vector::<D>::from_fn(|axis, _| {
                circle.points[a].get(axis).map_or_else(|| by * unit[axis - 1], |x| x * (from + by * unit[0]))
            })
        };
        let id = |[a, b]: [usize; 2]| a * tube.points.len() + b;
        let pairs = (0..circle.points.len()).flat_map(|a| (0..tube.points.len()).map(move |b| [a, b]));
        let offsets: Vec<[f64; D]> = pairs.map(|pair| away(pair, radius, thickness).into()).collect();

        let mut facets = Facets::default();
        for (arc, simplex) in
            circle.simplices.iter().flat_map(|arc| tube.simplices.iter().map(move |simplex| (arc, simplex)))
        {
            let pairs = arc.iter().flat_map(|&a| simplex.iter().map(move |&b| [a, b]));
            let outward: Vector<D> = pairs.map(|pair| away(pair, 0.0, 1.0)).sum();
            if D == 3 {
                let ring = [[0, 0], [0, 1], [1, 1], [1, 0]].map(|[i, j]| id([arc[i], simplex[j]]));
                facets.push(facing(&offsets, ring.to_vec(), &outward));
            } else {
                let parts = staircases(arc, simplex).into_iter();
                facets.push_parts(
                    parts.map(|(pairs, _)| facing(&offsets, pairs.into_iter().map(id).collect(), &outward)),
                );
            }
        }
        Self::checked(offsets.iter().map(|&offset| (centre + Vector::from(offset)).into()).collect(), facets)
    }
}

fn expect_positive(sizes: &[f64]) -> Result<(), Error> {
    match sizes.iter().all(|size| size.is_finite() && *size > 0.0) {
        true => Ok(()),
        false => Err(Error::Argument(
            "the sizes of a curved shape must be positive, and a tube thinner than its circle",
        )),
    }
}

/// Unit vectors, and simplices on them with their corners ascending. Those of a circle are in order round it.
struct Sphere {
    points: Vec<Vec<f64>>,
    simplices: Vec<Vec<usize>>,
}

impl Sphere {
    /// With so many coordinates. There must be room for so many copies of it.
    fn new(dimension: usize, segments: usize, copies: usize) -> Result<Self, Error> {
        let steps = segments.div_ceil(4);
        if segments < 3 {
            return Err(Error::Argument("a circle needs 3 segments or more"));
        } else if (2.0 * steps as f64).powi(dimension as i32 - 1) * 2.0 * (copies * dimension) as f64
            >= MAX_ELEMENTS as f64
        {
            return Err(Error::TooLarge("facets"));
        }
        Ok(if dimension == 2 && !segments.is_multiple_of(4) {
            Self::circle(segments)
        } else {
            Self::of_orthants(dimension, steps)
        })
    }

    fn circle(segments: usize) -> Self {
        let point = |i: usize| {
            // Mirror images are exactly so.
            let (sin, cos) = (TAU * i.min(segments - i) as f64 / segments as f64).sin_cos();
            vec![cos, sin * (segments as f64 - 2.0 * i as f64).clamp(-1.0, 1.0) + 0.0]
        };
        let arc = |i: usize| if i + 1 < segments { vec![i, i + 1] } else { vec![0, i] };
        Self { points: (0..segments).map(point).collect(), simplices: (0..segments).map(arc).collect() }
    }

    /// Each facet of a cross-polytope in Freudenthal's subdivision, with so many steps along an edge.
    fn of_orthants(dimension: usize, steps: usize) -> Self {
        // A point of one facet is given by the partial sums of its coordinates, which ascend.
        let mut paths = vec![vec![Vec::new()]];
        for _ in 1..dimension {
            let longer = |path: &Vec<Vec<usize>>| {
                let from = path[0].last().copied().unwrap_or(0);
                Vec::from_iter((from..steps).map(|sum| vec![[&path[0][..], &[sum]].concat()]))
            };
            paths = paths.iter().flat_map(longer).collect();
        }
        for _ in 1..dimension {
            let longer = |path: &Vec<Vec<usize>>| {
                let last = &path[path.len() - 1];
                let raised = (0..last.len()).filter(|&i| last[i] == path[0][i]).map(|i| {
                    Vec::from_iter(last.iter().enumerate().map(|(j, sum)| sum + usize::from(i == j)))
                });
                Vec::from_iter(
                    raised.filter(|sums| sums.is_sorted()).map(|sums| [&path[..], &[sums]].concat()),
                )
            };
            paths = paths.iter().flat_map(longer).collect();
        }
        let signed = |sums: &Vec<usize>, orthant: usize| {
            let sums = [&[0], &sums[..], &[steps]].concat();
            Vec::from_iter((0..dimension).map(|i| (sums[i + 1] - sums[i]) as i64 * [1, -1][orthant >> i & 1]))
        };
        let orthants =
            (0..1usize << dimension).flat_map(|orthant| paths.iter().map(move |path| (path, orthant)));
        let simplices = Vec::from_iter(
            orthants.map(|(path, orthant)| Vec::from_iter(path.iter().map(|sums| signed(sums, orthant)))),
        );

        let mut keys = crate::bulk::ascending(simplices.iter().flatten());
        if dimension == 2 {
            keys.sort_by_key(|key| if key[1] < 0 { (1, key[0]) } else { (0, -key[0]) });
        }
        let numbers = BTreeMap::from_iter(keys.iter().zip(0..));
        // Sines make the steps along each great circle through two axes equal.
        let unit = |key: &&Vec<i64>| {
            let point =
                Vec::from_iter(key.iter().map(|&step| (FRAC_PI_2 * step as f64 / steps as f64).sin()));
            let mut squares = Vec::from_iter(point.iter().map(|x| x * x));
            squares.sort_by(f64::total_cmp);
            point.iter().map(|x| x / squares.iter().sum::<f64>().sqrt()).collect()
        };
        let numbered =
            |simplex: &Vec<Vec<i64>>| crate::bulk::ascending(simplex.iter().map(|key| numbers[&key]));
        Self { points: keys.iter().map(unit).collect(), simplices: simplices.iter().map(numbered).collect() }
    }
}
