//! What has been drawn on each layer, as the content of a file.

use std::collections::HashMap;

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS};

use super::entity::Polyline;
use super::repeats::{Stroke, repeats};
use crate::io::bytes::text;
use crate::io::error::Fault;
use crate::io::read::content::{Content, Names, Skipped};
use crate::io::read::outline::HEIGHTS;
use crate::model::Facets;

pub(super) struct Layer<'a> {
    name: &'a str,
    pub(super) lines: Vec<Polyline>,
    pub(super) faces: Vec<Polyline>,
}

#[derive(Default)]
pub(super) struct Layers<'a> {
    all: Vec<Layer<'a>>,
    /// By name, in upper case.
    places: HashMap<String, usize>,
}

impl<'a> Layers<'a> {
    pub(super) fn named(&mut self, name: &'a str) -> &mut Layer<'a> {
        let place = *self.places.entry(name.to_uppercase()).or_insert(self.all.len());
        self.all.resize_with(self.all.len().max(place + 1), || Layer {
            name,
            lines: Vec::new(),
            faces: Vec::new(),
        });
        &mut self.all[place]
    }

    /// Its faces, if there are any; or else its lines, seen from above.
    pub(super) fn content(mut self, mut skipped: Skipped) -> Result<Content, Fault> {
        self.all
            .iter_mut()
            .flat_map(|layer| layer.lines.iter_mut().chain(&mut layer.faces))
            .for_each(Vec::dedup);
        let has_faces = self.all.iter().any(|layer| !layer.faces.is_empty());
        let content = if has_faces { self.in_space(&mut skipped) } else { self.in_the_plane(&mut skipped) };
        content.coordinates.iter().try_for_each(|&x| text::in_range(x).map(drop))?;
        Ok(Content { skipped, ..content })
    }

    fn in_space(self, skipped: &mut Skipped) -> Content {
        let (mut coordinates, mut facets, mut names) = (Vec::new(), Facets::default(), Names::default());
        for Layer { name, lines, faces } in self.all {
            names.push(&unescaped(name), facets.len());
            skipped.note("lines, as it has faces", lines.len());
            for points in faces {
                facets.push(coordinates.len() / 3..coordinates.len() / 3 + points.len());
                coordinates.extend(points.iter().flat_map(|point| point.iter()));
            }
        }
        Content { features: names.features(facets.len()), ..Content::new(3, coordinates, facets) }
    }

    /// A repeat within a layer is left out. One of another layer is kept, last in its own, in case the layers are split.
    fn in_the_plane(self, skipped: &mut Skipped) -> Content {
        const REPEATS: &str = "segments of outlines that are drawn again, which count once";
        let (mut strokes, mut counts, mut entities) = (Vec::<Stroke>::new(), Vec::new(), 0..);
        for Layer { lines, .. } in &self.all {
            skipped.note(HEIGHTS, lines.iter().flatten().filter(|point| point.z != 0.0).count());
            let of_line = |(line, entity): (&Polyline, usize)| {
                Vec::from_iter(line.array_windows().map(|ends| (ends.map(|end| [end.x, end.y]), entity)))
            };
            let (own, before) =
                (Vec::from_iter(lines.iter().zip(&mut entities).flat_map(of_line)), strokes.len());
            strokes.extend(
                own.iter().zip(repeats(&own)).filter(|(_, is_repeat)| !is_repeat).map(|(stroke, _)| *stroke),
            );
            counts.push(strokes.len() - before);
            skipped.note(REPEATS, own.len() - (strokes.len() - before));
        }
        let are_repeats = if self.all.len() > 1 { repeats(&strokes) } else { vec![false; strokes.len()] };

        let (mut points, mut facets, mut names, mut tails) =
            (Vec::new(), Facets::default(), Names::default(), Vec::new());
        for (layer, count) in self.all.iter().zip(counts).filter(|(_, count)| *count > 0) {
            names.push(&unescaped(layer.name), facets.len());
            let (again, once): (Vec<_>, Vec<_>) =
                (facets.len()..facets.len() + count).partition(|&i| are_repeats[i]);
            for [from, to] in once.iter().chain(&again).map(|&i| strokes[i].0) {
                points.extend((points.last() != Some(&from)).then_some(from).into_iter().chain([to]));
                facets.push([points.len() - 2, points.len() - 1]);
            }
            skipped.note(REPEATS, again.len());
            tails.push(again.len());
        }
        let mut content = Content {
            features: names.features(facets.len()),
            ..Content::new(2, points.into_flattened(), facets)
        };
        content.features.iter_mut().zip(tails).for_each(|(feature, tail)| feature.repeats = tail);
        content.labels.is_unwound = true;
        content
    }
}

/// A name with each `\U+00E9` put back; and each `\M+5C7BD`, which is two bytes of the code page that the first
/// digit names.
fn unescaped(name: &str) -> String {
    let letter = |rest: &str| {
        let (mark, rest) = rest.split_at_checked(2)?;
        let (digits, rest) = rest.split_at_checked(if mark.eq_ignore_ascii_case("M+") { 5 } else { 4 })?;
        let code = u32::from_str_radix(digits, 16).ok()?;
        let letter = match (mark.to_ascii_uppercase().as_str(), code.to_be_bytes()) {
            ("U+", _) => char::from_u32(code)?.to_string(),
            ("M+", [_, page, bytes @ ..]) => {
                let pages = [(1, SHIFT_JIS), (2, BIG5), (3, EUC_KR), (5, GBK)];
                pages
                    .iter()
                    .find(|(number, _)| *number == page)?
                    .1
                    .decode_without_bom_handling(&bytes)
                    .0
                    .into_owned()
            }
            _ => return None,
        };
        Some(letter + rest)
    };
    let mut parts = name.split('\\');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |name, part| name + &letter(part).unwrap_or_else(|| format!("\\{part}")))
}
