//! What flows through facets, so that it balances.
//!
//! At each vertex, the equations of the cells round it say what must flow out of each, in all. The mean gradients give an
//! estimate for each wall. What that misses is passed on from cell to cell, to a facet where the value is held.

use std::collections::{BTreeMap, VecDeque};

use super::problem::{BoundaryProblem, Supply};
use crate::algebra::{AlgebraError, Chain, Cochain, Use};
use crate::bulk::{Lists, Marks, Subset, ascending, par};
use crate::calculus::error::CalculusError;
use crate::calculus::inner::{Bilinear, Material, terms};

/// By a vertex, and a top cell or a facet that has it.
type AtVertices = BTreeMap<[usize; 2], f64>;

/// What the equations of the elements round some vertices leave over there: sources, less what is conducted away.
#[derive(Default)]
struct Surplus {
    in_cells: AtVertices,
    /// That of natural conditions, and that of facets that conduct.
    on_facets: AtVertices,
    along_facets: AtVertices,
}

/// One side of a facet, near a vertex.
struct Side {
    cell: usize,
    wall: Use,
    outflow: f64,
}

impl BoundaryProblem {
    pub(super) fn flux(&self, solution: &Cochain<f64>, through: &Chain<f64>) -> Result<f64, CalculusError> {
        self.expect_to_be_sound(false)?;
        if self.unknowns.degree > 0 {
            return Err(AlgebraError::WrongDegree { expected: 0, found: self.unknowns.degree }.into());
        }
        self.expect(solution)?;
        let (cells, top, values) = (&self.unknowns.cells, self.unknowns.top(), solution.values());
        cells.prepare()?;
        let vertices = self.cells_on(&self.facets(through)?);
        let is_chosen = |vertex: &usize| vertices.binary_search(vertex).is_ok();
        let near = self.round(&vertices);
        let surplus = self.surplus(&near, values, &is_chosen)?;

        let walls = &cells.levels()[top - 1];
        let outflows =
            par::map_costly(near[1].len(), |i| cells.outflows(&self.stiffness[0], near[1].member(i), values));
        let mut stars = BTreeMap::<usize, Vec<Side>>::new();
        for (cell, outflows) in near[1].iter().zip(outflows) {
            for (&wall, outflow) in walls[cell].iter().zip(outflows?) {
                for (vertex, share) in
                    cells.shares(top - 1, wall.cell()).into_iter().filter(|it| is_chosen(&it.0))
                {
                    stars.entry(vertex).or_default().push(Side { cell, wall, outflow: share * outflow });
                }
            }
        }

        let (held, mut total) = (ascending(self.held_facets.iter().copied()), 0.0);
        for (vertex, mut sides) in stars {
            sides.sort_by_key(|side| side.wall);
            balance(&mut sides, vertex, &surplus, &held, self.unknowns.held[0][vertex]);
            for same in sides.chunk_by(|a, b| a.wall.cell() == b.wall.cell()) {
                let times = through.coefficient(same[0].wall.cell());
                let own =
                    same.iter().find(|side| side.wall.is_negative() == (times < 0.0)).unwrap_or(&same[0]);
                let is_reversed = same.len() > 1 && own.wall.is_negative() != (times < 0.0);
                total += times.abs() * if is_reversed { -own.outflow } else { own.outflow };
            }
        }
        Ok(total)
    }

    /// The facets and the top cells that have any of some vertices.
    fn round(&self, vertices: &[usize]) -> [Subset; 2] {
        let marks = Marks::new(self.unknowns.len());
        vertices.iter().for_each(|&vertex| marks.mark(vertex));
        let above = |below: &Subset, level: &Lists<Use>| {
            Subset::new(level.len(), |cell| level[cell].iter().any(|wall| below.contains(wall.cell())))
        };
        let (last, lower) = self.unknowns.cells.levels().split_last().expect("there are top cells");
        let facets = lower.iter().fold(marks.subset(), |below, level| above(&below, level));
        let cells = above(&facets, last);
        [facets, cells]
    }

