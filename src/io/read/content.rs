//! What the readers of all the formats return.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use dashu_ratio::RBig;
use encoding_rs::Encoding;

use super::image::Raster;
use crate::algebra::Use;
use crate::bulk::Lists;
use crate::calculus::Records;
use crate::model::{Facets, Feature, Labels, World};

#[derive(Clone, Debug)]
pub(super) struct Content {
    pub(super) dimension: usize,
    /// Of all the vertices, end to end.
    pub(super) coordinates: Vec<f64>,
    pub(super) body: Body,
    pub(super) listed: Listed,
    pub(super) features: Vec<Feature>,
    pub(super) skipped: Skipped,
    /// Warnings of what may have been meant otherwise.
    pub(super) doubts: Vec<String>,
    pub(super) world: World,
    /// All but its features and its world.
    pub(super) labels: Labels,
    /// The code page that had to be assumed, if any.
    pub(super) guess: Option<&'static Encoding>,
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
    /// Whole hyperplanes, by rows in which `None` is no number; and whether they are framed.
    Hyperplanes(Vec<Vec<Option<RBig>>>, bool),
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

/// How many things of each sort a reader passed over, or took otherwise than they were meant.
#[derive(Clone, Debug, Default)]
pub(super) struct Skipped(BTreeMap<Cow<'static, str>, usize>);

/// Past so many sorts, those that a file names are counted together.
const MAX_SORTS: usize = 32;

impl Skipped {
    pub(super) fn note(&mut self, what: impl Into<Cow<'static, str>>, count: usize) {
        let what = match what.into() {
            Cow::Owned(what) if self.0.len() >= MAX_SORTS && !self.0.contains_key(&*what) => {
                "things of other sorts".into()
            }
            what => what,
        };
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
    /// Makes one feature of those with one name, as a group may be opened again. Their facets are brought together.
    pub(super) fn with_namesakes_joined(mut self) -> Self {
        let mut places = HashMap::new();
        let mut groups: Vec<Vec<&Feature>> = Vec::new();
        for feature in &self.features {
            let place = *places.entry(feature.name()).or_insert(groups.len());
            groups.resize(groups.len().max(place + 1), Vec::new());
            groups[place].push(feature);
        }
        let (Body::Facets(old), true) = (&self.body, groups.len() < self.features.len()) else { return self };
        let mut facets = Facets::default();
        let join = |runs: &Vec<&Feature>| {
            let first = facets.len();
            for facet in runs.iter().flat_map(|run| run.facets()) {
                facets.push_parts(old.parts(facet).map(|part| part.iter().map(|&vertex| vertex as usize)));
            }
            Feature { facets: first..facets.len(), ..runs[0].clone() }
        };
        let features = groups.iter().map(join).collect();
        self.features = features;
        Self { body: Body::Facets(facets), ..self }
    }

    /// It is to be seen with its second axis pointing down.
    pub(super) fn upside_down(mut self) -> Self {
        self.world.is_y_down = true;
        self
    }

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
            doubts: Vec::new(),
            world: World::default(),
            labels: Labels::default(),
            guess: None,
        }
    }
}
