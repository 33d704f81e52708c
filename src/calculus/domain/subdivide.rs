//! Meshing is arranging: cells are cut by a grid and where they have holes, and the slivers are merged again.

use std::cell::RefCell;

use super::body::{Domain, Lineage, Link, Subdivision};
use super::sizes::Sizes;
use crate::algebra::{Use, fans, from_columns};
use crate::bulk::{Lists, Subset, ascending, par, precompiled};
use crate::calculus::error::CalculusError;
use crate::overlay::{Backing, Carried, Carrier, Goal, Joined, exceeds};
use crate::spatial::Bounds;

impl<const D: usize> Domain<D> {
    /// The same space in cells that have no holes, few vertices, and no side of their boxes longer than `size`.
    /// With an infinite size, only the cells that need it are cut.
    ///
    /// The homology of its cells is that of the space. It has this domain for its [parent](Self::parent), with
    /// a [chain map](Self::chain_map), and keeps the numbers of the vertices. The [dangling
    /// facets](crate::Options::keep_dangling) that an arrangement has within it become walls between cells.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape};
    ///
    /// let mut model = Model::new();
    /// let [a, b] = [2.0, 1.0].map(|r| model.add(Shape::cuboid([-r; 2], [r; 2])));
    /// let plane = Arrangement::<2, f64>::new(&model)?;
    /// let frame = plane.domain(&plane.select(a - b)?)?;
    /// assert_eq!(frame.homology().betti(), [2, 1, 0]); // of one cell with a hole
    /// assert_eq!(frame.subdivided(0.5)?.homology().betti(), [1, 1, 0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the size is not positive or is far too small; or if a cell of a given mesh has no size or crosses itself.
    pub fn subdivided(&self, size: f64) -> Result<Self, CalculusError> {
        self.graded(&Sizes::new(size))
    }

    /// As [`subdivided`](Self::subdivided), with sizes that differ from place to place.
    ///
    /// # Errors
    /// As that; or if a chain of the sizes is of no domain that this came from.
    pub fn graded(&self, sizes: &Sizes<'_, D>) -> Result<Self, CalculusError> {
        // Only the one that a constant chooses is compiled.
        let graded = const { if D == 1 { Self::graded_on_a_line } else { Self::graded_in_space } };
        graded(self, sizes)
    }

