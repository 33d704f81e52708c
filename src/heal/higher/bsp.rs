//! A binary space partition: cutting a box into convex cells, of which some make up each panel.

use super::cutter::{Cutter, ThickPlane};
use super::panels::{Panel, Panels, clip};
use crate::algebra::Use;
use crate::bulk::{Reorder, ascending};
use crate::exact::Sign;
use crate::model::SoupMetadata;
use crate::spatial::{Bounds, Keep, Neighbours, Place, Polytope, Vector, along};

/// The widths of cut that are tried, in tolerances.
const WIDTHS: [f64; 3] = [1.0, 2.0, 4.0];

/// So many hyperplanes are tried for each cut.
const CANDIDATES: usize = 12;

/// Cutting a panel in two is as bad as so much imbalance.
const COST_OF_A_SPLIT: usize = 8;

/// A cell with more panels than this is cut across an axis, if none of theirs leaves under this share on each side.
const CROWD: usize = 48;
const BALANCE: f64 = 0.8;

/// A new vertex may slide by so many widths, along its edge, on to a vertex of the input.
const SLIDE: f64 = 64.0;

/// The walls of the image of a panel are within so many widths of its own.
const DRIFT: f64 = 8.0;

/// Its coordinates are in the unit of its panels.
pub(super) struct Bsp<const D: usize> {
    pub(super) cutter: Cutter<D>,
    /// For each panel, the uncut facets that it has become, oriented as it is.
    pub(super) images: Vec<Vec<Use>>,
    pub(super) unit: f64,
    pub(super) width: f64,
}

/// What is left of a panel in one cell.
struct PanelFragment<const D: usize> {
    panel: usize,
    outline: Polytope<Place<D>>,
}

impl<const D: usize> PanelFragment<D> {
    /// Whether it reaches above a cutting plane, and below.
    fn sides(&self, cutting_plane: &ThickPlane<D>) -> [bool; 2] {
        [Sign::Positive, Sign::Negative]
            .map(|side| self.outline.corners.iter().any(|corner| cutting_plane.side(&corner.at) == side))
    }
}

impl<const D: usize> Bsp<D> {
    /// Along some panels, unless no width of cut gives each its measure and keeps closed operands closed.
    pub(super) fn along(
        panels: &Panels<D>,
        some: &[&Panel<D>],
        metadata: &SoupMetadata,
        capacity: usize,
    ) -> Option<Self> {
        let (cutting_planes, hyperplanes) = panels.hyperplanes(some);
        let corners = ascending(some.iter().flat_map(|panel| &panel.corners));
        let corners = Vec::from_iter(corners.iter().map(|corner| panels.places[corner.index()].into()));
        let Bounds { low, high } = Bounds::<D>::around(corners.iter().copied());
        let given = Neighbours::new(corners, SLIDE * panels.width);
        // Which cut comes first decides where the round-off falls, so another order may succeed at the same width.
        let forwards = Vec::from_iter((0..some.len()).filter(|&panel| !some[panel].rims.is_empty()));
        let backwards = Vec::from_iter(forwards.iter().rev().copied());
        WIDTHS.into_iter().flat_map(|widths| [(widths, &forwards), (widths, &backwards)]).find_map(
            |(widths, order)| {
                let width = widths * panels.width;
                let margin =
                    Vector::repeat(0.25 * (Vector::from(high) - Vector::from(low)).amax() + SLIDE * width);
                let ends = [Vector::from(low) - margin, Vector::from(high) + margin];
                let mut builder =
                    BspBuilder { cutter: Cutter::of_box(ends.map(Into::into)), given: &given, width };
                let supports = Vec::from_iter(
                    hyperplanes.iter().map(|&number| ThickPlane { width, ..cutting_planes[number] }),
                );
                let caps = builder.split(some, order, &supports, &hyperplanes, capacity)?;
                let trimmed =
                    Vec::from_iter(caps.iter().zip(some).map(|(caps, panel)| builder.trim(panel, caps)));
                let images = trimmed.iter().map(|cells| builder.cutter.leaves(D - 1, cells)).collect();
                Some(Self { cutter: builder.cutter, images, unit: panels.unit, width })
                    .filter(|bsp| bsp.is_faithful(panels, some, metadata))
            },
        )
    }

