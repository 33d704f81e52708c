//! The cells of an overlay that make up each cell of a backing.
//!
//! They are found from the vertices up. The image of a cell is the one chain in its flat that the image of its boundary
//! bounds, and all cells of one flat are oriented alike. So it is filled in from that rim.

use std::cell::LazyCell;
use std::collections::HashSet;

use smallvec::SmallVec;

use super::backing::{Backing, Uncuttable};
use super::carried::Cell;
use crate::algebra::{Use, cancel, fans, far_vertex, vertices_of, wall_count};
use crate::bulk::{Lists, Subset, par};
use crate::exact::{AffineBasis, PointId};

/// For each dimension, the cells of the overlay in each of some cells, by their places among those.
pub(super) fn images<const D: usize>(
    backing: &Backing<D>,
    some: &[Subset],
    overlay: &[Lists<Use>],
) -> Result<Vec<Lists<u32>>, Uncuttable> {
    let mut images = vec![some[0].iter().map(|vertex| [backing.at[vertex].0]).collect()];
    for p in 1..some.len() {
        let levels = &overlay[..p];
        let fans = fans(&levels[p - 1], wall_count(levels, backing.stock.points.len()));
        let filler = Filler { backing, levels, fans, below: (&some[p - 1], &images[p - 1]) };
        let batches = par::chunks(some[p].len(), some[p].len().div_ceil(par::TASKS).max(1), |range| {
            let mut images = Lists::default();
            for cell in range.map(|i| some[p].member(i)) {
                images.push(
                    filler
                        .image([p, cell])
                        .ok_or(Uncuttable::Degenerate(backing.cells.carriers[p][cell].cell()))?,
                );
            }
            Ok(images)
        });
        images.push(Lists::concat(batches.into_iter().collect::<Result<_, Uncuttable>>()?));
    }
    Ok(images)
}

struct Filler<'a, const D: usize> {
    backing: &'a Backing<D>,
    /// Those of the overlay, up to the dimension at hand.
    levels: &'a [Lists<Use>],
    fans: Lists<Use>,
    /// The cells of one dimension less, and their images.
    below: (&'a Subset, &'a Lists<u32>),
}

impl<'a, const D: usize> Filler<'a, D> {
    /// Unless its boundary bounds nothing, as when a cell of a given mesh crosses itself.
    fn image(&self, [p, cell]: Cell) -> Option<SmallVec<[u32; 8]>> {
        let Self { backing, levels, below: (walls, images), .. } = *self;
        let image =
            |wall: &'a Use| images[walls.rank(wall.cell()) as usize].iter().map(|&part| wall.of(part));
        let mut rim =
            SmallVec::<[Use; 16]>::from_iter(backing.cells.levels[p - 1][cell].iter().flat_map(image));
        rim.sort_unstable();
        if !backing.is_embedded {
            let is_simple = rim.array_windows().all(|[a, b]| a != b);
            rim = is_simple.then(|| cancel(&rim).collect())?;
        }
        let users = |wall: Use| {
            let fan = self.fans[wall.cell()].iter();
            fan.filter(move |user| user.is_negative() == wall.is_negative()).map(|user| user.cell() as u32)
        };
        if let Some(uncut) = users(*rim.last()?).find(|&user| levels[p - 1][user as usize] == rim[..]) {
            return Some(SmallVec::from_slice(&[uncut]));
        }

        let flat = LazyCell::new(|| AffineBasis::new(&backing.stock.kernel, &backing.points([p, cell]), p));
        let mut image = SmallVec::new();
        let mut found = HashSet::new();
        let mut pending = rim.clone();
        while let Some(wall) = pending.pop() {
            if users(wall).any(|user| found.contains(&user)) {
                continue;
            }
            let next = match SmallVec::from_iter(users(wall)) {
                few if few.len() <= 1 => *few.first()?,
                several => self.one_in(flat.as_ref()?, several)?,
            };
            found.insert(next);
            image.push(next);
            let inner = levels[p - 1][next as usize].iter().filter(|wall| rim.binary_search(wall).is_err());
            pending.extend(inner.map(|&wall| -wall));
        }
        Some(image)
    }

    /// The one of some cells that is known to lie in a flat. Mostly all the others are plainly off it.
    fn one_in(&self, flat: &AffineBasis<'a, D>, mut cells: SmallVec<[u32; 8]>) -> Option<u32> {
        let points = &self.backing.stock.points;
        let corners = |cell: u32| {
            vertices_of::<PointId>(self.levels, [cell as usize]).into_iter().map(|id| &points[id])
        };
        cells.retain(|cell| {
            !flat.plainly_misses(&points[PointId::new(far_vertex(self.levels, *cell as usize))])
        });
        if cells.len() > 1 {
            cells.retain(|cell| !corners(*cell).any(|point| flat.plainly_misses(point)));
        }
        let last = cells.pop()?;
        Some(cells.into_iter().find(|&cell| corners(cell).all(|point| flat.holds(point))).unwrap_or(last))
    }
}
