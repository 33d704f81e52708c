//! What the readers of all the formats return.

use std::collections::BTreeMap;

use super::image::Raster;
use crate::algebra::Use;
use crate::bulk::Lists;
use crate::calculus::Records;
use crate::model::{Facets, Feature};

#[derive(Clone, Debug)]
pub(super) struct Content {
    pub(super) dimension: usize,
    /// Of all the vertices, end to end.
    pub(super) coordinates: Vec<f64>,
    pub(super) body: Body,
    pub(super) listed: Listed,
    pub(super) features: Vec<Feature>,
    pub(super) skipped: Skipped,
    pub(super) is_y_down: bool,
    /// Whether its code page had to be assumed.
    pub(super) is_guessed: bool,
    /// How far segments may be from the curves that they stand for; 0 if there are none.
    pub(super) curve_precision: f64,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    Facets(Facets),
    /// Convex cells of full dimension, as lists of vertices.
    Cells(Vec<Vec<usize>>),
    /// The boundaries of the cells of each dimension from 1 up to the facets.
    Complex(Vec<Lists<Use>>),
    /// A label image, which has no use for the coordinates.
    Image(Raster),
}

/// What a file says of its cells besides their facets. Only a domain needs it.
#[derive(Clone, Debug)]
pub(super) enum Listed {
    Nothing,
    Elements(Vec<Elements>),
    /// `EV`, `FV` and `CV`, counted from 0.
    Lar([Option<Vec<Vec<usize>>>; 3]),
    /// The boundaries of the top cells of a [`Body::Complex`]; and what it says of its cells, or why that cannot be read.
    Stored(Lists<Use>, Result<Box<Records>, String>),
}

/// A named group of finite elements of one dimension.
#[derive(Clone, Debug)]
pub(super) struct Elements {
    pub(super) name: String,
    pub(super) dimension: usize,
    pub(super) corners: Lists<usize>,
    /// Those of each, by the places of its corners.
    pub(super) walls: Vec<&'static [&'static [usize]]>,
}

/// How many things of each sort a reader passed over.
#[derive(Clone, Debug, Default)]
pub(super) struct Skipped(BTreeMap<&'static str, usize>);

impl Skipped {
    pub(super) fn note(&mut self, what: &'static str, count: usize) {
        if count > 0 {
            *self.0.entry(what).or_default() += count;
        }
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(what, count)| format!("skipped {what}: {count}"))
    }
}

/// The names that a mesh gives, each with the number of facets before it.
#[derive(Default)]
pub(super) struct Names(Vec<(Box<str>, usize)>);

impl Names {
    pub(super) fn push(&mut self, name: &str, first_facet: usize) {
        self.0.push((name.trim().into(), first_facet));
    }

    /// A feature for each run of facets, out of so many. There are none if nothing is named.
    pub(super) fn features(self, facets: usize) -> Vec<Feature> {
        let Some(&(_, first)) = self.0.first() else { return Vec::new() };
        let ends = Vec::from_iter(self.0.iter().skip(1).map(|(_, start)| *start).chain([facets]));
        let named = self
            .0
            .into_iter()
            .zip(ends)
            .map(|((name, start), end)| (Some(name).filter(|name| !name.is_empty()), start..end));
        let runs = [(None, 0..first)].into_iter().chain(named).filter(|(_, facets)| !facets.is_empty());
        runs.map(|(name, facets)| Feature { name, facets, ..Feature::default() }).collect()
    }
}

impl Content {
    pub(super) fn new(dimension: usize, coordinates: Vec<f64>, facets: Facets) -> Self {
        Self::of(dimension, coordinates, Body::Facets(facets))
    }

    pub(super) fn of_image(raster: Raster) -> Self {
        Self::of(raster.counts.len(), Vec::new(), Body::Image(raster))
    }

    pub(super) fn of(dimension: usize, coordinates: Vec<f64>, body: Body) -> Self {
        Self {
            dimension,
            coordinates,
            body,
            listed: Listed::Nothing,
            features: Vec::new(),
            skipped: Skipped::default(),
            is_y_down: false,
            is_guessed: false,
            curve_precision: 0.0,
        }
    }
}
