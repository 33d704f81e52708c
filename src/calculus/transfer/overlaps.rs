//! The parts of a simplex in some tiles, by the exact cuts that the engine finds its contacts with.

use smallvec::SmallVec;

use super::tiles::{Tile, Tiles};
use crate::bulk::{Lists, Loops};
use crate::exact::{AffineBasis, Kernel, Plane, Point, PointId, Sign, Span, VertexId};
use crate::spatial::{Bounds, Clipped, Corner, Cut, Estimated, Keep, Place, Vector, axis_sets, minor};

/// A part of a simplex.
pub(super) struct Overlap<'a, const D: usize> {
    pub(super) tile: &'a Tile<D>,
    /// Of the measure of the whole.
    pub(super) share: f64,
    pub(super) centroid: Place<D>,
}

impl<const D: usize> Tiles<D> {
    /// Those that have the dimension of the simplex. One that lies in a wall belongs to the tile that this faces up into.
    pub(super) fn overlaps(&self, corners: &[Place<D>]) -> Vec<Overlap<'_, D>> {
        let p = corners.len() - 1;
        let given = SmallVec::<[_; 4]>::from_iter(corners.iter().map(|&at| Point::given(at.into())));
        let Some(flat) = AffineBasis::new(&self.kernel, &Vec::from_iter(&given), p) else {
            return Vec::new();
        };
        let bounds = Bounds::around(given.iter().map(|point| point.at));

        // The simplex is a face of one of `D` dimensions, whose walls come first.
        let mut vertices = Vec::from_iter(given.iter().map(|point| point.at));
        let size = bounds.sides().into_iter().fold(1e-6 * bounds.largest(), f64::max).max(1e-60);
        vertices.extend(
            flat.free_axes()
                .map(|axis| std::array::from_fn(|a| given[0].at[a] + f64::from(a == axis) * size)),
        );
        let mut outlines =
            Lists::from_iter((0..=D).map(|out| (0..=D).filter(move |&i| i != out).map(VertexId::new)));
        let (mut normals, mut crossings) = (vec![[0.0; D]; D + 1], Vec::new());
        for tile in self.meeting(bounds).into_iter().map(|tile| &self.all[tile]) {
            let Some(walls) = self.crossing_walls(tile, &given) else { continue };
            crossings.push((tile, normals.len()..normals.len() + walls.len()));
            for wall in walls.into_iter().map(|wall| &tile.walls[wall]) {
                outlines.push((vertices.len()..vertices.len() + D).map(VertexId::new));
                vertices.extend(wall.span.outline().map(|vertex| *self.kernel.vertex(vertex)));
                normals.push(wall.normal);
            }
        }
        let kernel = Kernel::new(vertices);
        for (own, normal) in outlines.iter().zip(&mut normals).take(D + 1) {
            *normal = kernel.hyperplane_through(Span::support(own)).map_or(*normal, |wall| wall.normal);
        }
        let kernel = kernel.with_planes(outlines, normals);
        let points = PointId::table(p + 1, |corner| kernel.point(VertexId(corner.0)));
        let corner = |i: usize| Corner {
            at: Estimated::known(&points, PointId::new(i)),
            through: (0..=D).filter(|&wall| wall != i).map(Plane::new).collect(),
        };
        let whole = Clipped::from_iter((0..=p).map(corner));

        let sides = SmallVec::<[_; 4]>::from_iter(corners[1..].iter().map(|corner| corner - corners[0]));
        let chart = axis_sets::<D>(p).max_by_key(|&axes| minor(&sides, axes).abs().to_bits()).unwrap_or(0);
        let (measure, mut part) = (minor(&sides, chart).abs(), Clipped::default());
        let overlap = |(tile, mut walls): (_, std::ops::Range<usize>)| {
            part.corners.clone_from(&whole.corners);
            if walls.any(|wall| {
                part.clip((&kernel, &points), (Plane::new(wall), Keep::OnAndAbove), |_| None) == Cut::Face
            }) {
                return None;
            }
            part.sharpen(&kernel);
            let offsets = SmallVec::<[_; 16]>::from_iter(
                part.corners.iter().map(|it| Place::from(it.at.estimate.at) - corners[0]),
            );
            let (mut total, mut moment) = (0.0, Vector::zeros());
            part.simplices(p, &mut |simplex| {
                let sides: [_; D] =
                    std::array::from_fn(|i| offsets[simplex[p.min(i + 1)]] - offsets[simplex[0]]);
                let own = minor(&sides[..p], chart).abs();
                (total, moment) =
                    (total + own, moment + simplex.iter().map(|&i| offsets[i]).sum::<Vector<D>>() * own);
            });
            let centroid = corners[0] + moment / (total * (p + 1) as f64);
            // A simplex that is flat to round-off has shares that mean nothing, and no measure for them to be shares of.
            (total > 0.0 && measure > 0.0).then(|| Overlap {
                tile,
                share: (total / measure).min(1.0),
                centroid,
            })
        };
        crossings.into_iter().filter_map(overlap).collect()
    }

    /// Those of a tile that pass through a simplex, unless one of the others shuts it out.
    fn crossing_walls(&self, tile: &Tile<D>, corners: &[Point<D>]) -> Option<SmallVec<[usize; 4]>> {
        let mut crossing = SmallVec::new();
        for (i, wall) in tile.walls.iter().enumerate() {
            let sides = corners.iter().map(|corner| self.kernel.side(wall, corner));
            match sides.fold([false; 2], |[above, below], side| {
                [above | side.is_positive(), below | side.is_negative()]
            }) {
                [true, true] => crossing.push(i),
                [true, false] => {}
                [false, false]
                    if (0..D).map(|axis| wall.faces(axis)).find(|it| !it.is_zero())
                        == Some(Sign::Positive) => {}
                _ => return None,
            }
        }
        Some(crossing)
    }
}
