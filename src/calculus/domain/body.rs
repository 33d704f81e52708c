//! The type.

use std::ops::Deref;
use std::sync::Arc;

use crate::algebra::{ChainComplex, Operator, Ring, Use, fans};
use crate::arrangement::{Arrangement, Geometry};
use crate::bulk::{Lazy, Lists, Subset};
use crate::calculus::cells::{Cells, are_simplices};
use crate::calculus::inner::{AllMoments, CellMoments, Projector};
use crate::engine::Slits;
use crate::overlay::{Backing, Carrier, closure};
use crate::spatial::Bounds;

/// Cells with coordinates, to do calculus on: a solid, a surface or a curve in `D`-space.
///
/// It comes from [an arrangement](Self::from), from [a chain](Arrangement::domain) of one, or from a mesh
/// [as it is](Self::from_simplices). It dereferences to its [`ChainComplex`], and is cheap to clone. Its *facets*
/// are the walls of its top cells: for a surface, edges.
///
/// ```
/// use cochain::{Arrangement, Model, Shape};
///
/// let mut model = Model::new();
/// let block = model.add(Shape::grid([2, 2, 2])?);
/// let notch = model.add(Shape::cuboid([1.0; 3], [3.0; 3]));
/// let space = Arrangement::<3, f64>::new(&model)?;
///
/// let solid = space.domain(&space.select(block - notch)?)?;
/// let skin = solid.subdomain(&solid.border())?;
/// assert_eq!(skin.counts(), [26, 48, 24]);
/// assert_eq!(skin.restrict(&space.sample(|p| p.z))?, skin.sample(|p| p.z));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Domain<const D: usize>(Arc<Contents<D>>);

#[derive(Debug)]
struct Contents<const D: usize> {
    complex: ChainComplex<f64>,
    vertices: Vec<[f64; D]>,
    /// `levels[p - 1]` has the walls of each `p`-cell.
    levels: Arc<[Lists<Use>]>,
    are_simplices: bool,
    lineage: Lineage<D>,
    moments: Lazy<AllMoments<D>>,
    /// For each dimension, the first cell that bounds no top cell.
    dangling: Lazy<Vec<Option<usize>>>,
}

/// Where a domain came from.
#[derive(Debug)]
pub(in crate::calculus) enum Lineage<const D: usize> {
    Arranged(Arc<Geometry<D>>),
    Given(Vec<Group>),
    /// A written complex, with its measures, its labels as groups, and all else that it says.
    #[cfg_attr(not(feature = "formats"), expect(dead_code, reason = "only files have them"))]
    Stored(Vec<Group>, Records),
    /// A section, whose cells are known to have some size.
    Cut,
    Derived(Link<D>, Option<Box<Subdivision<D>>>),
}

/// How the cells of a domain are those of another.
#[derive(Debug)]
pub(in crate::calculus) struct Link<const D: usize> {
    pub(in crate::calculus) parent: Domain<D>,
    /// `maps[p]` has a column for each `p`-cell of the parent, with the cells here that are all or part of it, or that it
    /// is a part of.
    pub(in crate::calculus) maps: Vec<Operator<f64>>,
    /// For a subdivision: the least cell of the parent that holds each cell.
    pub(in crate::calculus) carriers: Option<Vec<Vec<Carrier>>>,
}

/// What else a subdivision knows.
#[derive(Debug)]
pub(in crate::calculus) struct Subdivision<const D: usize> {
    pub(super) backing: Backing<D>,
    /// To its parent together with the facets that are embedded in that, if there are any.
    pub(super) wider: Option<Link<D>>,
}

/// What a written complex says of its cells. Each list is empty, or has an entry for each operand, top cell or facet.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "formats", derive(serde::Deserialize), serde(default))]
#[cfg_attr(not(feature = "formats"), expect(dead_code, reason = "only files have them"))]
pub(crate) struct Records {
    pub(crate) measures: Vec<f64>,
    pub(crate) operands: Vec<String>,
    pub(crate) cell_operands: Vec<Vec<usize>>,
    pub(crate) cell_labels: Vec<Vec<String>>,
    pub(crate) facet_sources: Vec<Vec<[i64; 3]>>,
}

/// Some cells that a file has named.
#[derive(Debug)]
pub(crate) struct Group {
    pub(crate) name: String,
    pub(crate) degree: usize,
    pub(crate) cells: Vec<usize>,
}