    fn is_faithful(&self, panels: &Panels<D>, some: &[&Panel<D>], metadata: &SoupMetadata) -> bool {
        let is_covered = |(panel, image): (&&Panel<D>, &Vec<Use>)| {
            let measure: f64 =
                image.iter().map(|cell| self.cutter.0[D - 1][cell.cell()].moments.blade.norm()).sum();
            let rim = panel.walls.len() as f64 * panels.extent(&panel.corners).powi(D as i32 - 2);
            (measure - panel.measure).abs() <= DRIFT * self.width * rim
        };
        let operand = |&panel: &usize| {
            metadata.first_facets.partition_point(|&first| first <= some[panel].origin.facet as usize)
        };
        let stays_closed = |operand: &[usize]| {
            let ridges = operand
                .iter()
                .flat_map(|&panel| &self.images[panel])
                .flat_map(|cell| self.cutter.walls(D - 1, cell.cell()));
            !are_paired(operand.iter().flat_map(|&panel| &some[panel].walls).collect())
                || are_paired(ridges.map(Use::cell).collect())
        };
        let mut order = Vec::from_iter(0..some.len());
        order.order_by_key(operand);
        some.iter().zip(&self.images).all(is_covered)
            && order.chunk_by(|a, b| operand(a) == operand(b)).all(stays_closed)
    }

    /// The widest gap that it closed: the furthest that a corner of a panel is from the vertices of its image, but
    /// no more than a cut is wide.
    pub(super) fn widest_gap(&self, some: &[&Panel<D>]) -> f64 {
        let drift = |(panel, image): (&&Panel<D>, &Vec<Use>)| {
            let vertices = self.cutter.corners(D - 1, image);
            let gap = |at: Place<D>| {
                vertices.iter().map(|&vertex| (self.cutter.at(vertex) - at).norm()).fold(self.width, f64::min)
            };
            panel.outline.corners.iter().map(|corner| gap(corner.at)).fold(0.0, f64::max)
        };
        some.iter()
            .zip(&self.images)
            .filter(|(panel, _)| !panel.rims.is_empty())
            .map(drift)
            .fold(0.0, f64::max)
            * self.unit
    }
}

fn are_paired<T: Ord>(mut items: Vec<T>) -> bool {
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).all(|same| same.len().is_multiple_of(2))
}

struct BspBuilder<'a, const D: usize> {
    cutter: Cutter<D>,
    /// The corners of the panels.
    given: &'a Neighbours<D>,
    width: f64,
}

impl<const D: usize> BspBuilder<'_, D> {
    /// Cuts each cell that one of the panels in `order` passes through, and returns for each panel the caps that it
    /// lies on.
    fn split(
        &mut self,
        panels: &[&Panel<D>],
        order: &[usize],
        supports: &[ThickPlane<D>],
        hyperplanes: &[usize],
        capacity: usize,
    ) -> Option<Vec<Vec<Use>>> {
        let mut caps = vec![Vec::new(); panels.len()];
        let mut pending = vec![(
            0,
            Vec::from_iter(
                order.iter().map(|&panel| PanelFragment { panel, outline: panels[panel].outline.clone() }),
            ),
            0,
        )];
        while let Some((cell, fragments, depth)) = pending.pop() {
            let Some((cutting_plane, chosen)) = choose(&fragments, supports) else { continue };
            if self.cutter.0.iter().map(Vec::len).sum::<usize>() > capacity >> D {
                return None;
            }
            self.cut(D, cell, &cutting_plane);
            let parts = self.cutter.0[D][cell].parts.clone();
            let walls = self.cutter.walls(D, parts.first().copied().unwrap_or(cell));
            let is_a_cap = |wall: &&Use| {
                self.cutter
                    .corners(D - 1, &[**wall])
                    .iter()
                    .all(|&corner| cutting_plane.side(&self.cutter.at(corner)).is_zero())
            };
            let on_the_plane =
                Vec::from_iter(walls.iter().filter(is_a_cap).map(|wall| Use::positive(wall.cell())));

            let mut halves = [Vec::new(), Vec::new()];
            for fragment in fragments {
                let sides = fragment.sides(&cutting_plane);
                if sides == [false; 2]
                    || chosen.is_some_and(|chosen| hyperplanes[chosen] == hyperplanes[fragment.panel])
                {
                    caps[fragment.panel].extend(&on_the_plane);
                } else if parts.is_empty() || sides != [true; 2] {
                    halves[usize::from(sides[1] && !parts.is_empty())].push(fragment);
                } else {
                    for (half, cutting_plane) in
                        halves.iter_mut().zip([cutting_plane, cutting_plane.reversed()])
                    {
                        let mut outline = fragment.outline.clone();
                        clip(
                            &mut outline,
                            &cutting_plane,
                            panels[fragment.panel].walls.len() + depth,
                            Keep::OnAndAbove,
                        );
                        half.push(PanelFragment { outline, ..fragment });
                    }
                }
            }
            if parts.is_empty() && chosen.is_none() {
                return None;
            }
            pending.extend(
                parts
                    .into_iter()
                    .chain([cell])
                    .zip(halves)
                    .map(|(part, fragments)| (part, fragments, depth + 1)),
            );
        }
        Some(caps)
    }

    /// The parts of some caps that are within a panel, oriented as it is.
    fn trim(&mut self, panel: &Panel<D>, caps: &[Use]) -> Vec<Use> {
        let rims = Vec::from_iter(panel.rims.iter().map(|rim| ThickPlane { width: self.width, ..*rim }));
        let reaches = |cutter: &Cutter<D>, cell: &Use, rims: &[ThickPlane<D>]| {
            let corners = cutter.corners(D - 1, &[*cell]);
            rims.iter().all(|rim| corners.iter().any(|&corner| rim.side(&cutter.at(corner)).is_positive()))
        };
        let mut cells = ascending(self.cutter.leaves(D - 1, caps));
        cells.retain(|cell| reaches(&self.cutter, cell, &rims));
        for rim in &rims {
            cells.iter().for_each(|cell| self.cut(D - 1, cell.cell(), rim));
            cells = self.cutter.leaves(D - 1, &cells);
            cells.retain(|cell| reaches(&self.cutter, cell, &rims));
        }
        let normal = |cell: &Use| self.cutter.0[D - 1][cell.cell()].moments.blade.normal();
        cells.iter().map(|cell| cell.negated_if(normal(cell).dot(&panel.support.normal) < 0.0)).collect()
    }

    /// A crossing is named by incidence: it is a vertex of the input, if one is on both the edge and the cutting plane.
    fn cut(&mut self, p: usize, cell: usize, cutting_plane: &ThickPlane<D>) {
        let landing = |at: Place<D>, [from, to]: [Place<D>; 2]| {
            let is_on_both = |vertex: &Place<D>| {
                let share = (vertex - from).dot(&(to - from)) / (to - from).norm_squared();
                cutting_plane.side(vertex).is_zero()
                    && (from + (to - from) * share - vertex).norm() <= 2.0 * cutting_plane.width
            };
            let near =
                self.given.around(at.into()).map(|(vertex, gap)| (Place::from(self.given.at(vertex)), gap));
            near.filter(|(vertex, _)| is_on_both(vertex))
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map_or(at, |(vertex, _)| vertex)
        };
        self.cutter.cut_onto(p, cell, cutting_plane, &landing);
    }
}

