//! A shape as one factor of a product: the cells inside it, and its facets.

use crate::algebra::{Pull, Pulled, Use, Z2, apex, fans, vertices_of};
use crate::arrangement::{Arrangement, Decomposer, Geometry, Options, loops, triangles};
use crate::bulk::{Lists, ascending, par};
use crate::exact::{Equation, Plane};
use crate::model::{ConvexPart, Error, Exact, Fill, Model, Shape};
use crate::spatial::{Blade, Corner, Place, Vector};

/// Its corners, ascending, and whether that order is against its cell.
pub(super) type Simplex = (Vec<usize>, bool);

/// An oriented cell of a factor.
pub(super) struct Summand {
    /// They add up to it, and conform with those of its neighbours. The largest is first.
    pub(super) simplices: Vec<Simplex>,
    /// Its vertices, if it is convex.
    pub(super) hull: Option<Vec<usize>>,
    /// Its outline, if it is a face.
    pub(super) loops: Vec<Vec<usize>>,
}

pub(super) struct Multiplicand {
    pub(super) dimension: usize,
    pub(super) vertices: Vec<Vec<f64>>,
    pub(super) cells: Vec<Summand>,
    /// They face out of the cells.
    pub(super) facets: Vec<Summand>,
    /// The same cells and facets in convex parts, if those were asked for and are known.
    pub(super) exact: Option<[Exact; 2]>,
}

/// What a product is made from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Factors {
    Rounded,
    Exact,
}

impl Multiplicand {
    /// The intervals between some numbers, and the two ends.
    pub(super) fn of_stops(stops: &[f64]) -> Result<Self, Error> {
        if stops.len() < 2 || !stops.is_sorted_by(|a, b| a < b) {
            return Err(Error::Argument("an extrusion or a sweep needs two or more stops, in rising order"));
        }
        let term = |corners: Vec<usize>, negative| Summand {
            hull: Some(corners.clone()),
            simplices: vec![(corners, negative)],
            loops: Vec::new(),
        };
        Ok(Self {
            dimension: 1,
            vertices: stops.iter().map(|&stop| vec![stop]).collect(),
            cells: (1..stops.len()).map(|i| term(vec![i - 1, i], false)).collect(),
            facets: vec![term(vec![0], true), term(vec![stops.len() - 1], false)],
            exact: <[f64; 2]>::try_from(stops)
                .ok()
                .filter(|ends| ends.iter().all(|x| x.is_finite()))
                .map(interval),
        })
    }
}

/// Its one cell, and its ends.
fn interval(ends: [f64; 2]) -> [Exact; 2] {
    let inward = [Plane::new(0), -Plane::new(1)];
    let corner = |walls: &[Plane]| Corner { at: true, through: walls.into() };
    let part = |facet: u32, support, outline| ConvexPart { facet, patch: 0, support, outline };
    let cell = part(0, Plane::NONE, inward.chunks(1).map(corner).collect());
    let end = |i: u32| part(i, -inward[i as usize], [corner(&[])].into_iter().collect());
    [vec![cell], vec![end(0), end(1)]]
        .map(|parts| Exact::new(parts, Vec::new(), &|plane| Equation::across(1, 0, ends[plane.index()])))
}

/// Some top cells and some facets in convex parts, unless they were healed.
fn convex_parts<const D: usize>(
    geometry: &Geometry<D>,
    cells: &[usize],
    sides: &[Use],
) -> Option<[Exact; 2]> {
    let decomposer = (geometry.report.changes() == 0).then(|| Decomposer::new(geometry, sides))?;
    let cells =
        par::chunks(cells.len(), 1, |some| Vec::from_iter(some.flat_map(|i| decomposer.cell(cells[i], i))));
    let facets =
        par::map_costly(sides.len(), |i| decomposer.facet(sides[i], i)).into_iter().collect::<Option<_>>()?;
    Some(
        [cells, facets].map(|parts| {
            Exact::new(parts.concat(), Vec::new(), &|plane| decomposer.kernel().equation(plane))
        }),
    )
}

/// A shape that winds round its inside gives its skin. Any other keeps its inner walls and its loose facets.
pub(super) fn factor<const D: usize>(shape: &Shape<D>, factors: Factors) -> Result<Multiplicand, Error> {
    if shape.whole().is_some() {
        return Err(Error::Argument("whole hyperplanes must be clipped before they are multiplied or swept"));
    }
    let model = Model::from_iter([shape.clone()]);
    let space = Arrangement::<D, Z2>::with_options(&model, &Options::new().keep_dangling(true))?;
    let membership = space.geometry.membership()?;
    let levels = space.levels();
    let is_inside = |cell: usize| membership.windings(cell).next().is_some();
    let users = fans(&levels[D - 1], space.count(D - 1));
    let side =
        |facet: usize| match Vec::from_iter(users[facet].iter().filter(|cell| is_inside(cell.cell())))[..] {
            [cell] => Some(cell.of(facet)),
            _ => matches!(membership.fills[0], Fill::Enclosed | Fill::Polygons).then(|| Use::positive(facet)),
        };
    let mut terms = Terms {
        blades: Blade::of_cells(space.vertices(), levels),
        levels,
        vertices: space.vertices().to_vec(),
        width: space.report().tolerance(),
    };
    let sides = Vec::from_iter((0..users.len()).filter_map(side));
    let inside = Vec::from_iter((0..space.count(D)).filter(|&cell| is_inside(cell)));
    let facets = sides.iter().map(|&side| terms.of(D - 1, side)).collect();
    let cells = inside.iter().map(|&cell| terms.of(D, Use::positive(cell))).collect();
    Ok(Multiplicand {
        dimension: D,
        vertices: terms.vertices.iter().map(|at| at.to_vec()).collect(),
        cells,
        facets,
        exact: (factors == Factors::Exact).then(|| convex_parts(&space.geometry, &inside, &sides)).flatten(),
    })
}

