//! The cells of a file, as they are.

use std::collections::HashMap;

use super::content::{Body, Content, Elements, Listed};
use crate::algebra::{Use, vertices_of};
use crate::bulk::{Lists, ascending, compact};
use crate::calculus::{CalculusError, Domain, Group, checked, indices, of_lar, of_polygons, of_simplices};
use crate::io::error::{Fault, FileErrorKind};
use crate::model::{Facets, Feature, Numbered};

pub(super) fn stored<const D: usize>(content: Content) -> Result<Domain<D>, Fault> {
    let (Body::Complex(mut levels), Listed::Stored(top, records)) = (content.body, content.listed) else {
        return Err(Fault::new(
            FileErrorKind::Format,
            "it is not a stored complex; arrange it, and write that as JSON",
        ));
    };
    levels.push(top);
    Ok(Domain::stored(
        checked(content.coordinates.as_chunks().0.iter().copied())?,
        levels,
        *records.map_err(Fault::content)?,
    ))
}

pub(super) fn domain<const D: usize>(content: Content) -> Result<Domain<D>, Fault> {
    if let Listed::Stored(..) = content.listed {
        return stored(content);
    }
    let vertices = checked::<D>(content.coordinates.as_chunks().0.iter().copied())?;
    match (content.body, content.listed) {
        (_, Listed::Elements(groups)) => of_elements(&vertices, groups),
        (_, Listed::Lar([Some(edges), Some(faces), volumes])) => {
            Domain::from_lar(vertices, &Vec::from_iter([edges, faces].into_iter().chain(volumes)))
        }
        (_, Listed::Lar([.., Some(volumes)])) if const { D == 3 } => Domain::from_cells(vertices, volumes),
        (_, Listed::Lar([_, Some(faces), _])) => Domain::from_polygons(vertices, faces),
        (Body::Facets(facets), _) if (0..facets.len()).all(|facet| facets.parts(facet).len() == 1) => {
            facets.check(D, vertices.len())?;
            of_facets(&vertices, &facets, &content.features)
        }
        _ => return Err(Fault::content("it lists no cells that can be taken as they are; arrange it")),
    }
    .map_err(Fault::content)
}

/// A surface or a curve. Vertices at one place are one, as STL repeats them.
fn of_facets<const D: usize>(
    vertices: &[[f64; D]],
    facets: &Facets,
    features: &[Feature],
) -> Result<Domain<D>, CalculusError> {
    let numbered = Numbered::new(vertices, &Vec::from_iter(0..vertices.len() as u32));
    let mut firsts = vec![0; numbered.kernel.vertex_count()];
    (0..vertices.len()).rev().for_each(|vertex| firsts[numbered.id(vertex).index()] = vertex);
    let corners = |facet: usize| {
        facets.parts(facet).flatten().map(|&vertex| firsts[numbered.id(vertex as usize).index()])
    };
    let mut cells: Lists<usize> = (0..facets.len()).map(corners).collect();
    let vertices = Vec::from_iter(compact(cells.items_mut()).into_iter().map(|vertex| vertices[vertex]));
    let cells = indices(cells.iter(), vertices.len())?;
    let levels = if D == 3 {
        of_polygons(vertices.len(), &cells)
    } else {
        of_simplices(D - 1, vertices.len(), cells)
    }?;
    let group = |feature: &Feature| {
        Some(Group { name: feature.name()?.to_owned(), degree: D - 1, cells: feature.facets().collect() })
    };
    Ok(Domain::given(vertices, levels, features.iter().filter_map(group).collect()))
}

/// The elements of the highest dimension, each once, with the nodes that they use.
fn of_elements<const D: usize>(
    nodes: &[[f64; D]],
    groups: Vec<Elements>,
) -> Result<Domain<D>, CalculusError> {
    let top = groups.iter().map(|group| group.dimension).max().unwrap_or(0);
    let tops = groups.iter().filter(|group| group.dimension == top);
    let mut seen = std::collections::HashSet::new();
    let elements = tops.flat_map(|group| group.corners.iter().zip(&group.walls));
    let (mut cells, walls): (Vec<_>, Vec<_>) = elements
        .filter(|(corners, _)| seen.insert(ascending(corners.iter())))
        .map(|(corners, walls)| (corners.to_vec(), *walls))
        .unzip();
    let used = ascending(cells.iter().flatten().copied());
    cells.iter_mut().flatten().for_each(|node| *node = used.partition_point(|other| other < node));
    let vertices = Vec::from_iter(used.iter().map(|&node| nodes[node]));

    let levels = if cells.iter().all(|corners| corners.len() == top + 1) {
        of_simplices(D, used.len(), indices(&cells, used.len())?)?
    } else if top == 2 {
        of_polygons(used.len(), &indices(&cells, used.len())?)?
    } else {
        let rings = || {
            cells.iter().zip(&walls).flat_map(|(corners, walls)| {
                walls.iter().map(|wall| Vec::from_iter(wall.iter().map(|&i| corners[i])))
            })
        };
        let edges = rings()
            .flat_map(|ring| (0..ring.len()).map(move |i| ascending([ring[i], ring[(i + 1) % ring.len()]])));
        of_lar(&vertices, &[ascending(edges), ascending(rings().map(ascending)), cells.clone()])?
    };
    let groups = named(&levels, &used, groups);
    Ok(Domain::given(vertices, levels, groups))
}

/// The cells that the elements of each group are. `used` has the node of each vertex.
fn named(levels: &[Lists<Use>], used: &[usize], groups: Vec<Elements>) -> Vec<Group> {
    let mut by_nodes = HashMap::new();
    for p in ascending(groups.iter().map(|group| group.dimension)) {
        let cells = 0..p.checked_sub(1).map_or(used.len(), |below| levels[below].len());
        let nodes = |cell: usize| {
            Vec::from_iter(vertices_of::<usize>(&levels[..p], [cell]).into_iter().map(|vertex| used[vertex]))
        };
        by_nodes.extend(cells.map(|cell| ((p, nodes(cell)), cell)));
    }
    let group = |Elements { name, dimension, corners, .. }| {
        let cells =
            corners.iter().filter_map(|nodes| by_nodes.get(&(dimension, ascending(nodes.iter().copied()))));
        Group { name, degree: dimension, cells: cells.copied().collect() }
    };
    groups.into_iter().map(group).collect()
}
