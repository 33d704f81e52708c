//! The shapes that a drawing shows, through its groups, viewports and `use` elements.

use std::collections::HashMap;

use nalgebra::{Affine2, Vector2};
use roxmltree::{Document, Node, NodeId};

use super::curve::Subpath;
use super::element::{Element, affine, attribute, name};
use super::shapes::subpaths;
use super::style::{Sheet, Style};
use crate::io::error::Fault;
use crate::io::read::content::Skipped;

const MAX_DEPTH: usize = 128;

/// The most text that the elements may have, in bytes, with each `use` written out. A large file may
/// have twice its own size.
const MAX_UNFOLDED: usize = 1 << 27;

/// The most pairs of an element and a rule of a style sheet.
const MAX_MATCHES: usize = 1 << 32;

/// A fault, and the element to blame.
pub(super) type Blamed<'a> = (Fault, Node<'a, 'a>);

/// A shape, in the units of the drawing.
pub(super) struct Figure<'a> {
    pub(super) node: Node<'a, 'a>,
    pub(super) name: Option<&'a str>,
    pub(super) subpaths: Vec<Subpath>,
    pub(super) is_even_odd: bool,
}

/// What an element takes from those round it.
#[derive(Clone, Copy)]
struct Context<'a> {
    transform: Affine2<f64>,
    viewport: Vector2<f64>,
    style: Style,
    /// The `use` that it is the direct target of.
    user: Option<Element<'a>>,
}

struct Walk<'a> {
    ids: HashMap<&'a str, Node<'a, 'a>>,
    sheet: Sheet<'a>,
    figures: Vec<Figure<'a>>,
    skipped: Skipped,
}

pub(super) fn figures<'a>(document: &'a Document<'a>) -> Result<(Vec<Figure<'a>>, Skipped), Blamed<'a>> {
    let root = document.root_element();
    if name(root) != "svg" {
        return Err((
            Fault::content(format!("it is XML, but its root is <{}> and not <svg>", root.tag_name().name())),
            root,
        ));
    }
    // Of two with one id, the first counts.
    let ids = document.descendants().rev().filter_map(|node| Some((attribute(node, "id")?, node))).collect();
    let mut skipped = Skipped::default();
    let mut walk = Walk { ids, sheet: Sheet::new(document, &mut skipped), figures: Vec::new(), skipped };
    let [_, bytes, elements] = walk.size(root, 0, &mut HashMap::new())?;
    if bytes > MAX_UNFOLDED.max(2 * document.input_text().len()) {
        return Err((
            Fault::content(format!("its <use> elements repeat over {} MiB of it", MAX_UNFOLDED >> 20)),
            root,
        ));
    } else if elements.saturating_mul(walk.sheet.len()) > MAX_MATCHES {
        return Err((
            Fault::content(format!("its elements times its style rules are over {MAX_MATCHES}")),
            root,
        ));
    }
    // The size that a browser gives a drawing that has none.
    let viewport = Vector2::new(300.0, 150.0);
    walk.visit(
        root,
        Context { transform: Affine2::identity(), viewport, style: Style::default(), user: None },
    )?;
    Ok((walk.figures, walk.skipped))
}

impl<'a> Walk<'a> {
    /// What is drawn in the place of an element.
    fn content(&self, node: Node<'a, 'a>) -> Vec<Node<'a, 'a>> {
        let mut children = node.children().filter(|&child| !name(child).is_empty());
        match name(node).as_str() {
            "svg" | "g" | "a" | "symbol" => children.collect(),
            "switch" => Vec::from_iter(children.find(|&child| {
                attribute(child, "requiredExtensions").is_none()
                    && !["foreignobject", "title", "desc"].contains(&name(child).as_str())
            })),
            "use" => Vec::from_iter(
                attribute(node, "href")
                    .and_then(|link| self.ids.get(link.trim().strip_prefix('#')?))
                    .copied(),
            ),
            _ => Vec::new(),
        }
    }