struct Terms<'a, const D: usize> {
    blades: Vec<Vec<Blade<D>>>,
    levels: &'a [Lists<Use>],
    vertices: Vec<[f64; D]>,
    width: f64,
}

impl<const D: usize> Terms<'_, D> {
    fn of(&mut self, p: usize, cell: Use) -> Summand {
        let is_convex = self.is_convex(p, cell.cell());
        let mut apex = None;
        if p == D && p > 2 && !is_convex {
            // From there, a round body has no cone that must be taken away again.
            apex = Some(self.vertices.len());
            self.vertices.push(self.centroid(p, cell).into());
        }
        let mut simplices =
            Vec::from_iter(self.simplices(p, cell, apex).into_iter().map(|(corners, negative)| {
                let swaps: usize =
                    (0..=p).map(|i| corners[..i].iter().filter(|&&other| other > corners[i]).count()).sum();
                (ascending(corners), negative != (swaps % 2 == 1))
            }));
        let size = |(corners, _): &Simplex| {
            Blade::of_simplex(&Vec::from_iter(
                corners.iter().map(|&corner| Place::from(self.vertices[corner])),
            ))
            .norm()
        };
        let largest =
            (0..simplices.len()).max_by(|&a, &b| size(&simplices[a]).total_cmp(&size(&simplices[b])));
        largest.into_iter().for_each(|largest| simplices.swap(0, largest));
        let edges = if p == 2 { &self.levels[1][cell.cell()] } else { &[] };
        Summand {
            simplices,
            hull: is_convex.then(|| vertices_of(&self.levels[..p], [cell.cell()])),
            loops: loops(&self.levels[0], edges.iter().map(|edge| edge.negated_if(cell.is_negative()))),
        }
    }

    /// Whether no vertex of a cell is further than the width outside any of its walls.
    fn is_convex(&self, p: usize, cell: usize) -> bool {
        let at = |vertex: usize| Vector::from(self.vertices[vertex]);
        let corners = vertices_of::<usize>(&self.levels[..p], [cell]);
        self.levels[p - 1][cell].iter().all(|wall| {
            let outward = self.blades[p - 1][wall.cell()].outward(p - 1, &self.blades[p][cell])
                * f64::from(wall.sign());
            let on_it = at(apex(&self.levels[..p - 1], wall.cell()));
            corners.iter().all(|&corner| outward.dot(&(at(corner) - on_it)) <= self.width)
        })
    }

    /// That of a top cell.
    fn centroid(&self, p: usize, cell: Use) -> Place<D> {
        let whole = self.blades[p][cell.cell()].on((1 << D) - 1);
        let moment = |(corners, negative): Simplex| {
            let corners =
                Vec::from_iter(corners.into_iter().map(|corner| Place::from(self.vertices[corner])));
            let share = Blade::of_simplex(&corners).on((1 << D) - 1) / if negative { -whole } else { whole };
            corners.iter().map(|corner| corner - corners[0]).sum::<Vector<D>>() * (share / (p + 1) as f64)
        };
        let moments = self.simplices(p, cell, None).into_iter().map(moment).sum::<Vector<D>>();
        Place::from(self.vertices[apex(&self.levels[..p], cell.cell())])
            + if whole == 0.0 { Vector::zeros() } else { moments }
    }

    fn simplices(&self, p: usize, cell: Use, apex: Option<usize>) -> Vec<Simplex> {
        let mut simplices = Vec::new();
        self.pull((p, cell, apex), &mut |corners, negative| simplices.push((corners.to_vec(), negative)));
        simplices
    }
}

/// Faces are triangulated, and higher cells are cones from a given apex, or else from their first vertex.
impl<const D: usize> Pull for Terms<'_, D> {
    type Face = (usize, Use, Option<usize>);
    type Vertex = usize;

    fn terms(&self, (p, cell, given): Self::Face, mut visit: impl FnMut(Pulled<'_, Self::Face, usize>)) {
        match p {
            1 => visit(Pulled::Simplex(&cell.ends(&self.levels[0]), false)),
            2 => triangles(&self.vertices, self.levels, Use::positive(cell.cell()))
                .iter()
                .for_each(|corners| visit(Pulled::Simplex(corners, cell.is_negative()))),
            _ => {
                let top = given.unwrap_or_else(|| apex(&self.levels[..p], cell.cell()));
                let is_a_base = |wall: &&Use| p == 3 || apex(&self.levels[..p - 1], wall.cell()) != top;
                for wall in self.levels[p - 1][cell.cell()].iter().filter(is_a_base) {
                    visit(Pulled::Cone(top, (p - 1, wall.negated_if(cell.is_negative()), None)));
                }
            }
        }
    }
}