impl<const D: usize> Domain<D> {
    pub(super) fn new(vertices: Vec<[f64; D]>, levels: Vec<Lists<Use>>, lineage: Lineage<D>) -> Self {
        Self::with(vertices, (are_simplices(&levels), levels), lineage, |complex| complex)
    }

    /// The levels come after whether they [are simplices](are_simplices). `identify` may say whose cells they are.
    pub(super) fn with(
        vertices: Vec<[f64; D]>,
        (are_simplices, levels): (bool, Vec<Lists<Use>>),
        lineage: Lineage<D>,
        identify: impl FnOnce(ChainComplex<f64>) -> ChainComplex<f64>,
    ) -> Self {
        const { assert!(D <= 8, "the dimension must be at most 8") };
        let levels = Arc::<[_]>::from(levels);
        let complex = identify(ChainComplex::on_demand(vertices.len(), levels.clone()));
        let (moments, dangling) = Default::default();
        Self(Arc::new(Contents { complex, vertices, levels, are_simplices, lineage, moments, dangling }))
    }

    /// The coordinates of the vertices.
    pub fn vertices(&self) -> &[[f64; D]] {
        &self.0.vertices
    }

    /// The domain that it is a part, a subdivision or a merger of.
    pub fn parent(&self) -> Option<&Self> {
        self.link().map(|link| &link.parent)
    }

    /// A row for each of its `p`-cells, and a column for each of its [parent](Self::parent)'s, with 1 or -1 where
    /// the one is all or part of the other. For a subdivision this is the chain map; otherwise its transpose is.
    pub fn chain_map(&self, p: usize) -> Option<&Operator<f64>> {
        self.link()?.maps.get(p)
    }

    pub(super) fn link(&self) -> Option<&Link<D>> {
        if let Lineage::Derived(link, _) = self.lineage() { Some(link) } else { None }
    }

    /// The link that loses none of its cells on the way to the root.
    pub(super) fn link_to_the_root(&self) -> Option<&Link<D>> {
        let Lineage::Derived(link, subdivision) = self.lineage() else { return None };
        Some(subdivision.as_ref().and_then(|it| it.wider.as_ref()).unwrap_or(link))
    }

    /// The first domain of its line.
    pub(crate) fn root(&self) -> &Self {
        self.parent().map_or(self, Self::root)
    }

    /// That of the arrangement that it came from, if any.
    pub(crate) fn geometry(&self) -> Option<&Geometry<D>> {
        if let Lineage::Arranged(geometry) = self.root().lineage() { Some(geometry) } else { None }
    }

    /// Whether its cells are known to have some size, whatever rounding has made of them.
    pub(in crate::calculus) fn is_sound(&self) -> bool {
        match self.lineage() {
            Lineage::Derived(link, subdivision) => subdivision.is_some() || link.parent.is_sound(),
            lineage => matches!(lineage, Lineage::Cut) || self.exact_measures().is_some(),
        }
    }

    /// How far its faces may be from flat.
    pub(in crate::calculus) fn tolerance(&self) -> f64 {
        self.geometry().map_or(0.0, |geometry| geometry.report.tolerance())
    }

    pub(crate) fn levels(&self) -> &Arc<[Lists<Use>]> {
        &self.0.levels
    }

    pub(in crate::calculus) fn lineage(&self) -> &Lineage<D> {
        &self.0.lineage
    }