    /// The depth, the bytes and the elements of an element with each `use` written out, without doing so.
    fn size(
        &self,
        node: Node<'a, 'a>,
        depth: usize,
        known: &mut HashMap<NodeId, [usize; 3]>,
    ) -> Result<[usize; 3], Blamed<'a>> {
        let too_deep = || {
            (
                Fault::content(format!(
                    "elements are nested over {MAX_DEPTH} deep, or a <use> leads back to itself"
                )),
                node,
            )
        };
        match known.get(&node.id()) {
            Some(&size) if depth + size[0] <= MAX_DEPTH => return Ok(size),
            None if depth < MAX_DEPTH => {}
            _ => return Err(too_deep()),
        }
        let mut size =
            [1, 16 + node.attributes().map(|attribute| attribute.value().len() + 4).sum::<usize>(), 1];
        size[1] += node.children().count();
        for child in self.content(node) {
            let [height, bytes, elements] = self.size(child, depth + 1, known)?;
            size = [size[0].max(height + 1), size[1].saturating_add(bytes), size[2].saturating_add(elements)];
        }
        known.insert(node.id(), size);
        Ok(size)
    }

    fn visit(&mut self, node: Node<'a, 'a>, outer: Context<'a>) -> Result<(), Blamed<'a>> {
        let blame = |fault: Fault| (Fault::content(format!("<{}>: {fault}", node.tag_name().name())), node);
        let Some(inner) = self.enter(node, outer).map_err(blame)? else { return Ok(()) };
        self.content(node).into_iter().try_for_each(|child| self.visit(child, inner))
    }

    /// Takes in one element. Returns the context of its content, if that is drawn.
    fn enter(&mut self, node: Node<'a, 'a>, outer: Context<'a>) -> Result<Option<Context<'a>>, Fault> {
        let element = Element { node, viewport: outer.viewport };
        let style = self.sheet.style(node, outer.style);
        let mut inner = Context { style, user: None, ..outer };
        let is_empty = self.content(node).is_empty();
        let mut skip = |what: &'static str| {
            self.skipped.note(what, 1);
            Ok(None)
        };
        let kind = element.name();
        match kind.as_str() {
            "symbol" if outer.user.is_none() => return Ok(None),
            "text" | "flowroot" => return skip("texts"),
            "image" | "foreignobject" => return skip("images and foreign objects"),
            _ if style.is_removed && kind != "symbol" => return skip("hidden elements"),
            "svg" if node.parent_element().is_none() => inner.viewport = element.outermost_view()?,
            "svg" | "symbol" => {
                let given = outer.user.map_or(Ok([None; 2]), |user| user.pair(["width", "height"]))?;
                let (view, viewport) = element.view(given)?;
                (inner.transform, inner.viewport) = (inner.transform * element.transform()? * view, viewport);
            }
            "use" if is_empty => return skip("<use> elements with no target in the file"),
            "use" => {
                inner.transform *= element.transform()? * affine(Vector2::repeat(1.0), element.offset()?);
                inner.user = Some(element);
            }
            _ => inner.transform *= element.transform()?,
        }
        self.skipped.note("clips and masks", usize::from(style.is_clipped));
        self.skipped.note("CSS transforms", usize::from(style.has_css_transform));

        let Some(mut subpaths) = subpaths(element)? else { return Ok(Some(inner)) };
        if style.is_invisible || subpaths.is_empty() {
            self.skipped.note(if style.is_invisible { "hidden elements" } else { "shapes of no size" }, 1);
            return Ok(None);
        }
        for subpath in &mut subpaths {
            if style.shows_fill_alone() && kind != "line" {
                subpath.close();
            }
            subpath.transform(&inner.transform);
        }
        let name = outer.user.and_then(|user| user.attribute("id")).or(element.attribute("id"));
        self.figures.push(Figure { node, name, subpaths, is_even_odd: style.is_even_odd });
        Ok(None)
    }
}