    fn surplus(
        &self,
        near: &[Subset; 2],
        values: &[f64],
        is_chosen: &dyn Fn(&usize) -> bool,
    ) -> Result<Surplus, CalculusError> {
        let (cells, top) = (&self.unknowns.cells, self.unknowns.top());
        let elements = |material: &Material| {
            Vec::from_iter(
                near[usize::from(material.degree == top)].iter().filter_map(|cell| material.element(cell)),
            )
        };
        let mut surplus = Surplus::default();
        let mut add = |material: &Material, is_natural: bool, [element, vertex]: [usize; 2], amount: f64| {
            let Surplus { in_cells, on_facets, along_facets } = &mut surplus;
            let table = if material.degree == top {
                in_cells
            } else if is_natural {
                on_facets
            } else {
                along_facets
            };
            if is_chosen(&vertex) {
                *table.entry([vertex, material.cell(element)]).or_default() += amount;
            }
        };

        let own = terms(&self.stiffness, Bilinear::Stiffness).filter(|(material, _)| material.degree > 0);
        let own = own
            .chain(terms(self.screen.as_deref().unwrap_or_default(), Bilinear::Star))
            .map(|term| (term, false));
        let own = own.chain(terms(&self.robin, Bilinear::Star).map(|term| (term, true)));
        let mut products = Vec::from_iter(own.map(|(term, is_natural)| (term, is_natural, values, -1.0)));
        for supply in &self.supplies {
            match supply {
                Supply::Weighed(material, data) => {
                    products.push(((material, Bilinear::Star), true, data, 1.0))
                }
                Supply::Even(material) => elements(material).into_iter().for_each(|element| {
                    for (vertex, share) in cells.shares(material.degree, material.cell(element)) {
                        add(material, true, [element, vertex], share * material.factor(element));
                    }
                }),
            }
        }
        for (term, is_natural, data, sign) in products {
            let elements = elements(term.0);
            let blocks = cells.blocks(0, term, &mut elements.iter().copied())?;
            for (i, vertex, product) in blocks.products(&|vertex| data[vertex]) {
                add(term.0, is_natural, [elements[i], vertex], sign * product);
            }
        }
        Ok(surplus)
    }
}

/// Changes the outflows through the sides round a vertex, which are in order of facet, until they take away its surplus.
///
/// The cells and the facets are the nodes of a graph, and the sides are its edges. Each node passes what it has over to
/// the one before it in a tree, whose roots are the facets that can take any amount.
fn balance(sides: &mut [Side], vertex: usize, surplus: &Surplus, held: &[usize], is_held: bool) {
    let at = |table: &AtVertices, element: usize| table.get(&[vertex, element]).copied().unwrap_or(0.0);
    let facets = ascending(sides.iter().map(|side| side.wall.cell()));
    let cells = ascending(sides.iter().map(|side| side.cell));
    let place = |all: &[usize], one: usize| all.partition_point(|&other| other < one);
    let ends = Vec::from_iter(
        sides.iter().map(|it| [place(&facets, it.wall.cell()), facets.len() + place(&cells, it.cell)]),
    );
    let edges = Lists::group(facets.len() + cells.len(), ends.len(), |i, pairs| {
        pairs.extend(ends[i].map(|end| (end as u32, i)))
    });

    let of_facets = facets.iter().map(|&facet| at(&surplus.on_facets, facet));
    let mut over = Vec::from_iter(of_facets.chain(cells.iter().map(|&cell| at(&surplus.in_cells, cell))));
    for (side, &[facet, cell]) in sides.iter().zip(&ends) {
        // A facet that conducts belongs to the cells beside it.
        over[cell] += at(&surplus.along_facets, facets[facet]) / edges[facet].len() as f64 - side.outflow;
        over[facet] += side.outflow;
    }

    let mut roots =
        Vec::from_iter((0..facets.len()).filter(|&facet| held.binary_search(&facets[facet]).is_ok()));
    if roots.is_empty() && is_held {
        roots.extend((0..facets.len()).filter(|&facet| edges[facet].len() == 1));
    }
    let mut is_reached = vec![false; over.len()];
    roots.iter().for_each(|&root| is_reached[root] = true);
    let (mut pending, mut tree, mut others) = (VecDeque::from(roots), Vec::new(), facets.len()..over.len());
    while let Some(node) = pending.pop_front().or_else(|| others.find(|&cell| !is_reached[cell])) {
        is_reached[node] = true;
        for &edge in &edges[node] {
            let next = ends[edge][usize::from(node < facets.len())];
            if !std::mem::replace(&mut is_reached[next], true) {
                pending.push_back(next);
                tree.push((edge, next, node));
            }
        }
    }
    for (edge, node, parent) in tree.into_iter().rev() {
        over[parent] += over[node];
        sides[edge].outflow += if node < facets.len() { -over[node] } else { over[node] };
    }
}