    fn graded_in_space(&self, sizes: &Sizes<'_, D>) -> Result<Self, CalculusError> {
        precompiled!(subdivide as fn(&Domain<D>, &Sizes<'_, D>) -> Result<Domain<D>, CalculusError>)(
            self, sizes,
        )
    }

    /// The engine starts from the plane.
    fn graded_on_a_line(&self, sizes: &Sizes<'_, D>) -> Result<Self, CalculusError> {
        let plane = self.in_the_plane();
        let fine = plane.graded(&sizes.in_the_plane(self, &plane)?)?;
        let carriers = fine.link().and_then(|link| link.carriers.clone()).unwrap_or_default();
        let cells = Carried { levels: fine.levels().to_vec(), carriers };
        let link = self.link_from(&cells);
        Ok(Self::new(
            fine.vertices().iter().map(|at| [at[0]; D]).collect(),
            cells.levels,
            Lineage::Derived(link, None),
        ))
    }

    pub(in crate::calculus) fn in_the_plane(&self) -> Domain<2> {
        Domain::new(
            self.vertices().iter().map(|at| [at[0], 0.0]).collect(),
            self.levels().to_vec(),
            Lineage::Cut,
        )
    }

    /// To itself, from a subdivision.
    fn link_from(&self, cells: &Carried) -> Link<D> {
        let map = |p: usize| {
            let parts = cells.parts(p, self.count(p));
            from_columns(
                cells.count(p),
                parts.iter().map(|all| all.iter().map(|it| (it.cell(), f64::from(it.sign())))),
            )
        };
        Link {
            parent: self.clone(),
            maps: (0..=cells.top()).map(map).collect(),
            carriers: Some(cells.carriers.clone()),
        }
    }

    /// Whether no cell of it needs cutting, as far as its rounded vertices tell.
    fn is_fine(&self, size: f64) -> bool {
        let (cells, top) = (self.cells(), self.dimension());
        let is_small = |p: usize, cell: usize| {
            let corners = cells.corners(p, cell);
            let sides = Bounds::around(corners.iter().map(|&corner| self.vertices()[corner])).sides();
            corners.len() <= most_corners(top) && !sides.into_iter().any(|side| exceeds(side, size))
        };
        (1..=top).rev().all(|p| par::count(self.count(p), |cell| !is_small(p, cell)) == 0)
            && cells.first_hole().is_none()
    }
}

/// A cell of some dimension with more vertices than this makes a slow dense block.
pub(super) fn most_corners(dimension: usize) -> usize {
    (4 << dimension).max(128)
}

fn subdivide<const D: usize>(domain: &Domain<D>, sizes: &Sizes<'_, D>) -> Result<Domain<D>, CalculusError> {
    let wider = domain.with_embedded_facets();
    let coarse = wider.as_ref().unwrap_or(domain);
    let ruler = sizes.on(domain, coarse)?;
    let top = domain.dimension();
    if domain.is_only_rounded() && sizes.uniform().is_some_and(|size| domain.is_fine(size)) {
        let own = |p: usize| (0..domain.count(p)).map(|cell| Carrier::new(p, Use::positive(cell))).collect();
        let cells = Carried { levels: domain.levels().to_vec(), carriers: (0..=top).map(own).collect() };
        let lineage = Lineage::Derived(domain.link_from(&cells), None);
        return Ok(Domain::new(domain.vertices().to_vec(), cells.levels, lineage));
    }

    let failure = RefCell::new(Ok(()));
    let limits = |backing: &Backing<D>, cells: &[_], share: f64| {
        let limits = failure.borrow().clone().and_then(|()| ruler.limits(backing, cells, share));
        limits
            .map_err(|error| failure.replace(Err(error)))
            .unwrap_or_else(|_| vec![f64::INFINITY; cells.len()])
    };
    let most_corners = most_corners(top);
    let mut backing =
        coarse.backing(&Vec::from_iter((0..=top).map(|p| Subset::new(coarse.count(p), |_| true))))?;
    backing.settle(&Goal {
        grid: ruler.grid.clone(),
        limits: &|it, cells| limits(it, cells, ruler.share),
        most_corners,
    })?;
    let Joined { mut cells, wholes, vertices } =
        backing.coarsened(coarse.coarse(), &|it, cells| limits(it, cells, 1.0), most_corners);
    failure.into_inner()?;

    let numbers = renumber(&mut cells, coarse.count(0));
    let mut places = vec![[0.0; D]; vertices.len()];
    let exact = backing.vertices();
    vertices.iter().zip(&numbers[0]).for_each(|(vertex, number)| places[number.cell()] = exact[vertex]);
    let backing = backing.of_wholes(top, &|p, cell| {
        wholes[p][cell].map(|it| numbers[p][it.cell()].negated_if(it.is_negative()))
    });
    let wider = wider.map(|wider| wider.link_from(&cells));
    if wider.is_some() {
        leave_out_embedded(&mut cells, domain);
    }
    let lineage = Lineage::Derived(domain.link_from(&cells), Some(Box::new(Subdivision { backing, wider })));
    Ok(Domain::new(places, cells.levels, lineage))
}

/// Puts so many old vertices first, makes each edge run from its lower vertex, and turns each higher part as its whole is.
/// Returns what each cell has become.
fn renumber(cells: &mut Carried, old: usize) -> Vec<Vec<Use>> {
    let Carried { levels, carriers } = cells;
    let mut new = old..;
    let number =
        |carrier: &Carrier| carrier.whole(0).or_else(|| new.next().map(Use::positive)).unwrap_or_default();
    let mut numbers = vec![Vec::from_iter(carriers[0].iter().map(number))];
    let mut sorted = carriers[0].clone();
    carriers[0].iter().zip(&numbers[0]).for_each(|(carrier, number)| sorted[number.cell()] = *carrier);
    carriers[0] = sorted;
    for (p, level) in (1..).zip(levels) {
        let below = &numbers[p - 1];
        let is_turned = |cell: usize| match p {
            1 => below[level[cell][0].cell()] > below[level[cell][1].cell()],
            _ => carriers[p][cell].whole(p).is_some_and(Use::is_negative),
        };
        let own = par::map(level.len(), |cell| Use::new(cell, is_turned(cell)));
        level.update(|cell, walls| {
            walls.iter_mut().for_each(|it| {
                *it = below[it.cell()].negated_if(it.is_negative() != own[cell].is_negative())
            });
            walls.sort_unstable();
        });
        carriers[p]
            .iter_mut()
            .zip(&own)
            .for_each(|(carrier, own)| *carrier = carrier.negated_if(own.is_negative()));
        numbers.push(own);
    }
    numbers
}

/// Gives the cells of embedded facets the carriers that they have in a domain without those.
fn leave_out_embedded<const D: usize>(cells: &mut Carried, domain: &Domain<D>) {
    for p in (0..D).rev() {
        let fans: Lists<Use> = fans(&cells.levels[p], cells.count(p));
        cells.carriers[p] = par::map(cells.count(p), |cell| {
            let own = cells.carriers[p][cell];
            let around = ascending(fans[cell].iter().map(|above| cells.carriers[p + 1][above.cell()].cell()));
            match around.first().filter(|_| own.whole.cell() >= domain.count(own.degree())) {
                Some(&[degree, whole]) => Carrier::new(degree, Use::positive(whole)),
                None => own,
            }
        });
    }
}
