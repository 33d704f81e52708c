//! What is to be written, whatever its ring.

use std::borrow::Cow;

use super::legend::{self, Legend};
use crate::algebra::{Closure, Use};
use crate::arrangement::{Geometry, Membership};
use crate::bulk::{Lazy, Lists, Subset};
use crate::calculus::{CalculusError, Domain, Slice, slices};
use crate::finish::{Finished, Source};
use crate::model::{Error, Shape, World};
use crate::overlay::{Backing, CoarseCells};
use crate::solid::{Choice, Mesh, Rounding, mesh, mesh_of_cells};
use crate::spatial::along;

/// Values on all the cells of one dimension of an arrangement.
#[derive(Clone, Debug)]
pub(super) struct Field {
    pub(super) name: String,
    /// If it is one of a series: its place in that, and its label.
    pub(super) step: Option<(usize, String)>,
    pub(super) degree: usize,
    /// How many values each has.
    pub(super) width: usize,
    pub(super) values: Vec<f64>,
}

/// What meshes and WKT make an object of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Objects {
    Cells,
    /// The outward boundary of a solid.
    Skin,
}

/// What a mesh is wanted for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Purpose {
    #[default]
    Regions,
    /// The edges in the plane, dangling ones too.
    Lines,
    /// A format that holds nothing but `f32`.
    Single,
}

/// The meshes of one export, each made when a format first needs it.
#[derive(Debug, Default)]
pub(super) struct Meshes<const D: usize> {
    pub(super) rounding: Rounding,
    /// That of maps and drawings.
    pub(super) purpose: Purpose,
    /// By their objects, and then by their purpose.
    made: [[Lazy<Result<Mesh<D>, Error>>; 3]; 2],
}

impl<const D: usize> Meshes<D> {
    pub(super) fn new(rounding: Rounding, purpose: Purpose) -> Self {
        Self { rounding, purpose, ..Self::default() }
    }
}

/// A whole arrangement, the closure of a solid, or a domain. The cells are numbered among themselves.
pub(super) struct Subject<'a, const D: usize> {
    /// Unless it is a domain.
    pub(super) geometry: Option<&'a Geometry<D>>,
    /// If it is one; with the facet of its root that each facet is a part of.
    domain: Option<(&'a Domain<D>, Vec<Option<Use>>)>,
    pub(super) vertices: Cow<'a, [[f64; D]]>,
    pub(super) levels: &'a [Lists<Use>],
    pub(super) measures: Cow<'a, [f64]>,
    pub(super) objects: Objects,
    pub(super) fields: &'a [Field],
    pub(super) meshes: &'a Meshes<D>,
    /// For the first operands, the properties that their features have been given in place of their own.
    pub(super) properties: &'a [Vec<String>],
    /// For a solid, which cells of the arrangement it has in each dimension.
    kept: Option<&'a [Subset]>,
}

impl<'a, const D: usize> Subject<'a, D> {
    pub(super) fn new(
        geometry: &'a Geometry<D>,
        solid: Option<&'a Closure>,
        objects: Objects,
        fields: &'a [Field],
        meshes: &'a Meshes<D>,
    ) -> Self {
        let Finished { coordinates, levels, measures, .. } = &**geometry;
        let whole = Self {
            geometry: Some(geometry),
            domain: None,
            vertices: coordinates.into(),
            levels,
            measures: measures.into(),
            objects,
            fields,
            meshes,
            properties: &[],
            kept: None,
        };
        let Some(Closure { kept, levels }) = solid else { return whole };
        Self {
            vertices: kept[0].iter().map(|vertex| coordinates[vertex]).collect(),
            levels,
            measures: kept[D].iter().map(|cell| measures[cell]).collect(),
            kept: Some(kept),
            ..whole
        }
    }

    /// The first of `fields` is the measure.
    pub(super) fn of_domain(domain: &'a Domain<D>, fields: &'a [Field], meshes: &'a Meshes<D>) -> Self {
        Self {
            geometry: None,
            domain: Some((
                domain,
                if domain.dimension() == D { domain.in_the_root(D - 1) } else { Vec::new() },
            )),
            vertices: domain.vertices().into(),
            levels: domain.levels(),
            measures: fields[0].values[..].into(),
            objects: Objects::Cells,
            fields,
            meshes,
            properties: &[],
            kept: None,
        }
    }

    /// Unless its cells were not arranged here, or are not divided by operand.
    pub(super) fn membership(&self) -> std::io::Result<Option<&Membership>> {
        let divided = self.geometry.filter(|geometry| !geometry.fine.is_pared);
        divided.map(|geometry| geometry.membership()).transpose().map_err(std::io::Error::other)
    }

    pub(super) fn legend(&self) -> Legend {
        let of_domain = || self.domain.as_ref().map(|(domain, _)| legend::of_domain(domain));
        self.geometry.map(legend::of_arrangement).or_else(of_domain).unwrap_or_default()
    }

