//! LAR: each cell as the list of its vertices.

use super::content::{Body, Listed};
use crate::algebra::{AlgebraError, walls_by_vertices};
use crate::io::bytes::text;
use crate::io::error::Fault;
use crate::model::Facets;

const NAMES: [&str; 3] = ["EV", "FV", "CV"];

/// The facets that the lists `EV`, `FV` and `CV` describe, over `count` vertices.
pub(super) fn read(
    dimension: usize,
    count: usize,
    mut lists: [Option<Vec<Vec<usize>>>; 3],
) -> Result<(Body, Listed), Fault> {
    let has = |wanted: usize| lists.iter().flatten().flatten().flatten().any(|&index| index == wanted);
    let first = usize::from(!has(0) && has(count));
    for (name, cells) in NAMES.iter().zip(&mut lists) {
        for (i, cell) in cells.iter_mut().flatten().enumerate() {
            if let Some(index) = cell.iter().find(|&&index| index - first >= count) {
                return Err(text::no_such_vertex(index, count).within(name, i + first));
            }
            if *name == "EV" && cell.len() != 2 {
                return Err(Fault::content(format!("an edge needs 2 vertices, but has {}", cell.len()))
                    .within(name, i + first));
            }
            cell.iter_mut().for_each(|index| *index -= first);
        }
    }

    Ok((body(dimension, count, first, lists.clone())?, Listed::Lar(lists)))
}

/// The file counts from `first`, and the lists now from 0.
fn body(
    dimension: usize,
    count: usize,
    first: usize,
    lists: [Option<Vec<Vec<usize>>>; 3],
) -> Result<Body, Fault> {
    let mut facets = Facets::default();
    match (dimension, lists) {
        (2, [Some(lists), ..]) | (3, [None, Some(lists), _]) | (4, [.., Some(lists)]) => {
            facets = lists.into_iter().collect()
        }
        (2, [None, Some(faces), _]) => {
            faces.iter().for_each(|face| {
                (0..face.len()).for_each(|i| facets.push([face[i], face[(i + 1) % face.len()]]))
            });
        }
        (3, [Some(mut edges), Some(faces), _]) => {
            edges.retain(|edge| edge[0] != edge[1]);
            return walls_by_vertices(count, &[edges, faces]).map(Body::Complex).map_err(
                |error| match error {
                    AlgebraError::BadCell { cell, reason, .. } => {
                        Fault::content(format!("it {reason}")).within("FV", cell + first)
                    }
                    other => Fault::content(other),
                },
            );
        }
        (3, [_, None, Some(cells)]) => return Ok(Body::Cells(cells)),
        _ => {
            let needed = ["\"EV\" or \"FV\"", "\"FV\" or \"CV\"", "\"CV\""]
                .get(dimension - 2)
                .unwrap_or(&"nothing else");
            return Err(Fault::content(format!(
                "in {dimension} dimensions it needs \"facets\", \"boundaries\", or {needed}"
            )));
        }
    }
    Ok(Body::Facets(facets))
}
