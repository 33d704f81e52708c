//! The top cells of a domain as signed simplices, each with its exact walls.

use smallvec::SmallVec;

use crate::bulk::{ascending, par};
use crate::calculus::cells::Cells;
use crate::exact::{Hyperplane, Kernel, Span, VertexId, round_off};
use crate::spatial::{Blade, Bounds, Place, Tree, Vector, along};

/// A tile stands for the field up to this share of its size away from it.
const REACH: f64 = 0.25;

pub(super) struct Tiles<const D: usize> {
    /// The vertices, and then those that the walls of the tiles of a surface pass through.
    pub(super) kernel: Kernel<D>,
    pub(super) all: Vec<Tile<D>>,
    /// Over their boxes, widened by rounding and by their reach. Below `D` dimensions only the second is of use.
    trees: [Tree<D>; 2],
}

pub(super) struct Tile<const D: usize> {
    pub(super) cell: usize,
    /// Where a cell is concave, some tiles are negative and cancel parts of others.
    pub(super) sign: f64,
    /// They face in. Below `D` dimensions they are square to the tile, and bound a prism.
    pub(super) walls: SmallVec<[Hyperplane<D>; 4]>,
    pub(super) centre: Place<D>,
    pub(super) reach: f64,
    /// Unit vectors that are square to it and to each other.
    normals: Vec<Vector<D>>,
    bounds: Bounds<D>,
}

/// A simplex of a cell, with its sign in that.
type SignedSimplex = (usize, SmallVec<[u32; 4]>, bool);

impl<const D: usize> Tiles<D> {
    /// `blur` is how far the vertices may have been moved.
    pub(super) fn new(cells: Cells<'_, D>, blur: f64) -> Self {
        let top = cells.dimension();
        let mut simplices = Vec::<SignedSimplex>::new();
        for cell in 0..cells.count(top) {
            cells.corners_of_simplices(top, cell, &mut |corners, is_negative| {
                simplices.push((cell, corners.iter().map(|corner| corner.0).collect(), is_negative));
            });
        }
        let places = |corners: &[u32]| {
            Vec::from_iter(corners.iter().map(|&it| Place::from(cells.vertices[it as usize])))
        };
        let normals = par::map_costly(simplices.len(), |i| normals(&places(&simplices[i].1)));
        let mut vertices = cells.vertices.to_vec();
        for ((_, corners, _), normals) in simplices.iter().zip(&normals).filter(|_| top < D) {
            let own = places(corners);
            let size = (own[0] - own[1]).norm();
            vertices.extend(
                own[..2]
                    .iter()
                    .flat_map(|at| normals.iter().map(move |normal| <[f64; D]>::from(at + normal * size))),
            );
        }
        let kernel = Kernel::new(vertices);

        let tile = |i: usize| {
            let (cell, corners, is_negative) = &simplices[i];
            let own = places(corners);
            let wall = |left_out: usize| {
                let first = cells.vertices.len() + (2 * i + usize::from(left_out == 0)) * (D - top);
                let kept = (0..=top).filter(|&k| k != left_out).map(|k| corners[k]);
                let mut through = SmallVec::<[_; 4]>::from_iter(
                    kept.chain((first..first + D - top).map(|it| it as u32)).map(VertexId),
                );
                let side = kernel.side_of_span(&Span::support(&through), &own[left_out].into());
                through.swap(0, usize::from(side.is_negative()));
                kernel.hyperplane_through(Span::support(&through)).filter(|_| !side.is_zero())
            };
            let walls = (0..=top).map(wall).collect::<Option<SmallVec<_>>>()?;
            let is_turned = match top == D {
                true => kernel
                    .handedness(&SmallVec::<[_; 9]>::from_iter(corners.iter().copied().map(VertexId)))
                    .is_negative(),
                false => Blade::of_simplex(&own).dot(&cells.blade(top, *cell)) < 0.0,
            };
            let bounds = Bounds::around(own.iter().map(|&at| at.into()));
            Some(Tile {
                cell: *cell,
                sign: if is_turned == *is_negative { 1.0 } else { -1.0 },
                walls,
                centre: own[0] + own.iter().map(|at| at - own[0]).sum::<Vector<D>>() / own.len() as f64,
                reach: REACH * bounds.longest_side() + blur,
                normals: normals[i].clone(),
                bounds,
            })
        };
        let all = Vec::from_iter(par::map_costly(simplices.len(), tile).into_iter().flatten());
        let tree = |margin: &dyn Fn(&Tile<D>) -> f64| {
            Tree::of_boxes(&Vec::from_iter(all.iter().map(|it| it.bounds.widened(margin(it)))))
        };
        let trees = [
            tree(&|tile| if top < D { tile.reach } else { round_off(kernel.largest()) }),
            tree(&|tile| tile.reach),
        ];
        Self { kernel, all, trees }
    }

    /// Those that may hold a part of what is in a box, ascending.
    pub(super) fn meeting(&self, bounds: Bounds<D>) -> Vec<usize> {
        ascending(self.trees[0].within(bounds).map(|tile| tile.index()))
    }

    /// The positive one that a point is deepest in or nearest to, if any reaches it.
    pub(super) fn nearest(&self, at: Place<D>) -> Option<&Tile<D>> {
        let nearest = |tree: &Tree<D>| {
            let near =
                tree.within(Bounds { low: at.into(), high: at.into() }).map(|tile| &self.all[tile.index()]);
            let gaps = near
                .map(|tile| (tile.gap(at), tile))
                .filter(|(gap, tile)| *gap <= tile.reach && tile.sign > 0.0);
            gaps.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cell.cmp(&b.1.cell)))
        };
        let touching = nearest(&self.trees[0]).filter(|(gap, _)| *gap <= round_off(self.kernel.largest()));
        touching.or_else(|| nearest(&self.trees[1])).map(|(_, tile)| tile)
    }
}

impl<const D: usize> Tile<D> {
    /// How far a point is inside the wall that it is least inside.
    pub(super) fn depth(&self, at: Place<D>) -> f64 {
        self.walls.iter().map(|wall| wall.elevation(&at.into())).fold(f64::INFINITY, f64::min)
    }

    /// About how far a point is from it. Within a solid one, that is negative.
    pub(super) fn gap(&self, at: Place<D>) -> f64 {
        self.normals
            .iter()
            .fold(-self.depth(at), |gap, normal| gap.max(0.0).hypot(normal.dot(&(at - self.centre))))
    }
}

/// Those of the flat of a simplex.
fn normals<const D: usize>(corners: &[Place<D>]) -> Vec<Vector<D>> {
    let mut basis = Vec::<Vector<D>>::new();
    let rest = |basis: &[Vector<D>], vector: Vector<D>| {
        basis.iter().fold(vector, |rest, unit| rest - unit * unit.dot(&rest))
    };
    for corner in corners[1..].iter().filter(|_| corners.len() <= D) {
        basis.push(rest(&basis, corner - corners[0]).try_normalize(0.0).unwrap_or_else(Vector::zeros));
    }
    let first = basis.len();
    for _ in corners.len()..=D {
        let longest = (0..D).map(|axis| rest(&basis, along(axis))).max_by_key(|it| it.norm().to_bits());
        basis.extend(longest.map(|it| it.normalize()));
    }
    basis.split_off(first)
}