    /// What some hyperplanes across an axis cut from it.
    pub(super) fn slices(&self, axis: usize, places: &[f64]) -> std::io::Result<Vec<Slice<D>>> {
        let backing = |near: &[Subset]| match (self.geometry, &self.domain) {
            (Some(geometry), _) => Ok(Backing::of(geometry, D, &|p, cell| {
                let own = self
                    .kept
                    .map_or(Some(cell), |kept| kept[p].contains(cell).then(|| kept[p].rank(cell) as usize));
                own.filter(|&own| near[p].contains(own)).map(Use::positive)
            })),
            (_, Some((domain, _))) => domain.backing(near),
            _ => unreachable!("it is an arrangement or a domain"),
        };
        let tolerance = self.origin().map_or(0.0, |geometry| geometry.report.tolerance());
        let coarse = CoarseCells { vertices: &self.vertices, levels: self.levels };
        slices(coarse, tolerance, &backing, along(axis), places)
            .map_err(|it| std::io::Error::other(CalculusError::from(it)))
    }

    /// The arrangement that it is, or came from.
    fn origin(&self) -> Option<&'a Geometry<D>> {
        self.geometry.or_else(|| self.domain.as_ref()?.0.geometry())
    }

    /// The dimension of its top cells.
    pub(super) fn top(&self) -> usize {
        self.levels.len()
    }

    pub(super) fn count(&self, p: usize) -> usize {
        p.checked_sub(1).map_or(self.vertices.len(), |level| self.levels.get(level).map_or(0, Lists::len))
    }

    /// The number that a `p`-cell has in the arrangement.
    pub(super) fn id(&self, p: usize, cell: usize) -> usize {
        self.kept.map_or(cell, |kept| kept[p].member(cell))
    }

    /// Those of all its `p`-cells.
    pub(super) fn ids(&self, p: usize) -> impl Iterator<Item = usize> + Clone {
        (0..self.count(p)).map(move |cell| self.id(p, cell))
    }

    /// The number of rows and the columns of each boundary operator, from that of the edges up.
    pub(super) fn operators(&self) -> impl Iterator<Item = (usize, &Lists<Use>)> {
        self.levels.iter().enumerate().map(|(below, columns)| (self.count(below), columns))
    }

    /// The operand, the input facet and the sign of each source of a facet.
    pub(super) fn sources(&self, facet: usize) -> impl Iterator<Item = [i64; 3]> {
        self.sources_of(self.id(self.top() - 1, facet))
    }

    /// The same, by its number in the arrangement.
    pub(super) fn sources_of(&self, facet: usize) -> impl Iterator<Item = [i64; 3]> {
        let whole =
            self.domain.as_ref().map_or(Some(Use::positive(facet)), |(_, wholes)| *wholes.get(facet)?);
        let records = self.domain.as_ref().and_then(|(domain, _)| domain.root().records());
        let found =
            self.origin().zip(whole).into_iter().flat_map(|(geometry, whole)| geometry.sources(whole.cell()));
        let stored = records.zip(whole).and_then(|(records, whole)| records.facet_sources.get(whole.cell()));
        let triple = |it: Source| {
            [it.operand().index() as i64, it.facet() as i64, if it.is_reversed() { -1 } else { 1 }]
        };
        let sign = whole.map_or(1, |whole| i64::from(whole.sign()));
        found
            .map(triple)
            .chain(stored.into_iter().flatten().copied())
            .map(move |[operand, facet, own]| [operand, facet, own * sign])
    }

    /// Its cells or its skin, valid as they are rounded.
    pub(super) fn mesh(&self, objects: Objects, purpose: Purpose) -> Result<&'a Mesh<D>, Error> {
        let choice = match (self.kept, objects) {
            (None, _) if purpose == Purpose::Lines => Choice::Lines,
            (None, _) => Choice::All,
            (Some(kept), Objects::Cells) => Choice::Cells(&kept[D]),
            (Some(kept), Objects::Skin) => Choice::Skin(&kept[D]),
        };
        let Meshes { rounding, made, .. } = self.meshes;
        let rounding = if purpose == Purpose::Single { rounding.in_single() } else { *rounding };
        let draw = || match self.geometry {
            Some(geometry) => mesh(geometry, choice, rounding),
            None => mesh_of_cells(&self.vertices, self.levels, choice, rounding),
        };
        made[objects as usize][purpose as usize].get_or_compute(draw).as_ref().map_err(Error::clone)
    }

    /// What a map is written as: as lines, too, if there is nothing else.
    pub(super) fn purpose_of_maps(&self) -> Purpose {
        if self.count(D) == 0 && self.count(1) > 0 { Purpose::Lines } else { self.meshes.purpose }
    }

    /// Those that were arranged.
    pub(super) fn shapes(&self) -> &'a [Shape<D>] {
        self.geometry.map_or(&[], |geometry| geometry.model.shapes())
    }

    /// What the first input that says so says of its coordinates.
    pub(super) fn world<T>(&self, said: impl Fn(&'a World) -> Option<T>) -> Option<T> {
        let shapes = self.origin().map_or(&[][..], |geometry| geometry.model.shapes());
        shapes.iter().find_map(|shape| said(&shape.labels.world))
    }
}
