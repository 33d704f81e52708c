//! LAR: each cell as the list of its vertices.

use super::error::Fault;
use super::input::Body;
use super::text;
use crate::algebra::{edges_of_faces, loops};
use crate::model::Facets;

const NAMES: [&str; 3] = ["EV", "FV", "CV"];

/// The facets that the lists `EV`, `FV` and `CV` describe, over `count` vertices.
pub(super) fn read(
    dimension: usize,
    count: usize,
    mut lists: [Option<Vec<Vec<usize>>>; 3],
) -> Result<Body, Fault> {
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
        (3, [Some(edges), Some(faces), _]) => {
            let edges: Vec<_> = edges.iter().map(|edge| [edge[0], edge[1]]).collect();
            for (i, outline) in edges_of_faces(count, &edges, &faces).enumerate() {
                let unclear = || {
                    Fault::content("the edges among its vertices do not make one clear outline")
                        .within("FV", i + first)
                };
                facets.push_parts(loops(outline.ok_or_else(unclear)?.into_iter().map(|edge| edges[edge])));
            }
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