/// The next cutting plane for a cell, and the panel whose hyperplane that is, if any.
fn choose<const D: usize>(
    fragments: &[PanelFragment<D>],
    supports: &[ThickPlane<D>],
) -> Option<(ThickPlane<D>, Option<usize>)> {
    // How many reach above, how many below, and how many both.
    let tally = |cutting_plane: &ThickPlane<D>| {
        fragments.iter().map(|fragment| fragment.sides(cutting_plane)).fold(
            [0; 3],
            |[above, below, both], [up, down]| {
                [above + usize::from(up), below + usize::from(down), both + usize::from(up && down)]
            },
        )
    };
    let is_balanced =
        |[above, below, _]: [usize; 3]| (above.max(below) as f64) < BALANCE * fragments.len() as f64;
    let candidates = fragments
        .iter()
        .step_by(fragments.len().div_ceil(CANDIDATES).max(1))
        .map(|fragment| (fragment.panel, tally(&supports[fragment.panel])));
    let (panel, counts) =
        candidates.min_by_key(|&(_, [above, below, both])| above.max(below) + COST_OF_A_SPLIT * both)?;
    let across =
        (fragments.len() > CROWD && !is_balanced(counts)).then(|| across(fragments, supports[panel].width));
    Some(
        across
            .filter(|cutting_plane| is_balanced(tally(cutting_plane)))
            .map_or((supports[panel], Some(panel)), |cutting_plane| (cutting_plane, None)),
    )
}

/// A cutting plane across the longest axis of some fragments, in the widest gap near the middle of their corners.
fn across<const D: usize>(fragments: &[PanelFragment<D>], width: f64) -> ThickPlane<D> {
    let corners = fragments.iter().flat_map(|fragment| &fragment.outline.corners).map(|corner| corner.at);
    let Bounds { low, high } = Bounds::<D>::around(corners.clone().map(Into::into));
    let axis = (Vector::from(high) - Vector::from(low)).imax();
    let mut stops = Vec::from_iter(corners.map(|at| at[axis]));
    stops.order_by(f64::total_cmp);
    let middle = &stops[stops.len() / 3..=2 * stops.len() / 3];
    let gap = middle.array_windows().max_by(|[a, b], [c, d]| (b - a).total_cmp(&(d - c)));
    let place = gap.map_or(middle[0], |[from, to]| 0.5 * (from + to));
    ThickPlane { through: (along::<D>(axis) * place).into(), normal: along(axis), width }
}
