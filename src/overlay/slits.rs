//! Proposing cutting planes that make the slits of a face walls between cells.
//!
//! A turned sheet is bent by round-off. Were each part of it carried on in its own hyperplane, there would be
//! slivers between those. So the cutting plane holds a ridge of its rim, and is steep to it.

use super::ball::ridges;
use super::carried::Cell;
use super::opening::{NOTCH_ROUNDS, Plan, longest};
use crate::algebra::{Use, cancel};
use crate::bulk::Reorder;
use crate::exact::Equation;

impl<const D: usize> Plan<'_, D> {
    /// In late rounds, and where they lie across an axis or have no rim, the slits are carried on.
    pub(super) fn close_slits(&mut self, [p, cell]: Cell, round: usize) {
        let walls = &self.backing.cells.levels[p - 1][cell];
        let slits =
            Vec::from_iter(walls.array_windows().filter(|[a, b]| a.cell() == b.cell()).map(|[a, _]| *a));
        let fixed_axes = |[q, face]: Cell| {
            let points = self.backing.points([q, face]);
            (0..D).filter(|&axis| points.iter().all(|point| point.at[axis] == points[0].at[axis])).count()
        };
        let own = fixed_axes([p, cell]);
        let is_turned = slits.iter().any(|slit| fixed_axes([p - 1, slit.cell()]) == own);
        match (is_turned && round < NOTCH_ROUNDS).then(|| self.through_the_rim([p, cell], walls)).flatten() {
            Some(plane) => self.cut_at([p, cell], plane),
            None => {
                let Some(flat) = self.flat([p, cell]) else { return };
                for slit in slits.iter().map(|slit| [p - 1, slit.cell()]) {
                    if let Some(plane) = self.flat(slit).and_then(|own| own.across(&flat)) {
                        self.cut_at(slit, plane);
                    }
                }
            }
        }
    }

    /// Through the middle ridge of the rim. If the rim turns within the face at an end of that, however little, it is first
    /// cut there.
    fn through_the_rim(&self, [p, cell]: Cell, walls: &[Use]) -> Option<Equation> {
        let levels = &self.backing.cells.levels;
        let slit_of = |fan: &[[u32; 2]]| match *fan {
            [[ridge, a], [_, b]] if walls[a as usize].cell() == walls[b as usize].cell() => {
                Some([ridge as usize, walls[a as usize].cell()])
            }
            _ => None,
        };
        let mut rim =
            Vec::from_iter(ridges(&levels[p - 2], walls).chunk_by(|a, b| a[0] == b[0]).filter_map(slit_of));
        let (boxes, axis) = (&self.boxes[p - 2], longest(&self.boxes[p][cell]));
        let place = |&[ridge, _]: &[usize; 2]| boxes[ridge].low[axis] + boxes[ridge].high[axis];
        rim.order_by(|a, b| place(a).total_cmp(&place(b)));
        let [ridge, slit] = *rim.get(rim.len() / 2)?;
        let (flat, sheet) = (self.flat([p - 2, ridge])?, self.flat([p - 1, slit])?);

        let ends = |ridge: usize| {
            levels[..p - 2].last().into_iter().flat_map(move |it| &it[ridge]).map(|it| it.cell())
        };
        let is_within = |end: usize| {
            !cancel(walls)
                .flat_map(|wall| &levels[p - 2][wall.cell()])
                .any(|it| ends(it.cell()).any(|own| own == end))
        };
        let turn = rim.iter().find_map(|&[other, _]| {
            let end = ends(other).find(|&end| ends(ridge).any(|own| own == end) && is_within(end))?;
            (!self.backing.points([p - 2, other]).into_iter().all(|point| flat.holds(point))).then_some(end)
        });
        // Neighbours cut a ridge alike, and one that is nearly in line with it quite otherwise.
        match turn {
            Some(end) => self.flat([p - 3, end])?.askew(&flat, end),
            None => flat.askew(&sheet, self.backing.cells.carriers[p - 2][ridge].cell()[1]),
        }
    }
}
