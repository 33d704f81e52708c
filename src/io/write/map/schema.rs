//! The columns of a map: each means the same in every row.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde_json::{Map, Value};

use crate::bulk::{Lists, ascending};
use crate::io::write::subject::Subject;

/// What a GeoPackage and a data frame call the numbers of their rows, and their geometries.
const TAKEN: [&str; 3] = ["fid", "geom", "geometry"];

/// The number of an operand, and of one of its features.
pub(super) type Member = [usize; 2];

/// What a feature says of itself, and in which column of its layer.
type Entries = Vec<(usize, Value)>;

/// A layer is a file, however many operands it has become. A row that has several features of one layer
/// has the second in a second set of its columns, and so on.
pub(super) struct Schema {
    /// Of each operand.
    layers: Vec<usize>,
    entries: Vec<Vec<Entries>>,
    /// By layer, by set, and by column.
    names: Vec<Vec<Vec<String>>>,
    own: Vec<String>,
}

impl Schema {
    /// For some rows, which also have some columns of our `own`. The first to want a name gets it, and the others
    /// get `_2`, `_3` and so on after it: the layers in order, then our own, and then the further sets.
    /// Names that differ only by case are one, and some are a GeoPackage's own.
    pub(super) fn new<const D: usize>(subject: &Subject<'_, D>, rows: &Lists<Member>, own: &[&str]) -> Self {
        let shapes = subject.shapes();
        let mut files = HashMap::new();
        let layers = Vec::from_iter(shapes.iter().map(|shape| {
            let next = files.len();
            *files.entry(Arc::as_ptr(&shape.labels.world)).or_insert(next)
        }));
        let mut keys = vec![Headings::default(); files.len()];
        let entries = shapes.iter().zip(&layers).enumerate().map(|(operand, (shape, &layer))| {
            let given = |i: usize| Some(subject.properties.get(operand)?.get(i)?.as_str());
            let features = shape.features().iter().enumerate();
            features
                .map(|(i, feature)| keys[layer].entries(given(i).or(feature.properties()), feature.id()))
                .collect()
        });
        let entries = entries.collect();

        let mut depths = vec![1; files.len()];
        for row in rows.iter() {
            let members = ascending(row.iter().map(|&member| (layers[member[0]], member)));
            for same in members.chunk_by(|a, b| a.0 == b.0) {
                depths[same[0].0] = depths[same[0].0].max(same.len());
            }
        }
        let reserved = keys.iter().flat_map(|keys| &keys.names).map(|name| name.to_lowercase()).collect();
        let mut namer = Namer { reserved, times: TAKEN.map(|name| (name.to_owned(), 1)).into() };
        let mut names = Vec::from_iter(keys.iter().map(|keys| vec![namer.names(&keys.names)]));
        let own = namer.names(own);
        for ((sets, keys), depth) in names.iter_mut().zip(&keys).zip(depths) {
            sets.resize_with(depth, || namer.names(&keys.names));
        }
        Self { layers, entries, names, own }
    }

    pub(super) fn row(&self, members: &[Member], own: Vec<Value>) -> Map<String, Value> {
        let mut row = Map::from_iter(self.own.iter().cloned().zip(own));
        let mut seen = HashMap::new();
        for &[operand, feature] in members {
            let layer = self.layers[operand];
            let set = &self.names[layer][*seen.entry(layer).and_modify(|set| *set += 1).or_insert(0)];
            row.extend(
                self.entries[operand][feature].iter().map(|(key, value)| (set[*key].clone(), value.clone())),
            );
        }
        row
    }
}

/// Those of a layer. The id of a feature has none, and is called `id`.
#[derive(Clone, Default)]
struct Headings {
    names: Vec<String>,
    places: HashMap<Option<String>, usize>,
}

impl Headings {
    fn entries(&mut self, properties: Option<&str>, id: Option<&str>) -> Entries {
        let table = properties.and_then(|text| serde_json::from_str::<Map<_, _>>(text).ok());
        let id = id.and_then(|text| serde_json::from_str(text).ok());
        let all =
            table.into_iter().flatten().map(|(key, value)| (Some(key), value)).chain(id.map(|id| (None, id)));
        let entry = |(key, value)| {
            let place = self.places.entry(key).or_insert_with_key(|key| {
                self.names.push(key.as_deref().unwrap_or("id").to_owned());
                self.names.len() - 1
            });
            (*place, value)
        };
        all.map(entry).collect()
    }
}

/// It keeps names in lower case.
struct Namer {
    /// No name with a number after it may be one of these.
    reserved: HashSet<String>,
    /// The last number that each name was given.
    times: HashMap<String, usize>,
}

impl Namer {
    fn names(&mut self, keys: &[impl AsRef<str>]) -> Vec<String> {
        let name = |key: &str| {
            let times = self.times.entry(key.to_lowercase()).or_default();
            loop {
                *times += 1;
                match format!("{key}_{times}") {
                    _ if *times == 1 => return key.to_owned(),
                    name if !self.reserved.contains(&name.to_lowercase()) => return name,
                    _ => {}
                }
            }
        };
        keys.iter().map(AsRef::as_ref).map(name).collect()
    }
}