    pub(in crate::calculus) fn cells(&self) -> Cells<'_, D> {
        Cells { vertices: &self.0.vertices, levels: &self.0.levels, are_simplices: self.0.are_simplices }
    }

    pub(in crate::calculus) fn moments(&self) -> CellMoments<'_, D> {
        self.0.moments.get_or_compute(|| AllMoments::new(self.cells(), self.is_sound())).of(self.cells())
    }

    pub(in crate::calculus) fn has_moments(&self) -> bool {
        self.0.moments.get().is_some()
    }

    /// Simplices need none, unless rounding may have spoilt them.
    pub(in crate::calculus) fn needs_moments(&self) -> bool {
        !self.0.are_simplices || self.is_sound()
    }

    /// For the `p`-cells of `q`-cells.
    pub(in crate::calculus) fn projector(&self, q: usize, p: usize) -> Projector<'_, D> {
        Projector::new(self.cells(), self.needs_moments().then(|| self.moments()), [q, p])
    }

    pub(in crate::calculus) fn first_dangling(&self, p: usize) -> Option<usize> {
        let all = self.0.dangling.get_or_compute(|| {
            let used = closure(self.levels(), self.count(0), Slits::Kept, &|p, _| p == self.dimension());
            let first = |(p, used): (usize, &Subset)| (0..self.count(p)).find(|&cell| !used.contains(cell));
            used.iter().enumerate().map(first).collect()
        });
        *all.get(p)?
    }

    pub(in crate::calculus) fn exact_measures(&self) -> Option<&[f64]> {
        match self.lineage() {
            Lineage::Arranged(geometry) => Some(&geometry.measures),
            _ => self.records().map(|records| &records.measures[..]).filter(|measures| !measures.is_empty()),
        }
    }

    pub(crate) fn records(&self) -> Option<&Records> {
        if let Lineage::Stored(_, records) = self.lineage() { Some(records) } else { None }
    }

    /// With no cell turned over, however thin it is.
    #[cfg(feature = "formats")]
    pub(crate) fn stored(vertices: Vec<[f64; D]>, levels: Vec<Lists<Use>>, records: Records) -> Self {
        let mut named = std::collections::BTreeMap::<&str, Vec<usize>>::new();
        for (cell, (operands, labels)) in records.cell_operands.iter().zip(&records.cell_labels).enumerate() {
            let names = operands.iter().map(|&operand| &records.operands[operand]).chain(labels);
            names.for_each(|name| named.entry(name).or_default().push(cell));
        }
        let group = |(name, cells): (&str, _)| Group {
            name: name.to_owned(),
            degree: D,
            cells: crate::bulk::ascending::<usize>(cells),
        };
        let groups = named.into_iter().map(group).collect();
        Self::new(vertices, levels, Lineage::Stored(groups, records))
    }

    /// Cells that are known to have some size, whatever rounding has made of them.
    #[cfg(feature = "formats")]
    pub(crate) fn of_sound_cells(vertices: &[[f64; D]], levels: &[Lists<Use>]) -> Self {
        Self::new(vertices.to_vec(), levels.to_vec(), Lineage::Cut)
    }

    pub(in crate::calculus) fn to_domain(&self) -> Self {
        self.clone()
    }

    /// The top cells that use each facet.
    pub(in crate::calculus) fn users(&self) -> Lists<Use> {
        fans(&self.levels()[self.dimension() - 1], self.count(self.dimension() - 1))
    }

    /// The diagonal of the box round it.
    pub(in crate::calculus) fn diameter(&self) -> f64 {
        let Bounds { low, high } = Bounds::around(self.vertices().iter().copied());
        (0..D).fold(0.0, |length, axis| f64::hypot(length, (high[axis] - low[axis]).max(0.0)))
    }

    /// The `q`-cells of some `p`-cells.
    pub(in crate::calculus) fn faces_of(
        &self,
        p: usize,
        cells: impl Iterator<Item = usize>,
        q: usize,
    ) -> Subset {
        let faces = crate::bulk::Marks::new(self.count(q));
        if q <= p {
            cells.flat_map(|cell| self.cells().faces(p, cell, q)).for_each(|face| faces.mark(face));
        }
        faces.subset()
    }
}

/// All of an arrangement. Chains and cochains of the one belong to the other.
impl<const D: usize, R: Ring> From<&Arrangement<D, R>> for Domain<D> {
    fn from(space: &Arrangement<D, R>) -> Self {
        let (levels, lineage) = ((false, space.levels().to_vec()), Lineage::Arranged(space.geometry.clone()));
        Self::with(space.vertices().to_vec(), levels, lineage, |complex| complex.with_cells_of(space))
    }
}

impl<const D: usize> Deref for Domain<D> {
    type Target = ChainComplex<f64>;

    fn deref(&self) -> &ChainComplex<f64> {
        &self.0.complex
    }
}

impl<const D: usize, R: Ring> Arrangement<D, R> {
    pub(in crate::calculus) fn cells(&self) -> Cells<'_, D> {
        Cells::new(self.vertices(), self.levels())
    }

    pub(in crate::calculus) fn exact_measures(&self) -> Option<&[f64]> {
        Some(self.measures())
    }

    pub(in crate::calculus) fn to_domain(&self) -> Domain<D> {
        self.into()
    }
}

/// Gives the same methods to an arrangement and to a domain.
macro_rules! on_any_cells {
    ($($methods:tt)*) => {
        impl<const D: usize, R: $crate::Ring> $crate::Arrangement<D, R> { $($methods)* }
        impl<const D: usize> $crate::Domain<D> { $($methods)* }
    };
}
pub(in crate::calculus) use on_any_cells;
