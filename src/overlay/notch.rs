//! Cutting a cell through a *notch*, which is a ridge with an inner angle over a half turn (Chazelle).
//!
//! The cutting plane holds the ridge exactly, so it goes through any place there where the cell touches itself. It
//! is steep to the walls on both sides, so it leaves no sliver, however those are bent.

use super::backing::Backing;
use super::ball::ridges;
use super::carried::Cell;
use crate::algebra::{Use, gather, vertices_of};
use crate::bulk::mixed;
use crate::exact::{AffineBasis, Equation, Point, Sign};
use crate::spatial::{Blade, Bounds, Vector};

/// Two walls are as good as flat together if the sine of their angle is under this.
const FLAT: f64 = 1e-5;

impl<const D: usize> Backing<D> {
    /// The hyperplane through the notch of a cell that has the largest walls, if it has one and also has walls that
    /// are only nearly flat together. Each seed gives another slant.
    pub(super) fn through_a_notch(&self, [p, cell]: Cell, seed: usize) -> Option<Equation> {
        let (vertices, levels) = gather(p, vec![cell], &|q, face| self.cells.levels[q - 1][face].to_vec());
        let points = |q: usize, face: usize| {
            Vec::from_iter(
                vertices_of::<usize>(&levels[..q], [face]).into_iter().map(|it| self.point(vertices[it])),
            )
        };
        let flat = |q: usize, face: usize| AffineBasis::new(&self.stock.kernel, &points(q, face), q);
        let bounds = Bounds::around(vertices.iter().map(|&vertex| self.point(vertex).at));
        let size = bounds.longest_side();
        let place = |&vertex: &usize| {
            std::array::from_fn(|axis| (self.point(vertex).at[axis] - bounds.low[axis]) / size)
        };
        let blades = Blade::<D>::of_cells(&Vec::from_iter(vertices.iter().map(place)), &levels);

        let walls = &levels[p - 1][0];
        let outward = |q: usize, wall: Use, of: usize| {
            blades[q][wall.cell()].outward(q, &blades[q + 1][of]) * f64::from(wall.sign())
        };
        let (mut best, mut is_bent) = (None::<(f64, usize, [Vector<D>; 2])>, false);
        for fan in ridges(&levels[p - 2], walls).chunk_by(|a, b| a[0] == b[0]) {
            // Each wall, with its normal and the way into it from the ridge.
            let ridge = fan[0][0] as usize;
            let side = |&[_, place]: &[u32; 2]| {
                let wall = walls[place as usize];
                let own = levels[p - 2][wall.cell()].iter().find(|it| it.cell() == ridge)?;
                Some((wall.cell(), outward(p - 1, wall, 0), -outward(p - 2, *own, wall.cell())))
            };
            let sides = Vec::from_iter(fan.iter().filter_map(side));
            for ((a, normal, along), (b, other, away)) in
                (1..sides.len()).flat_map(|j| (0..j).map(move |i| (i, j))).map(|(i, j)| (sides[i], sides[j]))
            {
                let sine = away.dot(&normal).min(along.dot(&other));
                let score = sine * blades[p - 1][a].norm().min(blades[p - 1][b].norm());
                if sine > FLAT && best.is_none_or(|(most, ..)| score > most) {
                    best = Some((score, ridge, [(along + away + normal + other).normalize(), along]));
                } else if sine.abs() <= FLAT && !is_bent {
                    is_bent = flat(p - 1, a)
                        .is_some_and(|own| !points(p - 1, b).into_iter().all(|point| own.holds(point)));
                }
            }
        }

        let (_, ridge, [middle, along]) = best.filter(|_| is_bent)?;
        let slant = 0.1 + 0.3 * (mixed((seed + 31 * ridge) as u64) % 1024) as f64 / 1024.0;
        let through =
            Point::given((Vector::from(points(p - 2, ridge)[0].at) + (middle + along * slant) * size).into());
        // Walls of the size of round-off have no normals to speak of, and may show a notch where there is none.
        flat(p - 2, ridge)?.across_towards(&through, &flat(p, 0)?).filter(|plane| {
            let side = |&vertex: &usize| self.stock.kernel.side_of_equation(plane, self.point(vertex));
            [Sign::Positive, Sign::Negative]
                .into_iter()
                .all(|sign| vertices.iter().any(|it| side(it) == sign))
        })
    }
}
